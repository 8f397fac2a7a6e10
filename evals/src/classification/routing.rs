//! A labelled message, and where the router sends it.

use std::collections::BTreeSet;

use frontdesk_core::Engine;
use frontdesk_core::config::Config;
use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::ModelError;
use serde::Deserialize;

use super::Classified;

/// The label of a message that the primary assistant answers itself.
const NONE: &str = "none";

#[derive(Debug, Deserialize)]
pub(crate) struct Message {
    text: String,
    label: String,
    lang: Option<String>,
    #[serde(default)]
    earlier: Vec<Exchange>,
}

#[derive(Debug, Deserialize)]
struct Exchange {
    user: String,
    agent: AgentName,
    reply: String,
}

/// An agent that is switched off keeps its label, so that `compare` can show what that costs.
pub(super) fn labels(config: &Config) -> BTreeSet<String> {
    let agents = config.agent_names().into_iter().chain(config.agents.keys().cloned());
    let specialists = agents.filter(|name| name != "primary").map(|name| name.to_string());
    specialists.chain([NONE.into()]).collect()
}

impl Message {
    pub(super) fn unanswered(&self) -> Classified {
        let unanswered = Classified::new(&self.text, &self.label, self.lang.as_deref());
        Classified { follow_up: !self.earlier.is_empty(), ..unanswered }
    }

    /// Of several handoffs, the first counts.
    pub(super) async fn route(&self, engine: &Engine) -> Result<Classified, ModelError> {
        let earlier =
            self.earlier.iter().map(|it| (it.user.clone(), it.agent.clone(), it.reply.clone()));
        let routing = engine.route(&earlier.collect::<Vec<_>>(), &self.text).await?;
        let actual = routing.agents.first().map_or(NONE, AgentName::as_str).to_owned();
        Ok(Classified { actual, ..self.unanswered() })
    }
}
