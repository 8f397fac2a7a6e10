//! Plays one dialog through the engine, turn by turn.

mod simulated_user;
mod staff;

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use frontdesk_core::config::Config;
use frontdesk_core::ids::{ActionId, ConversationId, TurnId};
use frontdesk_core::ports::{Clock, Model};
use frontdesk_core::testing::{MONDAY_MORNING, MemoryStore, ScriptedModel, TestClock, TestDesk};
use frontdesk_core::views::{self, Caller, Chat, Decision, DeskError, Wait};
use frontdesk_offline::KeywordClassifier;
use futures_util::future::{Either, select};

use super::cast::employee;
use super::format::{Choice, Dialog, Turn};
use super::meter::Meter;
use super::outcome::Outcome;
use super::records::Records;
use super::response::Fault;
use super::script::Script;
use super::servers::Servers;
use super::transcript::Transcript;
use crate::report::{Failure, Load, Spending, Trial};

/// Who answers for the agents.
pub(crate) enum Voice {
    /// The dialog's own responses. Everything is checked.
    Scripted,
    /// A model that words things its own way. Unless `strict`, only outcomes and records are checked.
    Live { model: Arc<dyn Model>, strict: bool },
}

impl Dialog {
    pub(crate) fn clock(&self) -> Arc<TestClock> {
        TestClock::stopped(self.now.unwrap_or(MONDAY_MORNING))
    }
}

pub(crate) async fn play(
    dialog: &Dialog,
    config: Arc<Config>,
    clock: Arc<TestClock>,
    voice: Voice,
) -> Result<Trial> {
    let mut wanted = BTreeMap::new();
    if matches!(voice, Voice::Live { strict: false, .. }) {
        let nothing = BTreeMap::new();
        let (trial, outcomes) =
            play_once(dialog, config.clone(), dialog.clock(), Voice::Scripted, nothing).await?;
        wanted.extend(outcomes.into_iter().filter(|_| trial.failures.is_empty()));
    }
    Ok(play_once(dialog, config, clock, voice, wanted).await?.0)
}

/// Takes the outcomes that are wanted of a live model, by turn, and gives those of the script.
async fn play_once(
    dialog: &Dialog,
    config: Arc<Config>,
    clock: Arc<TestClock>,
    voice: Voice,
    outcomes: BTreeMap<usize, Outcome>,
) -> Result<(Trial, BTreeMap<usize, Outcome>)> {
    let script = Arc::new(Script::new(config.clone()));
    let lines = script.clone();
    let (model, scripted, strict): (Arc<dyn Model>, _, _) = match voice {
        Voice::Scripted => (ScriptedModel::new(move |request| lines.play(request)), true, true),
        Voice::Live { model, strict } => (model, false, strict),
    };
    let model = Arc::new(Meter::new(model));
    let servers = Arc::new(Servers::new(dialog));
    let store = Arc::<MemoryStore>::default();
    let builder = TestDesk::builder().config(config).store(store.clone()).clock(clock.clone());
    let app = builder
        .classifier(KeywordClassifier)
        .build(dialog.abilities(model.clone(), servers.clone())?);
    let records = Records::plant(&app, dialog).await?;
    let mut run = Run {
        app,
        store,
        script,
        scripted,
        strict,
        records,
        conversations: BTreeMap::new(),
        shown: BTreeMap::new(),
        unsettled: Vec::new(),
        transcript: Transcript::default(),
        failures: Vec::new(),
        spending: Spending::default(),
        facts: &dialog.facts,
        outcomes,
        jobs: BTreeMap::new(),
    };
    for (turn, number) in dialog.turns.iter().zip(1..) {
        if let Some(after) = turn.after {
            clock.advance(after)?;
            run.transcript.line(&format!("-- {after:#} later, {}", clock.now()));
        }
        run.take(number, turn).await.with_context(|| format!("turn {number}"))?;
        let load = model.take();
        if let Some(job) = &turn.job {
            *run.jobs.entry(job.clone()).or_default() += load;
        }
        // Later turns build on this one, so their failures would only be noise.
        if !run.failures.is_empty() {
            break;
        }
    }
    let outcomes = std::mem::take(&mut run.outcomes);
    Ok((run.finish(dialog, &servers), outcomes))
}

struct Run<'a> {
    app: TestDesk,
    store: Arc<MemoryStore>,
    script: Arc<Script>,
    scripted: bool,
    strict: bool,
    records: Records,
    conversations: BTreeMap<&'a str, ConversationId>,
    /// The actions that each conversation last asked about.
    shown: BTreeMap<ConversationId, Vec<ActionId>>,
    unsettled: Vec<(usize, &'a Turn, ConversationId, TurnId)>,
    transcript: Transcript,
    failures: Vec<Failure>,
    spending: Spending,
    facts: &'a [String],
    outcomes: BTreeMap<usize, Outcome>,
    jobs: BTreeMap<String, Load>,
}

