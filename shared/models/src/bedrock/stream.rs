//! Puts ConverseStream's events together into a reply.

use std::collections::BTreeMap;

use aws_sdk_bedrockruntime::types::{
    ContentBlockDelta, ContentBlockStart, ConverseStreamOutput as Event, ReasoningContentBlockDelta,
};
use aws_smithy_types::base64;
use frontdesk_core::ports::{Block, ModelResponse, Reasoning, Stop, ToolCall, Usage};

use super::response;
use crate::reply::{self, MAX_REPLY_BYTES};

#[derive(Default)]
pub(super) struct Assembly {
    /// By the service's block index.
    parts: BTreeMap<i32, Part>,
    bytes: usize,
    stop: Option<Stop>,
    usage: Usage,
}

/// The deltas of one block. Only a tool call announces its kind; the others show it as they come.
#[derive(Default)]
struct Part {
    text: String,
    call: Option<(String, String)>,
    input: String,
    thought: Option<String>,
    signature: Option<String>,
    redacted: Vec<u8>,
}

impl Assembly {
    /// Whether the event added text.
    pub(super) fn add(&mut self, event: Event) -> bool {
        match event {
            Event::ContentBlockStart(event) => {
                if let Some(ContentBlockStart::ToolUse(call)) = event.start {
                    let part = self.parts.entry(event.content_block_index).or_default();
                    part.call = Some((call.tool_use_id, call.name));
                }
            }
            Event::ContentBlockDelta(event) => {
                let Some(delta) = event.delta else { return false };
                self.bytes += self.parts.entry(event.content_block_index).or_default().add(&delta);
                return delta.is_text();
            }
            Event::MessageStop(event) => self.stop = Some(response::stop(&event.stop_reason)),
            Event::Metadata(event) => self.usage = response::usage(event.usage.as_ref()),
            _ => {}
        }
        false
    }

    /// The text so far.
    pub(super) fn draft(&self) -> String {
        self.parts.values().map(|part| reply::without_thoughts(&part.text)).collect()
    }

    pub(super) fn is_oversized(&self) -> bool {
        self.bytes > MAX_REPLY_BYTES
    }

    /// `None` without a messageStop, however complete the blocks look.
    pub(super) fn finish(self, model: &str) -> Option<ModelResponse> {
        let stop = self.stop?;
        let blocks: Option<Vec<Block>> = self.parts.into_values().map(Part::into_block).collect();
        let stop = if blocks.is_none() && stop == Stop::Complete { Stop::Malformed } else { stop };
        Some(reply::response(model, blocks.unwrap_or_default(), stop, self.usage))
    }
}

impl Part {
    /// Returns the number of bytes added.
    fn add(&mut self, delta: &ContentBlockDelta) -> usize {
        use ReasoningContentBlockDelta::{RedactedContent, Signature, Text};
        let (whole, piece) = match delta {
            ContentBlockDelta::Text(piece) => (&mut self.text, piece),
            ContentBlockDelta::ToolUse(piece) => (&mut self.input, &piece.input),
            ContentBlockDelta::ReasoningContent(Text(piece)) => {
                (self.thought.get_or_insert_default(), piece)
            }
            ContentBlockDelta::ReasoningContent(Signature(piece)) => {
                (self.signature.get_or_insert_default(), piece)
            }
            ContentBlockDelta::ReasoningContent(RedactedContent(piece)) => {
                self.redacted.extend_from_slice(piece.as_ref());
                return piece.as_ref().len();
            }
            _ => return 0,
        };
        whole.push_str(piece);
        piece.len()
    }

    /// `None` for a tool call whose input is not JSON.
    fn into_block(self) -> Option<Block> {
        Some(if let Some((id, name)) = self.call {
            Block::ToolCall(ToolCall { id, name, input: reply::tool_input(&self.input)? })
        } else if !self.redacted.is_empty() {
            Block::Reasoning(Reasoning::Redacted(base64::encode(self.redacted)))
        } else if self.thought.is_some() || self.signature.is_some() {
            // A model that keeps its thoughts to itself sends only the signature.
            let text = self.thought.unwrap_or_default();
            Block::Reasoning(Reasoning::Text { text, signature: self.signature })
        } else {
            Block::Text(self.text)
        })
    }
}
