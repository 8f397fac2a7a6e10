//! The classifier that needs no embeddings: stems, pairs of words, and the fields of vocabulary.

use std::collections::HashMap;

use super::examples::{Example, ExampleSet};
use super::linear::{Features, Linear, Training};
use crate::text::{Cue, Kind, Text, stem};

const TRAINING: Training = Training { epochs: 12, rate: 0.3, dropout: 0.25 };

/// What a long message is about shows at its start.
const LONGEST: usize = 160;
const TYPICAL_FEATURES: f32 = 30.0;

/// The cues that say something about the agent. The rest would only add noise.
const TELLING: [Cue; 18] = {
    use Cue::*;
    [
        Topic, Ticket, Booking, Room, Create, Cancel, Change, Track, Free, Vacant, Fault, Occasion,
        People, Rules, Sensitive, Greeting, Thanks, WhoAreYou,
    ]
};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Feature {
    Always,
    Question,
    Stem(String),
    Pair(String, String),
    Cue(Cue, i16),
    /// Such as a fault and a device, or a verb of booking and a hotel.
    Cues((Cue, i16), (Cue, i16)),
}

impl Feature {
    /// FNV-1a of its name, which is the same in every build.
    fn fingerprint(&self) -> u32 {
        let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        format!("{self:?}").bytes().fold(0x811c_9dc5, mix)
    }
}

pub(super) struct Keywords {
    /// By fingerprint.
    pub(super) indices: HashMap<u32, usize>,
    pub(super) model: Linear,
    pub(super) telling: &'static [Cue],
}

impl Keywords {
    pub(super) fn learn(set: &ExampleSet) -> Self {
        Self::learn_from(&set.examples(), set.classes().len(), &TELLING, &TRAINING)
    }

    pub(super) fn learn_from(
        given: &[Example<'_>],
        classes: usize,
        telling: &'static [Cue],
        training: &Training,
    ) -> Self {
        let mut indices = HashMap::new();
        let mut examples = Vec::new();
        for example in given {
            let indexed =
                features(&Text::new(example.text), telling).into_iter().map(|(feature, value)| {
                    let next = indices.len();
                    (*indices.entry(feature.fingerprint()).or_insert(next), value)
                });
            examples
                .extend(std::iter::repeat_n((indexed.collect(), example.class), example.repeats));
        }
        Self { model: Linear::train(&examples, classes, training), indices, telling }
    }

    pub(super) fn scores(&self, text: &Text) -> Vec<f32> {
        let known = |(feature, value): (Feature, f32)| {
            Some((*self.indices.get(&feature.fingerprint())?, value))
        };
        let features: Features =
            features(text, self.telling).into_iter().filter_map(known).collect();
        // The examples are a line long. A longer text has more words to add up, but is no surer.
        let damping = (TYPICAL_FEATURES / features.len().max(1) as f32).sqrt().min(1.0);
        self.model.scores(&features).into_iter().map(|score| score * damping).collect()
    }
}

fn features(text: &Text, telling: &[Cue]) -> Vec<(Feature, f32)> {
    let length = text.len().min(LONGEST);
    let content = text.content(0..length, &[Cue::Asking, Cue::How]);
    let mut features = vec![(Feature::Always, 0.5)];
    let mut previous = String::new();
    for (i, token) in text.tokens()[..length].iter().enumerate() {
        let word = match token.kind {
            Kind::Word => stem(&token.word),
            Kind::Sign => continue,
            other => format!("{other:?}"),
        };
        let weight = if content.binary_search(&i).is_ok() { 1.0 } else { 0.3 };
        features.push((Feature::Stem(word.clone()), weight));
        features.push((Feature::Pair(previous, word.clone()), 0.5));
        previous = word;
    }
    let telling = text.hits().filter(|hit| hit.start < length && telling.contains(&hit.cue));
    let mut cues: Vec<_> = telling.map(|hit| (hit.cue, hit.value)).collect();
    cues.sort_unstable();
    cues.dedup();
    for (i, cue) in cues.iter().enumerate() {
        features.push((Feature::Cue(cue.0, cue.1), 1.0));
        features.extend(cues[..i].iter().map(|other| (Feature::Cues(*other, *cue), 0.5)));
    }
    features.extend(text.is_question().then_some((Feature::Question, 0.5)));
    features.sort_by(|a, b| a.0.cmp(&b.0));
    features.dedup_by(|a, b| a.0 == b.0);
    features
}
