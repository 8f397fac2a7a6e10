//! The `Knowledge` port over an index. It serves by keyword until, or unless, it has vectors.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use async_trait::async_trait;
use frontdesk_core::ports::{
    ArticleText, Embedder, Found, Knowledge, Scope, TextKind, Unavailable,
};

use crate::Document;
use crate::index::{Index, Known, Vectors};
use crate::search::{Closeness, Search};

pub struct Library {
    /// Without its vectors, which may arrive while searches run.
    index: Index,
    vectors: OnceLock<Arc<Vectors>>,
    embedder: Option<Arc<dyn Embedder>>,
    /// The articles of the latest search, in a small library of their own.
    articles: Mutex<Option<(Vec<ArticleText>, Arc<Library>)>>,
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
        Self { index, vectors, embedder: None, articles: Mutex::default() }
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
        let vectors = previous.and_then(|index| index.vectors.as_deref());
        self.add_vectors(vectors.map(Known::from_index).unwrap_or_default(), None, &progress).await
    }

    /// As [`embed`](Self::embed), with the vectors kept in a file between runs, also of a run that
    /// fails halfway. The file holds none of the documents' text.
    pub async fn embed_cached(
        &self,
        file: &Path,
        progress: impl Fn(usize, usize) + Send + Sync,
    ) -> Result<usize, Unavailable> {
        self.add_vectors(Known::from_file(file), Some(file), &progress).await
    }

    async fn add_vectors(
        &self,
        known: Known,
        cache: Option<&Path>,
        progress: &(dyn Fn(usize, usize) + Send + Sync),
    ) -> Result<usize, Unavailable> {
        let (Some(embedder), None) = (&self.embedder, self.vectors.get()) else { return Ok(0) };
        let (vectors, new) =
            known.embed(&self.index.entries, embedder.as_ref(), cache, progress).await?;
        self.vectors.get_or_init(|| Arc::new(vectors));
        Ok(new)
    }

    async fn closeness(&self, search: &Search<'_>) -> Option<Closeness<'_>> {
        let (embedder, vectors) = (self.embedder.as_ref()?, self.vectors.get()?);
        let embedded = embedder.embed(&[search.text_to_embed()], TextKind::Query).await;
        let cosines = embedded
            .and_then(|mut all| vectors.cosines(&all.pop().unwrap_or_default()))
            .inspect_err(|error| tracing::warn!(%error, "searching by keyword only"));
        Some(Closeness { model: vectors.model(), cosines: cosines.ok()? })
    }

    async fn search_own(&self, query: &str, scope: &Scope<'_>, limit: usize) -> Found {
        let Some(search) = Search::new(&self.index, query, scope) else { return Found::default() };
        let closeness = self.closeness(&search).await;
        Found {
            keyword_only: self.embedder.is_some() && closeness.is_none(),
            passages: search.finish(closeness.as_ref(), limit),
        }
    }

    /// Built anew when they change, with the vectors of the sentences that have not. It has vectors
    /// only once this library does, or the two would score on different scales.
    async fn library_of(&self, articles: &[ArticleText]) -> Arc<Self> {
        let held = || self.articles.lock().unwrap_or_else(PoisonError::into_inner);
        let last = held().as_ref().map(|(texts, library)| (texts == articles, library.clone()));
        let library = match &last {
            Some((true, library)) => library.clone(),
            _ => {
                let read = |it: &ArticleText| {
                    let heading = format!("{} {}", it.title, it.question.as_deref().unwrap_or(""));
                    Document::from_text(&it.source, &heading, &it.text)
                };
                let index = Index::build(&Vec::from_iter(articles.iter().map(read)));
                Arc::new(Self { embedder: self.embedder.clone(), ..Self::by_keyword(index) })
            }
        };
        if self.vectors.get().is_some()
            && let Err(error) =
                library.embed(last.map(|(_, last)| last.index()).as_ref(), |_, _| {}).await
        {
            tracing::warn!(%error, "the articles are searched by keyword only");
        }
        held().take_if(|(_, held)| !Arc::ptr_eq(held, &library));
        held().get_or_insert_with(|| (articles.to_vec(), library.clone()));
        library
    }
}

#[async_trait]
impl Knowledge for Library {
    async fn search(
        &self,
        query: &str,
        scope: &Scope<'_>,
        limit: usize,
    ) -> Result<Found, Unavailable> {
        let mut found = self.search_own(query, scope, limit).await;
        if !scope.articles.is_empty() {
            let mut written =
                self.library_of(scope.articles).await.search_own(query, scope, limit).await;
            for passage in &mut written.passages {
                let article = scope.articles.iter().find(|it| it.source == passage.source);
                passage.heading = article.map(|it| it.title.clone()).unwrap_or_default();
            }
            found.passages.splice(..0, written.passages);
            found.passages.sort_by(|a, b| b.score.total_cmp(&a.score));
            found.passages.truncate(limit);
        }
        Ok(found)
    }
}
