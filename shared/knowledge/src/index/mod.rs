//! The passages of all documents, with what is needed to search them.

mod embedding;
mod file;
mod keywords;
mod vectors;

use std::sync::Arc;

use frontdesk_core::language::{fold, words};
use serde::{Deserialize, Serialize};

pub(crate) use self::embedding::Known;
pub use self::file::IndexError;
pub(crate) use self::keywords::Keywords;
pub(crate) use self::vectors::Vectors;
use crate::document::{Document, Excerpt, HEADING_SEPARATOR};
use crate::markup::searchable;
use crate::terms::Vocabulary;

const SIGNATURE: &file::Signature = b"FDINDEX\n";

/// Never changes once built, and is cheap to clone.
#[derive(Clone, Serialize, Deserialize)]
pub struct Index {
    pub(crate) entries: Arc<[Entry]>,
    pub(crate) keywords: Arc<Keywords>,
    pub(crate) vectors: Option<Arc<Vectors>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    pub source: String,
    pub excerpt: Excerpt,
}

impl Entry {
    /// What the passage is about: its headings, after the file's name where that adds to them.
    pub(crate) fn topic(&self) -> String {
        let file = self.source.rsplit('/').next().unwrap_or_default();
        let name = file.rsplit_once('.').map_or(file, |(stem, _)| stem).replace(['-', '_'], " ");
        let heading = &self.excerpt.heading;
        let folded = fold(heading);
        let is_number = !name.contains(char::is_alphabetic);
        if is_number || words(&fold(&name)).any(|word| words(&folded).any(|known| known == word)) {
            heading.clone()
        } else if heading.is_empty() {
            name
        } else {
            format!("{name}{HEADING_SEPARATOR}{heading}")
        }
    }
}

impl Index {
    /// An index for keyword search. [`Library::embed`](crate::Library::embed) adds the vectors.
    pub fn build(documents: &[Document]) -> Self {
        let entries: Arc<[Entry]> = documents
            .iter()
            .flat_map(|Document { source, excerpts }| {
                excerpts.iter().map(|e| Entry { source: source.clone(), excerpt: e.clone() })
            })
            .collect();
        let topics: Vec<String> = entries.iter().map(Entry::topic).collect();
        let texts: Vec<String> = entries.iter().map(|it| searchable(&it.excerpt.text)).collect();
        let mut vocabulary = Vocabulary::default();
        let keywords = Keywords::build(texts.iter().zip(&topics).map(|(text, topic)| {
            let headings =
                topic.split(HEADING_SEPARATOR).map(|name| vocabulary.terms(name)).collect();
            (headings, vocabulary.terms(text))
        }));
        Self { keywords: Arc::new(keywords), entries: Arc::clone(&entries), vectors: None }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        file::seal(SIGNATURE, self)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, IndexError> {
        file::open(SIGNATURE, bytes)
    }

    /// The number of passages.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The model that made the vectors, if there are any.
    pub fn embedder_id(&self) -> Option<&str> {
        self.vectors.as_deref().map(Vectors::model)
    }
}

impl std::fmt::Debug for Index {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut summary = f.debug_struct("Index");
        summary.field("passages", &self.len()).field("embedder", &self.embedder_id()).finish()
    }
}
