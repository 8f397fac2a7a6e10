//! `paraphrase-multilingual-MiniLM-L12-v2` behind the engine's `Embedder` port. It is a crate of
//! its own so that no Lambda links `candle`.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod hub;
mod model;

use std::path::PathBuf;
use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::ports::{Embedder, TextKind, Unavailable};
use tokio::sync::watch;

use crate::hub::Hub;
use crate::model::Model;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LoadError {
    #[error("the embedding model is not in {}, and HF_HUB_OFFLINE forbids downloading it", .0.display())]
    Offline(PathBuf),
    #[error("cannot download the embedding model from {url}: {reason}")]
    Download { url: String, reason: String },
    #[error("cannot keep the embedding model in {}: {reason}; set HF_HOME to another folder", folder.display())]
    Cache { folder: PathBuf, reason: String },
    #[error("cannot load the embedding model: {reason}; delete {} to download it again", folder.display())]
    Damaged { folder: PathBuf, reason: String },
    #[error("loading the embedding model stopped unexpectedly")]
    Interrupted,
}

/// Usable at once, and fails each call until the model has loaded. Clones share the model.
#[derive(Clone)]
pub struct LocalEmbedder {
    loaded: watch::Receiver<Option<Result<Arc<Model>, LoadError>>>,
}

impl LocalEmbedder {
    /// Starts to load the model, after downloading it if it is not in the Hugging Face cache.
    pub fn start() -> Self {
        Self::start_from(Hub::from_variables(|name| std::env::var(name).ok()))
    }

    /// Not a blocking task, because the runtime would wait for a download before it shut down.
    fn start_from(hub: Hub) -> Self {
        let (sender, loaded) = watch::channel(None);
        std::thread::spawn(move || {
            let model = hub.fetch(&model::SNAPSHOT).and_then(|folder| Model::load(&folder));
            sender.send_replace(Some(model.map(Arc::new)));
        });
        Self { loaded }
    }

    /// Waits until the model has loaded, or has failed to.
    pub async fn ready(&self) -> Result<(), LoadError> {
        let mut loaded = self.loaded.clone();
        let outcome = loaded.wait_for(Option::is_some).await.ok().and_then(|state| state.clone());
        outcome.unwrap_or(Err(LoadError::Interrupted)).map(drop)
    }
}

#[async_trait]
impl Embedder for LocalEmbedder {
    fn id(&self) -> &str {
        model::SNAPSHOT.repository
    }

    async fn embed(&self, texts: &[String], _: TextKind) -> Result<Vec<Vec<f32>>, Unavailable> {
        let model = match self.loaded.borrow().clone() {
            Some(Ok(model)) => model,
            Some(Err(error)) => return Err(Unavailable(error.to_string())),
            None => return Err(Unavailable("the embedding model is still loading".to_owned())),
        };
        let texts = texts.to_vec();
        let outcome = tokio::task::spawn_blocking(move || model.embed(&texts)).await;
        let vectors = outcome.map_err(Into::into).and_then(|vectors| vectors);
        vectors.map_err(|error| Unavailable(format!("the embedding model failed: {error}")))
    }
}

#[cfg(test)]
mod tests;
