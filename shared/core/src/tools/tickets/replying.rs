//! Adds the employee's words to a ticket's thread.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Files, id, is_report, own, readers_of, when_due};
use crate::ticketing;
use crate::tickets::{Comment, Ticket};
use crate::tools::arguments::check_length;
use crate::tools::details::Details;
use crate::tools::{Result, ToolContext, Write, Written};

/// Write to staff on one of the employee's tickets: an answer, news or files. On a closed ticket this
/// opens a linked follow-up.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CommentTicket {
    ticket_id: String,
    /// In the employee's own words.
    text: String,
    #[serde(default, skip_serializing_if = "Files::is_empty")]
    #[schemars(skip)]
    attachments: Files,
}

impl Write for CommentTicket {
    const NAME: &'static str = "comment_ticket";

    fn standardize(&mut self, context: &ToolContext<'_>) -> Result<()> {
        self.ticket_id = id(context, &self.ticket_id)?.to_string();
        check_length(context, "text", Some(&self.text), Ticket::MAX_DESCRIPTION_CHARS)
    }

    fn confides(&self, context: &ToolContext<'_>) -> bool {
        is_report(context, [&self.text])
    }

    async fn run(mut self, context: &mut ToolContext<'_>) -> Result<Written> {
        let (named, phrases) = (own(context, &self.ticket_id).await?, context.phrases());
        let (files, started) = (self.attachments.settle(context).await?, context.tx.now());
        let comment = Comment::new(named.owner.clone(), self.text.clone(), files.clone(), started);
        let ticket =
            ticketing::hear(context.tx, &context.conversation.caller(), &named, comment).await?;
        let is_new = ticket.comment_count() == 0;
        let (title, told) = match is_new {
            true => {
                (phrases.follow_up_ticket.fill(&[("id", &named.id)]), &phrases.ticket_followed_up)
            }
            false => {
                (phrases.comment_ticket.fill(&[("id", &ticket.id)]), &phrases.ticket_commented)
            }
        };
        let proposal = Details(title)
            .line(&phrases.label_title, Some(&ticket.content))
            .line(&phrases.label_message, Some(&self.text))
            .files(phrases, &files)
            .line(&phrases.label_readers, readers_of(&ticket, context));
        let told = told.fill(&[("ticket", &ticket.summary(phrases)), ("id", &named.id)]);
        let told = told + &when_due(&ticket, context.conversation);
        Ok(Written::new(&self, proposal.0, &ticket.id, ticket.status, told))
    }
}
