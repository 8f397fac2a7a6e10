//! Reads bookings: a user's own, and a day's schedule for staff.

use jiff::civil::Date;

use super::{Desk, require_staff};
use crate::bookings::{Booking, slots};
use crate::caller::Caller;
use crate::contact::Zone;
use crate::error::{DeskError, Result};
use crate::ids::BookingId;
use crate::storage::{KeyRange, Page, Paging, Transaction, keys};

impl Desk {
    pub async fn bookings(&self, caller: &Caller, paging: Paging) -> Result<Page<Booking>> {
        let lists = Vec::from_iter(caller.accounts().map(keys::bookings_of));
        let page: Page<Booking> = KeyRange::page_across(&lists, &self.services, &paging).await?;
        Ok(page.map(|booking| booking.seen_at(self.now())))
    }

    pub async fn booking(&self, caller: &Caller, id: &BookingId) -> Result<Booking> {
        let booking = Booking::load(&mut Transaction::new(&self.services), id).await?;
        booking
            .filter(|it| caller.owns(&it.owner) || caller.is_staff())
            .ok_or(DeskError::NotFound("booking"))
    }

    /// Every room's bookings on a day, earliest first, for staff.
    pub async fn schedule(
        &self,
        caller: &Caller,
        date: Date,
        zone: Option<Zone>,
    ) -> Result<Vec<Booking>> {
        require_staff(caller)?;
        let zone = zone.as_ref().unwrap_or(&self.config().company.timezone).time_zone();
        let midnight = |date: Date| zone.to_timestamp(date.at(0, 0, 0, 0));
        let (Ok(start), Ok(end)) = (midnight(date), date.tomorrow().and_then(midnight)) else {
            return Err(DeskError::Invalid("date is out of range".into()));
        };
        let rooms: Vec<&str> = self.config().rooms.iter().map(|room| room.id.as_str()).collect();
        let mut tx = Transaction::new(&self.services);
        let slots = slots(&mut tx, &rooms, start, end).await?.concat();
        tx.fetch(slots.iter().map(|slot| keys::booking(&slot.booking)).collect::<Vec<_>>()).await?;
        let mut bookings = Vec::new();
        for slot in slots {
            bookings.extend(Booking::load(&mut tx, &slot.booking).await?);
        }
        bookings.sort_by(|a, b| (a.start, &a.room).cmp(&(b.start, &b.room)));
        Ok(bookings)
    }
}
