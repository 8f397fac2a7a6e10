//! A tool from an MCP server, as the configuration lets a user's agent see and call it.

use serde_json::{Value, json};

use super::arguments::invalid;
use super::details::Details;
use super::{Action, Result, Tool, ToolContext, ToolError};
use crate::caller::Caller;
use crate::config::ToolConfig;
use crate::language::clip;
use crate::ports::{OutsideCall, OutsideResult, ToolSpec};

const RESULT_CHARS: usize = 20_000;
const DESCRIPTION_CHARS: usize = 2_000;

#[derive(Clone)]
pub(crate) struct Outside {
    pub(crate) config: ToolConfig,
    /// The server's own, with the arguments that the model does not see.
    schema: Value,
}

impl ToolConfig {
    fn hidden(&self) -> impl Iterator<Item = &String> {
        self.bind.keys().chain(&self.idempotency_argument)
    }

    /// The model's arguments with those that code fills in.
    pub(crate) fn complete(
        &self,
        mut arguments: Value,
        caller: &Caller,
        idempotency_key: &str,
    ) -> Value {
        for (argument, claim) in &self.bind {
            arguments[argument] = json!(caller.claim(claim));
        }
        if let Some(argument) = &self.idempotency_argument {
            arguments[argument] = json!(idempotency_key);
        }
        arguments
    }

    pub(crate) fn proposal(&self, tool: &str, arguments: &Value) -> String {
        let shown = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let title = self.title.clone().unwrap_or_else(|| tool.replace(['_', '-'], " "));
        let given = arguments.as_object().into_iter().flatten();
        given
            .fold(Details(title), |details, (name, value)| {
                details.labelled(&name.replace(char::is_whitespace, " "), shown(value))
            })
            .0
    }
}

impl Tool {
    pub(crate) fn outside(offered: &ToolSpec, config: &ToolConfig) -> Self {
        let mut schema =
            if offered.schema.is_object() { offered.schema.clone() } else { json!({}) };
        schema["type"] = "object".into();
        for hidden in config.hidden() {
            schema
                .get_mut("properties")
                .and_then(Value::as_object_mut)
                .map(|all| all.remove(hidden));
            if let Some(required) = schema.get_mut("required").and_then(Value::as_array_mut) {
                required.retain(|name| name != hidden);
            }
        }
        let ToolSpec { name, description, .. } = offered;
        let description = if description.trim().is_empty() { name } else { description };
        let description = clip(description, DESCRIPTION_CHARS);
        Self {
            spec: ToolSpec { name: name.clone(), description, schema },
            action: Action::Outside(Box::new(Outside {
                config: config.clone(),
                schema: offered.schema.clone(),
            })),
        }
    }
}

impl Outside {
    /// The model's arguments, valid, and without any that it may not set.
    pub(crate) fn checked(&self, mut input: Value, context: &ToolContext<'_>) -> Result<Value> {
        if let Some(given) = input.as_object_mut() {
            given.retain(|name, value| {
                !value.is_null() && self.config.hidden().all(|hidden| hidden != name)
            });
        }
        let (Some(servers), Some(running)) =
            (&context.abilities.tool_servers, context.conversation.running())
        else {
            return Err(unreachable_service(context));
        };
        let complete = self.config.complete(input.clone(), &running.caller, running.id.as_str());
        // A validator may quote the arguments, and the bound ones are not for the model.
        let conceal = |cause: String| {
            let claims = self.config.bind.values().filter_map(|claim| running.caller.claim(claim));
            claims.fold(cause, |cause, value| cause.replace(&json!(value).to_string(), "…"))
        };
        servers
            .validate(&self.schema, &complete)
            .map_err(|cause| invalid(context, &conceal(cause)))?;
        Ok(input)
    }

    pub(crate) async fn read(
        &self,
        tool: &str,
        input: Value,
        context: &ToolContext<'_>,
    ) -> Result<Value> {
        let arguments = self.checked(input, context)?;
        let (Some(servers), Some(running)) =
            (&context.abilities.tool_servers, context.conversation.running())
        else {
            return Err(unreachable_service(context));
        };
        let arguments = self.config.complete(arguments, &running.caller, running.id.as_str());
        let call = OutsideCall {
            server: &self.config.server,
            tool,
            arguments,
            idempotency_key: None,
            deadline: running.deadline,
        };
        match servers.call(&call).await {
            Ok(result) => as_result(result).map_err(ToolError::Refused),
            Err(error) => {
                tracing::warn!(%error, server = self.config.server, tool, "an outside tool failed");
                Err(unreachable_service(context))
            }
        }
    }
}

fn unreachable_service(context: &ToolContext<'_>) -> ToolError {
    ToolError::new("service_unavailable", context.phrases().service_unavailable.text())
}

/// A server's answer as a tool result or an error result, of bounded size.
pub(crate) fn as_result(
    OutsideResult { content, is_error }: OutsideResult,
) -> Result<Value, Value> {
    let text = content.as_str().map_or_else(|| content.to_string(), str::to_owned);
    match (is_error, text.len() > RESULT_CHARS) {
        (true, _) => Err(json!({ "error": "tool_failed", "message": clip(&text, 1_000) })),
        (false, true) => Ok(json!({ "result": clip(&text, RESULT_CHARS), "truncated": true })),
        (false, false) => Ok(json!({ "result": content })),
    }
}
