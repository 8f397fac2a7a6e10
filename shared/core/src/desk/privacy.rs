//! All that is stored about a user: its audit trail, its export and its erasure.

use super::{Desk, require_staff};
use crate::approvals::Approval;
use crate::bookings::Booking;
use crate::caller::Caller;
use crate::conversation::WholeConversation;
use crate::error::Result;
use crate::ids::UserId;
use crate::reviews::{RatedTurn, Review};
use crate::storage::{AuditRecord, Page, Paging, PersonalData, clear, delete_listed, keys};
use crate::tickets::Ticket;

/// Gives export and erasure their kinds of record, each of which says for itself how.
macro_rules! personal_data {
    ($($field:ident: $kind:ty,)*) => {
        /// All that is stored about one user. Each list is newest first.
        #[derive(Debug, Clone, PartialEq)]
        pub struct Export {
            $(pub $field: Vec<$kind>,)*
        }

        impl Desk {
            pub async fn export(&self, caller: &Caller) -> Result<Export> {
                Ok(Export { $($field: <$kind>::export(&self.services, &caller.user).await?,)* })
            }

            /// Deletes it all, with the effects that are still owed, and frees the user's rooms.
            pub async fn erase(&self, caller: &Caller) -> Result<()> {
                $(<$kind>::erase(&self.services, &caller.user).await?;)*
                delete_listed(&self.services, &keys::schedule_of(&caller.user)).await?;
                Ok(clear(&self.services, &keys::everything_of(&caller.user)).await?)
            }
        }
    };
}

personal_data! {
    // Erased first: without its head, a running step can commit nothing more.
    conversations: WholeConversation,
    tickets: Ticket,
    bookings: Booking,
    ratings: RatedTurn,
    reviews: Review,
    approvals: Approval,
    audit: AuditRecord,
}

impl Desk {
    /// What was done to a user's records.
    pub async fn audit(
        &self,
        caller: &Caller,
        user: &UserId,
        paging: Paging,
    ) -> Result<Page<AuditRecord>> {
        if *user != caller.user {
            require_staff(caller)?;
        }
        AuditRecord::page(&self.services, user, &paging).await
    }
}
