//! A ticket with its thread, as one reader may see it. This is also how it is exported and erased.

use std::ops::Deref;

use serde::de::DeserializeOwned;

use super::{Access, Comment, FieldChange, Row, Ticket};
use crate::attachment::Attachment;
use crate::caller::Caller;
use crate::conversation::Conversation;
use crate::error::DeskError;
use crate::ids::{TicketId, UserId};
use crate::ports::{Item, Key};
use crate::services::Services;
use crate::storage::{
    Exported, KeyRange, PersonalData, Result, Transaction, clear, decode, keys, transact,
};
use crate::uploads::Upload;

/// A page of a list ends before the ticket that would take it past one of these.
const PAGE_POSTS: usize = 300;
const PAGE_BYTES: usize = 2_000_000;

#[derive(Debug, Clone, PartialEq)]
pub struct WholeTicket {
    pub ticket: Ticket,
    /// Oldest first, as are the other two.
    pub comments: Vec<Comment>,
    /// Only for whoever may work on it.
    pub notes: Option<Vec<Comment>>,
    /// The same, and only where one ticket is read.
    pub history: Option<Vec<FieldChange>>,
    pub is_overdue: bool,
}

impl Deref for WholeTicket {
    type Target = Ticket;

    fn deref(&self) -> &Ticket {
        &self.ticket
    }
}

/// For one that has just been opened, or is sealed.
impl From<Ticket> for WholeTicket {
    fn from(ticket: Ticket) -> Self {
        Self { ticket, comments: Vec::new(), notes: None, history: None, is_overdue: false }
    }
}

impl WholeTicket {
    pub fn all_attachments(&self) -> impl Iterator<Item = &Attachment> {
        let posts = self.comments.iter().chain(self.notes.iter().flatten());
        self.attachments.iter().chain(posts.flat_map(|post| &post.attachments))
    }

    /// In one request, with the whole texts of its mails. `access` says how much of it to show.
    pub(crate) async fn read(
        services: &Services,
        id: &TicketId,
        access: impl FnOnce(&Ticket) -> Access,
    ) -> Result<Option<(Self, Access)>> {
        let mut tx = Transaction::new(services);
        keys::whole_ticket(id).items(services).await?.into_iter().for_each(|item| tx.saw(item));
        let Some(ticket) = Ticket::known(&tx, id)? else { return Ok(None) };
        let access = access(&ticket);
        if access == Access::None {
            return Ok(Some((ticket.sealed().into(), access)));
        }
        let mut whole = Self::known(&tx, ticket, access)?;
        if access == Access::Team {
            whole.history = Some(known(&tx, thread_keys(id, "change", whole.thread.changes))?);
        }
        let opening = whole.ticket.0.mail.as_mut().and_then(|mail| mail.whole.as_mut());
        let later = whole.comments.iter_mut().map(|comment| comment.whole.as_mut());
        for (number, text) in std::iter::once(opening).chain(later).enumerate() {
            text.map(|text| text.fill(&tx, id, number)).transpose()?;
        }
        Ok(Some((whole, access)))
    }

    /// As many of these rows as fit in a page, from the first. One that the caller can no longer see
    /// gives `None`.
    pub(crate) async fn of_rows(
        services: &Services,
        caller: &Caller,
        rows: &[&Row],
    ) -> Result<Vec<Option<Self>>> {
        let (mut tx, mut tickets, mut wanted, mut bytes) =
            (Transaction::new(services), Vec::new(), Vec::new(), 0);
        tx.fetch(Vec::from_iter(rows.iter().map(|row| keys::ticket(&row.id)))).await?;
        for row in rows {
            let found = Ticket::load_for(&mut tx, caller, &row.id).await?;
            if let Some((ticket, access)) = &found {
                let notes = if *access == Access::Team { ticket.thread.notes } else { 0 };
                let mut own = ticket.comment_keys(0..ticket.comment_count());
                own.extend(thread_keys(&ticket.id, "note", notes));
                bytes += tx.stored(&keys::ticket(&row.id)).map_or(0, |it| it.body.len())
                    + ticket.thread.bytes;
                if !tickets.is_empty()
                    && (wanted.len() + own.len() > PAGE_POSTS || bytes > PAGE_BYTES)
                {
                    break;
                }
                wanted.extend(own);
            }
            tickets.push(found);
        }
        tx.fetch(wanted).await?;
        let whole =
            |found: Option<_>| found.map(|(ticket, access)| Self::known(&tx, ticket, access));
        tickets.into_iter().map(|found| whole(found).transpose()).collect()
    }

    fn known(tx: &Transaction, ticket: Ticket, access: Access) -> Result<Self> {
        let notes = || known(tx, thread_keys(&ticket.id, "note", ticket.thread.notes));
        Ok(Self {
            comments: ticket.known_comments(tx, 0..ticket.comment_count())?,
            notes: (access == Access::Team).then(notes).transpose()?,
            history: None,
            is_overdue: ticket.due_at.is_some_and(|due| due <= tx.now()),
            ticket,
        })
    }
}

fn thread_keys(id: &TicketId, kind: &str, count: usize) -> Vec<Key> {
    (0..count).map(|number| keys::in_thread(id, kind, number)).collect()
}

fn known<T: DeserializeOwned>(tx: &Transaction, keys: Vec<Key>) -> Result<Vec<T>> {
    keys.iter().filter_map(|key| tx.known(key).transpose()).collect()
}

impl PersonalData for WholeTicket {
    fn list(user: &UserId) -> KeyRange {
        keys::tickets_of(user)
    }

    async fn export(
        services: &Services,
        _: &UserId,
        listed: &Item,
        _: u64,
    ) -> Result<Exported<Self>> {
        let found = Self::read(services, &decode::<Row>(listed)?.id, |_| Access::Requester).await?;
        let records = Vec::from_iter(found.map(|(whole, _)| whole));
        let bytes = |it: &Self| {
            serde_json::json!(it.ticket).to_string().len() + it.thread.bytes + it.whole_bytes()
        };
        Ok(Exported { bytes: records.iter().map(bytes).sum(), records, rest: None })
    }

    async fn erase(services: &Services, user: &UserId, listed: &Item) -> Result<(), DeskError> {
        let id = &decode::<Row>(listed)?.id;
        // The record goes first: without it, no one can add to the thread.
        transact(services, || async {
            let mut tx = Transaction::new(services);
            let Some(ticket) = Ticket::load(&mut tx, id).await? else { return Ok(()) };
            for file in &ticket.attachments {
                Upload::erase(services, &file.id).await?;
            }
            ticket.unlist(&mut tx);
            // Its row in this list must outlast the rest, to lead a second attempt here.
            tx.overwrite(listed.key.clone(), &Row::from(&ticket));
            tx.delete(keys::ticket(id));
            if let Some(conversation) = &ticket.conversation {
                Conversation::tell_from_ticket(&mut tx, user, conversation, id, None, true).await?;
                tx.delete(keys::handover(conversation));
            }
            Ok(tx.commit().await?)
        })
        .await?;
        let posts = keys::whole_ticket(id).items(services).await?;
        for post in posts
            .iter()
            .filter(|it| ["comment#", "note#"].iter().any(|kind| it.key.sort.starts_with(kind)))
        {
            for file in decode::<Comment>(post)?.attachments {
                Upload::erase(services, &file.id).await?;
            }
        }
        Ok(clear(services, &keys::whole_ticket(id)).await?)
    }
}
