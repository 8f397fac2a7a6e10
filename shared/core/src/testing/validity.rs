//! The rules that Converse holds a request to.

use std::collections::BTreeSet;

use crate::ports::{Block, Message, ModelRequest, Role};

/// Names the first rule that the request breaks, as sent to its own model or to another.
pub fn check_request(request: &ModelRequest) -> Result<(), String> {
    require(
        !request.instructions.trim().is_empty() && !request.situation.trim().is_empty(),
        "a system block is blank",
    )?;
    require(!request.tools.is_empty(), "there are no tools")?;
    for tool in &request.tools {
        require(is_name(&tool.name, "_-"), "a tool's name is invalid")?;
        require(!tool.description.is_empty(), "a tool has no description")?;
        require(tool.schema["type"] == "object", "a schema's root is not an object")?;
    }
    check_messages(&request.messages)?;
    check_messages(&request.messages_for("another model"))
}

fn check_messages(messages: &[Message]) -> Result<(), String> {
    require(messages.len() % 2 == 1, "the last message is not the user's")?;
    let mut ids = BTreeSet::new();
    let mut unanswered: Vec<&str> = Vec::new();
    for (index, message) in messages.iter().enumerate() {
        let is_user = message.role == Role::User;
        require(is_user == (index % 2 == 0), "roles do not alternate from the user")?;
        require(!message.blocks.is_empty(), "a message is empty")?;
        let (mut calls, mut answers) = (Vec::new(), Vec::new());
        for block in &message.blocks {
            match block {
                Block::Text(text) => require(!text.trim().is_empty(), "a text is blank")?,
                Block::Reasoning(_) => require(!is_user, "the user reasons")?,
                Block::ToolCall(call) => {
                    require(!is_user, "a call is the user's")?;
                    require(call.input.is_object(), "a call's input is no object")?;
                    require(is_name(&call.name, "_-"), "a call's name is invalid")?;
                    require(is_name(&call.id, "_-.:"), "a call's id is invalid")?;
                    require(ids.insert(&call.id), "a call's id is used twice")?;
                    calls.push(call.id.as_str());
                }
                Block::ToolResult(result) => {
                    require(result.content.is_object(), "a result is no object")?;
                    answers.push(result.call_id.as_str());
                }
            }
        }
        require(answers == unanswered, "calls and results do not pair up")?;
        require(
            answers.is_empty() || answers.len() == message.blocks.len(),
            "text stands beside results",
        )?;
        unanswered = calls;
    }
    Ok(())
}

fn is_name(text: &str, extra: &str) -> bool {
    (1..=64).contains(&text.len())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || extra.contains(c))
}

fn require(holds: bool, broken: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(broken.into()) }
}
