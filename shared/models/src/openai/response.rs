//! Puts a chat completion together, from its chunks or from one whole body.
//!
//! Servers differ in what they leave out or send as null, so every field is read leniently.

use frontdesk_core::ports::{Block, ModelResponse, Reasoning, Stop, ToolCall, Usage};
use serde_json::Value;

use crate::reply;

#[derive(Default)]
pub(super) struct Assembly {
    text: String,
    /// DeepSeek wants these back within a tool loop.
    thoughts: String,
    calls: Vec<Call>,
    refused: bool,
    stop: Option<Stop>,
    usage: Usage,
}

#[derive(Default)]
struct Call {
    index: Option<u64>,
    id: String,
    name: String,
    arguments: String,
    /// Gemini's signature of its thoughts, which it wants back with the call.
    extra: Option<String>,
}

impl Assembly {
    pub(super) fn blocked() -> Self {
        Self { stop: Some(Stop::Blocked), ..Self::default() }
    }

    /// Whether the chunk added text.
    pub(super) fn add(&mut self, chunk: &Value) -> bool {
        if let Some(usage) = chunk.get("usage").filter(|usage| usage.is_object()) {
            let count = |tokens: &Value| tokens.as_u64().unwrap_or(0);
            self.usage = Usage {
                input_tokens: count(&usage["prompt_tokens"]),
                output_tokens: count(&usage["completion_tokens"]),
                cache_read_tokens: count(&usage["prompt_tokens_details"]["cached_tokens"]),
                cache_write_tokens: 0,
            };
        }
        let choice = &chunk["choices"][0];
        match text(&choice["finish_reason"]) {
            "" => {}
            // Ollama says "stop" after tool calls too.
            "stop" | "tool_calls" | "function_call" | "eos" => self.stop = Some(Stop::Complete),
            "content_filter" => self.stop = Some(Stop::Blocked),
            "refusal" => self.stop = Some(Stop::Refused),
            // Gemini's is "function_call_filter: MALFORMED_FUNCTION_CALL".
            other if other.to_lowercase().contains("malformed") => {
                self.stop = Some(Stop::Malformed)
            }
            _ => self.stop = Some(Stop::CutShort),
        }
        let delta = choice.get("delta").unwrap_or(&choice["message"]);
        for piece in delta["tool_calls"].as_array().into_iter().flatten() {
            self.add_call(piece);
        }
        self.refused |= !text(&delta["refusal"]).is_empty();
        self.thoughts.push_str(text(&delta["reasoning_content"]));
        let before = self.text.len();
        self.text.push_str(text(&delta["content"]));
        // Mistral sends a list, in which thoughts are parts of another type.
        let parts = delta["content"].as_array().into_iter().flatten();
        self.text.extend(parts.filter(|it| it["type"] == "text").map(|it| text(&it["text"])));
        self.text.len() > before
    }

    fn add_call(&mut self, piece: &Value) {
        let (index, id) = (piece["index"].as_u64(), text(&piece["id"]));
        let name = text(&piece["function"]["name"]);
        // Ollama gives every call index 0, and others repeat the id or the name in every piece.
        let continued = self.calls.iter().rposition(|call| call.index == index).filter(|&at| {
            let call = &self.calls[at];
            let whole = serde_json::from_str::<serde::de::IgnoredAny>(&call.arguments).is_ok();
            name.is_empty() || (!id.is_empty() && id == call.id) || (id.is_empty() && !whole)
        });
        let at = continued.unwrap_or_else(|| {
            self.calls.push(Call { index, id: id.to_owned(), ..Call::default() });
            self.calls.len() - 1
        });
        let call = &mut self.calls[at];
        if !name.is_empty() {
            name.clone_into(&mut call.name);
        }
        if piece["extra_content"].is_object() {
            call.extra = Some(piece["extra_content"].to_string());
        }
        match &piece["function"]["arguments"] {
            Value::Null => {}
            Value::String(piece) => call.arguments.push_str(piece),
            // Some llama.cpp builds send the object itself.
            object => call.arguments = object.to_string(),
        }
    }

    /// If the text `may_be_thoughts`, nothing is shown until they have been seen to end.
    pub(super) fn draft(&self, may_be_thoughts: bool) -> &str {
        let answer = reply::without_thoughts(&self.text);
        let has_thought = answer.len() < self.text.len() || !self.thoughts.is_empty();
        if may_be_thoughts && !has_thought { "" } else { answer }
    }

    /// Whether it began with thoughts that have no opening tag. `None` if it did not get so far.
    pub(super) fn thought_unopened(&self) -> Option<bool> {
        let is_unopened = reply::after_unopened_thoughts(&self.text).is_some();
        (is_unopened || self.stop == Some(Stop::Complete)).then_some(is_unopened)
    }

    /// The server has said that there is no more, which some do without a finish reason.
    pub(super) fn close(&mut self) {
        self.stop.get_or_insert(Stop::Complete);
    }

    /// `None` when the reply has not been seen to end.
    pub(super) fn finish(self, model: &str) -> Option<ModelResponse> {
        let mut stop = self.stop?;
        if self.refused && stop != Stop::Blocked {
            stop = Stop::Refused;
        }
        let reasoning = |text, signature| Block::Reasoning(Reasoning::Text { text, signature });
        let thoughts = Some(self.thoughts).filter(|thoughts| !thoughts.is_empty());
        let mut blocks = Vec::from_iter(thoughts.map(|thoughts| reasoning(thoughts, None)));
        blocks.push(Block::Text(self.text));
        for Call { id, name, arguments, extra, .. } in self.calls {
            match reply::tool_input(&arguments) {
                Some(input) => blocks.push(Block::ToolCall(ToolCall { id, name, input })),
                None if stop == Stop::Complete => stop = Stop::Malformed,
                None => {}
            }
            blocks.extend(extra.map(|extra| reasoning(String::new(), Some(extra))));
        }
        Some(reply::response(model, blocks, stop, self.usage))
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
