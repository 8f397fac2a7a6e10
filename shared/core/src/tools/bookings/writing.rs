//! Makes, moves and cancels bookings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{id, own, period, refusal, summary};
use crate::bookings::{Booking, Plan};
use crate::change::Change;
use crate::contact::{Email, Name, Phone};
use crate::ids::BookingId;
use crate::language::one_line;
use crate::notices::{Record, notify};
use crate::tools::arguments::check_length;
use crate::tools::details::Details;
use crate::tools::profile::contact_of;
use crate::tools::rooms::{Wanted, find_room};
use crate::tools::times::{DEFAULT_MINUTES, Period, read_time, require_future, write_time};
use crate::tools::{Result, ToolContext, Write, Written};

const MAX_REASON_CHARS: usize = 200;
const MAX_NOTE_CHARS: usize = 2_000;

/// Book a meeting room.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BookRoom {
    /// What the room is for, in a few words.
    reason: String,
    /// The start, as YYYY-MM-DDTHH:MM in the employee's time zone.
    time: String,
    /// 60 if not given, and at most 1440.
    duration_minutes: Option<u32>,
    /// A room's name. Without it, the smallest free room that fits is taken.
    room: Option<String>,
    attendees: Option<u32>,
    customer_name: Option<Name>,
    customer_phone: Option<Phone>,
    note: Option<String>,
    /// Where to send the invitation. Only an address that the employee gave.
    email: Option<Email>,
}

impl Write for BookRoom {
    const NAME: &'static str = "book_room";

    fn standardize(&mut self, context: &ToolContext<'_>) -> Result<()> {
        let Self { reason, time, room, note, .. } = self;
        standardize(context, Some(reason), Some(time), room.as_mut(), note.as_ref())
    }

    async fn run(mut self, context: &mut ToolContext<'_>) -> Result<Written> {
        let contact = context.new_contact(contact_of!(self))?;
        let minutes = self.duration_minutes.unwrap_or(DEFAULT_MINUTES);
        let period = Period::new(context, read_time(context, &self.time)?, minutes)?;
        require_future(context, period.start)?;
        let named = self.room.as_ref().map(|room| find_room(context, room)).transpose()?;
        let room = Wanted { period, room: named, attendees: self.attendees, moving: None }
            .choose(context)
            .await?;
        (self.room, self.duration_minutes) = (Some(room.id.clone()), Some(period.minutes()));
        let (services, phrases) = (&context.tx.services, context.phrases());
        let plan = Plan {
            reason: self.reason.clone(),
            start: period.start,
            end: period.end,
            room: room.id,
            room_name: room.name,
            attendees: self.attendees,
            note: self.note.clone(),
            contact,
        };
        let (id, owner) =
            (BookingId::mint(&*services.entropy), context.conversation.owner().clone());
        let booking = Booking::schedule(id, owner, plan, services.now());
        let proposal = outline(context, phrases.book_room.text().into(), &booking)
            .line(&phrases.label_attendees, self.attendees)
            .line(&phrases.label_note, self.note.as_ref())
            .contact(phrases, contact_of!(self));
        save(context, &self, proposal, booking, Change::Created).await
    }
}

/// Move or change one of the employee's scheduled bookings. Give only the fields that change.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UpdateBooking {
    booking_id: String,
    reason: Option<String>,
    /// The new start, as YYYY-MM-DDTHH:MM in the employee's time zone.
    time: Option<String>,
    duration_minutes: Option<u32>,
    room: Option<String>,
    attendees: Option<u32>,
    customer_name: Option<Name>,
    customer_phone: Option<Phone>,
    note: Option<String>,
    /// Only an address that the employee gave.
    email: Option<Email>,
}

impl Write for UpdateBooking {
    const NAME: &'static str = "update_booking";

    fn standardize(&mut self, context: &ToolContext<'_>) -> Result<()> {
        self.booking_id = id(context, &self.booking_id)?.to_string();
        let Self { reason, time, room, note, .. } = self;
        standardize(context, reason.as_mut(), time.as_mut(), room.as_mut(), note.as_ref())
    }

