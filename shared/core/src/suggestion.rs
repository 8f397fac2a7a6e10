//! A reply that staff might send. The model has no tool that does anything, and nothing is stored
//! but the cost, so the words reach the requester only if a person sends them.

use jiff::SignedDuration;
use schemars::JsonSchema;
use serde_json::json;

use crate::allowance::Allowance;
use crate::caller::Caller;
use crate::citations::{Source, resolve, with_links_only_to, without_false_numbers};
use crate::conversation::Spent;
use crate::desk::Desk;
use crate::engine::Engine;
use crate::error::{DeskError, Result};
use crate::ids::{AgentName, TicketId};
use crate::language::{Language, clip, tidy};
use crate::ports::{ModelRequest, NO_SUGGESTION, Stop};
use crate::request::{self, NOTES};
use crate::storage::{Transaction, transact};
use crate::tallies::count_cost;
use crate::tickets::WholeTicket;
use crate::tools::{SearchResult, spec};
use crate::transcript::{Citation, Event};

/// API Gateway gives up after 30 seconds.
const TIME_TO_ANSWER: SignedDuration = SignedDuration::from_secs(22);
const SHOWN_COMMENTS: usize = 10;
const SHOWN_CHARS: usize = 4_000;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Suggestion {
    /// `None` if there is nothing to suggest.
    pub text: Option<String>,
    pub citations: Vec<Citation>,
    pub degraded: bool,
}

/// Call this, and write nothing, if you have no reply that is worth sending.
#[derive(JsonSchema)]
struct NoSuggestion {}

impl Engine {
    pub async fn suggest_reply(&self, caller: &Caller, id: &TicketId) -> Result<Suggestion> {
        let services = self.services();
        let ticket = Desk::new(services.clone()).ticket_for_staff(caller, id).await?;
        ticket.require_open()?;
        let allowance = &Allowance::new(&caller.user, services.now());
        transact(services, || async {
            let mut tx = Transaction::new(services);
            allowance.take_turn(&mut tx, true).await?;
            Ok(tx.commit().await?)
        })
        .await?;

        let (query, found) = self.look_up(&ticket).await?;
        let request = self.request_reply(&ticket, query, &found);
        let failed = |error: &dyn std::error::Error| {
            tracing::warn!(%error, "no reply could be suggested");
            DeskError::Unfinished("the model gave no answer")
        };
        let mut response = self.call_model(&request, None).await.map_err(|error| failed(&error))?;
        self.screen_reply(&mut response).await.map_err(|error| failed(&error))?;
        let spent = Spent::on(&response, &services.config.models);
        transact(services, || async {
            let mut tx = Transaction::new(services);
            allowance.count_tokens(&mut tx, spent.tokens.total());
            count_cost(&mut tx, if ticket.confidential { 0 } else { spent.microdollars });
            Ok(tx.commit().await?)
        })
        .await?;

        let sources: Vec<Source> = found.sources().collect();
        let (text, citations) = resolve(&tidy(&response.text()), &sources);
        let is_given =
            |words: &str| ticket.content.contains(words) || ticket.description.contains(words);
        let text = without_false_numbers(&text, citations.len(), is_given);
        let text =
            with_links_only_to(&text, |address| sources.iter().any(|it| it.text.contains(address)));
        let degraded = response.degraded;
        Ok(
            match response.stop == Stop::Complete
                && !text.is_empty()
                && response.calls().next().is_none()
            {
                true => Suggestion { text: Some(text), citations, degraded },
                false => Suggestion { degraded, ..Suggestion::default() },
            },
        )
    }

    /// By the title, and if that finds nothing by what the requester said last. No restricted folder
    /// is searched, since the reply is for the requester.
    async fn look_up(&self, ticket: &WholeTicket) -> Result<(String, SearchResult)> {
        let latest = ticket.comments.iter().rfind(|it| !it.by_staff && !it.redacted);
        let mut last = (String::new(), SearchResult::default());
        for query in [&ticket.content, latest.map_or(&ticket.description, |comment| &comment.text)]
        {
            if last.1.is_empty() && *query != last.0 {
                let found = self.library().search(self.services(), query, None, &[]).await?;
                let mut ids = 1..;
                last = (
                    query.clone(),
                    SearchResult::of(found.unwrap_or_default(), || ids.next().unwrap_or(0)),
                );
            }
        }
        Ok(last)
    }

    /// Notes are left out, so that no draft can repeat one.
    fn request_reply(
        &self,
        ticket: &WholeTicket,
        query: String,
        found: &SearchResult,
    ) -> ModelRequest {
        let (services, language) = (self.services(), ticket.contact.language);
        let latest = &ticket.comments[ticket.comments.len().saturating_sub(SHOWN_COMMENTS)..];
        let thread = latest
            .iter()
            .map(|it| json!({ "by_staff": it.by_staff, "text": clip(&it.text, SHOWN_CHARS) }));
        let shown = json!({
            "title": ticket.content,
            "description": ticket.description,
            "comments": Vec::from_iter(thread),
            "search": found,
        });
        let prompts = [
            include_str!("../assets/prompts/suggestion.md"),
            include_str!("../assets/prompts/citing.md"),
        ];
        let instructions =
            prompts.map(str::trim).join("\n\n").replace("{company}", &services.config.company.name);
        let name = if language == Language::Vietnamese { "Vietnamese" } else { "English" };
        let told = NOTES.ticket.fill(&[("language", &name), ("ticket", &shown)]);
        let event = Event::Retrieved { query, result: json!(found) };
        let request = request::single(services, AgentName::faq(), language, told, event);
        let (tools, deadline) =
            (vec![spec::<NoSuggestion>(NO_SUGGESTION)], services.now() + TIME_TO_ANSWER);
        ModelRequest { instructions, tools, deadline, ..request }
    }
}
