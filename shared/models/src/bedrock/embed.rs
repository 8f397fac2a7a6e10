//! Embeddings from Cohere and Titan models, through InvokeModel.

use std::time::Duration;

use async_trait::async_trait;
use aws_sdk_bedrockruntime::Client;
use aws_smithy_types::Blob;
use aws_types::SdkConfig;
use frontdesk_core::ports::{Embedder, TextKind, Unavailable};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Deserialize;
use serde_json::{Value, json};

use super::failure::Failure;
use super::retrying_client;
use crate::provider::SetupError;

/// What Cohere v3 always returns. The others are asked for the same.
const DIMENSIONS: usize = 1024;
const CALLS_AT_ONCE: usize = 4;

pub struct BedrockEmbedder {
    id: String,
    format: Format,
    /// A user waits for a query, and search can go on by keyword, so it gives up soon.
    queries: Client,
    /// Indexing sends enough to be throttled, and is worth waiting for.
    documents: Client,
}

#[derive(Clone, Copy)]
enum Format {
    CohereV3,
    CohereV4,
    Titan,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Answer {
    Titan { embedding: Vec<f32> },
    Cohere { embeddings: Vec<Vec<f32>> },
    CohereByType { embeddings: ByType },
}

#[derive(Deserialize)]
struct ByType {
    float: Vec<Vec<f32>>,
}

impl BedrockEmbedder {
    pub fn new(sdk: &SdkConfig, model: &str) -> Result<Self, SetupError> {
        let format = Format::of(model).ok_or_else(|| SetupError::UnknownEmbedding(model.into()))?;
        sdk.region().ok_or(SetupError::NoRegion)?;
        Ok(Self {
            id: model.to_owned(),
            format,
            queries: retrying_client(sdk, 3, Duration::from_secs(5)),
            documents: retrying_client(sdk, 7, Duration::from_secs(90)),
        })
    }

    async fn call(&self, texts: &[String], kind: TextKind) -> Result<Vec<Vec<f32>>, Unavailable> {
        let client = if kind == TextKind::Query { &self.queries } else { &self.documents };
        let call = client
            .invoke_model()
            .model_id(&self.id)
            .content_type("application/json")
            .accept("application/json")
            .body(Blob::new(self.format.body(texts, kind).to_string()));
        let output = Box::pin(call.send())
            .await
            .map_err(|error| Failure::of_call(&error).reported("embeddings", &self.id))?;
        let vectors = match serde_json::from_slice(output.body.as_ref()) {
            Ok(Answer::Titan { embedding }) => vec![embedding],
            Ok(Answer::Cohere { embeddings }) => embeddings,
            Ok(Answer::CohereByType { embeddings }) => embeddings.float,
            Err(_) => Vec::new(),
        };
        let vectors: Option<Vec<_>> = vectors.into_iter().map(unit_length).collect();
        vectors.filter(|vectors| vectors.len() == texts.len()).ok_or_else(|| {
            Unavailable(format!("{} did not return a vector for each text", self.id))
        })
    }
}

#[async_trait]
impl Embedder for BedrockEmbedder {
    fn id(&self) -> &str {
        &self.id
    }

    async fn embed(&self, texts: &[String], kind: TextKind) -> Result<Vec<Vec<f32>>, Unavailable> {
        let batches = texts.chunks(self.format.texts_per_call());
        let calls: Vec<_> = batches.map(|batch| self.call(batch, kind)).collect();
        stream::iter(calls).buffered(CALLS_AT_ONCE).try_concat().await
    }
}

impl Format {
    fn of(model: &str) -> Option<Self> {
        [
            ("cohere.embed-multilingual-v3", Self::CohereV3),
            ("cohere.embed-english-v3", Self::CohereV3),
            ("cohere.embed-v4", Self::CohereV4),
            ("amazon.titan-embed-text-v2", Self::Titan),
        ]
        .into_iter()
        .find_map(|(name, format)| model.contains(name).then_some(format))
    }

    fn texts_per_call(self) -> usize {
        match self {
            Self::CohereV3 | Self::CohereV4 => 96,
            Self::Titan => 1,
        }
    }

    fn body(self, texts: &[String], kind: TextKind) -> Value {
        // Cohere v3 counts characters. The others count tokens, and 8,000 bytes fit any of them.
        let fit = |text: &String| {
            let end = match self {
                Self::CohereV3 => text.char_indices().nth(2048).map_or(text.len(), |(at, _)| at),
                Self::CohereV4 | Self::Titan => text.floor_char_boundary(8000),
            };
            // An empty text would fail its whole batch.
            if text.trim().is_empty() { ".".to_owned() } else { text[..end].to_owned() }
        };
        let texts: Vec<String> = texts.iter().map(fit).collect();
        let kind = if kind == TextKind::Query { "search_query" } else { "search_document" };
        match self {
            Self::CohereV3 => json!({"texts": texts, "input_type": kind, "truncate": "END"}),
            Self::CohereV4 => {
                json!({"texts": texts, "input_type": kind, "output_dimension": DIMENSIONS})
            }
            Self::Titan => json!({"inputText": texts.concat(), "dimensions": DIMENSIONS}),
        }
    }
}

fn unit_length(mut vector: Vec<f32>) -> Option<Vec<f32>> {
    let length = vector.iter().map(|x| x * x).sum::<f32>().sqrt();
    vector.iter_mut().for_each(|x| *x /= length);
    length.is_normal().then_some(vector)
}
