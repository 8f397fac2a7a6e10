//! A booking is its record, a copy for its owner's list, and a slot in the item of each UTC day that
//! it touches in its room. Two bookings that overlap share such a day, so they cannot both commit.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use serde::{Deserialize, Serialize};

use super::{Ledger, keys};
use crate::ids::BookingId;
use crate::ports::{Key, StoreError};
use crate::records::{Booking, BookingStatus};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Slot {
    pub(crate) booking: BookingId,
    pub(crate) start: Timestamp,
    pub(crate) end: Timestamp,
}

impl Slot {
    pub(crate) fn overlaps(&self, start: Timestamp, end: Timestamp) -> bool {
        self.start < end && start < self.end
    }
}

impl Ledger {
    pub(crate) async fn booking(&mut self, id: &BookingId) -> Result<Option<Booking>, StoreError> {
        let now = self.desk.now();
        Ok(self.read::<Booking>(&keys::booking(id)).await?.map(|booking| booking.seen_at(now)))
    }

    /// For each room, the slots that overlap the period.
    pub(crate) async fn slots(
        &mut self,
        rooms: &[&str],
        start: Timestamp,
        end: Timestamp,
    ) -> Result<Vec<Vec<Slot>>, StoreError> {
        let wanted: Vec<Key> = rooms.iter().flat_map(|room| days(room, start, end)).collect();
        self.fetch(wanted).await?;
        let mut by_room = Vec::new();
        for room in rooms {
            let mut slots: Vec<Slot> = Vec::new();
            for key in days(room, start, end) {
                for slot in self.read::<Vec<Slot>>(&key).await?.unwrap_or_default() {
                    if slot.overlaps(start, end) && !slots.contains(&slot) {
                        slots.push(slot);
                    }
                }
            }
            by_room.push(slots);
        }
        Ok(by_room)
    }

    /// Frees the slot of `before` and takes the new one, which the caller has found free.
    pub(crate) async fn save_booking(
        &mut self,
        before: Option<&Booking>,
        booking: &Booking,
    ) -> Result<(), StoreError> {
        if let Some(before) = before {
            self.free(before).await?;
        }
        if booking.status != BookingStatus::Canceled {
            for key in days(&booking.room, booking.start, booking.end) {
                let mut slots: Vec<Slot> = self.read(&key).await?.unwrap_or_default();
                slots.push(Slot {
                    booking: booking.id.clone(),
                    start: booking.start,
                    end: booking.end,
                });
                self.put(key, &slots);
            }
        }
        self.overwrite(copy(booking), booking);
        self.put(keys::booking(&booking.id), booking);
        Ok(())
    }

    pub(crate) async fn erase_booking(&mut self, booking: &Booking) -> Result<(), StoreError> {
        self.free(booking).await?;
        self.delete(copy(booking));
        self.delete(keys::booking(&booking.id));
        Ok(())
    }

    async fn free(&mut self, booking: &Booking) -> Result<(), StoreError> {
        for key in days(&booking.room, booking.start, booking.end) {
            // An emptied day stays: deleting it would let its version start over.
            let mut slots: Vec<Slot> = self.read(&key).await?.unwrap_or_default();
            slots.retain(|slot| slot.booking != booking.id);
            self.put(key, &slots);
        }
        Ok(())
    }
}

fn copy(booking: &Booking) -> Key {
    keys::bookings_of(&booking.owner).key(&keys::by_time(booking.created_at, booking.id.as_str()))
}

fn days(room: &str, start: Timestamp, end: Timestamp) -> Vec<Key> {
    let day = |at: Timestamp| -> Date { TimeZone::UTC.to_datetime(at).date() };
    let last = day(end.checked_sub(1.nanosecond()).unwrap_or(end));
    day(start)
        .series(1.day())
        .take_while(|day| *day <= last)
        .map(|day| keys::room_day(room, day))
        .collect()
}
