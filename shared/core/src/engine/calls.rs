//! Runs the tool calls of one response, in order, and records each with exactly one result.

use serde_json::{Value, json};
use tracing::Instrument;

use super::Engine;
use super::floor::Passing;
use super::reply::Reply;
use super::writes::{MAX_WRITES, Writes};
use crate::agents::Agent;
use crate::conversation::{Dialog, Event, Failure, Intent, PendingAction};
use crate::ports::{Block, ModelResponse, StoreError, ToolCall, ToolResult};
use crate::tools::{Action, ToolError, invalid, parse};
use crate::views::TurnStatus;

/// The results of one response are stored in one item.
const MAX_RESULT_BYTES: usize = 150_000;

/// What a response's calls have come to so far.
#[derive(Default)]
struct Effects {
    writes: Writes,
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
        let Effects { mut writes, mut passing } = effects;
        for written in writes.written {
            dialog.record_write(written.arguments, written.receipt, false);
        }

        if let Some(reason) = passing.to_person.take() {
            dialog.hand_over(reason);
            return Ok(());
        }
        if writes.too_many {
            dialog.say(dialog.phrases().too_many_writes.fill(&[("limit", &MAX_WRITES)]));
        }
        if !writes.proposed.is_empty() {
            // The turn ends here, so outside writes that need no approval wait with those that do.
            let expires_at = writes.proposed[0].expires_at;
            let waiting = writes.intents.into_iter().map(
                |Intent { id, tool, arguments, summary, .. }| PendingAction {
                    id,
                    tool,
                    summary,
                    arguments,
                    expires_at,
                },
            );
            writes.proposed.extend(waiting);
            for action in &writes.proposed {
                dialog.record(Event::Proposed {
                    tool: action.tool.clone(),
                    arguments: action.arguments.clone(),
                });
            }
            dialog.head.pending = writes.proposed;
            dialog.ask_for_approval();
            return dialog.settle(TurnStatus::NeedsConfirmation).await;
        }
        if writes.too_many {
            return dialog.fail(Failure::Limit).await;
        }
        if !writes.intents.is_empty() {
            return dialog.intend(writes.intents).await;
        }
        passing.apply(dialog, reply, failed, self.abilities.web.is_some()).await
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
        let input = match &call.input {
            Value::Null => json!({}),
            Value::Object(_) => call.input.clone(),
            _ => return Err(invalid(dialog, "expected an object")),
        };
        let (name, writes) = (&call.name, &mut effects.writes);
        match &tool.action {
            Action::Read(run) => return run(input, &mut self.scene(dialog)).await,
            Action::Write(writer) => return self.write(dialog, name, *writer, input, writes).await,
            Action::Outside(outside) if tool.is_read() => {
                return outside.read(name, input, &self.scene(dialog)).await;
            }
            Action::Outside(outside) => {
                return self.write_outside(dialog, name, outside, input, writes);
            }
            Action::Handoff(to) => effects.passing.hand_off(dialog, to, parse(input, dialog)?),
            Action::HandBack => effects.passing.hand_back(parse(input, dialog)?),
            Action::AskHuman => effects.passing.ask_human(dialog, parse(input, dialog)?),
        }
        Ok(json!({ "status": "accepted" }))
    }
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
