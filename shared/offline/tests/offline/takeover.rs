//! The offline model as a fallback: it goes on with a task that a language model began.

use std::sync::Arc;

use frontdesk_core::config::Config;
use frontdesk_core::ports::Block;
use frontdesk_core::testing::{Scripted, ScriptedModel, TestDesk, call};
use frontdesk_offline::Offline;
use serde_json::json;

use crate::desk::{abilities, desk_with};

/// Its model plays the script, then leaves the rest to the offline model.
fn desk(script: [Block; 2]) -> TestDesk {
    let (config, mut script) = (Config::sample(), script.into_iter());
    let offline = Arc::new(Offline::new(&config, None));
    let model = ScriptedModel::new(move |_| {
        script
            .next()
            .map_or(Scripted::LeavesItTo(offline.clone()), |block| Scripted::blocks([block]))
    });
    desk_with(abilities(model), config)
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
