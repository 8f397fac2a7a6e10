//! Where answers come from: the company's documents, and the web.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::Unavailable;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Passage {
    /// The file's path within the documents folder, with `/` between its parts.
    pub source: String,
    /// The headings above the passage, or its page.
    pub heading: String,
    /// Plain text, but for tables and links, which are in Markdown.
    pub text: String,
    /// From 0 to 1.
    pub score: f32,
    /// The chance that it answers the question, and is not merely near its subject.
    pub fit: f32,
    /// If the question is about some rows of a table: the lines of the others, counted from 0.
    pub other_rows: Vec<usize>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Found {
    /// Best first. Empty when nothing is relevant.
    pub passages: Vec<Passage>,
    /// Embeddings are configured but were not available for this search.
    pub keyword_only: bool,
}

/// Which documents a search is of. By default, all.
#[derive(Debug, Clone, Default)]
pub struct Scope<'a> {
    /// Only passages from below this path are returned.
    pub folder: Option<&'a str>,
    /// These folders have no bearing on the result, as if they did not exist.
    pub closed: Vec<&'a str>,
    /// Searched together with the documents.
    pub articles: &'a [ArticleText],
}

/// What staff have written on the desk, and is in no published index.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ArticleText {
    pub source: String,
    pub title: String,
    /// An employee's own words, which find it and are shown to no one.
    pub question: Option<String>,
    pub text: String,
}

#[async_trait]
pub trait Knowledge: Send + Sync {
    async fn search(
        &self,
        query: &str,
        scope: &Scope<'_>,
        limit: usize,
    ) -> Result<Found, Unavailable>;
}

/// Some embedding models treat questions and documents differently.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TextKind {
    Query,
    Document,
}

#[async_trait]
pub trait Embedder: Send + Sync {
    /// Names the vector space. Vectors from different ids must never be compared.
    fn id(&self) -> &str;

    /// One unit-length vector for each text. Fails at once while the model is not ready.
    async fn embed(&self, texts: &[String], kind: TextKind) -> Result<Vec<Vec<f32>>, Unavailable>;
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct WebResult {
    pub title: String,
    /// Always `http` or `https`.
    pub url: String,
    pub text: String,
}

#[async_trait]
pub trait WebSearch: Send + Sync {
    async fn search(&self, query: &str) -> Result<Vec<WebResult>, Unavailable>;
}
