//! One step in a conversation: a working copy of it, and the transaction that will save it with all
//! that it owes. The commit is conditional on the version that was loaded.

use std::ops::Range;

use jiff::Timestamp;

use crate::allowance::Allowance;
use crate::approvals::Approval;
use crate::conversation::{
    Conversation, Escalation, Failure, Inbox, Input, Owed, Phase, Running, Settled, TurnRecord,
    TurnStatus, WINDOW,
};
use crate::ids::{ConversationId, TurnId, UserId};
use crate::ports::{Concern, Key, Query};
use crate::services::Services;
use crate::storage::keys::ConversationKeys;
use crate::storage::{Result, Transaction, decode};
use crate::transcript::Entry;

#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) conversation: Conversation,
    pub(crate) tx: Transaction,
}

impl Step {
    /// On a conversation that is not stored yet.
    pub(crate) fn create(mut tx: Transaction, owner: &UserId, first_turn: &TurnId) -> Self {
        let (id, config) =
            (ConversationId::mint(&*tx.services.entropy), tx.services.config.clone());
        let conversation =
            Conversation::new(config, id, owner.clone(), first_turn.clone(), tx.now());
        tx.saw_nothing(conversation.keys().inbox());
        Self { conversation, tx }
    }

    /// On a conversation without its transcript. `None` if it does not exist or has expired.
    pub(crate) async fn open(
        mut tx: Transaction,
        owner: &UserId,
        id: &ConversationId,
    ) -> Result<Option<Self>> {
        let keys = ConversationKeys::new(owner, id);
        tx.fetch([keys.head(), keys.inbox()]).await?;
        let Some(conversation) = Conversation::fetched(&tx, &keys)? else { return Ok(None) };
        if let Some(running) = conversation.running() {
            tx.trace_id.clone_from(&running.trace_id);
        }
        Ok(Some(Self { conversation, tx }))
    }

    /// On a conversation with its recent entries, in one request.
    pub(crate) async fn load(
        services: &Services,
        owner: &UserId,
        id: &ConversationId,
    ) -> Result<Option<Self>> {
        let keys = ConversationKeys::new(owner, id);
        let query = Query { descending: true, ..keys.query(0, keys.inbox(), WINDOW as usize + 2) };
        let (mut tx, mut entries) = (Transaction::new(services), Vec::new());
        for item in services.store.query(&query).await? {
            if item.key == keys.head() || item.key == keys.inbox() {
                tx.saw(item);
            } else {
                entries.push(decode(&item)?);
            }
        }
        let Some(mut step) = Self::open(tx, owner, id).await? else { return Ok(None) };
        step.conversation.recall(entries);
        Ok(Some(step))
    }

    /// Reads the entries that the conversation needs beyond those at hand.
    pub(crate) async fn fill_window(&mut self) -> Result<()> {
        let keys = self.conversation.keys();
        let (positions, running) = (self.conversation.missing(), self.conversation.running());
        let missing: Vec<Key> = positions.iter().map(|at| keys.entry(*at)).collect();
        // Those of earlier turns may have expired.
        let own = running.into_iter().flat_map(|running| positions.range(running.first..));
        let own: Vec<Key> = own.map(|at| keys.entry(*at)).collect();
        self.tx.fetch(missing.clone()).await?;
        self.tx.fetch_named(&own).await?;
        let entries = missing.iter().filter_map(|key| self.tx.known(key).transpose());
        self.conversation.recall(entries.collect::<Result<_, _>>()?);
        Ok(())
    }

    /// Those that a turn's record or the head has just been seen to name.
    pub(crate) async fn entries_of_turn(
        services: &Services,
        keys: &ConversationKeys,
        positions: Range<u64>,
    ) -> Result<Vec<Entry>> {
        let found = Self::entries(services, keys, positions.clone()).await?;
        if found.len() == positions.clone().count() {
            return Ok(found);
        }
        let (mut tx, all) = (Transaction::new(services), positions.map(|at| keys.entry(at)));
        let all = Vec::from_iter(all);
        tx.fetch_named(&all).await?;
        all.iter().filter_map(|key| tx.known(key).transpose()).collect()
    }

    pub(crate) async fn entries(
        services: &Services,
        keys: &ConversationKeys,
        positions: Range<u64>,
    ) -> Result<Vec<Entry>> {
        if positions.is_empty() {
            return Ok(Vec::new());
        }
        let query = keys.query(positions.start, keys.entry(positions.end - 1), positions.count());
        services.store.query(&query).await?.iter().map(decode).collect()
    }

    /// That of the turn's message, by its words alone.
    pub(crate) fn concern(&self) -> Concern {
        let message = self.conversation.message();
        message.map(|text| self.tx.services.classifier.concern(text)).unwrap_or_default()
    }

    /// Whether the turn's message must reach a person, even if no model can see or answer it.
    pub(crate) fn needs_person(&self) -> bool {
        self.conversation.running().is_some_and(|it| it.for_person) || self.concern().needs_person()
    }

