//! A stand-in for the model, which turns each message that it was taught into one tool call.

use std::collections::HashMap;
use std::sync::Mutex;

use async_trait::async_trait;
use frontdesk_core::conversation::Event;
use frontdesk_core::ports::{
    Block, Model, ModelError, ModelRequest, ModelResponse, Progress, Stop, ToolCall, Usage,
};
use serde_json::{Value, json};

/// Merely agrees with any message that it was not taught, and takes every mail for support.
#[derive(Default)]
pub struct Script(Mutex<HashMap<String, (&'static str, Value)>>);

impl Script {
    pub fn teach(&self, message: &str, tool: &'static str, arguments: Value) {
        self.0.lock().unwrap().insert(message.to_owned(), (tool, arguments));
    }

    fn blocks(&self, request: &ModelRequest) -> Vec<Block> {
        let entries = &request.brief.entries;
        let call = |name: &str, input| {
            let id = format!("call_{}", entries.last().map_or(0, |entry| entry.position));
            Block::ToolCall(ToolCall { id, name: name.into(), input })
        };
        if request.agent == *"triage" {
            let tool = &request.tools[0].name;
            let confidence = if tool == "assess_support" { 0.75 } else { 0.25 };
            let assessment =
                json!({"confidence": confidence, "reason": "Scripted.", "summary": ""});
            return vec![call(tool, assessment)];
        }
        let asked =
            entries.iter().enumerate().rev().find_map(|(index, entry)| match &entry.event {
                Event::User { text } | Event::Assigned { request: text, .. } => Some((index, text)),
                _ => None,
            });
        let lesson = asked.and_then(|(_, text)| self.0.lock().unwrap().get(text).cloned());
        let (Some((index, text)), Some((tool, arguments))) = (asked, lesson) else {
            return vec![Block::Text("All right.".into())];
        };
        let tried = entries[index..].iter().any(|entry| {
            let own = entry.agent == request.agent;
            own && matches!(entry.event, Event::Exchange { .. } | Event::Proposed { .. })
        });
        if request.agent == *"primary" && tool != "ask_human" {
            let handoff = match tool {
                "search_policies" => "to_faq",
                "refund" => "to_expenses",
                tool if tool.ends_with("ticket") => "to_ticket",
                _ => "to_booking",
            };
            vec![call(handoff, json!({"request": text}))]
        } else if let Some(Event::Retrieved { result, .. }) = entries.last().map(|e| &e.event) {
            let field = |name: &str| result["passages"][0][name].to_string().replace('"', "");
            vec![Block::Text(format!("{} [[{}]]", field("text"), field("id")))]
        } else if tried {
            let done = json!({"outcome": "done", "reason": "the tool has answered"});
            vec![Block::Text("That is all.".into()), call("complete_or_escalate", done)]
        } else {
            vec![call(tool, arguments)]
        }
    }
}

#[async_trait]
impl Model for Script {
    async fn respond(
        &self,
        request: &ModelRequest,
        _: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        // As a real call does, this lets racing steps read before any of them commits.
        tokio::task::yield_now().await;
        Ok(ModelResponse {
            blocks: self.blocks(request),
            stop: Stop::Complete,
            usage: Usage { input_tokens: 100, output_tokens: 10, ..Usage::default() },
            model: "script".into(),
            degraded: false,
        })
    }
}
