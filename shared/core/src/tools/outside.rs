//! A tool from an MCP server, as the configuration lets a user's agent see and call it.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::arguments::invalid;
use super::details::Details;
use super::plain_schema;
use super::{Action, Result, Tool, ToolContext, ToolError};
use crate::caller::Caller;
use crate::config::ToolConfig;
use crate::language::clip;
use crate::ports::{OutsideCall, OutsideResult, ToolSpec};

const RESULT_CHARS: usize = 20_000;
const DESCRIPTION_CHARS: usize = 2_000;

#[derive(Clone)]
pub(crate) struct Outside {
    /// As the server, the configuration and the records have it.
    pub(crate) name: String,
    pub(crate) config: ToolConfig,
    /// The server's own, with the arguments that the model does not see.
    schema: Value,
    /// By the name that the model is given.
    arguments: BTreeMap<String, Argument>,
}

#[derive(Clone)]
struct Argument {
    name: String,
    takes_null: bool,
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
        let title = self.title.clone().unwrap_or_else(|| tool.replace(['_', '-', '.'], " "));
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
        let (mut properties, required) = plain_schema::arguments(&offered.schema);
        properties.retain(|name, _| config.hidden().all(|hidden| hidden != name));
        let (mut arguments, mut shown, mut needed) = (BTreeMap::new(), Map::new(), Vec::new());
        for (name, property) in &properties {
            let is_taken = |it: &str| properties.contains_key(it) || shown.contains_key(it);
            let alias = plain_schema::name(name, is_taken);
            needed.extend(required.contains(name).then(|| alias.clone()));
            shown.insert(alias.clone(), property.clone());
            let takes_null = plain_schema::takes_null(property);
            arguments.insert(alias, Argument { name: name.clone(), takes_null });
        }
        // In the server's order, which is the one to ask in.
        needed.sort_by_key(|alias| required.iter().position(|it| *it == arguments[alias].name));
        let schema = json!({ "type": "object", "properties": shown, "required": needed });
        let ToolSpec { name, description, .. } = offered;
        let description = if description.trim().is_empty() { name } else { description };
        let description = clip(description, DESCRIPTION_CHARS);
        Self {
            spec: ToolSpec { name: ToolSpec::name_for(name), description, schema },
            action: Action::Outside(Box::new(Outside {
                name: name.clone(),
                config: config.clone(),
                schema: offered.schema.clone(),
                arguments,
            })),
        }
    }
}

impl Outside {
    /// The model's arguments, valid, and without any that it may not set.
    pub(crate) fn checked(&self, input: Value, context: &ToolContext<'_>) -> Result<Value> {
        let given = input.as_object().into_iter().flatten().filter_map(|(name, value)| {
            let own = || self.arguments.values().find(|it| it.name == *name);
            let known = self.arguments.get(name).or_else(own);
            let name = known.map_or(name, |it| &it.name);
            // Where null is not allowed, a model means by it that it has nothing to give.
            let is_absent = value.is_null() && !known.is_some_and(|it| it.takes_null);
            let is_hidden = self.config.hidden().any(|hidden| hidden == name);
            (!is_absent && !is_hidden).then(|| (name, value.clone()))
        });
        let input = Value::from_iter(given);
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

    pub(crate) async fn read(&self, input: Value, context: &ToolContext<'_>) -> Result<Value> {
        let (tool, arguments) = (&*self.name, self.checked(input, context)?);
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
