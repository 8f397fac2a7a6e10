//! The keyword classifier of reports, as it was trained from `assets/concerns`. Any function may need
//! it, and a cold start has no time to learn from so many examples.

use super::keywords::Keywords;
use super::linear::Linear;
use crate::text::Cue;

/// For each feature, its fingerprint and then a signed byte for each class.
const WEIGHTS: &[u8] = include_bytes!("../../assets/concerns/weights.bin");
const CLASSES: usize = 4;
/// What one step of such a byte stands for.
const UNIT: f32 = 1.0 / 24.0;

/// The cues that say whether a text reports something.
const TELLING: [Cue; 9] = {
    use Cue::*;
    [Conduct, Topic, Sensitive, Emergency, Victim, Rules, Fault, Room, Ticket]
};

pub(super) fn concerns() -> Keywords {
    read(WEIGHTS)
}

fn read(bytes: &[u8]) -> Keywords {
    let (rows, _) = bytes.as_chunks::<{ 4 + CLASSES }>();
    let indices = rows.iter().map(|[a, b, c, d, ..]| u32::from_le_bytes([*a, *b, *c, *d])).zip(0..);
    let weights =
        rows.iter().flat_map(|row| &row[4..]).map(|it| f32::from(it.cast_signed()) * UNIT);
    let model = Linear { classes: CLASSES, weights: weights.collect() };
    Keywords { indices: indices.collect(), model, telling: &TELLING }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use frontdesk_core::language::fold;

    use super::super::NONE;
    use super::super::examples::{Example, ExampleSet};
    use super::super::linear::Training;
    use super::*;
    use crate::text::Text;

    fn train(set: &ExampleSet) -> Vec<u8> {
        let examples = set.examples();
        let harmless = set.classes().position(|class| class == NONE).unwrap();
        // Vietnamese is learnt without its diacritics too.
        let bare =
            examples.iter().filter(|it| !it.text.is_ascii()).map(|it| (fold(it.text), it.class));
        // Scraps of harmless messages teach that little evidence means no report.
        let scraps =
            examples.iter().filter(|it| it.class == harmless).enumerate().flat_map(|(n, it)| {
                let words: Vec<&str> = it.text.split(' ').collect();
                Vec::from_iter(
                    words.chunks(2 + n % 5).take(2).map(|scrap| (scrap.join(" "), harmless)),
                )
            });
        let more: Vec<_> = bare.chain(scraps).collect();
        let more = more.iter().map(|(text, class)| Example { text, class: *class, repeats: 1 });
        let all: Vec<_> = examples.into_iter().chain(more).collect();
        let training = Training { epochs: 12, rate: 0.15, dropout: 0.1 };
        let Keywords { indices, model, .. } =
            Keywords::learn_from(&all, CLASSES, &TELLING, &training);
        let rows = BTreeMap::from_iter(indices).into_iter().filter_map(|(fingerprint, index)| {
            let steps = model.weights[index * CLASSES..][..CLASSES]
                .iter()
                .map(|it| (it / UNIT).round() as i8);
            let matters = steps.clone().any(|it| it != 0);
            matters
                .then(|| fingerprint.to_le_bytes().into_iter().chain(steps.map(i8::cast_unsigned)))
        });
        rows.flatten().collect()
    }

    /// By their scores, since arithmetic differs a little between machines.
    #[test]
    fn the_weights_are_current() {
        let set = ExampleSet::of_concerns();
        let fresh = train(&set);
        if std::env::var_os("RETRAIN").is_some() {
            let file = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/concerns/weights.bin");
            return std::fs::write(file, fresh).unwrap();
        }
        let (stored, fresh) = (concerns(), read(&fresh));
        for text in set.examples().iter().step_by(10).map(|it| Text::new(it.text)) {
            let mut pairs = stored.scores(&text).into_iter().zip(fresh.scores(&text));
            assert!(pairs.all(|(a, b)| (a - b).abs() < 0.2), "run this test with RETRAIN=1");
        }
    }
}
