//! The offline model as a fallback: it goes on with a task that a language model began.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{
    Block, Model, ModelError, ModelRequest, ModelResponse, Progress, Stop, ToolCall, Usage,
};
use frontdesk_offline::Offline;
use serde_json::{Value, json};

use crate::desk::{TestDesk, abilities};

/// Plays its script, then leaves the rest to the offline model.
struct Failing(Mutex<VecDeque<Block>>, Offline);

#[async_trait]
impl Model for Failing {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let next = self.0.lock().unwrap().pop_front();
        let Some(block) = next else { return self.1.respond(request, progress).await };
        Ok(ModelResponse {
            blocks: vec![block],
            stop: Stop::Complete,
            usage: Usage::default(),
            model: "scripted".into(),
            degraded: false,
        })
    }
}

fn desk<const N: usize>(script: [Block; N]) -> TestDesk {
    let config = Config::sample();
    let model = Failing(Mutex::new(script.into()), Offline::new(&config, None));
    TestDesk::new(abilities(Arc::new(model)), config)
}

fn call(name: &str, input: Value) -> Block {
    Block::ToolCall(ToolCall { id: name.into(), name: name.into(), input })
}

#[tokio::test]
async fn answer_to_another_model_s_question() {
    let mut desk = desk([
        call("to_booking", json!({"request": "Book a room on 2027-01-05 at 15:00 for a demo"})),
        Block::Text("Gladly! How many people will attend?".into()),
    ]);
    desk.say("same as we discussed, please").await;
    let turn = desk.say("4").await;
    assert_eq!(turn.pending[0].arguments["attendees"], 4);
    assert_eq!(turn.pending[0].arguments["time"], "2027-01-05T15:00:00+07:00");
}

#[tokio::test]
async fn correct_another_model_s_proposal() {
    let mut desk = desk([
        call("to_booking", json!({"request": "the usual"})),
        call(
            "book_room",
            json!({"reason": "Board prep", "time": "2027-02-01T09:00", "duration_minutes": 45}),
        ),
    ]);
    desk.say("the usual, first Monday of February").await;
    let summary = desk.say("no, 11 instead").await.reply();
    assert!(
        summary.contains("Board prep") && summary.contains("1 Feb 2027, 11:00–11:45"),
        "{summary}"
    );
}
