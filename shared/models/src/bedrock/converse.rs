//! One Bedrock model behind the model port. It makes one attempt; the chain does the rest.

use std::sync::atomic::{AtomicBool, Ordering};

use async_trait::async_trait;
use aws_sdk_bedrockruntime::Client;
use frontdesk_core::config::Models;
use frontdesk_core::ports::{Message, Model, ModelError, ModelRequest, ModelResponse, Progress};

use super::expect_stream::ExpectStream;
use super::failure::Failure;
use super::request::{Encoder, Parts};
use super::response;
use super::stream::Assembly;
use crate::reply;

pub(super) struct Converse {
    client: Client,
    id: String,
    encoder: Encoder,
    /// Cleared once Converse has worked where ConverseStream was not allowed.
    streams: AtomicBool,
}

/// The two operations take the same fields through builders that share no trait.
macro_rules! request {
    ($builder:expr, $model:expr, $parts:expr) => {{
        let Parts { system, messages, tools, inference, output } = $parts;
        $builder
            .model_id($model)
            .set_system(Some(system))
            .set_messages(Some(messages))
            .tool_config(tools)
            .inference_config(inference)
            .set_output_config(output)
    }};
}

impl Converse {
    pub(super) fn new(client: Client, id: &str, settings: &Models) -> Self {
        let encoder = Encoder::new(id, settings);
        Self { client, id: id.to_owned(), encoder, streams: AtomicBool::new(true) }
    }

    async fn ask(
        &self,
        request: &ModelRequest,
        messages: &[Message],
        progress: Progress<'_>,
    ) -> Result<ModelResponse, Failure> {
        let parts = || {
            let parts = self.encoder.encode(request, messages);
            parts.map_err(|_| Failure::Refused("it could not be encoded".into()))
        };
        if !reply::worth_streaming(request) || !self.streams.load(Ordering::Relaxed) {
            return self.whole(parts()?).await;
        }
        match self.streamed(parts()?, progress).await {
            // Streaming has a permission of its own, and not every model or gateway offers it.
            Err(Failure::Setup(cause)) => {
                let response = self.whole(parts()?).await?;
                tracing::warn!(model = self.id, cause, "cannot stream, so replies arrive whole");
                self.streams.store(false, Ordering::Relaxed);
                Ok(response)
            }
            outcome => outcome,
        }
    }

    async fn whole(&self, parts: Parts) -> Result<ModelResponse, Failure> {
        let output = Box::pin(request!(self.client.converse(), &self.id, parts).send()).await;
        Ok(response::decode(&self.id, output.map_err(|error| Failure::of_call(&error))?))
    }

    async fn streamed(
        &self,
        parts: Parts,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, Failure> {
        let call = request!(self.client.converse_stream(), &self.id, parts);
        let check = ExpectStream::default();
        let output = Box::pin(call.customize().interceptor(check.clone()).send()).await;
        if check.got_json() {
            return Err(Failure::Setup("the endpoint answered without a stream".into()));
        }
        let mut events = output.map_err(|error| Failure::of_call(&error))?.stream;
        let mut assembly = Assembly::default();
        let failure = loop {
            match events.recv().await {
                Ok(Some(event)) => {
                    if assembly.add(event) {
                        progress(&assembly.draft());
                    }
                    if assembly.is_oversized() {
                        return Err(Failure::Refused("the reply has no end".into()));
                    }
                }
                Ok(None) => {
                    break Failure::Transient("the stream ended without messageStop".into());
                }
                Err(error) => break Failure::of(&error, None),
            }
        };
        assembly.finish(&self.id).ok_or(failure)
    }
}

#[async_trait]
impl Model for Converse {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let mut outcome = self.ask(request, &request.messages_for(&self.id), progress).await;
        if matches!(outcome, Err(Failure::StaleReasoning)) {
            tracing::warn!(model = self.id, "signed reasoning was refused, so it is left out");
            // No model has an empty id, so the tool loop is retold as text.
            outcome = self.ask(request, &request.messages_for(""), progress).await;
        }
        outcome.map_err(|failure| failure.for_model(&self.id))
    }
}
