//! Reads conversations and their messages, and deletes one.

use std::cmp::Reverse;
use std::ops::Range;

use super::Desk;
use crate::caller::Caller;
use crate::contact::{Contact, Profile};
use crate::conversation::{Conversation, ConversationSummary};
use crate::error::{DeskError, Result};
use crate::ids::{AgentName, ConversationId, TurnId, UserId};
use crate::ports::StoreError;
use crate::reviews;
use crate::step::Step;
use crate::storage::keys::ConversationKeys;
use crate::storage::{KeyRange, Page, Paging, Transaction, decode, delete, keys};
use crate::tickets::{Access, Ticket};
use crate::transcript::{ChatMessage, Entry};
use crate::uploads::Upload;

/// A conversation, as far as the caller may read it.
pub(super) struct Visible {
    pub(super) step: Step,
    pub(super) is_own: bool,
    /// For anyone but its owner: the ranges of the tickets that they work on, oldest first.
    through: Vec<(Ticket, Range<u64>)>,
}

impl Visible {
    fn shows(&self, position: u64) -> bool {
        let is_written = position < self.step.conversation.next_position();
        (self.is_own && is_written) || self.through.iter().any(|(_, it)| it.contains(&position))
    }
}

impl Desk {
    pub async fn conversations(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<ConversationSummary>> {
        let services = &self.services;
        let lists = Vec::from_iter(caller.accounts().map(keys::conversations_of));
        let page = KeyRange::page_across(&lists, services, &paging).await?;
        let mut items = Vec::new();
        for user in caller.accounts() {
            items.extend(ConversationSummary::of_listed(services, user, &page.items).await?);
        }
        items.sort_by_key(|conversation| Reverse(conversation.created_at));
        Ok(Page { items, next: page.next })
    }

    pub async fn conversation(
        &self,
        caller: &Caller,
        id: &ConversationId,
    ) -> Result<ConversationSummary> {
        let visible = self.read(caller, id).await?;
        let shows_start = visible.shows(0);
        let step = self.recover(visible.step).await?;
        let whole = step.conversation.summary(&step.tx)?;
        let Some((ticket, _)) = visible.through.last() else { return Ok(whole) };
        // All else may be about what the user has said to the agents, or to another team.
        let Contact { name, phone, email, timezone, .. } = ticket.contact.clone();
        let is_theirs = whole.with_human.as_ref() == Some(&ticket.id);
        Ok(ConversationSummary {
            title: if shows_start { whole.title } else { ticket.content.clone() },
            profile: Profile { name, phone, email, timezone: Some(timezone) },
            stack: vec![AgentName::primary()],
            pending: Vec::new(),
            open_turns: if is_theirs { whole.open_turns } else { Vec::new() },
            with_human: whole.with_human.filter(|_| is_theirs),
            unread: whole.unread && is_theirs,
            updated_at: if is_theirs { whole.updated_at } else { ticket.updated_at },
            ..whole
        })
    }

    /// The owner's look at the first page takes the unread mark away.
    pub async fn messages(
        &self,
        caller: &Caller,
        id: &ConversationId,
        paging: Paging,
    ) -> Result<Page<ChatMessage>> {
        let (cursor, limit) = paging.checked()?;
        let visible = self.read(caller, id).await?;
        let range = visible.step.conversation.keys().entries();
        let mut page = Page { items: Vec::new(), next: None };
        let (is_first, mut cursor) = (cursor.is_none(), cursor.map(str::to_owned));
        // Only some entries are messages, so a page may take several reads.
        let batch = 3 * limit + 2;
        'reading: loop {
            let mut items = range.newest(&self.services, cursor.as_deref(), batch + 1).await?;
            cursor = items.get(batch).map(|item| range.cursor(item));
            items.truncate(batch);
            for item in &items {
                let mut entry: Entry = decode(item)?;
                if !visible.is_own {
                    entry = visible.step.conversation.shown_to(Some(caller), entry);
                }
                let message = entry.into_message();
                let Some(message) = message.filter(|it| visible.shows(it.position)) else {
                    continue;
                };
                if page.items.len() == limit {
                    page.next = Some(range.cursor(item));
                    break 'reading;
                }
                page.items.push(message);
            }
            if cursor.is_none() {
                break;
            }
        }
        if visible.is_own && is_first {
            mark_read(visible.step).await?;
        }
        Ok(page)
    }

    /// With its ratings, reviews and files. Its tickets stay, with the files on them, and its bookings.
    pub async fn delete_conversation(&self, caller: &Caller, id: &ConversationId) -> Result<()> {
        let (services, user) = (&self.services, &self.as_owner_of(caller, id).await?.user);
        let (own, step) = (
            ConversationKeys::new(user, id),
            Step::open(Transaction::new(services), user, id).await?,
        );
        // Without a head, there may be what an interrupted deletion left.
        if step.is_none() && own.everything().newest(services, None, 1).await?.is_empty() {
            return Err(DeskError::NotFound("conversation"));
        }
        if step.as_ref().is_some_and(|step| step.conversation.next_outside_write().is_some()) {
            return Err(DeskError::Conflict(
                "a change is being sent; try again in a moment".into(),
            ));
        }
        let turns = own.turns().items(services).await?;
        let turns: Vec<TurnId> =
            turns.iter().filter_map(|item| own.turns().cursor(item).parse().ok()).collect();
        reviews::forget(services, user, &turns).await?;
        for uploader in caller.accounts() {
            Upload::erase_in(services, uploader, id).await?;
        }
        if let Some(step) = &step {
            step.conversation.tallies().erase(services).await?;
        }
        Conversation::erase(services, user, id).await?;
        Ok(delete(services, Vec::from_iter(step.map(|step| step.conversation.listing()))).await?)
    }

    async fn read(&self, caller: &Caller, id: &ConversationId) -> Result<Visible> {
        let visible = self.visible(caller, id).await?;
        let tickets = Vec::from_iter(visible.through.iter().map(|(ticket, _)| ticket.as_read()));
        self.audit_reads(caller, "read_conversation", tickets).await?;
        Ok(visible)
    }

    /// The caller's own conversation, or one that was handed over with a ticket that they work on.
    pub(super) async fn visible(&self, caller: &Caller, id: &ConversationId) -> Result<Visible> {
        let (mut tx, missing) =
            (Transaction::new(&self.services), || DeskError::NotFound("conversation"));
        for user in caller.accounts() {
            if let Some(step) = Step::open(tx.clone(), user, id).await? {
                return Ok(Visible { step, is_own: true, through: Vec::new() });
            }
        }
        if !self.config().works_on_tickets(caller) {
            return Err(missing());
        }
        let owner: UserId = tx.read(&keys::handover(id)).await?.ok_or_else(missing)?;
        let mut step = Step::open(tx, &owner, id).await?.ok_or_else(missing)?;
        let (Step { conversation, tx }, mut through) = (&mut step, Vec::new());
        for (ticket, range) in conversation.ranges().collect::<Vec<_>>() {
            if let Some((ticket, Access::Team)) = Ticket::load_for(tx, caller, ticket).await? {
                through.push((ticket, range));
            }
        }
        if through.is_empty() {
            Err(missing())
        } else {
            Ok(Visible { step, is_own: false, through })
        }
    }
}

async fn mark_read(mut step: Step) -> Result<(), StoreError> {
    let mut inbox = step.inbox().await?;
    if std::mem::take(&mut inbox.unread) {
        step.save_inbox(&inbox);
    }
    match step.tx.commit().await {
        // It may have been a further reply. The next look will do.
        Err(StoreError::Conflict(_)) => Ok(()),
        outcome => outcome,
    }
}
