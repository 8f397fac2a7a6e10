//! A script for the model, which turns each message that it was taught into one tool call.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use frontdesk_core::ports::{Block, ModelRequest, ModelResponse, Usage};
use frontdesk_core::testing::{Scripted, ScriptedModel, call, response};
use frontdesk_core::transcript::Event;
use serde_json::{Value, json};

/// Merely agrees with any message that it was not taught, and takes every mail for support.
#[derive(Clone, Default)]
pub struct Lessons(Arc<Mutex<HashMap<String, (&'static str, Value)>>>);

impl Lessons {
    pub fn teach(&self, message: &str, tool: &'static str, arguments: Value) {
        self.0.lock().unwrap().insert(message.to_owned(), (tool, arguments));
    }

    pub fn model(&self) -> Arc<ScriptedModel> {
        let lessons = self.clone();
        // With tokens, so that each turn also commits to the budget's counter.
        let usage = Usage { input_tokens: 100, output_tokens: 10, ..Usage::default() };
        ScriptedModel::new(move |request| {
            Scripted::Answers(ModelResponse {
                usage,
                ..response("script", lessons.blocks(request))
            })
        })
    }

    fn blocks(&self, request: &ModelRequest) -> Vec<Block> {
        let entries = &request.data.entries;
        if request.agent == *"triage" {
            let assessment = json!({"confidence": 0.75, "reason": "Scripted.", "summary": ""});
            return vec![call("assess_support", assessment)];
        }
        let mut newest_first = entries.iter().enumerate().rev();
        let asked = newest_first.find_map(|(index, entry)| Some((index, entry.event.request()?)));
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
