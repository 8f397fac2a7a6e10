//! The engine's request as the parts of a Converse call.

use aws_sdk_bedrockruntime::error::BuildError;
use aws_sdk_bedrockruntime::types::{
    self as sdk, CachePointBlock, CachePointType, ContentBlock, ConversationRole,
    InferenceConfiguration, OutputConfig, ReasoningContentBlock, ReasoningTextBlock,
    SystemContentBlock, Tool, ToolConfiguration, ToolInputSchema, ToolResultBlock,
    ToolResultContentBlock, ToolResultStatus, ToolSpecification, ToolUseBlock,
};
use aws_smithy_types::{Blob, base64};
use frontdesk_core::config::{Effort, Models};
use frontdesk_core::ports::{
    Block, Image, Message, ModelRequest, Reasoning, Role, ToolResult, ToolSpec,
};

use super::document;
use super::family::Family;

/// What Nova supports at a schema's root, and the definitions that its properties may refer to.
const BARE_ROOT: [&str; 5] = ["type", "properties", "required", "$defs", "definitions"];

/// Builds one model's requests. It never forces a tool choice, which Sonnet 5.5 refuses.
pub(super) struct Encoder {
    family: Family,
    caching: bool,
    effort: Effort,
    max_tokens: i32,
}

/// What Converse and ConverseStream have in common.
pub(super) struct Parts {
    pub(super) system: Vec<SystemContentBlock>,
    pub(super) messages: Vec<sdk::Message>,
    pub(super) tools: ToolConfiguration,
    pub(super) inference: InferenceConfiguration,
    pub(super) output: Option<OutputConfig>,
}

impl Encoder {
    pub(super) fn new(model: &str, settings: &Models) -> Self {
        let family = Family::of(model);
        Self {
            family,
            caching: family.caching && settings.prompt_caching,
            effort: settings.effort,
            max_tokens: settings.max_output_tokens.try_into().unwrap_or(i32::MAX),
        }
    }

    pub(super) fn encode(
        &self,
        request: &ModelRequest,
        messages: &[Message],
    ) -> Result<Parts, BuildError> {
        let tools = request.tools.iter().map(|spec| self.tool(spec)).collect::<Result<_, _>>()?;
        let effort = self.effort.as_str();
        let mut messages: Vec<_> =
            messages.iter().map(|m| self.message(m)).collect::<Result<_, _>>()?;
        if let Some(message) = request.image_place().and_then(|place| messages.get_mut(place)) {
            message
                .content
                .splice(..0, request.images.iter().map(image).collect::<Result<Vec<_>, _>>()?);
        }
        Ok(Parts {
            system: self.system(request)?,
            messages,
            tools: ToolConfiguration::builder().set_tools(Some(tools)).build()?,
            inference: InferenceConfiguration::builder()
                .max_tokens(self.max_tokens)
                .set_temperature(self.family.greedy.then_some(0.0))
                .build(),
            output: self.family.effort.then(|| OutputConfig::builder().effort(effort).build()),
        })
    }

    /// The one cache point follows the instructions, so that all users share the entry. What
    /// comes after it holds the time, and would be written to the cache far more often than read.
    fn system(&self, request: &ModelRequest) -> Result<Vec<SystemContentBlock>, BuildError> {
        let text = |text: &String| {
            (!text.trim().is_empty()).then(|| SystemContentBlock::Text(text.clone()))
        };
        let mut blocks = Vec::from_iter(text(&request.instructions));
        if self.caching && !blocks.is_empty() {
            let point = CachePointBlock::builder().r#type(CachePointType::Default).build()?;
            blocks.push(SystemContentBlock::CachePoint(point));
        }
        blocks.extend(text(&request.situation));
        Ok(blocks)
    }

    fn tool(&self, spec: &ToolSpec) -> Result<Tool, BuildError> {
        // The service refuses an empty description, and an MCP server need not give one.
        let description = Some(spec.description.clone()).filter(|text| !text.trim().is_empty());
        let mut schema = document::from_json(&spec.schema);
        if let Some(root) = schema.as_object_mut().filter(|_| self.family.bare_schemas) {
            root.retain(|key, _| BARE_ROOT.contains(&key.as_str()));
        }
        ToolSpecification::builder()
            .name(&spec.name)
            .set_description(description)
            .input_schema(ToolInputSchema::Json(schema))
            .build()
            .map(Tool::ToolSpec)
    }

    fn message(&self, message: &Message) -> Result<sdk::Message, BuildError> {
        let role = match message.role {
            Role::User => ConversationRole::User,
            Role::Assistant => ConversationRole::Assistant,
        };
        let content = message.blocks.iter().map(|b| self.block(b)).collect::<Result<_, _>>()?;
        sdk::Message::builder().role(role).set_content(Some(content)).build()
    }

    fn block(&self, block: &Block) -> Result<ContentBlock, BuildError> {
        Ok(match block {
            Block::Text(text) => ContentBlock::Text(text.clone()),
            Block::Reasoning(block) => ContentBlock::ReasoningContent(reasoning(block)?),
            Block::ToolCall(call) => ContentBlock::ToolUse(
                ToolUseBlock::builder()
                    .tool_use_id(&call.id)
                    .name(&call.name)
                    .input(document::from_json(&call.input))
                    .build()?,
            ),
            Block::ToolResult(result) => ContentBlock::ToolResult(self.result(result)?),
        })
    }

    fn result(&self, result: &ToolResult) -> Result<ToolResultBlock, BuildError> {
        let block = ToolResultBlock::builder().tool_use_id(&result.call_id);
        if !self.family.rich_results {
            return block.content(ToolResultContentBlock::Text(result.content.to_string())).build();
        }
        block
            .content(ToolResultContentBlock::Json(document::from_json(&result.content)))
            .set_status(result.is_error.then_some(ToolResultStatus::Error))
            .build()
    }
}

fn image(image: &Image) -> Result<ContentBlock, BuildError> {
    let format = image.kind.media_type().trim_start_matches("image/");
    let source = sdk::ImageSource::Bytes(Blob::new(image.bytes.to_vec()));
    sdk::ImageBlock::builder().format(format.into()).source(source).build().map(ContentBlock::Image)
}

fn reasoning(reasoning: &Reasoning) -> Result<ReasoningContentBlock, BuildError> {
    Ok(match reasoning {
        Reasoning::Text { text, signature } => ReasoningContentBlock::ReasoningText(
            ReasoningTextBlock::builder().text(text).set_signature(signature.clone()).build()?,
        ),
        Reasoning::Redacted(encoded) => ReasoningContentBlock::RedactedContent(Blob::new(
            base64::decode(encoded).map_err(BuildError::other)?,
        )),
    })
}
