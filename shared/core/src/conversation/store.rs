//! A conversation to and from its stored items, and as callers see it.

use std::collections::{BTreeSet, VecDeque};

use jiff::{SignedDuration, Timestamp};

use super::{Conversation, Inbox, Listing};
use crate::contact::Profile;
use crate::error::DeskError;
use crate::ids::{AgentName, ConversationId, TicketId, TurnId, UserId};
use crate::language::Language;
use crate::ports::{Item, Signal, Wake};
use crate::services::Services;
use crate::storage::keys::ConversationKeys;
use crate::storage::{PersonalData, Result, Transaction, clear, decode, delete, keys};
use crate::transcript::{ChatMessage, Entry, PendingAction};

#[derive(Debug, Clone, PartialEq)]
pub struct ConversationSummary {
    pub id: ConversationId,
    pub owner: UserId,
    /// The start of the first message.
    pub title: String,
    pub profile: Profile,
    pub language: Language,
    pub require_confirmation: bool,
    pub stack: Vec<AgentName>,
    pub pending: Vec<PendingAction>,
    /// The running turn and those that wait behind it, in order.
    pub open_turns: Vec<TurnId>,
    /// The handover's ticket, while a person has the conversation.
    pub with_human: Option<TicketId>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

#[derive(Debug, Clone, PartialEq)]
pub struct WholeConversation {
    pub summary: ConversationSummary,
    /// Oldest first.
    pub messages: Vec<ChatMessage>,
}

impl Conversation {
    /// From a head that `tx` has fetched, unless it has expired: the store deletes those late.
    pub(crate) fn fetched(tx: &Transaction, keys: &ConversationKeys) -> Result<Option<Self>> {
        let alive = |item: &&Item| item.expires_at.is_none_or(|at| at > tx.now());
        let head = tx.stored(&keys.head()).filter(alive).map(decode).transpose()?;
        let config = tx.services.config.clone();
        Ok(head.map(|head| Self { config, head, entries: Vec::new(), owed: VecDeque::new() }))
    }

    pub(crate) fn keys(&self) -> ConversationKeys {
        ConversationKeys::new(&self.head.owner, &self.head.id)
    }

    /// The positions that the window and the top frame need beyond the entries at hand.
    pub(crate) fn missing(&self) -> BTreeSet<u64> {
        let pinned = self.head.frames.last().map_or(&[][..], |frame| &frame.pinned);
        let wanted = (self.window_start()..self.head.next_position).chain(pinned.iter().copied());
        let at_hand = |at: &u64| self.entries.binary_search_by_key(at, |entry| entry.position);
        wanted.filter(|position| at_hand(position).is_err()).collect()
    }

    /// Takes in stored entries. A query is no snapshot, so some may be newer than the head.
    pub(crate) fn recall(&mut self, mut entries: Vec<Entry>) {
        entries.retain(|entry| entry.position < self.head.next_position);
        self.entries.append(&mut entries);
        self.entries.sort_by_key(|entry| entry.position);
    }

    /// Stages the head, with a wake-up for whoever has the next move.
    pub(crate) fn save_head(&mut self, tx: &mut Transaction) {
        let (key, expiry) = (self.keys().head(), tx.services.expiry());
        let stored = tx.stored(&key);
        let passed_on = stored.and_then(|item| item.signal.as_ref()).is_some_and(|signal| {
            matches!(signal, Signal::Wake(wake) if wake.hop == self.hop() && Some(&wake.agent) != self.mover().as_ref())
        });
        // The listing must outlive the head. Renewing it daily, with slack, spares a write a step.
        let day = |at: Timestamp| at.as_second() / 86_400;
        if stored.is_none_or(|item| item.expires_at.map(day) != expiry.map(day)) {
            let sort = keys::by_time(self.head.created_at, self.id().as_str());
            let key = keys::conversations_of(self.owner()).key(&sort);
            let slack = expiry.map(|at| at + SignedDuration::from_hours(72));
            tx.overwrite(key, &Listing { id: self.id().clone() }).expires_at = slack;
        }
        self.head.hop += u64::from(passed_on);
        self.head.updated_at = tx.now();
        let wake = self.mover().zip(self.running()).map(|(agent, running)| Wake {
            agent,
            user: self.owner().clone(),
            conversation: self.id().clone(),
            hop: self.hop(),
            trace_id: running.trace_id.clone(),
        });
        let item = tx.put(key, &self.head);
        (item.expires_at, item.signal) = (expiry, wake.map(Signal::Wake));
    }

    /// `tx` has fetched its inbox.
    pub(crate) fn summary(&self, tx: &Transaction) -> Result<ConversationSummary> {
        let inbox: Inbox = tx.known(&self.keys().inbox())?.unwrap_or_default();
        let (head, now) = (self.head.clone(), tx.now());
        Ok(ConversationSummary {
            stack: self.stack(),
            with_human: self.with_human().cloned(),
            id: head.id,
            owner: head.owner,
            title: head.title,
            profile: head.profile,
            language: head.language,
            require_confirmation: head.require_confirmation,
            pending: head.pending.into_iter().filter(|action| action.expires_at > now).collect(),
            open_turns: head.running.map(|turn| turn.id).into_iter().chain(inbox.waiting).collect(),
            created_at: head.created_at,
            updated_at: head.updated_at,
        })
    }
}

impl ConversationSummary {
    pub(crate) async fn of_listed(
        services: &Services,
        user: &UserId,
        listed: &[Listing],
    ) -> Result<Vec<Self>> {
        let all: Vec<_> = listed.iter().map(|each| ConversationKeys::new(user, &each.id)).collect();
        let mut tx = Transaction::new(services);
        tx.fetch(all.iter().flat_map(|keys| [keys.head(), keys.inbox()]).collect::<Vec<_>>())
            .await?;
        let found = all.iter().filter_map(|keys| Conversation::fetched(&tx, keys).transpose());
        found.map(|conversation| conversation?.summary(&tx)).collect()
    }
}

impl PersonalData for WholeConversation {
    async fn export(services: &Services, user: &UserId) -> Result<Vec<Self>> {
        let (listed, mut all) = (keys::conversations_of(user).all(services).await?, Vec::new());
        for summary in ConversationSummary::of_listed(services, user, &listed).await? {
            let entries = ConversationKeys::new(user, &summary.id).entries().all(services).await?;
            let messages = entries.into_iter().rev().filter_map(Entry::into_message).collect();
            all.push(Self { summary, messages });
        }
        Ok(all)
    }

    async fn erase(services: &Services, user: &UserId) -> Result<(), DeskError> {
        for Listing { id } in keys::conversations_of(user).all(services).await? {
            let own = ConversationKeys::new(user, &id);
            delete(services, vec![own.head(), own.inbox(), keys::handover(&id)]).await?;
            clear(services, &own.everything()).await?;
        }
        Ok(())
    }
}
