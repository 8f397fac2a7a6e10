//! A booking is its record, a copy for its owner's list, and a slot in the item of each UTC day that
//! it touches in its room. Two bookings that overlap share such a day, so they cannot both commit.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use serde::{Deserialize, Serialize};

use super::{Booking, BookingFields, BookingStatus};
use crate::error::DeskError;
use crate::ids::{BookingId, UserId};
use crate::ports::{Item, Key};
use crate::services::Services;
use crate::storage::{
    Exported, KeyRange, PersonalData, Result, Transaction, decode, keys, transact,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Slot {
    pub(crate) booking: BookingId,
    start: Timestamp,
    end: Timestamp,
}

/// For each room, the slots that overlap the period.
pub(crate) async fn slots(
    tx: &mut Transaction,
    rooms: &[&str],
    start: Timestamp,
    end: Timestamp,
) -> Result<Vec<Vec<Slot>>> {
    let wanted: Vec<Key> = rooms.iter().flat_map(|room| days(room, start, end)).collect();
    tx.fetch(wanted).await?;
    let mut by_room = Vec::new();
    for room in rooms {
        let mut slots: Vec<Slot> = Vec::new();
        for key in days(room, start, end) {
            for slot in tx.known::<Vec<Slot>>(&key)?.unwrap_or_default() {
                if slot.start < end && start < slot.end && !slots.contains(&slot) {
                    slots.push(slot);
                }
            }
        }
        by_room.push(slots);
    }
    Ok(by_room)
}

impl Booking {
    pub(crate) async fn load(tx: &mut Transaction, id: &BookingId) -> Result<Option<Self>> {
        let booking: Option<Self> = tx.read(&keys::booking(id)).await?;
        Ok(booking.map(|booking| booking.seen_at(tx.now())))
    }

    /// Frees the slot that it had when `tx` loaded it, and takes the one that the caller found free.
    pub(crate) async fn save(&self, tx: &mut Transaction) -> Result<()> {
        if let Some(before) = tx.known::<Self>(&keys::booking(&self.id))? {
            before.mark_days(tx, false).await?;
        }
        if self.status != BookingStatus::Canceled {
            self.mark_days(tx, true).await?;
        }
        tx.overwrite(copy(self), self);
        tx.put(keys::booking(&self.id), self);
        Ok(())
    }

    async fn mark_days(&self, tx: &mut Transaction, taken: bool) -> Result<()> {
        let Self(BookingFields { id, room, start, end, .. }) = self;
        for key in days(room, *start, *end) {
            let mut slots: Vec<Slot> = tx.read(&key).await?.unwrap_or_default();
            slots.retain(|slot| slot.booking != *id);
            slots.extend(taken.then(|| Slot { booking: id.clone(), start: *start, end: *end }));
            // An emptied day stays: deleting it would let its version start over.
            tx.put(key, &slots);
        }
        Ok(())
    }
}

impl PersonalData for Booking {
    fn list(user: &UserId) -> KeyRange {
        keys::bookings_of(user)
    }

    async fn export(
        services: &Services,
        _: &UserId,
        listed: &Item,
        _: u64,
    ) -> Result<Exported<Self>> {
        Ok(Exported::whole(listed, [decode::<Self>(listed)?.seen_at(services.now())]))
    }

    async fn erase(services: &Services, _: &UserId, listed: &Item) -> Result<(), DeskError> {
        let listed: Self = decode(listed)?;
        transact(services, || async {
            let mut tx = Transaction::new(services);
            let booking = Self::load(&mut tx, &listed.id).await?;
            booking.as_ref().unwrap_or(&listed).mark_days(&mut tx, false).await?;
            tx.delete(copy(&listed));
            tx.delete(keys::booking(&listed.id));
            Ok(tx.commit().await?)
        })
        .await
    }
}

fn copy(booking: &Booking) -> Key {
    keys::bookings_of(&booking.owner).key(&keys::by_time(booking.created_at, booking.id.as_str()))
}

fn days(room: &str, start: Timestamp, end: Timestamp) -> Vec<Key> {
    let day = |at: Timestamp| -> Date { TimeZone::UTC.to_datetime(at).date() };
    let last = day(end.checked_sub(1.nanosecond()).unwrap_or(end));
    let days = day(start).series(1.day()).take_while(|day| *day <= last);
    days.map(|day| keys::room_day(room, day)).collect()
}
