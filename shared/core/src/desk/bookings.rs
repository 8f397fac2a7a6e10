//! Reads bookings: a user's own, and a day's schedule for staff.

use jiff::civil::Date;

use super::{Desk, require_staff};
use crate::ids::BookingId;
use crate::records::{Booking, Zone};
use crate::storage::{Ledger, keys};
use crate::views::{Caller, DeskError, Page, Paging};

impl Desk {
    pub async fn bookings(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Booking>, DeskError> {
        let page: Page<Booking> =
            keys::bookings_of(&caller.user).page(self.store(), &paging).await?;
        Ok(page.map(|booking| booking.seen_at(self.now())))
    }

    pub async fn booking(&self, caller: &Caller, id: &BookingId) -> Result<Booking, DeskError> {
        let booking = Ledger::new(self).booking(id).await?;
        booking
            .filter(|booking| booking.owner == caller.user || caller.is_staff())
            .ok_or(DeskError::NotFound("booking"))
    }

    /// Every room's bookings on a day, earliest first, for staff.
    pub async fn schedule(
        &self,
        caller: &Caller,
        date: Date,
        zone: Option<Zone>,
    ) -> Result<Vec<Booking>, DeskError> {
        require_staff(caller)?;
        let zone = zone.as_ref().unwrap_or(&self.config().company.timezone).time_zone();
        let midnight = |date: Date| zone.to_timestamp(date.at(0, 0, 0, 0));
        let (Ok(start), Ok(end)) = (midnight(date), date.tomorrow().and_then(midnight)) else {
            return Err(DeskError::Invalid("date is out of range".into()));
        };
        let rooms: Vec<&str> = self.config().rooms.iter().map(|room| room.id.as_str()).collect();
        let mut ledger = Ledger::new(self);
        let slots = ledger.slots(&rooms, start, end).await?.concat();
        ledger
            .fetch(slots.iter().map(|slot| keys::booking(&slot.booking)).collect::<Vec<_>>())
            .await?;
        let mut bookings = Vec::new();
        for slot in slots {
            bookings.extend(ledger.booking(&slot.booking).await?);
        }
        bookings.sort_by(|a, b| (a.start, &a.room).cmp(&(b.start, &b.room)));
        Ok(bookings)
    }

    /// Stores a starting record for a test, without rules or mail.
    #[cfg(feature = "testing")]
    pub async fn plant_booking(&self, booking: Booking) -> Result<(), DeskError> {
        let mut ledger = Ledger::new(self);
        ledger.save_booking(None, &booking).await?;
        Ok(ledger.commit().await?)
    }
}
