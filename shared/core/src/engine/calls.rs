//! Runs the tool calls of one response, in order, and records each with exactly one result.

use jiff::SignedDuration;
use serde_json::{Value, json};
use tracing::Instrument;

use super::Engine;
use super::floor::Passing;
use super::reply::Reply;
use crate::agents::Agent;
use crate::config::Confirmation;
use crate::conversation::{Dialog, Event, Failure, PendingAction, Receipt};
use crate::ids::ActionId;
use crate::ports::{Block, ModelResponse, StoreError, ToolCall, ToolResult};
use crate::storage::Ledger;
use crate::tools::{Action, Scene, ToolError, Writer, Written, parse};
use crate::views::TurnStatus;

const MAX_WRITES: usize = 10;
const APPROVAL_LIFETIME: SignedDuration = SignedDuration::from_hours(24);
/// The results of one response are stored in one item.
const MAX_RESULT_BYTES: usize = 150_000;

/// What a response's calls have come to so far.
#[derive(Default)]
struct Effects {
    written: Vec<Written>,
    proposed: Vec<PendingAction>,
    /// Where proposals are tried out, so that each one sees those before it.
    rehearsal: Option<Ledger>,
    too_many_writes: bool,
    passing: Passing,
}

impl Engine {
    pub(super) async fn run_calls(
        &self,
        dialog: &mut Dialog,
        agent: &Agent,
        response: &ModelResponse,
        reply: Option<Reply>,
    ) -> Result<(), StoreError> {
        let mut effects = Effects::default();
        let (mut blocks, mut results, mut bytes) = (Vec::new(), Vec::<ToolResult>::new(), 0);
        for block in &response.blocks {
            let Block::ToolCall(call) = block else {
                let keep = match block {
                    Block::Text(text) => !text.trim().is_empty(),
                    other => matches!(other, Block::Reasoning(_)),
                };
                blocks.extend(keep.then(|| block.clone()));
                continue;
            };
            let span = tracing::info_span!(
                "execute_tool",
                gen_ai.operation.name = "execute_tool",
                gen_ai.tool.name = agent.tool(&call.name).map(|tool| &tool.spec.name)
            );
            let outcome = match bytes > MAX_RESULT_BYTES {
                true => Err(ToolError::new("not_run", dialog.phrases().not_run.text())),
                false => self.run_call(dialog, agent, call, &mut effects).instrument(span).await,
            };
            let (content, is_error) = match outcome {
                Ok(content) => (content, false),
                Err(ToolError::Refused(content)) => (content, true),
                Err(ToolError::Store(error)) => return Err(error),
            };
            bytes += content.to_string().len();
            let call = well_formed(call, dialog, &results);
            results.push(ToolResult { call_id: call.id.clone(), content, is_error });
            blocks.push(Block::ToolCall(call));
        }
        let failed = results.iter().any(|result| result.is_error);
        let learned = results.iter().any(|result| !result.is_error) && effects.passing.is_empty();
        if learned {
            dialog.head.dead_ends = 0;
        }
        dialog.record(Event::Exchange { model: response.model.clone(), blocks, results });
        for written in effects.written {
            dialog.record_write(written, false);
        }

        if let Some(reason) = effects.passing.to_person.take() {
            dialog.hand_over(reason);
            return Ok(());
        }
        if effects.too_many_writes {
            dialog.say(dialog.phrases().too_many_writes.fill(&[("limit", &MAX_WRITES)]));
        }
        if !effects.proposed.is_empty() {
            for action in &effects.proposed {
                dialog.record(Event::Proposed {
                    tool: action.tool.clone(),
                    arguments: action.arguments.clone(),
                });
            }
            dialog.head.pending = effects.proposed;
            dialog.ask_for_approval();
            return dialog.settle(TurnStatus::NeedsConfirmation).await;
        }
        if effects.too_many_writes {
            return dialog.fail(Failure::Limit).await;
        }
        effects.passing.apply(dialog, reply, failed, self.abilities.web.is_some()).await
    }

    async fn run_call(
        &self,
        dialog: &mut Dialog,
        agent: &Agent,
        call: &ToolCall,
        effects: &mut Effects,
    ) -> Result<Value, ToolError> {
        let Some(tool) = agent.tool(&call.name) else {
            let names: Vec<&str> = agent.tools.iter().map(|tool| tool.spec.name.as_str()).collect();
            return Err(ToolError::new(
                "unknown_tool",
                dialog.phrases().unknown_tool.fill(&[("tools", &names.join(", "))]),
            ));
        };
        let input = if call.input.is_null() { json!({}) } else { call.input.clone() };
        match &tool.action {
            Action::Read(run) => {
                return run(
                    input,
                    &mut Scene { dialog, abilities: &self.abilities, approved: false },
                )
                .await;
            }
            Action::Write(writer) => {
                return self.write(dialog, &call.name, *writer, input, effects).await;
            }
            Action::Handoff(to) => effects.passing.hand_off(dialog, to, parse(input, dialog)?),
            Action::HandBack => effects.passing.hand_back(parse(input, dialog)?),
            Action::AskHuman => effects.passing.ask_human(dialog, parse(input, dialog)?),
        }
        Ok(json!({ "status": "accepted" }))
    }

