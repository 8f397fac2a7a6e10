//! The ticket agent.

mod draft;
mod wording;

use serde_json::{Value, json};

use super::ask;
use super::intent::Action;
use super::quote::blockquote;
use super::records::{self, Records};
use crate::phrases::Phrase;
use crate::read::title;
use crate::scene::{Scene, field, items};
use crate::step::Step;
use crate::text::Cue;
use draft::Draft;

const TICKETS: Records = Records {
    noun: Cue::Ticket,
    prefix: "TICKET-",
    id: "ticket_id",
    list_tool: "list_tickets",
    list: "tickets",
    described_by: &["content"],
    ask_which: Phrase::AskWhichTicket,
    yours: Phrase::YourTickets,
    none: Phrase::NoTickets,
    none_open: Phrase::NoOpenTickets,
};

pub(super) fn step(scene: &Scene<'_>) -> Step {
    match records::failure(scene) {
        Some(error) => records::explain(scene, error),
        None => advance(scene, &Draft::gather(scene)).unwrap_or_else(|first| first),
    }
}

/// `Err` is a step that must come first.
fn advance(scene: &Scene<'_>, draft: &Draft) -> Result<Step, Step> {
    let ids = || draft.target.resolve(scene, &TICKETS, draft.action);
    let fetch = |id: &str| records::fetch(scene, &TICKETS, "track_ticket", id);
    match draft.action {
        Action::Create | Action::Find => Ok(create(scene, draft)),
        Action::List => records::list(scene, &TICKETS),
        Action::Track => Ok(Step::conclude(describe(scene, fetch(&ids()?[0])?))),
        Action::Cancel => Ok(records::cancel(&TICKETS, "cancel_ticket", &ids()?)),
        Action::Update => {
            let id = &ids()?[0];
            let description = match (&draft.description, draft.additions.is_empty()) {
                (description, true) => description.clone(),
                (Some(description), false) => Some(draft.with_additions(description)),
                (None, false) => Some(draft.with_additions(field(fetch(id)?, "description"))),
            };
            if draft.title.is_none() && description.is_none() && draft.contact.is_empty() {
                return Ok(ask(scene, Phrase::AskTicketChange, &[]));
            }
            let changes =
                json!({"ticket_id": id, "content": draft.title, "description": description});
            Ok(Step::call("update_ticket", draft.contact.added_to(changes)))
        }
    }
}

fn create(scene: &Scene<'_>, draft: &Draft) -> Step {
    let Some(problem) = draft.description.as_ref().or(draft.title.as_ref()) else {
        return ask(scene, Phrase::AskProblem, &[]);
    };
    let ticket = json!({
        "content": draft.title.clone().unwrap_or_else(|| title(problem)),
        "description": draft.with_additions(problem),
        "priority": draft.priority,
    });
    Step::call("create_ticket", draft.contact.added_to(ticket))
}

fn describe(scene: &Scene<'_>, ticket: &Value) -> String {
    let summary = field(ticket, "summary");
    let Some(comment) = items(ticket, "comments").last() else { return summary.to_owned() };
    let comment = comment.as_str().unwrap_or(field(comment, "text"));
    format!("{summary}\n\n{}\n\n{}", scene.phrase(Phrase::Comment), blockquote(comment))
}
