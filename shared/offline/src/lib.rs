//! The offline model: a provider behind the same port as Bedrock, with no language model.
//!
//! It keeps no state. For each request it reads the transcript again ([`task`]), takes the details
//! out of the user's messages ([`text`], [`read`]), and makes one agent's next move ([`agents`]).
//! A classifier picks the agent ([`routing`]). All its words are in `assets`.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

#![allow(rustdoc::private_intra_doc_links, reason = "the map above is for maintainers")]

mod agents;
mod classifier;
mod next_move;
mod phrases;
mod read;
mod routing;
mod task;
mod text;
mod triage;

use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{
    Embedder, Model, ModelError, ModelRequest, ModelResponse, NO_SUGGESTION, Progress, READ_ANSWER,
    Unavailable,
};
use serde_json::json;

pub use classifier::KeywordClassifier;
use next_move::NextMove;
use routing::{ExampleSet, Router, Vectors};
use task::TaskView;

pub struct Offline {
    config: Config,
    router: Router,
    /// For reports and emergencies.
    concerns: Router,
    /// For mail.
    sorter: Router,
}

impl Offline {
    /// Costs next to nothing: the word lists and the keyword router are built on first use.
    pub fn new(config: &Config, embedder: Option<Arc<dyn Embedder>>) -> Self {
        Self {
            config: config.clone(),
            router: Router::new(ExampleSet::of_agents(config), embedder.clone()),
            concerns: Router::new(ExampleSet::of_concerns(), embedder.clone()),
            sorter: Router::new(ExampleSet::of_mail(config), embedder),
        }
    }

    /// Teaches the router the meaning of its examples. Until this succeeds it routes by keyword.
    ///
    /// Call it once the embedder is ready. What it learns is kept in the folder `cache`, so that
    /// the examples are embedded only once. Without an embedder it does nothing.
    pub async fn prepare(&self, cache: Option<&Path>) -> Result<(), Unavailable> {
        let mut known = Vectors::new();
        self.router.prepare(cache, &mut known).await?;
        self.concerns.prepare(cache, &mut known).await?;
        self.sorter.prepare(cache, &mut known).await
    }
}

#[async_trait]
impl Model for Offline {
    async fn respond(
        &self,
        request: &ModelRequest,
        _progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        if request.agent == *"triage" {
            return Ok(triage::assess(&self.sorter, request).await.into_response(request));
        }
        // The desk's code has read all the ways to say yes that rules can.
        if request.tools.iter().any(|tool| tool.name == READ_ANSWER) {
            return Ok(
                NextMove::call(READ_ANSWER, json!({"meaning": "other"})).into_response(request)
            );
        }
        let view = TaskView::new(request, self);
        if view.offers(NO_SUGGESTION) {
            return Ok(agents::suggest(&view).await.into_response(request));
        }
        Ok(agents::step(&view).await.into_response(request))
    }

    fn is_offline(&self) -> bool {
        true
    }
}