    /// Ends a turn that cannot go on, unless its message can still reach a person.
    pub(crate) fn fail(&mut self, failure: Failure) {
        let now = self.now();
        match self.conversation.running().map(|running| &running.phase) {
            Some(Phase::HandOver(why)) => {
                if why.concern.max(self.concern()) >= Concern::Danger {
                    self.conversation.show_emergency(now);
                }
                self.conversation.withhold_turn(now);
            }
            Some(Phase::Read { .. } | Phase::Route | Phase::Work) if self.needs_person() => {
                self.conversation.hide_if_unscreened(now);
                return self.conversation.ask_for_person(Escalation::default(), now);
            }
            _ => {}
        }
        self.conversation.fail(failure, now);
    }

    /// The same for a turn that a guardrail has stopped. Says whether it goes on to a person.
    pub(crate) fn block(&mut self) -> bool {
        let (now, needs_person) = (self.now(), self.needs_person());
        if needs_person {
            self.conversation.hide_turn(now);
            self.conversation.ask_for_person(Escalation::default(), now);
        } else {
            self.conversation.block(now);
        }
        needs_person
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.tx.now()
    }

    /// That of the head, which rises with each commit.
    pub(crate) fn version(&self) -> u64 {
        self.tx.version(&self.conversation.keys().head())
    }

    pub(crate) async fn inbox(&mut self) -> Result<Inbox> {
        Ok(self.tx.read(&self.conversation.keys().inbox()).await?.unwrap_or_default())
    }

    /// Commits a new turn: begun if the conversation is idle, and otherwise waiting in line.
    pub(crate) async fn enqueue(
        mut self,
        mut inbox: Inbox,
        turn: &TurnId,
        input: Input,
    ) -> Result<()> {
        let (key, expiry) = (self.conversation.keys().turn(turn), self.tx.services.expiry());
        self.tx.put(key, &TurnRecord::Accepted(Box::new(input.clone()))).expires_at = expiry;
        let begins = inbox.join(turn);
        self.save_inbox(&inbox);
        if !begins {
            // The head is left alone, so the running step's commit still holds.
            return self.tx.commit().await;
        }
        self.conversation.begin_turn(turn.clone(), input, self.now());
        self.commit().await
    }

    /// Saves the conversation with all that was staged, and wakes whoever has the next move.
    pub(crate) async fn commit(&mut self) -> Result<()> {
        let (keys, owner) = (self.conversation.keys(), self.conversation.owner().clone());
        let expiry = self.tx.services.expiry();
        let mut entries = Vec::new();
        while let Some(owed) = self.conversation.next_owed() {
            match owed {
                Owed::Entry(entry) => {
                    self.tx.overwrite(keys.entry(entry.position), &entry).expires_at = expiry;
                    entries.push(entry);
                }
                Owed::Audit { action, subject } => {
                    self.tx.audit(&owner, &owner, &action, &subject);
                }
                Owed::Approval(approval) => approval.save(&mut self.tx),
                Owed::ApprovalMoved(id, status) => {
                    if let Some(stored) = Approval::load(&mut self.tx, &id).await? {
                        Approval { status, updated_at: self.now(), ..stored }.save(&mut self.tx);
                    }
                }
                Owed::Counted(counted) => self.conversation.tallies().count(&mut self.tx, counted),
                Owed::Settled(turn, status) => {
                    let ended = Some((&turn.id, status));
                    self.conversation.post(&mut self.tx, std::mem::take(&mut entries), ended);
                    self.save_settled(*turn, status);
                    self.begin_next_turn().await?;
                }
            }
        }
        self.conversation.post(&mut self.tx, entries, None);
        self.conversation.save_head(&mut self.tx);
        self.tx.commit_and_keep(&[keys.head(), keys.inbox()]).await
    }

    fn save_settled(&mut self, turn: Running, status: TurnStatus) {
        let settled = Settled {
            status,
            first: turn.first,
            end: self.conversation.next_position(),
            stack: self.conversation.stack(),
            pending: self.conversation.pending().to_vec(),
            spent: turn.spent,
            degraded: turn.degraded,
            step: self.version() + 1,
            started_at: turn.started_at,
            trace_id: turn.trace_id,
        };
        let (key, expiry) = (self.conversation.keys().turn(&turn.id), self.tx.services.expiry());
        self.tx.overwrite(key, &TurnRecord::Settled(settled)).expires_at = expiry;
        let allowance = Allowance::new(self.conversation.owner(), self.now());
        allowance.count_tokens(&mut self.tx, turn.spent.tokens.total());
    }

    async fn begin_next_turn(&mut self) -> Result<()> {
        let mut inbox = self.inbox().await?;
        while let Some(next) = inbox.next(self.conversation.pending()) {
            let key = self.conversation.keys().turn(&next);
            self.tx.fetch_named(std::slice::from_ref(&key)).await?;
            if let Some(TurnRecord::Accepted(input)) = self.tx.read(&key).await? {
                self.conversation.begin_turn(next, *input, self.now());
                break;
            }
        }
        self.save_inbox(&inbox);
        Ok(())
    }

    pub(crate) fn save_inbox(&mut self, inbox: &Inbox) {
        self.conversation.save_inbox(&mut self.tx, inbox);
    }
}
