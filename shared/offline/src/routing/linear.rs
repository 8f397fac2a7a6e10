//! Multinomial logistic regression, trained by seeded stochastic gradient descent.

use serde::{Deserialize, Serialize};

/// The index and value of each feature that is present.
pub(crate) type Features = Vec<(usize, f32)>;

pub(super) struct Training {
    pub epochs: u16,
    pub rate: f32,
    /// The share of an example's features that each pass hides, so that no class leans on one word.
    pub dropout: f32,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Linear {
    pub classes: usize,
    /// For each feature, a weight for each class.
    pub weights: Vec<f32>,
}

impl Linear {
    pub(super) fn train(
        examples: &[(Features, usize)],
        classes: usize,
        training: &Training,
    ) -> Self {
        let width =
            examples.iter().flat_map(|(features, _)| features).map(|(index, _)| index + 1).max();
        let mut model = Self { classes, weights: vec![0.0; width.unwrap_or(0) * classes] };
        let mut random = fastrand::Rng::with_seed(1);
        let mut order: Vec<_> = examples.iter().collect();
        let mut shown = Features::new();
        for epoch in 0..training.epochs {
            let rate = training.rate * (1.0 - f32::from(epoch) / f32::from(training.epochs));
            // Not `shuffle`, whose draws depend on the width of `usize`.
            order.sort_by_cached_key(|_| random.u32(..));
            for (features, class) in &order {
                shown.clear();
                shown.extend(features.iter().filter(|_| random.f32() >= training.dropout));
                let mut errors = model.scores(&shown);
                softmax(&mut errors);
                errors[*class] -= 1.0;
                for (index, value) in &shown {
                    for (weight, error) in model.weights[index * classes..].iter_mut().zip(&errors)
                    {
                        *weight -= rate * error * value;
                    }
                }
            }
        }
        model.weights.iter_mut().for_each(|weight| *weight *= 1.0 - training.dropout);
        model
    }

    /// A score for each class: its log-probability, but for a constant.
    pub(super) fn scores(&self, features: &[(usize, f32)]) -> Vec<f32> {
        let mut scores = vec![0.0; self.classes];
        for (index, value) in features {
            let weights = self.weights.get(index * self.classes..).unwrap_or_default();
            for (score, weight) in scores.iter_mut().zip(weights) {
                *score += weight * value;
            }
        }
        scores
    }
}

pub(super) fn softmax(scores: &mut [f32]) {
    let top = scores.iter().copied().fold(f32::MIN, f32::max);
    scores.iter_mut().for_each(|score| *score = (*score - top).exp());
    let total: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
}
