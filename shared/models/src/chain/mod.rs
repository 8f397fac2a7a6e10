//! The fallback chain: an agent's own model, then the second model, then the offline one.
//! It has no clock or randomness of its own, so a simulation can run it in virtual time.

mod breaker;
mod link;
mod probe;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::ports::{Model, ModelError, ModelRequest, ModelResponse, Progress, Usage};

use self::breaker::Breaker;
use self::link::{Link, fault_in};
pub use self::probe::ToolUse;
use crate::provider::Wiring;

/// Kept back from the deadline for the offline model to answer in.
const OFFLINE_RESERVE: Duration = Duration::from_secs(2);

pub struct Chain {
    wiring: Wiring,
    links: Vec<Link>,
}

impl Chain {
    /// `open` is called once for each model id in the configuration. Its models should make one
    /// attempt, and return [`ModelError::Unavailable`] only for what a retry may cure.
    pub fn new(wiring: &Wiring, open: impl Fn(&str) -> Arc<dyn Model>) -> Self {
        let models = &wiring.config.models;
        let ids: BTreeSet<&String> = [&models.router, &models.specialist, &models.fallback]
            .into_iter()
            .chain(wiring.config.agents.values().filter_map(|agent| agent.model.as_ref()))
            .chain(&wiring.config.triage.model)
            .filter(|id| !id.is_empty())
            .collect();
        let link =
            |id: &String| Link { id: id.clone(), model: open(id), breaker: Breaker::default() };
        Self { wiring: wiring.clone(), links: ids.into_iter().map(link).collect() }
    }

    /// An even share of the time left, for the first of `models` that are still to be tried.
    fn allowance(&self, request: &ModelRequest, models: usize) -> Duration {
        let left = request.deadline.duration_since(self.wiring.clock.now());
        let mut left = Duration::try_from(left).unwrap_or_default();
        if self.wiring.config.models.offline_fallback {
            left -= OFFLINE_RESERVE.min(left / 5);
        }
        left / u32::try_from(models).unwrap_or(u32::MAX)
    }

    /// `models_after` is how many language models remain if this one fails.
    async fn try_link(
        &self,
        link: &Link,
        models_after: usize,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let clock = &self.wiring.clock;
        let allowance = self.allowance(request, 1 + models_after);
        if allowance.is_zero() {
            return Err(ModelError::Unavailable(format!("no time was left for {}", link.id)));
        }
        // Skipping the last resort would turn a likely failure into a certain one.
        let last_resort = models_after == 0 && !self.wiring.config.models.offline_fallback;
        if !last_resort && !link.breaker.admits(clock.now()) {
            return Err(ModelError::Unavailable(format!("{} keeps failing, so it rests", link.id)));
        }
        let outcome = link.call(&self.wiring, request, progress, allowance).await;
        match outcome {
            Err(ModelError::Unavailable(_)) => link.breaker.failed(clock.now()),
            // A misconfigured model is tried, and so reported, for as long as it stays wrong.
            _ => link.breaker.reached(),
        }
        outcome
    }
}

#[async_trait]
impl Model for Chain {
    fn offline(&self) -> Option<&dyn Model> {
        Some(&*self.wiring.offline)
    }

    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let config = &self.wiring.config;
        let own = config.model_for(&request.agent);
        let mut ids = vec![own, &config.models.fallback];
        ids.dedup();
        let links: Vec<&Link> =
            ids.iter().filter_map(|id| self.links.iter().find(|link| link.id == *id)).collect();

        let (mut failures, mut unusable, mut wasted) = (Vec::new(), None, Usage::default());
        for (tried, link) in links.iter().enumerate() {
            match self.try_link(link, links.len() - tried - 1, request, progress).await {
                Ok(mut response) => {
                    response.degraded = link.id != own;
                    // What was thrown away was paid for, and counts against the user's budget.
                    response.usage += wasted;
                    let Some(fault) = fault_in(&response) else { return Ok(response) };
                    tracing::warn!(agent = request.agent.as_str(), model = link.id, "{fault}");
                    wasted = response.usage;
                    unusable = Some(response);
                }
                Err(failure) => {
                    report(request.agent.as_str(), &link.id, &failure);
                    failures.push(failure);
                }
            }
        }
        if config.models.offline_fallback {
            let mut response = self.wiring.offline.respond(request, progress).await?;
            response.usage += wasted;
            return Ok(ModelResponse { degraded: true, ..response });
        }
        if let Some(response) = unusable {
            return Ok(response);
        }
        // While any model may come back, the step is worth another try.
        let hopeful = failures.into_iter().min_by_key(|e| !matches!(e, ModelError::Unavailable(_)));
        Err(hopeful.unwrap_or_else(|| ModelError::Misconfigured {
            model: own.to_owned(),
            cause: "the model id is empty".into(),
        }))
    }
}

/// A fallback keeps users served, so this is all that tells the operator.
fn report(agent: &str, model: &str, failure: &ModelError) {
    match failure {
        ModelError::Unavailable(_) => tracing::warn!(agent, model, "{failure}"),
        ModelError::Rejected(_) => tracing::error!(agent, model, "{failure}"),
        ModelError::Misconfigured { .. } => {
            tracing::error!(agent, model, "{failure}");
            count_misconfiguration(agent);
        }
    }
}

pub(crate) fn count_misconfiguration(agent: &str) {
    tracing::info!(target: "frontdesk::metric", agent, model_misconfigured = 1_u64);
}
