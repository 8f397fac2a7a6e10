//! The model's script: gives a dialog's responses in order, and checks each request that it gets.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use frontdesk_core::config::Config;
use frontdesk_core::ports::{
    Block, ModelError, ModelRequest, ModelResponse, READ_ANSWER, Reasoning, Stop, ToolCall, Usage,
};
use frontdesk_core::testing::{Scripted, call, check_request, lock};
use frontdesk_core::transcript::Event;
use serde_json::{Value, json};
use tokio::sync::Notify;

use super::cast::{Aliases, USER_PREFIX};
use super::response::{Fault, Part, Response};
use crate::report::Failure;

pub(super) struct Script {
    config: Arc<Config>,
    state: Mutex<State>,
    died: Notify,
}

#[derive(Default)]
struct State {
    /// Each with the number of its turn.
    waiting: VecDeque<(usize, Response)>,
    aliases: Aliases,
    turn: usize,
    calls: usize,
    failures: Vec<Failure>,
    shown: Vec<String>,
    death: Option<Fault>,
}

impl Script {
    pub(super) fn new(config: Arc<Config>) -> Self {
        Self { config, state: Mutex::default(), died: Notify::new() }
    }

    pub(super) fn cue(&self, turn: usize, responses: &[Response], aliases: &Aliases) {
        let mut state = lock(&self.state);
        (state.turn, state.aliases) = (turn, aliases.clone());
        for response in responses {
            let times = response.manner.times.unwrap_or(1).into();
            state.waiting.extend(std::iter::repeat_n((turn, response.clone()), times));
        }
    }

    /// Resolves when a response has the worker die.
    pub(super) async fn death(&self) -> Option<Fault> {
        self.died.notified().await;
        lock(&self.state).death.take()
    }

    pub(super) fn shown_requests(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.state).shown)
    }

    /// What went wrong since the last call, unused responses included.
    pub(super) fn failures(&self) -> Vec<Failure> {
        let mut state = lock(&self.state);
        let mut failures = std::mem::take(&mut state.failures);
        // Code hears an explicit request for a person, so a model may not be asked about one.
        state.waiting.retain(|(_, response)| {
            !matches!(&response.parts[..], [Part::Call { tool, .. }] if tool == "ask_human")
        });
        if let Some((turn, response)) = state.waiting.front().filter(|_| failures.is_empty()) {
            let expected = format!("a request of {}", response.agent);
            let actual = format!("none; {} left unused", state.waiting.len());
            failures.push(Failure::new(Some(*turn), "unused model response", expected, actual));
        }
        failures
    }

    fn next(&self, request: &ModelRequest) -> Option<(Response, Vec<Block>)> {
        let state = &mut *lock(&self.state);
        let actual = format!("a request of {}", request.agent);
        let next = state.waiting.pop_front_if(|(_, response)| response.agent == request.agent);
        let Some((turn, response)) = next else {
            let expected = match state.waiting.front() {
                Some((_, response)) => format!("a request of {}", response.agent),
                None => "no more requests".into(),
            };
            state.failures.push(Failure::new(
                Some(state.turn),
                "missing model response",
                expected,
                actual,
            ));
            return None;
        };
        let objections = objections(request, &response, &state.aliases).into_iter();
        let what = format!("request of {}", request.agent);
        state
            .failures
            .extend(objections.map(|(want, got)| Failure::new(Some(turn), &what, want, got)));

        if response.manner.show_request {
            // A built-in agent's prompt and tools have snapshots of their own.
            let setup = (!request.agent.is_built_in())
                .then(|| format!("{}\n{}\n", request.instructions, json!(request.tools)));
            state.shown.push(format!(
                "-- the {what}:\n{}{}",
                setup.unwrap_or_default(),
                request_text(request)
            ));
        }

        let signature = Some(request.agent.to_string());
        let thinking = response.manner.thinking.clone();
        let mut blocks = Vec::from_iter(
            thinking.map(|text| Block::Reasoning(Reasoning::Text { text, signature })),
        );
        for part in &response.parts {
            state.calls += 1;
            blocks.push(match part {
                Part::Text(text) => Block::Text(cite(&state.aliases.resolve(text), request)),
                Part::Call { tool, input } => Block::ToolCall(ToolCall {
                    id: format!("call-{}", state.calls),
                    name: tool.clone(),
                    input: state.aliases.resolve_in(input),
                }),
            });
        }
        Some((response, blocks))
    }

    pub(super) fn play(&self, request: &ModelRequest) -> Scripted {
        // Unless the script says how a doubtful answer to a card is read, it is no yes.
        let reads_answer =
            |part: &Part| matches!(part, Part::Call { tool, .. } if tool == READ_ANSWER);
        let is_scripted = |state: &State| {
            state.waiting.front().is_some_and(|(_, it)| it.parts.iter().any(reads_answer))
        };
        if request.tools.iter().any(|tool| tool.name == READ_ANSWER)
            && !is_scripted(&lock(&self.state))
        {
            return Scripted::blocks([call(READ_ANSWER, json!({"meaning": "other"}))]);
        }
        let Some((Response { manner, .. }, blocks)) = self.next(request) else {
            return Scripted::Fails(ModelError::Rejected("the script has no response".into()));
        };
        let model = self.config.model_for(&request.agent).to_owned();
        match manner.fail {
            Some(Fault::Throttled) => Scripted::Fails(ModelError::Unavailable("throttled".into())),
            Some(Fault::Misconfigured) => {
                Scripted::Fails(ModelError::Misconfigured { model, cause: "no access".into() })
            }
            Some(death @ (Fault::Crash | Fault::Vanish)) => {
                lock(&self.state).death = Some(death);
                self.died.notify_one();
                Scripted::Hangs
            }
            None => {
                let usage = match manner.tokens {
                    Some(input_tokens) => Usage { input_tokens, ..Usage::default() },
                    None => estimate_usage(request, &blocks),
                };
                let (stop, degraded) = (manner.stop.unwrap_or(Stop::Complete), manner.degraded);
                Scripted::Answers(ModelResponse { blocks, stop, usage, model, degraded })
            }
        }
    }
}

