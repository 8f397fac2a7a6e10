//! Whether a message that reached a specialist is a change of mind, or meant for another agent.

use frontdesk_core::transcript::{Event, Outcome};

use super::intent;
use crate::phrases::Phrase;
use crate::read::{Bare, Reader, answer};
use crate::routing::NONE;
use crate::task::{Heard, TaskView};
use crate::text::{Cue, Kind, Text};

/// How sure the router must be before a task gives up a message.
const SURE: f32 = 0.55;

/// `None` when the message belongs to the task.
pub(super) async fn outcome(view: &TaskView<'_>, heard: &Heard<'_>) -> Option<Outcome> {
    let text = &heard.text;
    if heard.is_request {
        return None;
    }
    let is_closed_question =
        [Phrase::AskHelped, Phrase::AskTicket].iter().any(|asked| heard.answers(*asked));
    if gives_up(text) && !(is_closed_question && answer(text).is_some()) {
        return Some(Outcome::Cancelled);
    }
    let offers = [
        Phrase::AskToBook,
        Phrase::AskAlternative,
        Phrase::AskWhichTicket,
        Phrase::AskWhichBooking,
        Phrase::AskOption,
    ];
    let declines = answer(text) == Some(false) && text.is_only(&[Cue::No]);
    if declines && offers.iter().any(|offer| heard.answers(*offer)) {
        return Some(Outcome::Cancelled);
    }
    let wants_ticket = intent::asks_for_new_ticket(text).is_some();
    if view.agent == "it" && wants_ticket {
        return None;
    }
    let verdict = view.router.judge(text).await;
    let (agent, share) = verdict.best();
    if agent == view.agent || share < SURE {
        return (wants_ticket && view.agent == "booking").then_some(Outcome::OtherTopic);
    }
    let mut reader = Reader::new(text);
    reader.contact();
    reader.counted_people();
    let when = reader.when(&heard.at, Bare::Nothing);
    reader.room(&view.config.rooms);
    let small = [
        Cue::Yes,
        Cue::No,
        Cue::Asking,
        Cue::Instead,
        Cue::Ordinal,
        Cue::Free,
        Cue::Vacant,
        Cue::Skip,
        Cue::Retry,
        Cue::Failed,
        Cue::Solved,
    ];
    if reader.is_spent(&small) {
        // A bare time answers a booking that waits below.
        return (view.agent == "it" && !when.is_empty() && !heard.answers(Phrase::AskSymptom))
            .then_some(Outcome::OtherTopic);
    }
    // An answer can be about anything, as in a meeting on "payroll". A new request has its own form.
    let has_verb = text.has_any(&[
        Cue::Create,
        Cue::Cancel,
        Cue::Change,
        Cue::Track,
        Cue::List,
        Cue::Free,
        Cue::Vacant,
        Cue::Want,
    ]);
    let is_question = text.is_question() && text.len() > 2;
    let is_request = match agent {
        "booking" => {
            text.has_any(&[Cue::Room, Cue::Booking, Cue::Occasion])
                && has_verb
                && !(view.agent == "ticket" && text.has(Cue::Fault))
        }
        "ticket" => {
            text.has(Cue::Ticket) && (has_verb || is_question)
                || text.first(Kind::Code).is_some() && view.agent != "booking"
        }
        "it" if view.agent == "ticket" => {
            text.has(Cue::How)
                || is_question && text.opens_with(Cue::Asking) && !text.has(Cue::Fault)
        }
        "it" => {
            is_question
                || text.has(Cue::Fault)
                    && !text.opens_with(Cue::Purpose)
                    && !text.has(Cue::Occasion)
        }
        NONE => {
            is_question && text.content(0..text.len(), &small).len() > 1 && view.agent != "it"
                || text.has(Cue::WhoAreYou)
        }
        "faq" => {
            is_question && !text.has(Cue::Instead) || view.agent == "it" && !text.has(Cue::Failed)
        }
        _ => is_question || has_verb,
    };
    (is_request || view.agent == "faq").then_some(Outcome::OtherTopic)
}

/// "Never mind", or a "cancel" that names nothing to cancel.
fn gives_up(text: &Text) -> bool {
    let about_task = [
        Cue::GiveUp,
        Cue::Cancel,
        Cue::No,
        Cue::Instead,
        Cue::Room,
        Cue::Ticket,
        Cue::Booking,
        Cue::Create,
        Cue::Yes,
    ];
    let cancels_task = text.has(Cue::Cancel)
        && !text.has_any(&[Cue::Own, Cue::Yes, Cue::Several])
        && text.first(Kind::Code).is_none();
    (text.has(Cue::GiveUp) || cancels_task) && text.is_only(&about_task)
}

/// The task was left with "never mind, …", so it ends instead of resuming.
pub(super) fn was_dropped(view: &TaskView<'_>) -> bool {
    let mut own = view.recent().filter(|entry| entry.task == view.data.task);
    let last_message = own.find_map(|entry| match &entry.event {
        Event::User { text } => Some(text),
        _ => None,
    });
    view.is_resumed() && last_message.is_some_and(|text| Text::new(text).opens_with(Cue::GiveUp))
}
