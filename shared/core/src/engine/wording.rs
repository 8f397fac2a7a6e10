//! The words of a response, without what a model copies from the way that the desk tells it things.

use serde_json::Value;

use crate::citations::without_brackets;
use crate::config::Config;
use crate::ports::ModelResponse;
use crate::tools::CompleteOrEscalate;
use crate::transcript::Block;

/// Its text or, if it has none, the answer that it gave as an argument.
pub(super) fn of(response: &ModelResponse) -> String {
    let text = response.text();
    let mut leaving = response.calls().filter(|call| call.name == CompleteOrEscalate::NAME);
    let answer = leaving.find_map(|call| call.input[CompleteOrEscalate::ANSWER].as_str());
    answer.filter(|_| text.trim().is_empty()).map_or(text, str::to_owned)
}

/// The part of a block that the user may be shown.
pub(super) fn in_block(block: &mut Block) -> Option<&mut String> {
    match block {
        Block::Text(text) => Some(text),
        Block::ToolCall(call) if call.name == CompleteOrEscalate::NAME => {
            match call.input.get_mut(CompleteOrEscalate::ANSWER)? {
                Value::String(answer) => Some(answer),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Models copy the `[agent]` that earlier replies start with, whichever agent's it was.
pub(super) fn without_tags(text: &str, config: &Config, is_given: impl Fn(&str) -> bool) -> String {
    let agents = config.agent_names();
    let is_tag = |inside: &str, before: &str| {
        // Further on, "[IT]" is more likely to be part of a title.
        let name = if before.is_empty() { inside.to_lowercase() } else { inside.to_owned() };
        agents.iter().any(|agent| *agent == *name)
    };
    without_brackets(text, is_tag, is_given)
}
