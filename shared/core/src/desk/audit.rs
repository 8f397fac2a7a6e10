//! Reads the audit trail, and records who reads what is confidential.

use jiff::{SignedDuration, Timestamp};

use super::Desk;
use crate::caller::Caller;
use crate::error::Result;
use crate::ids::UserId;
use crate::storage::{AuditRecord, KeyRange, Page, Paging, Transaction, keys, transact};
use crate::tickets::{Read, Ticket};

/// The page looks every few seconds. One reader's looks at one ticket this close count as one.
const ONE_READING: SignedDuration = SignedDuration::from_mins(10);
/// Each takes two of a commit's writes.
const READS_AT_ONCE: usize = 50;

impl Desk {
    /// What was done to a user's records. The limit counts commits, each with one or more records.
    pub async fn audit(
        &self,
        caller: &Caller,
        user: &UserId,
        paging: Paging,
    ) -> Result<Page<AuditRecord>> {
        let is_own = *user == caller.user;
        if !is_own {
            self.require_team(caller)?;
        }
        let whose = if is_own { caller.identities() } else { vec![user.clone()] };
        let lists: Vec<KeyRange> = whose.iter().map(keys::audit_of).collect();
        let keep = |commits: Vec<Vec<AuditRecord>>| async move {
            let (mut tx, mut kept) = (Transaction::new(&self.services), Vec::new());
            let about =
                commits.iter().flatten().filter_map(AuditRecord::ticket).filter(|_| !is_own);
            tx.fetch(about.map(|id| keys::ticket(&id)).collect::<Vec<_>>()).await?;
            // The records of a commit go together: an approval would betray what it approved.
            for records in commits {
                let about: Vec<_> = records.iter().filter_map(AuditRecord::ticket).collect();
                let mut is_visible = is_own || caller.is_staff() || !about.is_empty();
                for id in about.iter().filter(|_| !is_own) {
                    is_visible &= Ticket::load_for(&mut tx, caller, id).await?.is_some();
                }
                kept.push(is_visible.then_some(records));
            }
            Ok(kept)
        };
        let (cursor, limit) = paging.checked()?;
        let Page { items, next } =
            KeyRange::sift(&lists, &self.services, cursor, limit, keep).await?;
        Ok(Page { items: items.into_iter().flat_map(|it| it.into_iter().rev()).collect(), next })
    }

    /// To be called before these tickets are shown. Without a record, a confidential one is not.
    pub(super) async fn audit_reads<'a>(
        &self,
        caller: &Caller,
        action: &str,
        tickets: impl IntoIterator<Item = Read<'a>>,
    ) -> Result<()> {
        let tickets =
            Vec::from_iter(tickets.into_iter().filter(|it| it.is_audited(caller, self.config())));
        let key = |it: &Read<'_>| {
            keys::last_read(it.owner, &format!("{} {action} {}", it.id, caller.user))
        };
        for some in tickets.chunks(READS_AT_ONCE) {
            transact(&self.services, || async {
                let (mut tx, now) = (Transaction::traced(&self.services), self.now());
                tx.fetch(some.iter().map(key).collect::<Vec<_>>()).await?;
                for ticket in some {
                    if tx.known::<Timestamp>(&key(ticket))?.is_none_or(|at| at + ONE_READING <= now)
                    {
                        tx.put(key(ticket), &now).expires_at = Some(now + ONE_READING);
                        tx.audit(ticket.owner, &caller.user, action, ticket.id.as_str());
                    }
                }
                Ok(tx.commit().await?)
            })
            .await?;
        }
        Ok(())
    }
}
