//! Whether a message that reached a specialist is a change of mind, or meant for another agent.

use frontdesk_core::language::plain_answer;
use frontdesk_core::transcript::{Event, Outcome};

use super::intent;
use super::ticket::is_for_staff;
use crate::next_move::NextMove;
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
    if view.agent == "ticket" && heard.answers(Phrase::AskMessage) && !gives_up(text) {
        return None;
    }
    if view.agent != "ticket"
        && view.has_tickets()
        && is_for_staff(text)
        && intent::names_record(text, Cue::Ticket)
    {
        return Some(Outcome::OtherTopic);
    }
    let is_closed_question = [Phrase::AskHelped, Phrase::AskTicket, Phrase::AskUrgentTicket]
        .iter()
        .any(|asked| heard.answers(*asked));
    let gives_up = gives_up(text) || is_no_longer_needed(view, heard);
    if gives_up && !(is_closed_question && answer(text).is_some()) {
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
    let is_plain = is_closed_question && plain_answer(text.as_str()).is_some();
    if view.agent == "it" && (wants_ticket || is_plain) {
        return None;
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
    if reader.is_spent(&small) && !wants_ticket {
        // A bare time answers a booking that waits below.
        return (view.agent == "it" && !when.is_empty() && !heard.answers(Phrase::AskSymptom))
            .then_some(Outcome::OtherTopic);
    }
    let verdict = view.router.judge(text).await;
    let (agent, share) = verdict.best();
    if agent == view.agent || share < SURE {
        return (wants_ticket && view.agent == "booking").then_some(Outcome::OtherTopic);
    }
    // "Can you schedule it for the 1st at 4?" is an answer, however politely it asks.
    let scheduling = [Cue::Create, Cue::Change, Cue::Booking, Cue::Room, Cue::Occasion];
    let unread = reader.unread(&[&small[..], &scheduling].concat());
    let is_other = unread.len() > 1 || unread.iter().any(|it| Text::new(it).has(Cue::Topic));
    if view.agent == "booking" && !when.is_empty() && !is_other && !wants_ticket {
        return None;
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
        && !text.has_any(&[Cue::Own, Cue::Yes, Cue::Several, Cue::Failed, Cue::Recurs])
        && text.first(Kind::Code).is_none();
    (text.has(Cue::GiveUp) || cancels_task) && text.is_only(&about_task)
}

/// "Never mind, it was the battery" and "it works again" tell why, and ask for nothing.
fn is_no_longer_needed(view: &TaskView<'_>, heard: &Heard<'_>) -> bool {
    let text = &heard.text;
    let is_solved = view.agent == "ticket"
        && text.has(Cue::Solved)
        && !text.has_any(&[Cue::Failed, Cue::Not])
        && answer(text) != Some(true)
        && !heard.answers(Phrase::AskProblem)
        && !heard.answers(Phrase::AskTicketChange)
        && text.clauses().len() <= 2;
    let asks = [Cue::Create, Cue::Change, Cue::Add, Cue::Cancel, Cue::List, Cue::Track];
    let names_time = Reader::new(text).when(&heard.at, Bare::Nothing).has_hour();
    let asks = text.has_any(&asks) && !(text.has(Cue::Drop) && text.has(Cue::Solved));
    (text.has(Cue::Drop) || is_solved) && !(asks || text.is_question() || names_time)
}

/// The question that came with a yes. One about the record itself is beyond this model.
pub(super) async fn after_yes(view: &TaskView<'_>, question: &str) -> NextMove {
    let text = Text::new(question);
    let (agent, share) = view.router.judge(&text).await.best();
    let is_about_record = text.has_any(&[Cue::Pronoun, Cue::Ticket, Cue::Booking, Cue::Room]);
    if ![view.agent, NONE].contains(&agent) && share >= SURE && !is_about_record {
        return NextMove::pass(agent, question, "");
    }
    let asks_when = view.agent == "ticket" && text.has(Cue::HowSoon);
    let phrase = if asks_when { Phrase::NoEstimate } else { Phrase::NoDetails };
    NextMove::say(view.phrase(phrase))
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
