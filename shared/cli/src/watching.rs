//! Keeps the local desk's search up with its documents folder.

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use anyhow::Result;
use async_trait::async_trait;
use frontdesk_core::ports::{Found, Knowledge, Scope, Unavailable};
use frontdesk_knowledge::Library;
use tokio::task::{JoinHandle, spawn_blocking};

use crate::console::note;
use crate::documents::Documents;
use crate::embeddings::{Embeddings, or_by_keyword};

/// Looking works on network drives and in containers too, where no event tells of a change.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// The library of the documents as they last were.
pub(crate) struct Latest(RwLock<Arc<Library>>);

impl Latest {
    pub(crate) fn new(library: Arc<Library>) -> Self {
        Self(RwLock::new(library))
    }

    /// A changed page is searched at once, by keyword until its new sentences are embedded.
    pub(crate) async fn follow(
        self: Arc<Self>,
        mut documents: Documents,
        embeddings: Embeddings,
        folder: PathBuf,
    ) -> Result<Infallible> {
        let mut embedding: Option<JoinHandle<()>> = None;
        loop {
            tokio::time::sleep(LOOK_EVERY).await;
            let looked = spawn_blocking(move || (documents.index_if_changed(), documents)).await?;
            documents = looked.1;
            let index = match looked.0 {
                None => continue,
                Some(Ok(index)) => index,
                Some(Err(cause)) => {
                    note(format_args!("warning: {cause:#}"));
                    continue;
                }
            };
            tracing::info!(passages = index.len(), "the documents have changed, and are indexed");
            let library = Arc::new(Library::new(index, embeddings.embedder())?);
            *self.0.write().unwrap_or_else(PoisonError::into_inner) = Arc::clone(&library);
            let (embeddings, folder) = (embeddings.clone(), folder.clone());
            let embed = async move {
                or_by_keyword(embeddings.embed_documents(&library, Some(&folder)).await);
            };
            embedding.replace(tokio::spawn(embed)).inspect(JoinHandle::abort);
        }
    }
}

#[async_trait]
impl Knowledge for Latest {
    async fn search(
        &self,
        query: &str,
        scope: &Scope<'_>,
        limit: usize,
    ) -> Result<Found, Unavailable> {
        let library = Arc::clone(&self.0.read().unwrap_or_else(PoisonError::into_inner));
        library.search(query, scope, limit).await
    }
}
