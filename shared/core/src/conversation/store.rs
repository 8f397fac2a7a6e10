//! A conversation to and from its stored items, and as callers see it.

use std::collections::{BTreeSet, VecDeque};

use jiff::{SignedDuration, Timestamp};

use super::{Conversation, Inbox, Listing, Owed};
use crate::attachment::Attachment;
use crate::contact::Profile;
use crate::ids::{AgentName, ConversationId, TicketId, TurnId, UserId};
use crate::language::Language;
use crate::ports::{Item, Key, Signal, Wake};
use crate::services::Services;
use crate::storage::keys::ConversationKeys;
use crate::storage::{Result, Transaction, decode, keys};
use crate::transcript::{Entry, Event, PendingAction};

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
    /// Staff have written since the user last read the messages.
    pub unread: bool,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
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

    pub(crate) fn listing(&self) -> Key {
        let sort = keys::by_time(self.head.created_at, self.id().as_str());
        keys::conversations_of(self.owner()).key(&sort)
    }

    pub(crate) fn save_inbox(&self, tx: &mut Transaction, inbox: &Inbox) {
        // The head is saved a moment later. The inbox must not expire before it does.
        let expiry = tx.services.expiry().map(|at| at + SignedDuration::from_hours(24));
        tx.put(self.keys().inbox(), inbox).expires_at = expiry;
    }

    /// Records what staff wrote, and marks it unread.
    pub(crate) async fn hear_staff(
        &mut self,
        tx: &mut Transaction,
        text: String,
        files: Vec<Attachment>,
    ) -> Result<()> {
        self.record(Event::Staff { text }, tx.now());
        self.attach(files);
        let mut inbox: Inbox = tx.read(&self.keys().inbox()).await?.unwrap_or_default();
        inbox.unread = true;
        self.save_inbox(tx, &inbox);
        Ok(())
    }

    /// In the transaction of `ticket`, if that has the conversation: passes on what staff wrote there,
    /// and hands the conversation back if the ticket `ends`. Says whether the news goes to a chat.
    pub(crate) async fn tell_from_ticket(
        tx: &mut Transaction,
        owner: &UserId,
        id: &ConversationId,
        ticket: &TicketId,
        reply: Option<(String, Vec<Attachment>)>,
        ends: bool,
    ) -> Result<bool> {
        let keys = ConversationKeys::new(owner, id);
        tx.fetch([keys.head(), keys.inbox()]).await?;
        let held = Self::fetched(tx, &keys)?.filter(|it| it.with_human() == Some(ticket));
        let Some(mut conversation) = held else { return Ok(false) };
        if let Some((text, files)) = reply {
            conversation.hear_staff(tx, text, files).await?;
        }
        if ends {
            conversation.hand_back(tx.now());
        }
        let mut entries = Vec::new();
        while let Some(Owed::Entry(entry)) = conversation.next_owed() {
            let expiry = tx.services.expiry();
            tx.overwrite(keys.entry(entry.position), &entry).expires_at = expiry;
            entries.push(entry);
        }
        conversation.post(tx, entries, None);
        conversation.save_head(tx);
        Ok(conversation.head.reply_to.is_some())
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
        // The listing must outlive every item, or an erasure would not find them. Format 1 does not
        // say whether retention was ever longer.
        let outlives = |item: &Item| {
            expiry.is_some()
                && (item.format < 2 || item.expires_at.is_none_or(|at| Some(at) > expiry))
        };
        let newly_outlived = !self.head.outlived && stored.is_some_and(outlives);
        self.head.outlived |= newly_outlived;
        // Renewing it daily, with slack, spares a write a step.
        let day = |at: Timestamp| at.as_second() / 86_400;
        if newly_outlived || stored.is_none_or(|item| item.expires_at.map(day) != expiry.map(day)) {
            let slack = expiry.map(|at| at + SignedDuration::from_hours(72));
            tx.overwrite(self.listing(), &Listing { id: self.id().clone() }).expires_at =
                slack.filter(|_| !self.head.outlived);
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
            unread: inbox.unread,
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
