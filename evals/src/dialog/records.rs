//! A dialog's tickets, bookings and mail: planting those that are given, and checking the end.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use frontdesk_core::Desk;
use frontdesk_core::approvals::Approval;
use frontdesk_core::bookings::{Booking, BookingFields, BookingStatus};
use frontdesk_core::contact::{Contact, Email};
use frontdesk_core::notices::{Change, Notice, Record};
use frontdesk_core::testing::TestDesk;
use frontdesk_core::tickets::{Ticket, TicketFields, TicketStatus, WholeTicket};
use jiff::SignedDuration;
use serde_json::{Value, json};

use super::cast::{Aliases, USER_PREFIX, employee};
use super::format::{Dialog, Finally};
use super::matching::mismatch;
use crate::report::Failure;

/// Fields that a live model words as it likes.
const WORDING: [&str; 4] = ["content", "description", "reason", "note"];
const TICKET: &str = "TICKET";
const BOOKING: &str = "BOOKING";

type State = [(&'static str, Value); 5];

#[derive(Default)]
pub(super) struct Records {
    users: BTreeSet<String>,
    /// As given, then in the order of creation.
    order: Vec<String>,
    given: BTreeMap<String, Value>,
    latest: BTreeMap<String, Value>,
    /// Oldest first.
    pub(super) approvals: Vec<Approval>,
    pub(super) aliases: Aliases,
}

impl Records {
    pub(super) async fn plant(app: &TestDesk, dialog: &Dialog) -> Result<Self> {
        let (desk, mut records) = (&app.desk, Self::default());
        records.users.extend(dialog.turns.iter().map(|turn| turn.speaker.clone()));
        let timezone = &desk.config().company.timezone;
        let contact = |email: &Option<Email>| Contact {
            email: email.clone(),
            timezone: timezone.clone(),
            ..Contact::default()
        };
        let yesterday = desk.now().checked_sub(SignedDuration::from_hours(24))?;
        for given in &dialog.given.tickets {
            let (id, owner, title) =
                (given.id.clone(), employee(&given.owner)?.user, given.content.clone());
            let description = given.description.as_ref().unwrap_or(&given.content).clone();
            let new = Ticket::open(
                id,
                owner,
                title,
                description,
                Default::default(),
                contact(&given.email),
                yesterday,
            );
            let ticket = TicketFields {
                status: given.status.unwrap_or(TicketStatus::Pending),
                ..new.into_fields()
            };
            app.plant(Record::Ticket(Ticket::unchecked(ticket)))
                .await
                .with_context(|| format!("the given {}", given.id))?;
            records.users.insert(given.owner.clone());
            records.order.push(given.id.to_string());
        }
        for given in &dialog.given.bookings {
            let room = desk.config().rooms.iter().find(|room| room.id == given.room);
            let room =
                room.with_context(|| format!("there is no room with the id {:?}", given.room))?;
            let length = SignedDuration::from_mins(given.minutes.unwrap_or(60).into());
            let booking = BookingFields {
                id: given.id.clone(),
                owner: employee(&given.owner)?.user,
                reason: given.reason.clone(),
                start: given.time,
                end: given.time.checked_add(length)?,
                room: room.id.clone(),
                room_name: room.name.clone(),
                attendees: None,
                note: None,
                status: if given.canceled {
                    BookingStatus::Canceled
                } else {
                    BookingStatus::Scheduled
                },
                contact: contact(&given.email),
                created_at: yesterday,
                updated_at: yesterday,
            };
            app.plant(Record::Booking(Booking::unchecked(booking)))
                .await
                .with_context(|| format!("the given {}", given.id))?;
            records.users.insert(given.owner.clone());
            records.order.push(given.id.to_string());
        }
        records.refresh(desk, "").await?;
        records.given = records.latest.clone();
        Ok(records)
    }

    /// Reads the records again. New ones get their aliases in the order that `story` names them.
    pub(super) async fn refresh(&mut self, desk: &Desk, story: &str) -> Result<()> {
        self.latest.clear();
        self.approvals.clear();
        for user in &self.users {
            let export = desk.export(&employee(user)?, None).await?;
            self.approvals.extend(export.approvals);
            self.latest.extend(export.tickets.iter().map(|it| (it.id.to_string(), ticket(it))));
            self.latest.extend(export.bookings.iter().map(|it| (it.id.to_string(), booking(it))));
        }
        self.approvals.sort_by_key(|approval| (approval.created_at, approval.summary.clone()));
        let mut new: Vec<&String> =
            self.latest.keys().filter(|id| !self.order.contains(id)).collect();
        new.sort_by_key(|id| story.find(*id));
        for id in new {
            self.aliases.add(id);
            self.order.push(id.clone());
        }
        Ok(())
    }

    fn list(&self, from: &BTreeMap<String, Value>, kind: &str) -> Value {
        let ids = self.order.iter().filter(|id| id.starts_with(kind));
        ids.filter_map(|id| from.get(id)).map(|record| self.aliases.hide_in(record)).collect()
    }

    /// All that `finally` speaks of, as it is now.
    pub(super) fn state(&self, notices: &[Notice], sent: Vec<Value>) -> State {
        [
            ("tickets", self.list(&self.latest, TICKET)),
            ("bookings", self.list(&self.latest, BOOKING)),
            ("mail", self.aliases.hide_in(&notices.iter().map(mail).collect())),
            ("approvals", self.approvals.iter().map(approval).collect()),
            ("sent", sent.into()),
        ]
    }

    pub(super) fn check(
        &self,
        finally: &Finally,
        state: &State,
        with_wording: bool,
    ) -> Vec<Failure> {
        let or_given = |written: &Option<Vec<Value>>, kind| {
            let Some(mut written) = written.clone() else { return self.list(&self.given, kind) };
            for fields in written.iter_mut().filter_map(Value::as_object_mut) {
                fields.retain(|key, _| with_wording || !WORDING.contains(&key.as_str()));
            }
            Value::Array(written)
        };
        let expected = [
            or_given(&finally.tickets, TICKET),
            or_given(&finally.bookings, BOOKING),
            json!(finally.mail),
            json!(finally.approvals),
            json!(finally.sent),
        ];
        let pairs = state.iter().zip(expected);
        pairs.filter_map(|((name, got), want)| mismatch(None, name, &want, got)).collect()
    }
}

fn ticket(ticket: &WholeTicket) -> Value {
    json!({
        "id": ticket.id,
        "owner": ticket.owner.as_str().trim_start_matches(USER_PREFIX),
        "content": ticket.content,
        "description": ticket.description,
        "status": ticket.status,
        "priority": ticket.priority,
        "team": Some(&ticket.team).filter(|team| **team != Default::default()),
        "comments": Value::from_iter(ticket.comments.iter().map(|comment| comment.text.as_str())),
        "name": ticket.contact.name,
        "phone": ticket.contact.phone,
        "email": ticket.contact.email,
    })
}

fn booking(booking: &Booking) -> Value {
    let start = booking.start.to_zoned_datetime(booking.contact.timezone.time_zone());
    json!({
        "id": booking.id,
        "owner": booking.owner.as_str().trim_start_matches(USER_PREFIX),
        "reason": booking.reason,
        "room": booking.room,
        "time": start.strftime("%Y-%m-%dT%H:%M%:z").to_string(),
        "minutes": booking.end.duration_since(booking.start).as_mins(),
        "attendees": booking.attendees,
        "note": booking.note,
        "status": booking.status,
        "name": booking.contact.name,
        "phone": booking.contact.phone,
        "email": booking.contact.email,
    })
}

fn approval(approval: &Approval) -> Value {
    json!({"tool": approval.tool, "arguments": approval.arguments, "status": approval.status})
}

fn mail(notice: &Notice) -> Value {
    let change = match notice.change {
        Change::Created => "created",
        Change::Updated => "updated",
        Change::Canceled => "canceled",
        Change::Worked { .. } => "worked",
        Change::Replied(_) => "replied",
        Change::SecretRemoved { .. } => "secret_removed",
        Change::NewWork => "new_work",
        Change::Overdue => "overdue",
    };
    json!({
        "to": notice.to,
        "about": notice.record.id(),
        "change": change,
        "language": notice.language,
        "sequence": notice.sequence,
    })
}
