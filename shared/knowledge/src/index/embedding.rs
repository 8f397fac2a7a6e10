//! Embeds an index's passages, asking the model only for texts that it has not seen before.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

use frontdesk_core::ports::{Embedder, TextKind, Unavailable};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use super::vectors::{Key, Vector, Vectors};
use super::{Entry, file};
use crate::document::sentences;
use crate::markup::searchable;

/// Up to this many passages, each sentence has a vector, which finds a fact that a whole passage's
/// vector blurs. That is several vectors a passage, so a larger index makes do with one.
const SENTENCE_LEVEL_PASSAGES: usize = 10_000;
/// A shorter sentence means little alone, and is embedded with the next.
const SENTENCE_CHARS: usize = 60;
/// What one call to Bedrock takes.
const BATCH: usize = 96;
/// An interrupted run keeps its work up to the last of this many saves.
const CHECKPOINTS: usize = 20;
const SIGNATURE: &file::Signature = b"FDCACHE\n";

/// Vectors from earlier runs, by their text's hash.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Known {
    model: String,
    vectors: HashMap<Key, Vector>,
}

impl Known {
    pub(crate) fn from_index(vectors: &Vectors) -> Self {
        Self { model: vectors.model().to_owned(), vectors: vectors.by_key().collect() }
    }

    /// A file that is missing or damaged only costs time.
    pub(crate) fn from_file(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap_or_default();
        file::open(SIGNATURE, &bytes).unwrap_or_default()
    }

    /// Also returns the number of texts that were new. Keeps them in `cache` as it goes.
    pub(crate) async fn embed(
        mut self,
        entries: &[Entry],
        embedder: &dyn Embedder,
        cache: Option<&Path>,
        progress: &(dyn Fn(usize, usize) + Send + Sync),
    ) -> Result<(Vectors, usize), Unavailable> {
        if self.model != embedder.id() {
            self = Self { model: embedder.id().to_owned(), vectors: HashMap::new() };
        }
        let (mut rows, mut wanted, mut missing) = (Vec::new(), HashSet::new(), Vec::new());
        for (passage, entry) in entries.iter().enumerate() {
            for text in texts(entry, entries.len() <= SENTENCE_LEVEL_PASSAGES) {
                let key = key(&text);
                rows.push((passage, key));
                if wanted.insert(key) && !self.vectors.contains_key(&key) {
                    missing.push(text);
                }
            }
        }
        self.vectors.retain(|key, _| wanted.contains(key));

        let batches = missing.len().div_ceil(BATCH);
        for (n, batch) in missing.chunks(BATCH).enumerate() {
            progress(n * BATCH, missing.len());
            let outcome = self.learn(batch, embedder).await;
            let due =
                outcome.is_err() || (batches - n - 1).is_multiple_of(batches.div_ceil(CHECKPOINTS));
            if let Some(path) = cache.filter(|_| due)
                && let Err(error) = self.save(path)
                && n + 1 == batches
            {
                tracing::warn!(%error, "cannot keep the embeddings in {}", path.display());
            }
            outcome?;
        }
        progress(missing.len(), missing.len());

        let mut vectors = Vectors::new(&self.model, entries.len());
        for (passage, key) in rows {
            vectors.push(passage, key, &self.vectors[&key])?;
        }
        Ok((vectors, missing.len()))
    }

    async fn learn(
        &mut self,
        texts: &[String],
        embedder: &dyn Embedder,
    ) -> Result<(), Unavailable> {
        let vectors = embedder.embed(texts, TextKind::Document).await?;
        if vectors.len() != texts.len() {
            let (model, got, asked) = (&self.model, vectors.len(), texts.len());
            return Err(Unavailable(format!("{model} returned {got} vectors for {asked} texts")));
        }
        self.vectors.extend(texts.iter().zip(vectors).map(|(t, v)| (key(t), Vector::new(&v))));
        Ok(())
    }

    /// Another process may be reading the file, so it is replaced in one step.
    fn save(&self, path: &Path) -> io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let mut draft = NamedTempFile::new_in(folder)?;
        draft.write_all(&file::seal(SIGNATURE, self))?;
        draft.persist(path)?;
        Ok(())
    }
}

/// Each text starts with the passage's topic, which its sentences often take for granted.
fn texts(entry: &Entry, by_sentence: bool) -> Vec<String> {
    let mut parts: Vec<String> = Vec::new();
    for sentence in sentences(&searchable(&entry.excerpt.text)) {
        match parts.last_mut() {
            Some(open) if !by_sentence || open.chars().count() < SENTENCE_CHARS => {
                open.push(' ');
                open.push_str(sentence);
            }
            _ => parts.push(sentence.to_owned()),
        }
    }
    let topic = entry.topic();
    parts.iter().map(|part| format!("{topic}\n{part}")).collect()
}

fn key(text: &str) -> Key {
    let digest = Sha256::digest(text);
    std::array::from_fn(|n| digest[n])
}
