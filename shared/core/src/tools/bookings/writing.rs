//! Makes, moves and cancels bookings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{id, own, period, summary};
use crate::conversation::Dialog;
use crate::ids::BookingId;
use crate::language::one_line;
use crate::ports::{Change, Subject};
use crate::records::{Booking, BookingStatus, Email, Name, Phone};
use crate::tools::arguments::check_length;
use crate::tools::details::Details;
use crate::tools::rooms::{Wanted, find_room};
use crate::tools::times::{DEFAULT_MINUTES, Period, read_time, require_future, write_time};
use crate::tools::{Scene, ToolError, Write, Written};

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

    fn standardize(&mut self, dialog: &Dialog) -> Result<(), ToolError> {
        standardize(
            dialog,
            Some(&mut self.reason),
            Some(&mut self.time),
            self.room.as_mut(),
            self.note.as_ref(),
        )
    }

    async fn run(mut self, scene: &mut Scene<'_>) -> Result<Written, ToolError> {
        let contact = scene.new_contact((
            &mut self.customer_name,
            &mut self.customer_phone,
            &mut self.email,
        ))?;
        let dialog = &mut *scene.dialog;
        let period = Period::new(
            dialog,
            read_time(dialog, &self.time)?,
            self.duration_minutes.unwrap_or(DEFAULT_MINUTES),
        )?;
        require_future(dialog, period.start)?;
        let named = self.room.as_ref().map(|room| find_room(dialog, room)).transpose()?;
        let room = Wanted { period, room: named, attendees: self.attendees, moving: None }
            .choose(dialog)
            .await?;
        (self.room, self.duration_minutes) = (Some(room.id.clone()), Some(period.minutes()));
        let (desk, phrases) = (&dialog.ledger.desk, dialog.phrases());
        let booking = Booking {
            id: BookingId::mint(desk.entropy()),
            owner: dialog.head.owner.clone(),
            reason: self.reason.clone(),
            start: period.start,
            end: period.end,
            room: room.id,
            room_name: room.name,
            attendees: self.attendees,
            note: self.note.clone(),
            status: BookingStatus::Scheduled,
            contact,
            created_at: desk.now(),
            updated_at: desk.now(),
        };
        let proposal = outline(dialog, phrases.book_room.text().into(), &booking)
            .line(&phrases.label_attendees, self.attendees)
            .line(&phrases.label_note, self.note.as_ref())
            .contact(
                phrases,
                self.customer_name.as_ref(),
                self.customer_phone.as_ref(),
                self.email.as_ref(),
            );
        save(dialog, &self, proposal, None, booking, Change::Created).await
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

    fn standardize(&mut self, dialog: &Dialog) -> Result<(), ToolError> {
        self.booking_id = id(dialog, &self.booking_id)?.to_string();
        standardize(
            dialog,
            self.reason.as_mut(),
            self.time.as_mut(),
            self.room.as_mut(),
            self.note.as_ref(),
        )
    }

    async fn run(mut self, scene: &mut Scene<'_>) -> Result<Written, ToolError> {
        let before = own_scheduled(scene.dialog, &self.booking_id).await?;
        let mut booking = Booking {
            reason: self.reason.as_ref().unwrap_or(&before.reason).clone(),
            attendees: self.attendees.or(before.attendees),
            note: self.note.clone().or(before.note.clone()),
            contact: scene.changed_contact(
                &before.contact,
                (&mut self.customer_name, &mut self.customer_phone, &mut self.email),
            )?,
            ..before.clone()
        };
        let dialog = &mut *scene.dialog;
        let phrases = dialog.phrases();
        if self.time.is_some()
            || self.duration_minutes.is_some()
            || self.room.is_some()
            || self.attendees.is_some()
        {
            self.place(dialog, &mut booking).await?;
        }
        if booking == before {
            return Err(ToolError::new("nothing_to_change", phrases.nothing_to_change.text()));
        }
        let proposal =
            outline(dialog, phrases.update_booking.fill(&[("id", &booking.id)]), &booking)
                .line(&phrases.label_attendees, self.attendees)
                .line(&phrases.label_note, self.note.as_ref())
                .contact(
                    phrases,
                    self.customer_name.as_ref(),
                    self.customer_phone.as_ref(),
                    self.email.as_ref(),
                );
        save(dialog, &self, proposal, Some(&before), booking, Change::Updated).await
    }
}

