//! The ticket agent.

mod draft;
mod reply;
mod wording;

use serde_json::{Value, json};

use super::ask;
use super::intent::Action;
use super::quote::blockquote;
use super::records::{self, Records};
use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::read::title;
use crate::task::{TaskView, field, items};
use crate::text::Cue;
use draft::Draft;
pub(super) use reply::{is_awaited, is_for_staff};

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

pub(super) fn step(view: &TaskView<'_>) -> NextMove {
    match records::failure(view) {
        Some(error) => records::explain(view, error),
        None => advance(view, &Draft::gather(view)).unwrap_or_else(|first| first),
    }
}

/// `Err` is a step that must come first.
fn advance(view: &TaskView<'_>, draft: &Draft) -> Result<NextMove, NextMove> {
    let ids = || draft.target.resolve(view, &TICKETS, draft.action);
    let fetch = |id: &str| records::fetch(view, &TICKETS, "track_ticket", id);
    match draft.action {
        Action::Reply => Ok(comment(view, draft, &ids()?[0])),
        Action::Create | Action::Find => Ok(create(view, draft)),
        Action::List => records::list(view, &TICKETS),
        Action::Track => Ok(NextMove::conclude(describe(view, fetch(&ids()?[0])?))),
        Action::Cancel => Ok(records::cancel(&TICKETS, "cancel_ticket", &ids()?)),
        Action::Update => {
            let id = &ids()?[0];
            let only_news = draft.title.is_none()
                && draft.description.is_none()
                && draft.priority.is_none()
                && draft.contact.is_empty();
            if only_news && (view.has_files() || !draft.additions.is_empty()) {
                let ticket = fetch(id)?;
                let is_closed = matches!(field(ticket, "status"), "Finished" | "Canceled");
                if view.has_files()
                    || ticket["waiting_for"] == "requester"
                    || (is_closed && draft.only_adds)
                {
                    return Ok(comment(view, draft, id));
                }
            }
            let description = match (&draft.description, draft.additions.is_empty()) {
                (description, true) => description.clone(),
                (Some(description), false) => Some(draft.with_additions(description)),
                (None, false) => Some(draft.with_additions(field(fetch(id)?, "description"))),
            };
            if only_news && description.is_none() {
                return Ok(ask(view, Phrase::AskTicketChange, &[]));
            }
            let changes = json!({"ticket_id": id, "content": draft.title, "description": description, "priority": draft.priority});
            Ok(NextMove::call("update_ticket", draft.contact.added_to(changes)).and_finish(None))
        }
    }
}

fn create(view: &TaskView<'_>, draft: &Draft) -> NextMove {
    let Some(problem) = draft.description.as_ref().or(draft.title.as_ref()) else {
        return ask(view, Phrase::AskProblem, &[]);
    };
    let ticket = json!({
        "content": draft.title.clone().unwrap_or_else(|| title(problem)),
        "description": draft.with_additions(problem),
        "priority": draft.priority,
    });
    NextMove::call("create_ticket", draft.contact.added_to(ticket))
        .and_finish(draft.left_out.as_deref())
}

fn comment(view: &TaskView<'_>, draft: &Draft, id: &str) -> NextMove {
    let text = match draft.with_additions(draft.description.as_deref().unwrap_or_default()) {
        words if !words.is_empty() => words,
        _ if view.has_files() => view.phrase(Phrase::SeeFiles).into(),
        _ => return ask(view, Phrase::AskMessage, &[]),
    };
    NextMove::call("comment_ticket", json!({"ticket_id": id, "text": text}))
        .and_finish(draft.left_out.as_deref())
}

fn describe(view: &TaskView<'_>, ticket: &Value) -> String {
    let mut parts = vec![field(ticket, "summary").to_owned()];
    if let Some(comment) = items(ticket, "comments").last() {
        let comment = comment.as_str().unwrap_or(field(comment, "text"));
        parts.extend([view.phrase(Phrase::Comment).into(), blockquote(comment)]);
    }
    parts.extend(ticket["answer_due"].as_str().map(Into::into));
    parts.extend(
        (ticket["waiting_for"] == "requester").then(|| view.phrase(Phrase::Awaited).into()),
    );
    parts.join("\n\n")
}
