//! The `Knowledge` port over an index. It serves by keyword until, or unless, it has vectors.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use async_trait::async_trait;
use frontdesk_core::ports::{Embedder, Found, Knowledge, TextKind, Unavailable};

use crate::index::{Index, Vectors};
use crate::{cache, search};

pub struct Library {
    /// Without its vectors, which may arrive while searches run.
    index: Index,
    vectors: OnceLock<Arc<Vectors>>,
    embedder: Option<Arc<dyn Embedder>>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the documents were embedded with {indexed}, and cannot be searched with {offered}")]
pub struct WrongEmbedder {
    pub indexed: String,
    pub offered: String,
}

impl Library {
    pub fn new(index: Index, embedder: Option<Arc<dyn Embedder>>) -> Result<Self, WrongEmbedder> {
        if let (Some(indexed), Some(offered)) = (index.embedder_id(), &embedder)
            && indexed != offered.id()
        {
            return Err(WrongEmbedder { indexed: indexed.into(), offered: offered.id().into() });
        }
        Ok(Self { embedder, ..Self::by_keyword(index) })
    }

    pub fn by_keyword(mut index: Index) -> Self {
        let vectors = index.vectors.take().map_or_else(OnceLock::new, OnceLock::from);
        Self { index, vectors, embedder: None }
    }

    /// The index as it is now, with its vectors if they are ready.
    pub fn index(&self) -> Index {
        Index { vectors: self.vectors.get().cloned(), ..self.index.clone() }
    }

    /// Embeds the texts that `previous` does not have, and returns their number. `progress` gets
    /// the number done and the total. Does nothing without an embedder, or a second time.
    pub async fn embed(
        &self,
        previous: Option<&Index>,
        progress: impl Fn(usize, usize) + Send + Sync,
    ) -> Result<usize, Unavailable> {
        let (Some(embedder), None) = (&self.embedder, self.vectors.get()) else { return Ok(0) };
        let previous = previous.and_then(|index| index.vectors.as_deref());
        let (vectors, count) =
            Vectors::embed(&self.index.entries, embedder.as_ref(), previous, &progress).await?;
        self.vectors.get_or_init(|| Arc::new(vectors));
        Ok(count)
    }

    /// As [`embed`](Self::embed), with the previous index kept in a file. A file that is missing,
    /// damaged or cannot be written only costs time.
    pub async fn embed_cached(
        &self,
        file: &Path,
        progress: impl Fn(usize, usize) + Send + Sync,
    ) -> Result<usize, Unavailable> {
        let previous = cache::load(file);
        let count = self.embed(previous.as_ref(), progress).await?;
        // Saving also when documents were removed keeps their text from lingering in the file.
        if self.vectors.get().is_some()
            && (count > 0 || previous.is_none_or(|p| p.len() != self.index.len()))
        {
            cache::save(file, &self.index());
        }
        Ok(count)
    }

    async fn cosines(&self, query: &str) -> Option<Vec<f32>> {
        let (embedder, vectors) = (self.embedder.as_ref()?, self.vectors.get()?);
        let embedded = embedder.embed(&[query.to_owned()], TextKind::Query).await;
        embedded
            .and_then(|mut all| vectors.similarities(&all.pop().unwrap_or_default()))
            .inspect_err(|error| tracing::warn!(%error, "searching by keyword only"))
            .ok()
    }
}

#[async_trait]
impl Knowledge for Library {
    async fn search(
        &self,
        query: &str,
        folder: Option<&str>,
        limit: usize,
    ) -> Result<Found, Unavailable> {
        let cosines = self.cosines(query).await;
        Ok(Found {
            passages: search::search(&self.index, query, cosines.as_deref(), folder, limit),
            keyword_only: self.embedder.is_some() && cosines.is_none(),
        })
    }
}
