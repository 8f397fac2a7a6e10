//! The passages' embeddings, at one byte for each dimension.

use std::collections::{HashMap, HashSet};

use frontdesk_core::ports::{Embedder, TextKind, Unavailable};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Entry;

/// Small enough for steady progress, and within what one call to Bedrock takes.
const BATCH: usize = 32;

/// Identifies a text that was embedded.
type Key = [u8; 16];

#[derive(Serialize, Deserialize)]
pub(crate) struct Vectors {
    model: String,
    dimensions: usize,
    keys: Vec<Key>,
    /// What each vector's bytes are multiplied by to give its values.
    scales: Vec<f32>,
    #[serde(with = "serde_bytes")]
    values: Vec<u8>,
}

struct Quantized {
    scale: f32,
    values: Vec<u8>,
}

impl Quantized {
    fn new(vector: &[f32]) -> Self {
        let scale = vector.iter().fold(f32::MIN_POSITIVE, |most, v| most.max(v.abs())) / 127.0;
        Self { scale, values: vector.iter().map(|v| (v / scale).round() as i8 as u8).collect() }
    }
}

impl Vectors {
    /// Also returns how many texts were sent to the embedder: those that `previous` lacks.
    pub(crate) async fn embed(
        entries: &[Entry],
        embedder: &dyn Embedder,
        previous: Option<&Self>,
        progress: &(dyn Fn(usize, usize) + Send + Sync),
    ) -> Result<(Self, usize), Unavailable> {
        let texts: Vec<String> =
            entries.iter().map(|e| format!("{}\n{}", e.topic(), e.excerpt.text)).collect();
        let keys: Vec<Key> = texts.iter().map(|text| key(text)).collect();
        let previous = previous.filter(|previous| previous.model == embedder.id());
        let mut known: HashMap<Key, Quantized> = previous.into_iter().flat_map(Self::all).collect();
        let mut asked = HashSet::new();
        let missing: Vec<String> = (texts.into_iter().zip(&keys))
            .filter_map(|(text, key)| {
                (!known.contains_key(key) && asked.insert(key)).then_some(text)
            })
            .collect();
        for (n, batch) in missing.chunks(BATCH).enumerate() {
            progress(n * BATCH, missing.len());
            let vectors = embedder.embed(batch, TextKind::Document).await?;
            known.extend(batch.iter().zip(vectors).map(|(t, v)| (key(t), Quantized::new(&v))));
        }
        progress(missing.len(), missing.len());

        let dimensions = keys.first().and_then(|key| known.get(key)).map_or(0, |v| v.values.len());
        let (mut scales, mut values) = (Vec::new(), Vec::new());
        for key in &keys {
            let vector = known.get(key).filter(|v| v.values.len() == dimensions && dimensions > 0);
            let vector = vector.ok_or_else(|| misshapen(embedder.id()))?;
            scales.push(vector.scale);
            values.extend_from_slice(&vector.values);
        }
        let model = embedder.id().to_owned();
        Ok((Self { model, dimensions, keys, scales, values }, missing.len()))
    }

    pub(crate) fn model(&self) -> &str {
        &self.model
    }

    /// The cosine between the query and each passage.
    pub(crate) fn similarities(&self, query: &[f32]) -> Result<Vec<f32>, Unavailable> {
        if query.len() != self.dimensions {
            return Err(misshapen(&self.model));
        }
        let query = Quantized::new(query);
        let rows = self.values.chunks_exact(self.dimensions.max(1)).zip(&self.scales);
        Ok(rows.map(|(row, scale)| dot(row, &query.values) as f32 * scale * query.scale).collect())
    }

    fn all(&self) -> impl Iterator<Item = (Key, Quantized)> {
        let rows = self.values.chunks_exact(self.dimensions.max(1)).zip(&self.scales);
        self.keys
            .iter()
            .copied()
            .zip(rows.map(|(row, &scale)| Quantized { scale, values: row.to_vec() }))
    }
}

fn dot(a: &[u8], b: &[u8]) -> i32 {
    a.iter().zip(b).map(|(a, b)| i32::from(*a as i8) * i32::from(*b as i8)).sum()
}

fn key(text: &str) -> Key {
    let digest = Sha256::digest(text);
    std::array::from_fn(|n| digest[n])
}

fn misshapen(model: &str) -> Unavailable {
    Unavailable(format!("{model} returned vectors of the wrong number or length"))
}
