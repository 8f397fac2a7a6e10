//! All that is stored about a user: its export and its erasure.

use super::{Desk, TIME_FOR_ONE_REQUEST};
use crate::approvals::Approval;
use crate::attachment::Attachment;
use crate::bookings::Booking;
use crate::caller::Caller;
use crate::chat_users::ChatUser;
use crate::conversation::WholeConversation;
use crate::error::{DeskError, Result};
use crate::reviews::{RatedTurn, Review};
use crate::storage::{
    AuditRecord, Paging, Part, Place, clear, delete, delete_listed, erase_all, keys,
};
use crate::tickets::WholeTicket;

/// Gives export and erasure their kinds of record, each of which says for itself how.
macro_rules! personal_data {
    ($($field:ident: $kind:ty,)*) => {
        /// All that is stored about one user, or a part of it.
        #[derive(Debug, Clone, Default, PartialEq)]
        pub struct Export {
            $(pub $field: Vec<$kind>,)*
            /// The cursor of the next part.
            pub next: Option<String>,
        }

        impl Desk {
            pub async fn export(&self, caller: &Caller, cursor: Option<&str>) -> Result<Export> {
                let caller = &self.with_joined(caller).await?;
                let (first, mut place) = cursor.map(read_cursor).transpose()?.unwrap_or_default();
                let mut part = Part { bytes: 0, deadline: self.now() + TIME_FOR_ONE_REQUEST };
                let (mut export, mut list) = (Export::default(), 0);
                for user in &caller.identities() {$(
                    list += 1;
                    if list >= first {
                        let from = std::mem::take(&mut place);
                        let left = part.fill(&self.services, user, from, &mut export.$field).await?;
                        if let Some(Place { cursor, offset }) = left {
                            let next = format!("{list}.{offset}.{}", cursor.unwrap_or_default());
                            return Ok(Export { next: Some(next), ..export });
                        }
                    }
                )*}
                Ok(export)
            }

            /// Deletes it all, with the effects that are still owed, and frees the user's rooms.
            pub async fn erase(&self, caller: &Caller) -> Result<()> {
                let caller = &self.with_joined(caller).await?;
                let (services, deadline) = (&self.services, self.now() + TIME_FOR_ONE_REQUEST);
                for user in &caller.identities() {
                    $(erase_all::<$kind>(services, user, deadline).await?;)*
                    delete_listed(services, &keys::schedule_of(user)).await?;
                    delete_listed(services, &keys::answers_of(user)).await?;
                    for range in keys::bookkeeping_of(user) {
                        clear(services, &range).await?;
                    }
                }
                Ok(delete(services, vec![keys::staff_member(&caller.user), keys::joined(&caller.user)]).await?)
            }
        }
    };
}

personal_data! {
    // Erased first: without its head, a running step can commit nothing more.
    conversations: WholeConversation,
    tickets: WholeTicket,
    bookings: Booking,
    ratings: RatedTurn,
    reviews: Review,
    approvals: Approval,
    audit: AuditRecord,
    attachments: Attachment,
    chats: ChatUser,
}

/// The number of the list that an export stopped in, and the place in it.
fn read_cursor(cursor: &str) -> Result<(u32, Place)> {
    let read = || {
        let [list, offset, rest] = cursor.split('.').collect::<Vec<_>>()[..] else { return None };
        let paging = Paging { cursor: Some(rest.into()), limit: None };
        let cursor = paging.checked().ok()?.0.map(str::to_owned);
        Some((list.parse().ok()?, Place { cursor, offset: offset.parse::<u32>().ok()?.into() }))
    };
    read().ok_or(DeskError::Invalid("cursor must be the `next` of an earlier part".into()))
}
