//! Runs the tool calls of one response, in order, and records each with exactly one result.

use serde_json::{Value, json};
use tracing::Instrument;

use super::Engine;
use super::control::{ControlCalls, NOTHING_SAID};
use super::reply::Reply;
use super::writes::{MAX_WRITES, Writes};
use crate::agents::Agent;
use crate::conversation::{Conversation, Failure, OutsideWrite};
use crate::ports::{ModelResponse, StoreError, ToolSpec};
use crate::request::NOTES;
use crate::step::Step;
use crate::tools::{Action, CompleteOrEscalate, ToolError, invalid, parse};
use crate::transcript::{Block, Event, PendingAction, ToolCall, ToolResult};

/// The results of one response are stored in one item.
const MAX_RESULT_BYTES: usize = 150_000;

/// What a response's calls have come to so far.
#[derive(Default)]
struct CallResults {
    writes: Writes,
    control: ControlCalls,
}

impl Engine {
    pub(super) async fn run_calls(
        &self,
        step: &mut Step,
        agent: &Agent,
        response: &ModelResponse,
        reply: Option<Reply>,
    ) -> Result<(), StoreError> {
        let mut so_far = CallResults::default();
        so_far.writes.rehearse_gathered(&mut self.tool_context(step), agent).await?;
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
                true => Err(ToolError::new("not_run", step.conversation.phrases().not_run.text())),
                false => self.run_call(step, agent, call, &mut so_far).instrument(span).await,
            };
            let (content, is_error) = match outcome {
                Ok(content) => (content, false),
                Err(ToolError::Refused(content)) => (content, true),
                Err(ToolError::Store(error)) => return Err(error),
            };
            bytes += content.to_string().len();
            let call = well_formed(call, &step.conversation, &results);
            results.push(ToolResult { call_id: call.id.clone(), content, is_error });
            blocks.push(Block::ToolCall(call));
        }
        let (now, conversation) = (step.now(), &mut step.conversation);
        let CallResults { mut writes, control } = so_far;
        if reply.is_none() && writes.is_empty() && control.ends_unheard(conversation, response) {
            let calls = blocks.iter().filter_map(Block::call).zip(&mut results);
            for (_, result) in calls.filter(|(call, _)| call.name == CompleteOrEscalate::NAME) {
                let told = json!({ "error": NOTHING_SAID, "message": NOTES.nothing_said.text() });
                (result.content, result.is_error) = (told, true);
            }
        }
        let failed = results.iter().any(|result| result.is_error);
        if results.iter().any(|result| !result.is_error) && control.is_empty() {
            conversation.note_progress();
        }
        conversation
            .record(Event::Exchange { model: response.model.clone(), blocks, results }, now);
        let wrote = !writes.written.is_empty();
        for written in writes.written {
            conversation.record_write(written.arguments, written.receipt, false, now);
        }

        if let Some(mut why) = control.to_person {
            if conversation.is_restricted(conversation.next_position()) {
                // A model's words may repeat the document. The user's message takes their place.
                why.reason.clear();
            }
            conversation.ask_for_person(why, now);
            return Ok(());
        }
        if writes.too_many {
            conversation
                .say(conversation.phrases().too_many_writes.fill(&[("limit", &MAX_WRITES)]), now);
        }
        conversation.end_task_with_writes(control.is_done() && !failed && !writes.too_many);
        let has_writes = !(writes.proposed.is_empty() && writes.outside.is_empty());
        if let Some(words) = control.left_out().filter(|_| has_writes || wrote) {
            conversation.say(conversation.phrases().left_out.fill(&[("words", &words)]), now);
        }
        if let Some(&PendingAction { expires_at, .. }) = writes.proposed.first() {
            // The turn ends here, so outside writes that need no approval wait with those that do.
            for OutsideWrite { id, tool, arguments, summary, .. } in writes.outside {
                writes.proposed.push(PendingAction { id, tool, summary, arguments, expires_at });
            }
            // It may answer a question about the card. Beside a new one, it could claim a write.
            if let Some(reply) = reply.filter(|_| conversation.repeats_card(&writes.proposed)) {
                reply.say(step).await?;
            }
            step.conversation.propose(writes.proposed, now);
        } else if writes.too_many {
            conversation.fail(Failure::Limit, now);
        } else if !writes.outside.is_empty() {
            if control.is_done() {
                conversation.mark_handled();
            }
            conversation.take_on(writes.outside, now);
        } else {
            control.apply(step, agent, reply, failed).await?;
        }
        Ok(())
    }

    async fn run_call(
        &self,
        step: &mut Step,
        agent: &Agent,
        call: &ToolCall,
        CallResults { writes, control }: &mut CallResults,
    ) -> Result<Value, ToolError> {
        let Some(tool) = agent.tool(&call.name) else {
            let names: Vec<&str> = agent.tools.iter().map(|tool| tool.spec.name.as_str()).collect();
            let told =
                step.conversation.phrases().unknown_tool.fill(&[("tools", &names.join(", "))]);
            return Err(ToolError::new("unknown_tool", told));
        };
        let (name, context) = (&call.name, &mut self.tool_context(step));
        let input = match &call.input {
            Value::Null => json!({}),
            Value::Object(_) => call.input.clone(),
            _ => return Err(invalid(context, "expected an object")),
        };
        match &tool.action {
            Action::Read(run) => return run(input, context).await,
            Action::Write(writer) => return writes.write(context, name, *writer, input).await,
            Action::Outside(outside) if tool.is_read() => {
                return outside.read(input, context).await;
            }
            Action::Outside(outside) => return writes.write_outside(context, outside, input),
            Action::Handoff(to) => control.hand_off(
                context.conversation,
                &self.services.config,
                to,
                parse(input, context)?,
            ),
            Action::CompleteOrEscalate => control.yielded.push(parse(input, context)?),
            Action::AskHuman => control.ask_human(parse(input, context)?),
        }
        Ok(json!({ "status": "accepted" }))
    }
}

/// The call as it can be sent back to any model: with a valid, unique id, a valid name and an object.
fn well_formed(call: &ToolCall, conversation: &Conversation, earlier: &[ToolResult]) -> ToolCall {
    let valid = |text: &str, extra: &str| {
        (1..=64).contains(&text.len())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || extra.contains(c))
    };
    let in_turn =
        conversation.this_turn().flat_map(|entry| entry.event.calls()).map(|(_, result)| result);
    let taken: Vec<&str> = in_turn.chain(earlier).map(|result| result.call_id.as_str()).collect();
    let spare = (0..).map(|n| format!("call_{}_{n}", conversation.next_position()));
    let mut ids = std::iter::once(call.id.clone()).chain(spare);
    let name = ToolSpec::name_for(&call.name);
    ToolCall {
        id: ids.find(|id| valid(id, "_-.:") && !taken.contains(&id.as_str())).unwrap_or_default(),
        name: if valid(&name, "_-") { name } else { "invalid_tool".into() },
        input: if call.input.is_object() { call.input.clone() } else { json!({}) },
    }
}