    async fn write(
        &self,
        dialog: &mut Dialog,
        tool: &str,
        writer: Writer,
        input: Value,
        effects: &mut Effects,
    ) -> Result<Value, ToolError> {
        let waiting = json!({ "status": "waiting_for_approval" });
        let arguments = (writer.standardize)(input, dialog)?;
        if let Some(receipt) = repeated(dialog, &effects.written, tool, &arguments) {
            return Ok(receipt_result(receipt));
        }
        if effects
            .proposed
            .iter()
            .any(|action| action.tool == tool && covers(&action.arguments, &arguments))
        {
            return Ok(waiting);
        }
        if effects.written.len() + effects.proposed.len() == MAX_WRITES {
            effects.too_many_writes = true;
            return Err(ToolError::new(
                "too_many_writes",
                dialog.phrases().too_many_writes.fill(&[("limit", &MAX_WRITES)]),
            ));
        }
        let needs_approval =
            match dialog.config().confirmation.get(tool).copied().unwrap_or_default() {
                Confirmation::Always => true,
                Confirmation::Default => dialog.head.require_confirmation,
                Confirmation::Never => false,
            };
        if !needs_approval {
            let written = (writer.run)(
                arguments,
                &mut Scene { dialog, abilities: &self.abilities, approved: false },
            )
            .await?;
            let result = receipt_result(&written.receipt);
            effects.written.push(written);
            return Ok(result);
        }
        let rehearsal = effects.rehearsal.get_or_insert_with(|| dialog.ledger.clone());
        std::mem::swap(&mut dialog.ledger, rehearsal);
        let outcome = (writer.run)(
            arguments,
            &mut Scene { dialog, abilities: &self.abilities, approved: false },
        )
        .await;
        std::mem::swap(&mut dialog.ledger, rehearsal);
        let Written { arguments, proposal, .. } = outcome?;
        let (id, expires_at) =
            (ActionId::mint(self.desk.entropy()), self.desk.now() + APPROVAL_LIFETIME);
        effects.proposed.push(PendingAction {
            id,
            tool: tool.into(),
            summary: proposal,
            arguments,
            expires_at,
        });
        Ok(waiting)
    }
}

impl Dialog {
    pub(super) fn record_write(&mut self, written: Written, approved: bool) {
        let Written { arguments, receipt, .. } = written;
        self.ledger.audit(&self.head.owner, &self.head.owner, &receipt.tool, &receipt.id);
        self.head.dead_ends = 0;
        self.record(Event::Wrote { arguments, receipt, approved });
    }
}

fn receipt_result(receipt: &Receipt) -> Value {
    json!({ "id": receipt.id, "status": receipt.status, "summary": receipt.summary })
}

/// Whether every argument that is asked for now was among those of an earlier call.
fn covers(earlier: &Value, asked: &Value) -> bool {
    asked.as_object().is_some_and(|asked| asked.iter().all(|(name, value)| earlier[name] == *value))
}

/// The receipt of the same write, made earlier in this turn and not changed since.
fn repeated<'a>(
    dialog: &'a Dialog,
    unrecorded: &'a [Written],
    tool: &str,
    asked: &Value,
) -> Option<&'a Receipt> {
    let recorded = dialog.this_turn().filter_map(|entry| match &entry.event {
        Event::Wrote { arguments, receipt, .. } => Some((arguments, receipt)),
        _ => None,
    });
    let writes: Vec<_> = recorded
        .chain(unrecorded.iter().map(|written| (&written.arguments, &written.receipt)))
        .collect();
    let index = writes
        .iter()
        .rposition(|(arguments, receipt)| receipt.tool == tool && covers(arguments, asked))?;
    let receipt = writes[index].1;
    // Only an update can be wanted twice: to go back to an earlier value.
    let undone =
        writes[index + 1..].iter().any(|(_, later)| later.id == receipt.id && later.tool == tool);
    (!undone).then_some(receipt)
}

/// The call as it can be sent back to any model: with a valid, unique id, a valid name and an object.
fn well_formed(call: &ToolCall, dialog: &Dialog, earlier: &[ToolResult]) -> ToolCall {
    let valid = |text: &str, extra: &str| {
        (1..=64).contains(&text.len())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || extra.contains(c))
    };
    let in_turn =
        dialog.this_turn().flat_map(|entry| entry.event.calls()).map(|(_, result)| result);
    let taken: Vec<&str> = in_turn.chain(earlier).map(|result| result.call_id.as_str()).collect();
    let spare = (0..).map(|n| format!("call_{}_{n}", dialog.head.next_position));
    let mut ids = std::iter::once(call.id.clone()).chain(spare);
    ToolCall {
        id: ids.find(|id| valid(id, "_-.:") && !taken.contains(&id.as_str())).unwrap_or_default(),
        name: if valid(&call.name, "_-") { call.name.clone() } else { "invalid_tool".into() },
        input: if call.input.is_object() { call.input.clone() } else { json!({}) },
    }
}
