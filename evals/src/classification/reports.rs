//! A labelled message, and whether the desk takes it for a report or an emergency.

use std::sync::Arc;

use frontdesk_core::Abilities;
use frontdesk_core::config::{Config, Priority};
use frontdesk_core::ports::ModelError;
use frontdesk_core::testing::{TestDesk, employee, saying};
use frontdesk_offline::KeywordClassifier;
use serde::Deserialize;

use super::Classified;
use crate::recording::Recorder;

pub(super) const LABELS: [&str; 3] = ["report", "danger", "harmless"];

#[derive(Debug, Deserialize)]
pub(crate) struct Told {
    text: String,
    label: String,
    lang: Option<String>,
}

impl Told {
    pub(super) fn unanswered(&self) -> Classified {
        Classified::new(&self.text, &self.label, self.lang.as_deref())
    }

    /// A whole turn at a desk of its own, since both the model and code have a say.
    pub(super) async fn tell(
        &self,
        config: &Arc<Config>,
        model: &Arc<Recorder>,
    ) -> anyhow::Result<Classified> {
        let builder = TestDesk::builder().config(config.clone()).classifier(KeywordClassifier);
        let (app, user) = (builder.build(Abilities::new(model.clone())), employee("an"));
        let (conversation, turn) = app.desk.accept(&user, saying(&self.text)).await?;
        app.work().await?;
        if let Some(error @ (ModelError::Misconfigured { .. } | ModelError::Unavailable(_))) =
            model.error()
        {
            return Err(error.into());
        }
        let turn = app.turn(&user, &(conversation, turn)).await;
        let tickets = app.desk.tickets(&user, Default::default()).await?.items;
        let actual = match tickets.first().filter(|ticket| ticket.conversation.is_some()) {
            Some(ticket) if ticket.priority == Priority::Urgent => "danger",
            _ if turn.pending.iter().any(|action| action.tool == "ask_human") => "report",
            _ => "harmless",
        };
        Ok(Classified { actual: actual.into(), ..self.unanswered() })
    }
}
