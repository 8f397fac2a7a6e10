//! Converse's answer in the engine's terms.

use aws_sdk_bedrockruntime::operation::converse::ConverseOutput;
use aws_sdk_bedrockruntime::types::{
    self as sdk, ContentBlock, ReasoningContentBlock, StopReason, TokenUsage,
};
use aws_smithy_types::base64;
use frontdesk_core::ports::{Block, ModelResponse, Reasoning, Stop, ToolCall, Usage};

use super::document;
use crate::reply;

pub(super) fn decode(model: &str, output: ConverseOutput) -> ModelResponse {
    let blocks = match output.output {
        Some(sdk::ConverseOutput::Message(message)) => message.content,
        _ => Vec::new(),
    };
    let blocks = blocks.into_iter().filter_map(block).collect();
    reply::response(model, blocks, stop(&output.stop_reason), usage(output.usage.as_ref()))
}

fn block(block: ContentBlock) -> Option<Block> {
    Some(match block {
        ContentBlock::Text(text) => Block::Text(text),
        ContentBlock::ToolUse(call) => Block::ToolCall(ToolCall {
            id: call.tool_use_id,
            name: call.name,
            input: document::into_json(call.input),
        }),
        ContentBlock::ReasoningContent(ReasoningContentBlock::ReasoningText(thought)) => {
            Block::Reasoning(Reasoning::Text { text: thought.text, signature: thought.signature })
        }
        ContentBlock::ReasoningContent(ReasoningContentBlock::RedactedContent(bytes)) => {
            Block::Reasoning(Reasoning::Redacted(base64::encode(bytes)))
        }
        _ => return None,
    })
}

pub(super) fn stop(reason: &StopReason) -> Stop {
    match reason {
        StopReason::EndTurn | StopReason::ToolUse | StopReason::StopSequence => Stop::Complete,
        StopReason::GuardrailIntervened => Stop::Blocked,
        StopReason::MalformedToolUse | StopReason::MalformedModelOutput => Stop::Malformed,
        // No request names a guardrail, so this filter is the model's own.
        StopReason::ContentFiltered => Stop::Refused,
        // Anthropic's word for the same, which Converse's own list lacks.
        other if other.as_str() == "refusal" => Stop::Refused,
        // Also a reason that is newer than this code: it is not known to be safe to act on.
        _ => Stop::CutShort,
    }
}

/// Bedrock counts cached input apart from the rest.
pub(super) fn usage(usage: Option<&TokenUsage>) -> Usage {
    let Some(usage) = usage else { return Usage::default() };
    let count = |tokens: i32| u64::try_from(tokens).unwrap_or(0);
    let cache_read_tokens = usage.cache_read_input_tokens.map_or(0, count);
    let cache_write_tokens = usage.cache_write_input_tokens.map_or(0, count);
    Usage {
        input_tokens: count(usage.input_tokens) + cache_read_tokens + cache_write_tokens,
        output_tokens: count(usage.output_tokens),
        cache_read_tokens,
        cache_write_tokens,
    }
}
