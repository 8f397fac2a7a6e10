//! Keeps what users asked for and what really reached the store and the mail service. It does not
//! go by the engine's own account.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use frontdesk_core::bookings::{Booking, BookingStatus};
use frontdesk_core::config::{Config, Priority};
use frontdesk_core::ids::{ConversationId, TurnId, UserId};
use frontdesk_core::notices::{Change, Notice};
use frontdesk_core::ports::{EffectRef, Item, Key, Table, Write};
use frontdesk_core::testing::{MemoryStore, Scripted, ScriptedModel, TestDesk, employee, lock};
use frontdesk_core::tickets::{Ticket, TicketStatus};
use frontdesk_core::views::{Caller, Turn, Wait};
use frontdesk_core::{Abilities, Desk};
use futures_util::FutureExt;
use jiff::Timestamp;
use serde_json::{Value, json};

use super::people::{LEAVER, address};
use super::staff::may_read;
use super::world::World;

pub(super) struct Witness {
    pub(super) items: Arc<MemoryStore>,
    /// Has no faults, and a clock that stands at the start, so that looking settles no overdue turn.
    pub(super) desk: Desk,
    pub(super) seen: Mutex<Seen>,
}

#[derive(Default)]
pub(super) struct Seen {
    pub(super) accepted: Vec<Accepted>,
    pub(super) consents: Vec<Consent>,
    pub(super) changes: Vec<RecordChange>,
    /// The deeds that an outside server carried out, by idempotency key.
    pub(super) outside: Vec<(String, String)>,
    /// The requests that staff have set out to approve, whether or not they heard back.
    pub(super) staff_approved: BTreeSet<String>,
    /// How many effects, by record.
    pub(super) owed: BTreeMap<String, usize>,
    /// By record and sequence: how often the effect was delivered, and how often that broke off.
    pub(super) delivered: BTreeMap<(String, u64), usize>,
    pub(super) interrupted: BTreeMap<(String, u64), usize>,
    /// The ticket of each conversation that is with a person, by its partition.
    with_person: BTreeMap<String, String>,
    tickets: BTreeMap<String, Ticket>,
    bookings: BTreeMap<String, Booking>,
}

pub(super) struct Accepted {
    pub(super) caller: Caller,
    pub(super) conversation: ConversationId,
    pub(super) turn: TurnId,
    pub(super) message: Option<String>,
}

/// A user's leave for one write.
pub(super) struct Consent {
    /// Approving the same action again gives no further leave.
    pub(super) id: String,
    pub(super) deed: String,
    pub(super) tool: String,
    /// The turn that has to carry it out, or say why not.
    pub(super) due_in: Option<TurnId>,
}

/// A change to a record that a user's tool made.
pub(super) struct RecordChange {
    pub(super) deed: String,
    pub(super) tool: &'static str,
    pub(super) record: String,
}

/// Describes a write so that it reads the same from a tool's arguments and from the stored record.
pub(super) fn deed(user: &UserId, tool: &str, arguments: &Value) -> String {
    let fields: &[&str] = match tool {
        "ask_human" => &[],
        "create_ticket" => &["content"],
        "update_ticket" => &["ticket_id", "content"],
        "book_room" => &["reason", "room", "time"],
        "update_booking" => &["booking_id", "reason", "time"],
        _ => &["ticket_id", "booking_id", "note"],
    };
    let values = fields.iter().filter_map(|field| arguments[*field].as_str());
    values.fold(format!("{user}: {tool}"), |deed, value| match value.parse::<Timestamp>() {
        Ok(time) => format!("{deed} {time}"),
        Err(_) => format!("{deed} {}", value.to_lowercase()),
    })
}

impl Witness {
    pub(super) fn new(config: Arc<Config>, items: Arc<MemoryStore>) -> Self {
        let builder = TestDesk::builder().config(config).store(items.clone());
        let desk = builder.build(Abilities::new(ScriptedModel::new(|_| Scripted::Hangs))).desk;
        Self { items, desk, seen: Mutex::default() }
    }

    pub(super) fn turn(
        &self,
        caller: &Caller,
        conversation: &ConversationId,
        id: &TurnId,
    ) -> Result<Turn> {
        let turn = self.desk.turn(caller, conversation, id, Wait::default()).now_or_never();
        turn.context("reading a turn had to wait")?
            .with_context(|| format!("the accepted turn {id}"))
    }

    /// The ids that start with `kind`, of one owner or of any.
    pub(super) fn ids(&self, kind: &str, owner: Option<&UserId>) -> Vec<String> {
        let seen = lock(&self.seen);
        let tickets = seen.tickets.iter().map(|(id, ticket)| (id, &ticket.owner));
        let all = tickets.chain(seen.bookings.iter().map(|(id, booking)| (id, &booking.owner)));
        let wanted = all.filter(|(id, whose)| {
            id.starts_with(kind) && owner.is_none_or(|owner| owner == *whose)
        });
        wanted.map(|(id, _)| id.clone()).collect()
    }

    pub(super) fn saw_accepted(&self, accepted: Accepted) {
        lock(&self.seen).accepted.push(accepted);
    }

    pub(super) fn saw_consent(&self, consent: Consent) {
        lock(&self.seen).consents.push(consent);
    }

    pub(super) fn saw_interrupted(&self, effect: &EffectRef) {
        *lock(&self.seen)
            .interrupted
            .entry((effect.record.clone(), effect.sequence))
            .or_default() += 1;
    }

