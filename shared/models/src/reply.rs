//! What every provider does to a reply before the engine sees it.

use frontdesk_core::ports::{Block, ModelRequest, ModelResponse, Stop, Usage};
use serde_json::{Map, Value};

/// Far above any output limit: a stream that gets this long is a server gone wrong.
pub(crate) const MAX_REPLY_BYTES: usize = 1 << 20;

const THOUGHT_TAGS: [(&str, &str); 2] = [("<think>", "</think>"), ("<thinking>", "</thinking>")];

/// The router answers with a tool call or a line, and no one watches mail being sorted.
pub(crate) fn worth_streaming(request: &ModelRequest) -> bool {
    !matches!(request.agent.as_str(), "primary" | "triage")
}

/// The text after the thoughts that Nova, Qwen and DeepSeek models write ahead of their answer.
/// `text` may be the start of a stream, so a tag that is only half there is held back too.
pub(crate) fn without_thoughts(text: &str) -> &str {
    let start = text.trim_start();
    for (open, close) in THOUGHT_TAGS {
        if let Some(thoughts) = start.strip_prefix(open) {
            return thoughts.split_once(close).map_or("", |(_, answer)| answer.trim_start());
        }
        if open.starts_with(start) {
            return "";
        }
    }
    after_unopened_thoughts(text).unwrap_or(text)
}

/// Qwen's chat template writes the opening tag into the prompt, so a reply has only the closing one.
pub(crate) fn after_unopened_thoughts(text: &str) -> Option<&str> {
    let [(open, close), _] = THOUGHT_TAGS;
    let (thoughts, answer) = text.split_once(close)?;
    let is_mention = thoughts.contains(open) || thoughts.ends_with('`');
    (!is_mention).then(|| answer.trim_start())
}

/// A tool's input from its streamed pieces. A call without any has no arguments.
pub(crate) fn tool_input(json: &str) -> Option<Value> {
    if json.trim().is_empty() {
        return Some(Value::Object(Map::new()));
    }
    serde_json::from_str(json).ok()
}

/// Drops thoughts and blank text, and the tool calls of a reply that did not finish.
pub(crate) fn response(model: &str, blocks: Vec<Block>, stop: Stop, usage: Usage) -> ModelResponse {
    let kept = blocks.into_iter().filter_map(|block| match block {
        Block::Text(text) => {
            let answer = without_thoughts(&text);
            (!answer.is_empty()).then(|| Block::Text(answer.to_owned()))
        }
        Block::ToolCall(_) if stop != Stop::Complete => None,
        other => Some(other),
    });
    ModelResponse { blocks: kept.collect(), stop, usage, model: model.to_owned(), degraded: false }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hide_thoughts_at_every_point_of_a_stream() {
        let reply = "\n<think>They want a room.</think>\n\nFor when?";
        for end in 0..=reply.len() {
            let shown = without_thoughts(&reply[..end]);
            assert!("For when?".starts_with(shown), "{shown:?}");
        }
        assert_eq!(without_thoughts(reply), "For when?");
    }

    #[test]
    fn leave_an_answer_that_mentions_a_tag() {
        for answer in [
            "Type <think>, then </think>.",
            "End with `</think>`",
            "<thin> clients are in room 2",
            " Hello ",
        ] {
            assert_eq!(without_thoughts(answer), answer);
        }
    }
}
