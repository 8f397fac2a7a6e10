//! What a server's answer to a call says about the call.

use frontdesk_core::ports::{CallError, OutsideResult};
use rmcp::ServiceError;
use rmcp::model::{CallToolResponse, CallToolResult, ContentBlock, ErrorCode, ResourceContents};
use serde_json::{Value, json};

/// The tool was never started. After any other error it may have done part of its work.
const REFUSALS: [ErrorCode; 3] =
    [ErrorCode::INVALID_REQUEST, ErrorCode::METHOD_NOT_FOUND, ErrorCode::INVALID_PARAMS];

pub(crate) fn read(
    answer: Result<CallToolResponse, ServiceError>,
) -> Result<OutsideResult, CallError> {
    let refused = |text: &str| Ok(OutsideResult { content: text.into(), is_error: true });
    match answer {
        Ok(CallToolResponse::Complete(result)) => {
            Ok(OutsideResult { is_error: result.is_error == Some(true), content: content(result) })
        }
        Ok(CallToolResponse::InputRequired(_)) => {
            refused("The tool asked for further input, which the desk cannot give.")
        }
        Ok(_) => Err(CallError::Unanswered("the server put the call off as a task".into())),
        Err(ServiceError::McpError(error)) if REFUSALS.contains(&error.code) => {
            refused(&error.message)
        }
        Err(error) => Err(CallError::Unanswered(cause(&error))),
    }
}

/// In our own words, since a server's may quote the arguments.
pub(crate) fn cause(error: &ServiceError) -> String {
    match error {
        ServiceError::McpError(error) => {
            format!(
                "error {}: the server failed, or its answer broke off or passed 1 MiB",
                error.code.0
            )
        }
        _ => "the answer broke off, could not be read or passed 1 MiB".into(),
    }
}

fn content(result: CallToolResult) -> Value {
    let resources = Vec::from_iter(result.content.iter().filter_map(resource));
    let is_told_in_text = result.is_error == Some(true) && result.content.len() > resources.len();
    let main = text_or_data(result);
    match () {
        () if resources.is_empty() || is_told_in_text => main,
        () if main == "" => json!({ "resources": resources }),
        () => json!({ "content": main, "resources": resources }),
    }
}

/// Bytes are of no use to a model as text, so it is told only that there are some.
fn resource(block: &ContentBlock) -> Option<Value> {
    let mut fields = match block {
        ContentBlock::ResourceLink(link) => {
            let name = link.title.as_ref().unwrap_or(&link.name);
            json!({ "uri": link.uri, "name": name, "description": link.description })
        }
        ContentBlock::Resource(embedded) => match &embedded.resource {
            ResourceContents::TextResourceContents { uri, text, .. } => {
                json!({ "uri": uri, "text": text })
            }
            ResourceContents::BlobResourceContents { uri, mime_type, .. } => {
                json!({ "uri": uri, "not_shown": mime_type.as_deref().unwrap_or("a file") })
            }
            _ => return None,
        },
        ContentBlock::Image(image) => json!({ "not_shown": image.mime_type }),
        ContentBlock::Audio(audio) => json!({ "not_shown": audio.mime_type }),
        _ => return None,
    };
    fields.as_object_mut()?.retain(|_, value| !value.is_null());
    Some(fields)
}

fn text_or_data(result: CallToolResult) -> Value {
    let texts: Vec<&str> =
        result.content.iter().filter_map(|block| Some(block.as_text()?.text.as_str())).collect();
    let text = texts.join("\n");
    match result.structured_content {
        // An error is shown to the user, and its text is the part written for people.
        Some(_) if result.is_error == Some(true) && !text.is_empty() => text.into(),
        // Python's server wraps in this whatever is not an object.
        Some(Value::Object(mut fields)) if fields.len() == 1 => {
            fields.remove("result").unwrap_or_else(|| fields.into())
        }
        Some(structured) => structured,
        None => match text.parse() {
            Ok(json @ (Value::Object(_) | Value::Array(_))) => json,
            _ => text.into(),
        },
    }
}
