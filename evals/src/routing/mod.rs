//! Puts labelled messages to the real router.

mod score;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use frontdesk_core::Engine;
use frontdesk_core::config::Config;
use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::Model;
use frontdesk_core::testing::SeededEntropy;
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Deserialize;

pub(crate) use score::{Routed, RoutingReport};

use crate::files;
use crate::report::{Spending, progress};
use crate::stage::StoppedClock;
use crate::subject::Subject;

/// The label of a message that the primary assistant answers itself.
const NONE: &str = "none";

#[derive(Debug, Deserialize)]
pub(crate) struct Labelled {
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

pub(crate) fn read(path: &Path, config: &Config) -> Result<Vec<Labelled>> {
    let mut messages: Vec<Labelled> = files::json_lines(&files::read(path)?, path)?;
    // An agent that is switched off keeps its label, so that `compare` can show what that costs.
    let agents = config.agent_names().into_iter().chain(config.agents.keys().cloned());
    let specialists = agents.filter(|name| name != "primary").map(|name| name.to_string());
    let labels: BTreeSet<String> = specialists.chain([NONE.into()]).collect();
    for (message, row) in messages.iter_mut().zip(1..) {
        let place = || format!("{}, row {row}", path.display());
        message.label = message.label.trim().to_lowercase();
        ensure!(!message.text.trim().is_empty(), "{}: the text is blank", place());
        ensure!(
            labels.contains(&message.label),
            "{}: the label {:?} is none of {}",
            place(),
            message.label,
            Vec::from_iter(labels).join(", ")
        );
    }
    Ok(messages)
}

/// The committed threshold for the shipped messages, if there is one for this subject.
pub(crate) fn threshold(subject: &Subject) -> Result<Option<f64>> {
    let path = files::own("routing/thresholds.toml");
    let all: BTreeMap<String, BTreeMap<String, f64>> =
        toml::from_str(&files::read(&path)?).with_context(|| path.display().to_string())?;
    let by_embeddings = all.get(&subject.provider.to_string());
    Ok(by_embeddings.and_then(|by| by.get(subject.embeddings.name())).copied())
}

/// A model's failure ends the run: counting it as a miss would pass an outage off as a score.
pub(crate) async fn route(
    messages: &[Labelled],
    config: Arc<Config>,
    clock: Arc<StoppedClock>,
    model: Arc<dyn Model>,
    jobs: usize,
) -> Result<(Vec<Routed>, Spending)> {
    let engine = Engine::for_routing(config, model, clock, Arc::new(SeededEntropy::new(1)));
    let bar = progress("routing", messages.len());
    let route_one = async |message: &Labelled| {
        let earlier: Vec<_> = (message.earlier.iter())
            .map(|exchange| (exchange.user.clone(), exchange.agent.clone(), exchange.reply.clone()))
            .collect();
        let routing = engine.route(&earlier, &message.text).await;
        bar.inc(1);
        routing.with_context(|| format!("cannot route {:?}", message.text))
    };
    let routings: Vec<_> =
        stream::iter(messages).map(route_one).buffered(jobs).try_collect().await?;
    bar.finish_and_clear();
    let routed = messages.iter().zip(&routings).map(|(message, routing)| Routed {
        text: message.text.clone(),
        language: message.lang.as_deref().unwrap_or("unknown").trim().to_lowercase(),
        follow_up: !message.earlier.is_empty(),
        expected: message.label.clone(),
        actual: routing.agents.first().map_or(NONE, AgentName::as_str).to_owned(),
    });
    Ok((routed.collect(), routings.iter().map(|routing| Spending::from(&routing.spent)).sum()))
}
