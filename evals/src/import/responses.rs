//! Works out a turn's model responses. The API lists its tool calls and its messages apart, and does
//! not say which of them code made, so this goes by how the dialog stack behaves.

use std::collections::VecDeque;

use serde_json::{Value, json};

use super::api::{Message, Step, Turn};

/// For each action that was pending, whether the turn began by running it.
pub(super) fn approved(pending: &[Step], turn: &Turn) -> Vec<bool> {
    let mut steps = turn.steps.iter().peekable();
    let ran = |action: &Step| {
        steps.next_if(|step| step.tool == action.tool && step.arguments == action.arguments)
    };
    pending.iter().map(ran).map(|step| step.is_some()).collect()
}

/// `skip` steps ran on approval. `said` are the assistant's messages.
pub(super) fn reconstruct(turn: &Turn, skip: usize, said: &[&Message]) -> Vec<Value> {
    let mut said: VecDeque<&Message> =
        said.iter().copied().filter(|it| it.receipt.is_none()).collect();
    if !turn.pending.is_empty() || turn.status == "failed" {
        said.pop_back();
    }
    let mut steps: VecDeque<&Step> = turn.steps.iter().skip(skip).collect();
    // The agents in the order in which they get the floor. One that resumes comes last.
    let mut floor: Vec<&str> = turn.steps[..skip].iter().map(|step| &*step.agent).collect();
    floor.extend(steps.iter().filter_map(|step| step.tool.strip_prefix("to_")));
    let place = |agent: &str| floor.iter().position(|each| *each == agent).unwrap_or(usize::MAX);
    // The FAQ's first search is the engine's own.
    if let Some(first) =
        steps.iter().position(|step| step.agent == "faq" && step.tool == "search_policies")
    {
        steps.remove(first);
    }

    let mut responses = Vec::new();
    let mut routed = skip > 0;
    while responses.len() < turn.usage.model_calls {
        let speaks_first = |message: &mut &Message| match steps.front() {
            Some(step) => {
                routed && step.agent != "primary" && place(speaker(message)) < place(&step.agent)
            }
            None => true,
        };
        if let Some(message) = said.pop_front_if(speaks_first) {
            responses.push(json!({speaker(message): cited(message)}));
            continue;
        }
        let Some(step) = steps.pop_front() else { break };
        routed |= step.agent == "primary";
        let mut parts = vec![call(step)];
        let is_pending = |step: &Step| {
            step.error.is_none() && turn.pending.iter().any(|it| it.tool == step.tool)
        };
        let together = |next: &mut &Step| {
            next.agent == step.agent
                && (step.agent == "primary" && step.error.is_none() || is_pending(step))
        };
        parts.extend(std::iter::from_fn(|| steps.pop_front_if(together)).map(call));
        if step.tool == "complete_or_escalate" && step.arguments["outcome"] != "other_topic" {
            let farewell = said.pop_front_if(|message| speaker(message) == step.agent);
            parts.extend(farewell.map(|message| cited(message).into()));
        }
        responses.push(json!({&step.agent: parts}));
    }
    if turn.status == "failed" {
        let last =
            turn.steps.last().map(|step| step.tool.strip_prefix("to_").unwrap_or(&step.agent));
        let agent = last.or(turn.stack.last().map(String::as_str)).unwrap_or("primary");
        responses.push(json!({agent: null, "fail": "misconfigured"}));
    }
    responses
}

fn speaker(message: &Message) -> &str {
    message.agent.as_deref().unwrap_or("primary")
}

fn call(step: &Step) -> Value {
    json!({&step.tool: step.arguments})
}

/// Turns each `[1]` back into the mark that a model writes.
fn cited(message: &Message) -> String {
    message.citations.iter().zip(1..).fold(message.text.clone(), |text, (citation, number)| {
        let source = citation.url.as_ref().unwrap_or(&citation.source);
        let quote = if citation.quote.contains(['[', ']']) {
            String::new()
        } else {
            format!(": {}", citation.quote)
        };
        text.replace(&format!("[{number}]"), &format!("[[{source}{quote}]]"))
    })
}