impl<'a> Run<'a> {
    async fn take(&mut self, number: usize, turn: &'a Turn) -> Result<()> {
        let name = turn.conversation.as_deref().unwrap_or(&turn.speaker);
        self.script.cue(number, &turn.model, &self.records.aliases);
        let outcome = match &turn.staff {
            Some(action) => self.act_as_staff(number, name, turn, action).await?,
            None => self.send(number, name, turn).await?,
        };
        let refusal = outcome.err().map(|error| {
            let text = self.records.aliases.hide(&error.to_string());
            self.shown
                .values()
                .flatten()
                .fold(text, |text, id| text.replace(id.as_str(), "$ACTION"))
        });
        if let Some(refusal) = &refusal {
            self.transcript.line(&format!("== turn {number}: refused: {refusal}\n"));
        }
        let as_expected = match (&turn.expect.refused, &refusal) {
            (Some(wanted), Some(refusal)) => refusal.contains(wanted),
            (wanted, refusal) => wanted.is_none() && refusal.is_none(),
        };
        if self.strict && !as_expected {
            let [want, got] =
                [&turn.expect.refused, &refusal].map(|it| it.as_deref().unwrap_or("none"));
            self.failures.push(Failure::new(Some(number), "refusal", want, got));
        }
        if !turn.hold {
            self.work().await?;
            self.review().await?;
        }
        Ok(())
    }

    async fn send(
        &mut self,
        number: usize,
        name: &'a str,
        turn: &'a Turn,
    ) -> Result<Result<(), DeskError>> {
        let conversation = self.conversations.get(name).cloned();
        let shown = conversation.as_ref().and_then(|id| self.shown.get(id)).into_iter().flatten();
        let decide = |(action, choice): (&ActionId, &Choice)| Decision {
            action: action.clone(),
            approve: *choice == Choice::Approve,
        };
        let chat = Chat {
            decisions: turn.decide.as_ref().map(|choices| shown.zip(choices).map(decide).collect()),
            conversation,
            message: turn.user.as_deref().map(|text| self.records.aliases.resolve(text)),
            context: turn.context.clone(),
            require_confirmation: turn.require_confirmation,
            ..Chat::default()
        };
        let choices = turn.decide.as_ref().map(|choices| format!(" decides {choices:?}"));
        let choices = choices.unwrap_or_default().to_lowercase();
        let place =
            turn.conversation.as_ref().map(|name| format!(" in {name}")).unwrap_or_default();
        self.transcript.line(&format!("-- turn {number}: {}{place}{choices}", turn.speaker));
        let caller = Caller { groups: turn.groups.clone(), ..employee(&turn.speaker)? };
        let accepted = self.app.desk.accept(&caller, chat).await;
        Ok(accepted.map(|(conversation, id)| {
            self.conversations.insert(name, conversation.clone());
            self.unsettled.push((number, turn, conversation, id));
        }))
    }

    /// Runs the workers until they rest. A death drops the worker wherever it is.
    async fn work(&self) -> Result<()> {
        loop {
            match select(Box::pin(self.app.work()), Box::pin(self.script.death())).await {
                Either::Left((outcome, _)) => return Ok(outcome?),
                Either::Right((Some(Fault::Vanish), _)) => self.app.lose_signal(),
                Either::Right(_) => {}
            }
        }
    }

    async fn review(&mut self) -> Result<()> {
        self.catch_up().await?;
        if self.scripted {
            self.script.shown_requests().iter().for_each(|request| self.transcript.line(request));
            self.failures.extend(self.script.failures());
        }
        for (number, written, conversation, id) in std::mem::take(&mut self.unsettled) {
            let turn = self.settled(number, written, &conversation, &id).await?;
            if self.strict {
                self.failures.extend(written.expect.check(number, &turn, &self.records.aliases));
                self.outcomes.insert(number, Outcome::of_script(&turn));
            } else {
                self.judge(number, written, conversation, turn).await?;
            }
        }
        Ok(())
    }

    async fn catch_up(&mut self) -> Result<()> {
        self.transcript.catch_up(self.store.items());
        self.records.refresh(&self.app.desk, &self.transcript.text).await
    }

    async fn settled(
        &mut self,
        number: usize,
        written: &Turn,
        conversation: &ConversationId,
        id: &TurnId,
    ) -> Result<views::Turn> {
        let caller = employee(&written.speaker)?;
        let turn = self.app.desk.turn(&caller, conversation, id, Wait::default()).await?;
        self.transcript.outcome(number, &turn);
        self.spending += Spending::from(&turn.spent);
        if !turn.pending.is_empty() {
            let actions = turn.pending.iter().map(|it| it.id.clone()).collect();
            self.shown.insert(conversation.clone(), actions);
        }
        Ok(turn)
    }

    fn finish(mut self, dialog: &Dialog, servers: &Servers) -> Trial {
        let state = self.records.state(&self.app.mailbox.all(), servers.sent());
        if self.failures.is_empty() {
            self.failures = self.records.check(&dialog.finally, &state, self.strict);
        }
        let mut end = BTreeMap::new();
        for (name, records) in state {
            self.transcript.records(name, &records);
            end.insert(name.to_owned(), records);
        }
        let transcript = self.records.aliases.hide(self.transcript.text.trim_end());
        Trial { failures: self.failures, transcript, end, spending: self.spending, jobs: self.jobs }
    }
}
