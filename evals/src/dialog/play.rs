//! Plays one dialog through the engine, turn by turn.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use frontdesk_core::approvals::{Approval, ApprovalStatus};
use frontdesk_core::config::Config;
use frontdesk_core::ids::{ActionId, ConversationId, TurnId};
use frontdesk_core::ports::{Clock, Model};
use frontdesk_core::testing::{MONDAY_MORNING, MemoryStore, ScriptedModel, TestClock, TestDesk};
use frontdesk_core::views::{Caller, Chat, Decision, DeskError, TicketWork, TurnStatus, Wait};
use futures_util::future::{Either, select};

use super::cast::{employee, staff};
use super::format::{Choice, Dialog, StaffAction, Turn};
use super::records::Records;
use super::response::Fault;
use super::script::Script;
use super::servers::Servers;
use super::transcript::Transcript;
use crate::report::{Failure, Spending, Trial};

/// Who answers for the agents.
pub(crate) enum Voice {
    /// The dialog's own responses. Everything is checked.
    Scripted,
    /// A model that words things its own way. Unless `strict`, only the final records are checked.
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
    let script = Arc::new(Script::new(config.clone()));
    let lines = script.clone();
    let (model, scripted, strict): (Arc<dyn Model>, _, _) = match voice {
        Voice::Scripted => (ScriptedModel::new(move |request| lines.play(request)), true, true),
        Voice::Live { model, strict } => (model, false, strict),
    };
    let servers = Arc::new(Servers::new(dialog));
    let store = Arc::<MemoryStore>::default();
    let builder = TestDesk::builder().config(config).store(store.clone()).clock(clock.clone());
    let app = builder.build(dialog.abilities(model, servers.clone())?);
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
    };
    for (turn, number) in dialog.turns.iter().zip(1..) {
        if let Some(after) = turn.after {
            clock.advance(after)?;
            run.transcript.line(&format!("-- {after:#} later, {}", clock.now()));
        }
        run.take(number, turn).await.with_context(|| format!("turn {number}"))?;
        // Later turns build on this one, so their failures would only be noise.
        if !run.failures.is_empty() {
            break;
        }
    }
    Ok(run.finish(dialog, &servers))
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

    async fn act_as_staff(
        &mut self,
        number: usize,
        name: &str,
        turn: &'a Turn,
        action: &StaffAction,
    ) -> Result<Result<(), DeskError>> {
        let (desk, member) = (&self.app.desk, staff(None)?);
        let conversation = self.conversations.get(name).context("the conversation has not begun");
        Ok(match action {
            StaffAction::Reply(text) => {
                desk.reply_as_staff(&member, conversation?, text, None).await.map(drop)
            }
            StaffAction::Decide { approve, comment, by } => {
                self.transcript.line(if *approve { "-- staff approve" } else { "-- staff reject" });
                let conversation = conversation?.clone();
                let request =
                    self.records.approvals.iter().rfind(|it| it.conversation == conversation);
                let Some(Approval { id, status, .. }) = request else {
                    return Ok(Err(DeskError::NotFound("approval")));
                };
                let (by, comment) = (staff(by.as_deref())?, comment.clone());
                let decided = match status {
                    ApprovalStatus::Unknown => {
                        desk.record_outcome(&by, id, *approve, comment).await
                    }
                    _ => desk.decide_approval(&by, id, *approve, comment).await,
                };
                // The decision starts a turn of its own, in which the user is told.
                let mut open =
                    desk.conversation(&employee(&turn.speaker)?, &conversation).await?.open_turns;
                if let (Ok(_), Some(id)) = (&decided, open.pop()) {
                    self.unsettled.push((number, turn, conversation, id));
                }
                decided.map(drop)
            }
            StaffAction::HandBack => {
                self.transcript.line("-- staff hand the conversation back");
                desk.hand_back(&member, conversation?).await.map(drop)
            }
            StaffAction::Work { ticket, status, priority, comment } => {
                self.transcript.line(&format!("-- staff work on {ticket}"));
                let work = TicketWork {
                    status: *status,
                    priority: *priority,
                    comment: comment.clone(),
                    idempotency_key: None,
                };
                match self.records.aliases.resolve(ticket).parse() {
                    Ok(id) => desk.work_ticket(&member, &id, work).await.map(drop),
                    Err(_) => Err(DeskError::NotFound("ticket")),
                }
            }
        })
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
        self.transcript.catch_up(self.store.items());
        self.records.refresh(&self.app.desk, &self.transcript.text).await?;
        if self.scripted {
            self.script.shown_requests().iter().for_each(|request| self.transcript.line(request));
            self.failures.extend(self.script.failures());
        }
        for (number, written, conversation, id) in std::mem::take(&mut self.unsettled) {
            let caller = employee(&written.speaker)?;
            let turn = self.app.desk.turn(&caller, &conversation, &id, Wait::default()).await?;
            self.transcript.outcome(number, &turn);
            self.spending += Spending::from(&turn.spent);
            if !turn.pending.is_empty() {
                self.shown
                    .insert(conversation, turn.pending.iter().map(|it| it.id.clone()).collect());
            }
            if self.strict {
                self.failures.extend(written.expect.check(number, &turn, &self.records.aliases));
            } else if turn.status == TurnStatus::Failed {
                self.failures.push(Failure::new(Some(number), "status", "an answer", turn.reply()));
            }
        }
        Ok(())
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
        Trial { failures: self.failures, transcript, end, spending: self.spending }
    }
}
