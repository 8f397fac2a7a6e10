//! The offline model: a provider behind the same port as Bedrock, with no language model.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{
    Embedder, Model, ModelError, ModelRequest, ModelResponse, Progress, Unavailable,
};

/// The model id in every response.
pub const MODEL_ID: &str = "offline";

pub struct Offline;

impl Offline {
    pub fn new(_config: &Config, _embedder: Option<Arc<dyn Embedder>>) -> Self {
        Self
    }

    pub async fn prepare(&self, _cache: Option<&Path>) -> Result<(), Unavailable> {
        Ok(())
    }
}

#[async_trait]
impl Model for Offline {
    async fn respond(
        &self,
        _request: &ModelRequest,
        _progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        Err(ModelError::Rejected("the offline model has no agents yet".into()))
    }
}
