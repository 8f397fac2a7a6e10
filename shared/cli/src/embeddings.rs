//! The chosen embedding model, and the slow work that readies search and routing to use it.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use aws_config::SdkConfig;
use frontdesk_core::config::Config;
use frontdesk_core::ports::Embedder;
use frontdesk_embeddings::LocalEmbedder;
use frontdesk_knowledge::Library;
use frontdesk_models::BedrockEmbedder;
use frontdesk_offline::Offline;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::arguments::EmbeddingSource;
use crate::cache;
use crate::console::note;

#[derive(Clone)]
pub(crate) enum Embeddings {
    Local(LocalEmbedder),
    Bedrock(Arc<BedrockEmbedder>),
    None,
}

impl Embeddings {
    /// Returns at once: the local model downloads and loads on its own thread.
    pub(crate) fn start(
        source: EmbeddingSource,
        config: &Config,
        aws: Option<&SdkConfig>,
    ) -> Result<Self> {
        Ok(match source {
            EmbeddingSource::Local => Self::Local(LocalEmbedder::start()),
            EmbeddingSource::Bedrock => {
                let aws = aws.context("Bedrock embeddings need the AWS configuration")?;
                Self::Bedrock(Arc::new(BedrockEmbedder::new(aws, &config.models.embedding)?))
            }
            EmbeddingSource::None => Self::None,
        })
    }

    pub(crate) fn embedder(&self) -> Option<Arc<dyn Embedder>> {
        match self {
            Self::Local(local) => Some(Arc::new(local.clone())),
            Self::Bedrock(bedrock) => Some(bedrock.clone()),
            Self::None => None,
        }
    }

    /// Embeds the passages that changed since the last run on this folder.
    pub(crate) async fn embed_documents(
        &self,
        library: &Library,
        docs: Option<&Path>,
    ) -> Result<()> {
        let Some(embedder) = self.ready().await? else { return Ok(()) };
        let style = ProgressStyle::with_template("Embedding passages {wide_bar} {pos}/{len}")?;
        let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
        let progress = |done: usize, total: usize| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        };
        match cache::vectors(docs, embedder.id()) {
            Some(file) => library.embed_cached(&file, progress).await?,
            None => library.embed(None, progress).await?,
        };
        Ok(())
    }

    /// Teaches the offline model to route by meaning.
    pub(crate) async fn train_router(&self, offline: &Offline) -> Result<()> {
        self.ready().await?;
        Ok(offline.prepare(cache::folder().as_deref()).await?)
    }

    async fn ready(&self) -> Result<Option<Arc<dyn Embedder>>> {
        if let Self::Local(local) = self {
            local.ready().await?;
        }
        Ok(self.embedder())
    }
}

/// The desk works without embeddings, so their failure is said and survived.
pub(crate) fn or_by_keyword(readied: Result<()>) {
    if let Err(cause) = readied {
        note(format_args!(
            "warning: embeddings are unavailable, so going on by keyword: {cause:#}"
        ));
    }
}
