//! `frontdesk route`: the agent that each first message would go to.

use anyhow::Result;
use serde::Serialize;

use crate::arguments::Common;
use crate::console::answer_each_line;
use crate::wiring::Setup;

#[derive(Serialize)]
struct Routed {
    text: String,
    /// The first of `agents`, or `none`.
    agent: String,
    /// A message can hold several requests.
    agents: Vec<String>,
    /// A fallback answered in place of the configured model.
    degraded: bool,
}

impl Routed {
    fn new(text: String, agents: Vec<String>, degraded: bool) -> Self {
        let agent = agents.first().map_or("none", String::as_str).to_owned();
        Self { text, agent, agents, degraded }
    }
}

pub(crate) async fn run(common: &Common) -> Result<()> {
    let engine = Setup::load(common).await?.storeless_engine().await?;
    let route = async |text: String| {
        let routing = engine.route(&[], &text).await?;
        let agents = routing.agents.iter().map(ToString::to_string).collect();
        Ok(Routed::new(text, agents, routing.degraded))
    };
    answer_each_line(route, |text| Routed::new(text, Vec::new(), false)).await
}
