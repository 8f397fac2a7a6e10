//! The classifier on embeddings, and the file that saves embedding the examples again.

use std::collections::HashMap;
use std::path::Path;
use std::{fs, io};

use frontdesk_core::language::clip;
use frontdesk_core::ports::{Embedder, TextKind, Unavailable};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::examples::{Example, ExampleSet};
use super::linear::{Features, Linear, Training};

const TRAINING: Training = Training { epochs: 12, rate: 1.0, dropout: 0.0 };

/// The cosine of two messages that have nothing in common.
const UNRELATED: f32 = 0.15;
const NEARNESS_WEIGHT: f32 = 16.0;

/// Of a larger set only some are learnt, since the first start waits for their embeddings.
const MOST_EXAMPLES: usize = 2_500;

/// Small enough that a user's search does not wait long behind a batch.
const BATCH: usize = 32;

/// The examples that have been embedded so far. Messages and mail share many.
pub(crate) type Vectors = HashMap<String, Features>;

#[derive(Serialize, Deserialize)]
pub(super) struct Meaning {
    linear: Linear,
    /// The vectors of the examples of each class that has only a company's few.
    few: Vec<(usize, Vec<f32>)>,
}

impl Meaning {
    pub(super) fn scores(&self, vector: &[f32]) -> Vec<f32> {
        self.linear.scores(&features(vector))
    }

    /// A handful of examples cannot outweigh hundreds in training, so nearness to one counts by itself.
    pub(super) fn favour_few(&self, vector: &[f32], scores: &mut [f32]) {
        let mut nearest = vec![UNRELATED; scores.len()];
        for (class, example) in &self.few {
            let cosine: f32 = example.iter().zip(vector).map(|(a, b)| a * b).sum();
            nearest[*class] = nearest[*class].max(cosine);
        }
        scores
            .iter_mut()
            .zip(nearest)
            .for_each(|(score, it)| *score += NEARNESS_WEIGHT * (it - UNRELATED));
    }
}

pub(super) fn opening(text: &str) -> String {
    clip(text, 500)
}

fn features(vector: &[f32]) -> Features {
    // The constant lets a class have a bias.
    [0.3].into_iter().chain(vector.iter().copied()).enumerate().collect()
}

pub(super) async fn learn(
    set: &ExampleSet,
    embedder: &dyn Embedder,
    cache: Option<&Path>,
    known: &mut Vectors,
) -> Result<Meaning, Unavailable> {
    let (examples, classes) = (set.examples(), set.classes().len());
    let step = examples.len().div_ceil(MOST_EXAMPLES).max(1);
    let is_kept = |(n, it): &(usize, Example<'_>)| n % step == 0 || set.has_few_examples(it.class);
    let examples = Vec::from_iter(examples.into_iter().enumerate().filter(is_kept).map(|it| it.1));
    let file = cache.map(|folder| folder.join(file_name(embedder.id(), &examples)));
    let saved = file
        .as_ref()
        .and_then(|file| serde_json::from_slice::<Meaning>(&fs::read(file).ok()?).ok());
    if let Some(saved) = saved.filter(|saved| saved.linear.classes == classes) {
        return Ok(saved);
    }

    let mut texts: Vec<String> = examples.iter().map(|example| opening(example.text)).collect();
    texts.retain(|text| !known.contains_key(text));
    tracing::info!(examples = texts.len(), "embedding the offline model's examples, once");
    // A batch costs as much as its longest text.
    texts.sort_by_key(String::len);
    for batch in texts.chunks(BATCH) {
        let vectors = embedder.embed(batch, TextKind::Query).await?;
        known.extend(batch.iter().cloned().zip(vectors.iter().map(|vector| features(vector))));
    }
    let (mut embedded, mut few) = (Vec::new(), Vec::new());
    for example in &examples {
        let features = known.get(&opening(example.text)).cloned().unwrap_or_default();
        if set.has_few_examples(example.class) {
            few.push((example.class, features.iter().skip(1).map(|(_, value)| *value).collect()));
        }
        embedded.extend(std::iter::repeat_n((features, example.class), example.repeats));
    }
    let training = tokio::task::spawn_blocking(move || {
        let model = Meaning { linear: Linear::train(&embedded, classes, &TRAINING), few };
        if let Some(Err(error)) = file.map(|file| save(&model, &file)) {
            tracing::warn!(%error, "the router could not be cached, so the next start trains it again");
        }
        model
    });
    training.await.map_err(|_| Unavailable("the router's training was interrupted".into()))
}

/// Changes with anything that the result depends on.
fn file_name(embedder: &str, examples: &[Example<'_>]) -> String {
    let Training { epochs, rate, dropout } = TRAINING;
    let mut hash = Sha256::new().chain_update(format!("{embedder} {epochs} {rate} {dropout}\n"));
    for Example { text, class, repeats } in examples {
        hash.update(format!("{class} {repeats} {text}\n"));
    }
    let digest: String = hash.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect();
    format!("router-{digest}.json")
}

/// Another process never reads half a file.
fn save(model: &Meaning, file: &Path) -> io::Result<()> {
    let draft = file.with_extension(std::process::id().to_string());
    fs::create_dir_all(file.parent().unwrap_or(file))?;
    fs::write(&draft, serde_json::to_vec(model)?)?;
    fs::rename(draft, file)
}
