//! When a message is for a person. The desk's own code hears an explicit request for one.

use frontdesk_core::ports::Concern;
use frontdesk_core::transcript::{Event, Unapproved};
use serde_json::json;

use crate::classifier::concern_by_meaning;
use crate::next_move::NextMove;
use crate::task::TaskView;
use crate::text::{Cue, Text};

pub(super) const ASK_HUMAN: &str = "ask_human";
/// How sure the router must be that a message after a report's card is about something else.
const SURE: f32 = 0.8;

pub(super) async fn handover(view: &TaskView<'_>, text: &Text) -> Option<NextMove> {
    let concern = match concern_by_meaning(view.concerns, text).await {
        concern if concern.needs_person() => concern,
        _ if adds_to_report(view, text).await => Concern::Report,
        _ => return None,
    };
    // Without a reason, the desk takes the user's own words.
    view.offers(ASK_HUMAN).then(|| NextMove::call(ASK_HUMAN, json!({ "concern": concern })))
}

/// "It started in March", in answer to the card, is more of the same.
async fn adds_to_report(view: &TaskView<'_>, text: &Text) -> bool {
    let withdrawn = Event::NotRun { tool: ASK_HUMAN.into(), why: Unapproved::Withdrawn };
    let mut this_turn = view.recent().take_while(|entry| entry.turn == view.data.turn);
    if !this_turn.any(|entry| entry.event == withdrawn)
        || text.opens_with(Cue::GiveUp)
        || text.opens_with(Cue::No)
    {
        return false;
    }
    let is_request = text.is_question() || text.has_any(&[Cue::Create, Cue::Cancel, Cue::Fault]);
    let (agent, share) = view.router.judge(text).await.best();
    !(is_request && agent != crate::routing::NONE && share >= SURE)
}
