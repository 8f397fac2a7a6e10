//! A working copy of a conversation, and the transaction that will save it.

use jiff::{SignedDuration, ZonedDateTime};

use super::{Entry, Event, Head, Listing, Running};
use crate::config::Config;
use crate::desk::Desk;
use crate::ids::{AgentName, ConversationId, TurnId, UserId};
use crate::language::Phrases;
use crate::ports::{Item, Query, Signal, StoreError, Table, Wake};
use crate::records::Zone;
use crate::storage::keys::{self, ConversationKeys};
use crate::storage::{Ledger, decode};

/// How many recent entries a model sees.
const WINDOW: u64 = 30;
/// A task keeps its first few entries, which say what it is about, and its latest.
const PINNED_FIRST: usize = 6;
const PINNED: usize = 24;

#[derive(Clone)]
pub(crate) struct Dialog {
    pub(crate) head: Head,
    pub(crate) keys: ConversationKeys,
    /// Oldest first: the recent entries and the pinned ones, or none if only the head was read.
    pub(crate) entries: Vec<Entry>,
    pub(crate) ledger: Ledger,
}

impl Dialog {
    /// A conversation that is not stored yet.
    pub(crate) fn create(mut ledger: Ledger, owner: &UserId, first_turn: &TurnId) -> Self {
        let (id, now) = (ConversationId::mint(ledger.desk.entropy()), ledger.desk.now());
        let keys = ConversationKeys::new(owner, &id);
        ledger.saw_nothing(keys.inbox());
        let head = Head {
            id,
            owner: owner.clone(),
            title: String::new(),
            created_at: now,
            updated_at: now,
            profile: Default::default(),
            given_emails: Vec::new(),
            language: ledger.desk.config().company.language,
            require_confirmation: true,
            frames: Vec::new(),
            set_aside: Vec::new(),
            pending: Vec::new(),
            next_position: 0,
            hop: 0,
            running: None,
            last_turn: first_turn.clone(),
            handover: None,
            dead_ends: 0,
            failures: 0,
        };
        Self { head, keys, entries: Vec::new(), ledger }
    }

    /// The conversation without its transcript. `None` if it does not exist or has expired.
    pub(crate) async fn open(
        mut ledger: Ledger,
        owner: &UserId,
        id: &ConversationId,
    ) -> Result<Option<Self>, StoreError> {
        let keys = ConversationKeys::new(owner, id);
        ledger.fetch([keys.head(), keys.inbox()]).await?;
        let Some(head) = ledger.head(&keys)? else { return Ok(None) };
        if let Some(running) = &head.running {
            ledger.trace_id.clone_from(&running.trace_id);
        }
        Ok(Some(Self { head, keys, entries: Vec::new(), ledger }))
    }

    /// The conversation with its recent entries, in one request.
    pub(crate) async fn load(
        desk: &Desk,
        owner: &UserId,
        id: &ConversationId,
    ) -> Result<Option<Self>, StoreError> {
        let keys = ConversationKeys::new(owner, id);
        let query = Query {
            table: Table::Conversations,
            partition: keys.partition.clone(),
            low: keys.entry(0).sort,
            high: keys.inbox().sort,
            descending: true,
            limit: WINDOW as usize + 2,
        };
        let mut ledger = Ledger::new(desk);
        let mut entries = Vec::new();
        for item in desk.store().query(&query).await?.into_iter().rev() {
            if item.key == keys.head() || item.key == keys.inbox() {
                ledger.saw(item);
            } else {
                entries.push(decode::<Entry>(&item)?);
            }
        }
        let Some(mut dialog) = Self::open(ledger, owner, id).await? else { return Ok(None) };
        // A query is no snapshot: it may have seen entries that are newer than the head.
        entries.retain(|entry| entry.position < dialog.head.next_position);
        dialog.entries = entries;
        Ok(Some(dialog))
    }

    /// Where the window starts: it always holds the whole of the running turn.
    pub(crate) fn window_start(&self) -> u64 {
        let recent = self.head.next_position.saturating_sub(WINDOW);
        match &self.head.running {
            Some(Running { open_loop: Some(open), .. }) => open.from,
            Some(running) => recent.min(running.first),
            None => recent,
        }
    }

    /// Reads what the window and the top frame need beyond the entries at hand.
    pub(crate) async fn fill_window(&mut self) -> Result<(), StoreError> {
        let pinned = self.head.frames.last().map_or(&[][..], |frame| &frame.pinned);
        let mut missing: Vec<u64> = (self.window_start()..self.head.next_position)
            .chain(pinned.iter().copied())
            .filter(|position| {
                self.entries.binary_search_by_key(position, |entry| entry.position).is_err()
            })
            .collect();
        missing.sort_unstable();
        missing.dedup();
        self.ledger.fetch(missing.iter().map(|position| self.keys.entry(*position))).await?;
        for position in missing {
            self.entries.extend(self.ledger.read::<Entry>(&self.keys.entry(position)).await?);
        }
        self.entries.sort_by_key(|entry| entry.position);
        Ok(())
    }

