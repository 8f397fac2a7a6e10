//! Counts what a dialog sends to its model.

use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use frontdesk_core::ports::{Model, ModelError, ModelRequest, ModelResponse, Progress};
use frontdesk_core::testing::lock;
use serde_json::json;

use crate::report::Load;

pub(super) struct Meter {
    model: Arc<dyn Model>,
    load: Mutex<Load>,
}

impl Meter {
    pub(super) fn new(model: Arc<dyn Model>) -> Self {
        Self { model, load: Mutex::default() }
    }

    /// Since it was last taken.
    pub(super) fn take(&self) -> Load {
        std::mem::take(&mut lock(&self.load))
    }
}

#[async_trait]
impl Model for Meter {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let ModelRequest { instructions, situation, tools, messages, .. } = request;
        let request_bytes = json!([instructions, situation, tools, messages]).to_string().len();
        *lock(&self.load) += Load { model_calls: 1, request_bytes };
        self.model.respond(request, progress).await
    }
}
