//! Looks up a user's tickets.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{answer_due, own};
use crate::language::{Phrases, clip};
use crate::ports::StoreError;
use crate::tickets::{Party, Row};
use crate::tools::{OPEN_RECORDS, Read, Result, ToolContext};

const LISTED: usize = 20;
const SHOWN_COMMENTS: usize = 3;

/// Read one of the employee's tickets: its status, description and latest comments.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TrackTicket {
    ticket_id: String,
}

impl Read for TrackTicket {
    const NAME: &'static str = "track_ticket";

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        let ticket = own(context, &self.ticket_id).await?;
        let latest = ticket.latest_comments(context.tx, SHOWN_COMMENTS).await?;
        let mut result = listed(&Row::from(&ticket), context.phrases());
        if let Some(due) = ticket.due_at.filter(|due| *due > context.tx.now()) {
            result["answer_due"] = json!(answer_due(due, context.conversation));
        }
        result["description"] = json!(ticket.description);
        result["comments"] = latest
            .iter()
            .map(|c| json!({ "text": clip(&c.text, 1_000), "by_staff": c.by_staff }))
            .collect();
        Ok(result)
    }
}

/// List the employee's latest tickets, newest first.
#[derive(Deserialize, JsonSchema)]
pub(crate) struct ListTickets {}

impl Read for ListTickets {
    const NAME: &'static str = "list_tickets";

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        let caller = context.conversation.caller();
        let page = Row::own(&context.tx.services, &caller.identities(), None, LISTED).await?;
        let tickets: Vec<Value> =
            page.items.iter().map(|ticket| listed(ticket, context.phrases())).collect();
        Ok(json!({ "tickets": tickets, "more": page.next.is_some() }))
    }
}

/// Without reports, which a model must not bring up unasked.
pub(crate) async fn open_tickets(context: &ToolContext<'_>) -> Result<Value, StoreError> {
    let caller = context.conversation.caller();
    let page = Row::own(&context.tx.services, &caller.identities(), None, LISTED).await?;
    let open = page.items.iter().filter(|ticket| ticket.status.is_open());
    let shown = open.clone().filter(|ticket| !ticket.is_discreet()).take(OPEN_RECORDS);
    let shown = Vec::from_iter(shown.map(|ticket| listed(ticket, context.phrases())));
    Ok(json!({ "more": page.next.is_some() || open.count() > shown.len(), "tickets": shown }))
}

fn listed(ticket: &Row, phrases: &Phrases) -> Value {
    let mut listed = json!({ "ticket_id": ticket.id, "content": ticket.content, "status": ticket.status, "summary": ticket.summary(phrases) });
    if ticket.status.is_open() && ticket.waiting_for == Party::Requester {
        listed["waiting_for"] = json!(ticket.waiting_for);
    }
    listed
}