    pub(crate) fn config(&self) -> &Config {
        self.ledger.desk.config()
    }

    pub(crate) fn phrases(&self) -> &'static Phrases {
        Phrases::of(self.head.language)
    }

    pub(crate) fn zone(&self) -> Zone {
        self.head.profile.timezone.as_ref().unwrap_or(&self.config().company.timezone).clone()
    }

    pub(crate) fn now(&self) -> ZonedDateTime {
        self.ledger.desk.now().to_zoned_datetime(self.zone().time_zone())
    }

    /// The entries of the latest turn.
    pub(crate) fn this_turn(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.turn == self.head.last_turn)
    }

    /// The message that the latest turn began with, unless it began with decisions alone.
    pub(crate) fn message(&self) -> Option<&str> {
        self.this_turn().find_map(|entry| match &entry.event {
            Event::User { text } => Some(text.as_str()),
            _ => None,
        })
    }

    /// Appends to the transcript, for the agent that has the floor.
    pub(crate) fn record(&mut self, event: Event) -> &Entry {
        let (agent, task) = self.head.floor();
        let position = self.head.next_position;
        self.head.next_position += 1;
        let in_loop = self.head.running.as_ref().is_some_and(|running| running.open_loop.is_some());
        if let Some(frame) = self.head.frames.last_mut().filter(|_| task.is_some()) {
            frame.pinned.push(position);
            // What the model sees must not change under an open loop.
            if !in_loop && frame.pinned.len() > PINNED {
                frame.pinned.drain(PINNED_FIRST..frame.pinned.len() - (PINNED - PINNED_FIRST));
            }
        }
        let entry = Entry {
            position,
            turn: self.head.last_turn.clone(),
            at: self.ledger.desk.now(),
            agent,
            task,
            event,
        };
        self.store_entry(&entry);
        self.entries.push(entry);
        &self.entries[self.entries.len() - 1]
    }

    pub(crate) fn store_entry(&mut self, entry: &Entry) {
        let expiry = self.ledger.desk.expiry();
        self.ledger.overwrite(self.keys.entry(entry.position), entry).expires_at = expiry;
    }

    /// Tells the user something that code wrote.
    pub(crate) fn say(&mut self, text: impl Into<String>) {
        self.record(Event::Said { text: text.into(), citations: Vec::new(), by_model: false });
    }

    /// Saves the head with all that was staged, and wakes whoever has the next move.
    pub(crate) async fn commit(&mut self) -> Result<(), StoreError> {
        let (now, expiry) = (self.ledger.desk.now(), self.ledger.desk.expiry());
        let stored = self.ledger.stored(&self.keys.head());
        let last_mover: Option<AgentName> = stored.and_then(|item| match &item.signal {
            Some(Signal::Wake(wake)) if wake.hop == self.head.hop => Some(wake.agent.clone()),
            _ => None,
        });
        // The listing must outlive the head. Renewing it daily, with slack, spares a write a step.
        let day = |at: jiff::Timestamp| at.as_second() / 86_400;
        let expiry_moved = stored.is_none_or(|item| item.expires_at.map(day) != expiry.map(day));
        if expiry_moved {
            let sort = keys::by_time(self.head.created_at, self.head.id.as_str());
            let key = keys::conversations_of(&self.head.owner).key(&sort);
            let slack = expiry.map(|at| at + SignedDuration::from_hours(72));
            self.ledger.overwrite(key, &Listing { id: self.head.id.clone() }).expires_at = slack;
        }
        let mover = self.head.mover();
        if last_mover.is_some() && last_mover != mover {
            self.head.hop += 1;
        }
        self.head.updated_at = now;
        let signal = mover.zip(self.head.running.as_ref()).map(|(agent, running)| {
            Signal::Wake(Wake {
                agent,
                user: self.head.owner.clone(),
                conversation: self.head.id.clone(),
                hop: self.head.hop,
                trace_id: running.trace_id.clone(),
            })
        });
        let item = self.ledger.put(self.keys.head(), &self.head);
        (item.expires_at, item.signal) = (expiry, signal);
        self.ledger.commit_and_keep(&[self.keys.head(), self.keys.inbox()]).await
    }
}

impl Ledger {
    /// A head that has been fetched, unless it has expired: the store deletes those late.
    pub(crate) fn head(&self, keys: &ConversationKeys) -> Result<Option<Head>, StoreError> {
        let alive = |item: &&Item| item.expires_at.is_none_or(|at| at > self.desk.now());
        self.stored(&keys.head()).filter(alive).map(decode).transpose()
    }
}