    async fn run(mut self, context: &mut ToolContext<'_>) -> Result<Written> {
        let mut booking = own(context, &self.booking_id).await?;
        let before = booking.plan().map_err(|error| refusal(context, error))?;
        let mut plan = Plan {
            reason: self.reason.clone().unwrap_or(before.reason),
            attendees: self.attendees.or(before.attendees),
            note: self.note.clone().or(before.note),
            contact: context.changed_contact(&before.contact, contact_of!(self))?,
            ..before
        };
        let phrases = context.phrases();
        let moves = self.time.is_some() || self.duration_minutes.is_some() || self.room.is_some();
        if moves || self.attendees.is_some() {
            self.place(context, &booking, &mut plan).await?;
        }
        let change =
            booking.replan(plan, context.tx.now()).map_err(|error| refusal(context, error))?;
        let proposal =
            outline(context, phrases.update_booking.fill(&[("id", &booking.id)]), &booking)
                .line(&phrases.label_attendees, self.attendees)
                .line(&phrases.label_note, self.note.as_ref())
                .contact(phrases, contact_of!(self));
        save(context, &self, proposal, booking, change).await
    }
}

impl UpdateBooking {
    /// Gives the booking its new slot. It keeps its room unless one is named or it has outgrown it.
    async fn place(
        &mut self,
        context: &mut ToolContext<'_>,
        booking: &Booking,
        plan: &mut Plan,
    ) -> Result<()> {
        let start =
            self.time.as_ref().map_or(Ok(booking.start), |text| read_time(context, text))?;
        let minutes = self.duration_minutes.unwrap_or(period(booking).minutes());
        let period = Period::new(context, start, minutes)?;
        require_future(context, if start == booking.start { period.end } else { start })?;
        let room = match &self.room {
            Some(named) => Some(find_room(context, named)?),
            None => find_room(context, &booking.room)
                .ok()
                .filter(|room| plan.attendees <= Some(room.capacity)),
        };
        let room = Wanted { period, room, attendees: plan.attendees, moving: Some(&booking.id) }
            .choose(context)
            .await?;
        self.time = Some(write_time(context, start));
        (self.duration_minutes, self.room) = (Some(period.minutes()), Some(room.id.clone()));
        (plan.start, plan.end, plan.room, plan.room_name) =
            (period.start, period.end, room.id, room.name);
        Ok(())
    }
}

/// Cancel one of the employee's scheduled bookings, and free its room.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CancelBooking {
    booking_id: String,
}

impl Write for CancelBooking {
    const NAME: &'static str = "cancel_booking";

    fn standardize(&mut self, context: &ToolContext<'_>) -> Result<()> {
        self.booking_id = id(context, &self.booking_id)?.to_string();
        Ok(())
    }

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Written> {
        let mut booking = own(context, &self.booking_id).await?;
        let change = booking.cancel(context.tx.now()).map_err(|error| refusal(context, error))?;
        let title = context.phrases().cancel_booking.fill(&[("id", &booking.id)]);
        let proposal = outline(context, title, &booking).0;
        save(context, &self, proposal, booking, change).await
    }
}

fn standardize(
    context: &ToolContext<'_>,
    reason: Option<&mut String>,
    time: Option<&mut String>,
    room: Option<&mut String>,
    note: Option<&String>,
) -> Result<()> {
    if let Some(reason) = reason {
        *reason = one_line(reason);
        check_length(context, "reason", Some(reason), MAX_REASON_CHARS)?;
    }
    if let Some(time) = time {
        *time = write_time(context, read_time(context, time)?);
    }
    if let Some(room) = room {
        *room = find_room(context, room)?.id;
    }
    check_length(context, "note", note, MAX_NOTE_CHARS)
}

fn outline(context: &ToolContext<'_>, title: String, booking: &Booking) -> Details {
    let phrases = context.phrases();
    Details(title)
        .line(&phrases.label_reason, Some(&booking.reason))
        .line(&phrases.label_time, Some(period(booking).describe(context)))
        .line(&phrases.label_room, Some(&booking.room_name))
}

async fn save<T: Write + Sync>(
    context: &mut ToolContext<'_>,
    call: &T,
    proposal: String,
    booking: Booking,
    change: Change,
) -> Result<Written> {
    let phrases = context.phrases();
    let told = match change {
        Change::Created => &phrases.booking_created,
        Change::Canceled => &phrases.booking_canceled,
        _ => &phrases.booking_updated,
    };
    let summary = told.fill(&[("booking", &summary(context, &booking))]);
    let written = Written::new(call, proposal, &booking.id, booking.status, summary);
    booking.save(context.tx).await?;
    notify(context.tx, change, Record::Booking(booking));
    Ok(written)
}
