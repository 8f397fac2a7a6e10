//! The published index behind the knowledge port. It is fetched at the first search.

use std::sync::Arc;

use async_trait::async_trait;
use aws_config::SdkConfig;
use frontdesk_core::ports::{Embedder, Found, Knowledge, Scope, Unavailable};
use frontdesk_knowledge::{Index, Library};
use frontdesk_models::BedrockEmbedder;

use super::{Bundle, INDEX_KEY, Latest};
use crate::Cause;

pub struct PublishedKnowledge(Latest<Library>);

impl PublishedKnowledge {
    pub fn new(bundle: &Bundle, sdk: &SdkConfig) -> Self {
        let sdk = sdk.clone();
        Self(bundle.object(INDEX_KEY, move |bytes| library(bytes, &sdk)))
    }
}

/// Questions are embedded by the model that the index names, so the two cannot fall out of step.
fn library(bytes: &[u8], sdk: &SdkConfig) -> Result<Library, Cause> {
    let index = Index::from_bytes(bytes)?;
    let embedder = index.embedder_id().map(|model| BedrockEmbedder::new(sdk, model)).transpose()?;
    let embedder = embedder.map(|embedder| Arc::new(embedder) as Arc<dyn Embedder>);
    Ok(Library::new(index, embedder)?)
}

#[async_trait]
impl Knowledge for PublishedKnowledge {
    async fn search(
        &self,
        query: &str,
        scope: &Scope<'_>,
        limit: usize,
    ) -> Result<Found, Unavailable> {
        let library = self.0.get().await.map_err(|error| Unavailable(error.to_string()))?;
        library.search(query, scope, limit).await
    }
}