impl UpdateBooking {
    /// Gives the booking its new slot. It keeps its room unless one is named or it has outgrown it.
    async fn place(&mut self, dialog: &mut Dialog, booking: &mut Booking) -> Result<(), ToolError> {
        let start = self.time.as_ref().map_or(Ok(booking.start), |text| read_time(dialog, text))?;
        let period =
            Period::new(dialog, start, self.duration_minutes.unwrap_or(period(booking).minutes()))?;
        require_future(dialog, if start == booking.start { period.end } else { start })?;
        let room = match &self.room {
            Some(named) => Some(find_room(dialog, named)?),
            None => find_room(dialog, &booking.room)
                .ok()
                .filter(|room| booking.attendees <= Some(room.capacity)),
        };
        let room = Wanted { period, room, attendees: booking.attendees, moving: Some(&booking.id) }
            .choose(dialog)
            .await?;
        self.time = Some(write_time(dialog, start));
        (self.duration_minutes, self.room) = (Some(period.minutes()), Some(room.id.clone()));
        (booking.start, booking.end, booking.room, booking.room_name) =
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

    fn standardize(&mut self, dialog: &Dialog) -> Result<(), ToolError> {
        self.booking_id = id(dialog, &self.booking_id)?.to_string();
        Ok(())
    }

    async fn run(self, scene: &mut Scene<'_>) -> Result<Written, ToolError> {
        let dialog = &mut *scene.dialog;
        let before = own_scheduled(dialog, &self.booking_id).await?;
        let proposal =
            outline(dialog, dialog.phrases().cancel_booking.fill(&[("id", &before.id)]), &before).0;
        let booking = Booking { status: BookingStatus::Canceled, ..before.clone() };
        save(dialog, &self, proposal, Some(&before), booking, Change::Canceled).await
    }
}

fn standardize(
    dialog: &Dialog,
    reason: Option<&mut String>,
    time: Option<&mut String>,
    room: Option<&mut String>,
    note: Option<&String>,
) -> Result<(), ToolError> {
    if let Some(reason) = reason {
        *reason = one_line(reason);
        check_length(dialog, "reason", Some(reason), MAX_REASON_CHARS)?;
    }
    if let Some(time) = time {
        *time = write_time(dialog, read_time(dialog, time)?);
    }
    if let Some(room) = room {
        *room = find_room(dialog, room)?.id;
    }
    check_length(dialog, "note", note, MAX_NOTE_CHARS)
}

async fn own_scheduled(dialog: &mut Dialog, typed: &str) -> Result<Booking, ToolError> {
    let (booking, phrases) = (own(dialog, typed).await?, dialog.phrases());
    if booking.status != BookingStatus::Scheduled {
        let status = phrases.booking_statuses.nth(booking.status as usize);
        return Err(ToolError::closed(phrases, &booking.id, status));
    }
    Ok(booking)
}

fn outline(dialog: &Dialog, title: String, booking: &Booking) -> Details {
    let phrases = dialog.phrases();
    Details(title)
        .line(&phrases.label_reason, Some(&booking.reason))
        .line(&phrases.label_time, Some(period(booking).describe(dialog)))
        .line(&phrases.label_room, Some(&booking.room_name))
}

async fn save<T: Write + Sync>(
    dialog: &mut Dialog,
    call: &T,
    proposal: String,
    before: Option<&Booking>,
    mut booking: Booking,
    change: Change,
) -> Result<Written, ToolError> {
    let phrases = dialog.phrases();
    booking.updated_at = dialog.ledger.desk.now();
    let told = match change {
        Change::Created => &phrases.booking_created,
        Change::Canceled => &phrases.booking_canceled,
        _ => &phrases.booking_updated,
    };
    let summary = told.fill(&[("booking", &summary(dialog, &booking))]);
    let written = Written::new(call, proposal, &booking.id, booking.status, summary);
    dialog.ledger.save_booking(before, &booking).await?;
    dialog.ledger.notify(change, Subject::Booking(booking));
    Ok(written)
}