/// What is wrong with a request, as pairs of expected and actual.
fn objections(
    request: &ModelRequest,
    response: &Response,
    aliases: &Aliases,
) -> Vec<(String, String)> {
    let mut found =
        Vec::from_iter(check_request(request).err().map(|why| ("a valid request".into(), why)));
    for block in request.messages.iter().flat_map(|message| &message.blocks) {
        if let Block::Reasoning(Reasoning::Text { signature, .. }) = block
            && signature.as_deref() != Some(request.agent.as_str())
        {
            found
                .push(("only its own reasoning".into(), format!("reasoning signed {signature:?}")));
        }
    }
    let text = aliases.hide(&request_text(request));
    let missing = response.manner.sees.iter().filter(|fragment| !text.contains(*fragment));
    found.extend(missing.map(|fragment| (format!("holds {fragment:?}"), text.clone())));
    let forbidden = response.manner.never_sees.iter().map(String::as_str).chain([USER_PREFIX]);
    let leaked = forbidden.filter(|fragment| text.contains(fragment));
    found.extend(leaked.map(|fragment| (format!("does not hold {fragment:?}"), text.clone())));
    found
}

/// The situation and the messages: the part of a request that differs from call to call.
pub(crate) fn request_text(request: &ModelRequest) -> String {
    let mut text = request.situation.clone();
    for message in &request.messages {
        for block in &message.blocks {
            let content = match block {
                Block::Text(text) | Block::Reasoning(Reasoning::Text { text, .. }) => text.clone(),
                other => json!(other).to_string(),
            };
            text += &format!("\n{:?}: {content}", message.role);
        }
    }
    text
}

/// Four bytes to a token. It shows that a prompt has grown, and is no tokenizer's count.
fn estimate_usage(request: &ModelRequest, output: &[Block]) -> Usage {
    let tools = json!(request.tools).to_string();
    let input = request.instructions.len() + tools.len() + request_text(request).len();
    let output = json!(output).to_string().len();
    Usage { input_tokens: input as u64 / 4, output_tokens: output as u64 / 4, ..Usage::default() }
}

/// A script cites by file name or URL, which becomes the id of the best such search result.
fn cite(text: &str, request: &ModelRequest) -> String {
    let results = request.data.entries.iter().rev().flat_map(|entry| match &entry.event {
        Event::Retrieved { result, .. } => vec![result],
        event => event.calls().map(|(_, result)| &result.content).collect(),
    });
    let hits = results.flat_map(|result| [&result["passages"], &result["results"]]);
    hits.filter_map(Value::as_array).flatten().fold(text.to_owned(), |text, hit| {
        match (hit["source"].as_str().or(hit["url"].as_str()), hit["id"].as_u64()) {
            (Some(name), Some(id)) => text.replace(&format!("[[{name}"), &format!("[[{id}")),
            _ => text,
        }
    })
}