    pub(super) fn saw_mail(&self, world: &World, notice: &Notice) {
        let (name, owner) = (notice.name(), notice.record.owner());
        world.note(|| format!("mails {} about {name}, sequence {}", notice.to, notice.sequence));
        world.count("mails");
        let reader = if notice.change == Change::NewWork { "hr" } else { owner.as_str() };
        if notice.to.as_str() != address(reader) {
            world.violation(format!("mail about {owner}'s {name} went to {}", notice.to));
        }
        may_read(world, &employee("the mail service"), notice);
        *lock(&self.seen).delivered.entry((name, notice.sequence)).or_default() += 1;
    }

    pub(super) fn saw_commit(&self, world: &World, writes: &[Write]) {
        for write in writes {
            let Key { partition, sort, .. } = write.key();
            match write {
                Write::Put { item, .. } if sort == "head" => {
                    let handover =
                        item.body.parse::<Value>().unwrap_or_default()["handover"].take();
                    let with_person = &mut lock(&self.seen).with_person;
                    match handover["ticket"].as_str().filter(|_| handover["ended_at"].is_null()) {
                        Some(ticket) => with_person.insert(partition.clone(), ticket.into()),
                        None => with_person.remove(partition),
                    };
                }
                Write::Put { item, .. } => self.saw_write(world, item),
                _ if sort == "head" => drop(lock(&self.seen).with_person.remove(partition)),
                _ => drop(lock(&self.seen).tickets.remove(partition)),
            }
        }
        let seen = lock(&self.seen);
        let standing = || seen.bookings.values().filter(|it| it.status == BookingStatus::Scheduled);
        for (a, b) in standing().flat_map(|a| standing().map(move |b| (a, b))) {
            if a.id < b.id && a.room == b.room && a.start < b.end && b.start < a.end {
                world.violation(format!("{} overlaps {} in {}", a.id, b.id, a.room));
            }
        }
        for (conversation, id) in &seen.with_person {
            if !seen.tickets.get(id).is_some_and(|ticket| ticket.status.is_open()) {
                world.violation(format!("{conversation} is with a person, but {id} is not open"));
            }
        }
    }

    /// A record's own item has its id for a partition. Listings hold copies.
    fn saw_write(&self, world: &World, item: &Item) {
        let id = &item.key.partition;
        let noted = match item.key.table {
            Table::Tickets if id.starts_with("TICKET") && item.key.sort == "record" => {
                serde_json::from_str(&item.body)
                    .map(|ticket| lock(&self.seen).ticket(world, ticket))
            }
            Table::Bookings if id.starts_with("BOOKING") => serde_json::from_str(&item.body)
                .map(|booking| lock(&self.seen).booking(world, booking)),
            _ => Ok(()),
        };
        if let Err(error) = noted {
            world.violation(format!("{id} cannot be read: {error}"));
        }
    }
}

impl Seen {
    fn ticket(&mut self, world: &World, ticket: Ticket) {
        let id = ticket.id.to_string();
        let before = self.tickets.insert(id.clone(), ticket.clone());
        if before.as_ref().is_some_and(|before| !before.status.is_open()) {
            world.violation(format!("{id} changed after it was closed"));
        }
        let tool = match &before {
            None if ticket.conversation.is_some() => {
                world.count("handovers");
                // Only a report needs approval, unless someone is in danger.
                let is_report = ticket.sensitive && ticket.priority != Priority::Urgent;
                (is_report && ticket.owner.as_str() != LEAVER).then_some("ask_human")
            }
            None => Some("create_ticket"),
            Some(_) if ticket.status == TicketStatus::Canceled => Some("cancel_ticket"),
            Some(before) if before.status == ticket.status && before.content != ticket.content => {
                Some("update_ticket")
            }
            Some(before) if before.content != ticket.content => {
                return world.violation(format!("staff undid a change to {id}"));
            }
            Some(_) => None,
        };
        let has_moved = before.as_ref().is_some_and(|before| before.team != ticket.team);
        if ticket.contact.email.is_some() && ticket.conversation.is_none() && !has_moved {
            *self.owed.entry(id.clone()).or_default() += 1;
        }
        if let Some(tool) = tool {
            self.change(
                world,
                &ticket.owner,
                tool,
                &id,
                json!({"ticket_id": id, "content": ticket.content}),
            );
        }
    }

    fn booking(&mut self, world: &World, booking: Booking) {
        let id = booking.id.to_string();
        let before = self.bookings.insert(id.clone(), booking.clone());
        let stands = |it: &Booking| it.status == BookingStatus::Scheduled;
        if before.as_ref().is_some_and(|before| !stands(before)) {
            world.violation(format!("{id} changed after it was canceled"));
        }
        let tool = match before {
            None => "book_room",
            Some(_) if stands(&booking) => "update_booking",
            Some(_) => "cancel_booking",
        };
        if booking.contact.email.is_some() {
            *self.owed.entry(id.clone()).or_default() += 1;
        }
        let fields = json!({"booking_id": id, "reason": booking.reason, "room": booking.room, "time": booking.start});
        self.change(world, &booking.owner, tool, &id, fields);
    }

    fn change(
        &mut self,
        world: &World,
        owner: &UserId,
        tool: &'static str,
        record: &str,
        fields: Value,
    ) {
        let deed = deed(owner, tool, &fields);
        world.count("writes");
        world.note(|| format!("=> {deed} ({record})"));
        self.changes.push(RecordChange { deed, tool, record: record.into() });
    }
}
