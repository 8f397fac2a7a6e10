//! A model that does what its test says.

use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use serde_json::Value;

use super::lock;
use crate::ports::{
    Block, Model, ModelError, ModelRequest, ModelResponse, Progress, Stop, ToolCall, Usage,
};

/// What the model does about one request.
pub enum Scripted {
    Answers(ModelResponse),
    Fails(ModelError),
    Hangs,
    LeavesItTo(Arc<dyn Model>),
}

impl Scripted {
    pub fn blocks(blocks: impl Into<Vec<Block>>) -> Self {
        Self::Answers(response("scripted", blocks))
    }
}

pub fn response(model: &str, blocks: impl Into<Vec<Block>>) -> ModelResponse {
    let (blocks, stop, usage) = (blocks.into(), Stop::Complete, Usage::default());
    ModelResponse { blocks, stop, usage, model: model.into(), degraded: false }
}

pub fn call(name: &str, input: Value) -> Block {
    Block::ToolCall(ToolCall { id: name.into(), name: name.into(), input })
}

type Script = dyn FnMut(&ModelRequest) -> Scripted + Send;

pub struct ScriptedModel {
    script: Mutex<Box<Script>>,
    requests: Mutex<Vec<ModelRequest>>,
}

impl ScriptedModel {
    pub fn new(script: impl FnMut(&ModelRequest) -> Scripted + Send + 'static) -> Arc<Self> {
        Arc::new(Self { script: Mutex::new(Box::new(script)), requests: Mutex::default() })
    }

    /// All that it was asked, in order.
    pub fn requests(&self) -> Vec<ModelRequest> {
        lock(&self.requests).clone()
    }
}

#[async_trait]
impl Model for ScriptedModel {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        lock(&self.requests).push(request.clone());
        let scripted = lock(&self.script)(request);
        // As a real call does, this lets racing steps read before any of them commits.
        tokio::task::yield_now().await;
        match scripted {
            Scripted::Answers(response) => Ok(response),
            Scripted::Fails(error) => Err(error),
            Scripted::Hangs => std::future::pending().await,
            Scripted::LeavesItTo(model) => model.respond(request, progress).await,
        }
    }
}
