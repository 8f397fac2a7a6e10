//! Asks the cheap model whether a doubtful answer is a yes. It sees the card and the answer, and
//! nothing else: no document, tool result or agent can talk it into approving.

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use super::Engine;
use crate::contact::Profile;
use crate::conversation::{Conversation, Spent};
use crate::ids::AgentName;
use crate::language::Consent;
use crate::ports::{Block, ConversationData, Message, ModelRequest, READ_ANSWER, Role, Stop};
use crate::request::NOTES;
use crate::tools::spec;

/// Say what the employee's answer means.
#[derive(Deserialize, JsonSchema)]
struct ReadAnswer {
    meaning: Meaning,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Meaning {
    Yes,
    YesAndQuestion,
    No,
    Other,
}

impl Engine {
    /// If the model fails, or is not clear, nothing is approved.
    pub(super) async fn read_consent(
        &self,
        conversation: &mut Conversation,
        deadline: Timestamp,
    ) -> Consent {
        let answer = conversation.message().unwrap_or_default().to_owned();
        let card = Vec::from_iter(conversation.pending().iter().map(|action| &action.summary));
        let now = self.services.now().to_zoned_datetime(conversation.zone().time_zone());
        let shown = json!({ "card": card, "answer": answer }).to_string();
        let request = ModelRequest {
            agent: AgentName::primary(),
            instructions: include_str!("../../assets/prompts/consent.md").trim().into(),
            situation: NOTES.today.fill(&[("date", &now.date())]),
            messages: vec![Message { role: Role::User, blocks: vec![Block::Text(shown)] }],
            images: Vec::new(),
            tools: vec![spec::<ReadAnswer>(READ_ANSWER)],
            loop_model: None,
            deadline,
            data: ConversationData {
                has_article: false,
                language: conversation.language(),
                now,
                profile: Profile::default(),
                turn: conversation.last_turn().clone(),
                task: None,
                entries: Vec::new(),
                records: None,
            },
        };
        let response = self.call_model(&request, None).await;
        let log = |error: &_| tracing::warn!(%error, "an answer to a card could not be read");
        let Ok(response) = response.inspect_err(log) else { return Consent::Other };
        conversation.spend(Spent::on(&response, &self.services.config.models), response.degraded);
        let meaning = match (response.stop, &Vec::from_iter(response.calls())[..]) {
            (Stop::Complete, [call]) if call.name == READ_ANSWER => {
                ReadAnswer::deserialize(&call.input).map_or(Meaning::Other, |it| it.meaning)
            }
            _ => Meaning::Other,
        };
        match meaning {
            Meaning::Yes => Consent::Yes,
            Meaning::YesAndQuestion => Consent::YesAnd(answer),
            Meaning::No => Consent::No,
            Meaning::Other => Consent::Other,
        }
    }
}
