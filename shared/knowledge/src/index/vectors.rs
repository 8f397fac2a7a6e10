//! The passages' embeddings, at one byte for each dimension, and their comparison with a query.

use frontdesk_core::ports::Unavailable;
use serde::{Deserialize, Serialize};

/// Identifies a text that was embedded.
pub(super) type Key = [u8; 16];

#[derive(Serialize, Deserialize)]
pub(super) struct Vector {
    /// What the signed bytes are multiplied by to give the values.
    scale: f32,
    #[serde(with = "serde_bytes")]
    values: Vec<u8>,
}

impl Vector {
    pub(super) fn new(values: &[f32]) -> Self {
        let scale = values.iter().fold(f32::EPSILON, |most, v| most.max(v.abs())) / 127.0;
        Self { scale, values: values.iter().map(|v| (v / scale).round() as i8 as u8).collect() }
    }
}

/// One or more vectors for each passage, end to end so that a search reads memory in order.
#[derive(Serialize, Deserialize)]
pub(crate) struct Vectors {
    model: String,
    dimensions: usize,
    passages: usize,
    rows: Vec<Row>,
    #[serde(with = "serde_bytes")]
    values: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Row {
    key: Key,
    passage: usize,
    scale: f32,
}

impl Vectors {
    pub(super) fn new(model: &str, passages: usize) -> Self {
        Self {
            model: model.to_owned(),
            dimensions: 0,
            passages,
            rows: Vec::new(),
            values: Vec::new(),
        }
    }

    pub(super) fn push(
        &mut self,
        passage: usize,
        key: Key,
        vector: &Vector,
    ) -> Result<(), Unavailable> {
        if self.rows.is_empty() {
            self.dimensions = vector.values.len();
        }
        self.check(vector.values.len())?;
        self.rows.push(Row { key, passage, scale: vector.scale });
        self.values.extend_from_slice(&vector.values);
        Ok(())
    }

    pub(crate) fn model(&self) -> &str {
        &self.model
    }

    /// For each passage, the cosine between the query and the nearest of its vectors.
    pub(crate) fn cosines(&self, query: &[f32]) -> Result<Vec<f32>, Unavailable> {
        self.check(query.len())?;
        let query = Vector::new(query);
        let widened: Vec<i16> = query.values.iter().map(|value| i16::from(*value as i8)).collect();
        let mut cosines = vec![-1.0f32; self.passages];
        for (row, values) in self.rows() {
            let cosine = dot(values, &widened) as f32 * row.scale * query.scale;
            cosines[row.passage] = cosines[row.passage].max(cosine);
        }
        Ok(cosines)
    }

    pub(super) fn by_key(&self) -> impl Iterator<Item = (Key, Vector)> {
        self.rows()
            .map(|(row, values)| (row.key, Vector { scale: row.scale, values: values.to_vec() }))
    }

    fn rows(&self) -> impl Iterator<Item = (&Row, &[u8])> {
        self.rows.iter().zip(self.values.chunks_exact(self.dimensions.max(1)))
    }

    fn check(&self, length: usize) -> Result<(), Unavailable> {
        let Self { model, dimensions, .. } = self;
        if length == *dimensions && length > 0 {
            return Ok(());
        }
        Err(Unavailable(format!("{model} returned a vector of length {length}, not {dimensions}")))
    }
}

fn dot(row: &[u8], query: &[i16]) -> i32 {
    row.iter().zip(query).map(|(a, b)| i32::from(*a as i8) * i32::from(*b)).sum()
}
