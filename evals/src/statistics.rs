//! Shares with their confidence intervals, and pass^k.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.96;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Share {
    pub(crate) hits: usize,
    pub(crate) total: usize,
}

impl Share {
    pub(crate) fn value(self) -> Option<f64> {
        (self.total > 0).then(|| self.hits as f64 / self.total as f64)
    }

    /// Wilson's 95% interval, which stays within 0 and 1 for small samples and extreme shares.
    fn interval(self) -> Option<(f64, f64)> {
        let (p, n) = (self.value()?, self.total as f64);
        let centre = p + Z * Z / (2.0 * n);
        let margin = Z * (p * (1.0 - p) / n + Z * Z / (4.0 * n * n)).sqrt();
        let scale = 1.0 + Z * Z / n;
        Some((((centre - margin) / scale).max(0.0), ((centre + margin) / scale).min(1.0)))
    }

    pub(crate) fn with_interval(self) -> String {
        match self.interval() {
            Some((low, high)) => format!("{self}, 95% CI {:.1}–{:.1}", low * 100.0, high * 100.0),
            None => self.to_string(),
        }
    }
}

impl FromIterator<bool> for Share {
    fn from_iter<I: IntoIterator<Item = bool>>(outcomes: I) -> Self {
        outcomes.into_iter().fold(Self::default(), |share, hit| Self {
            hits: share.hits + usize::from(hit),
            total: share.total + 1,
        })
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value() {
            Some(value) => write!(f, "{:.1}% ({}/{})", value * 100.0, self.hits, self.total),
            None => f.write_str("-"),
        }
    }
}

/// The chance that `k` trials of a task all pass, averaged over the tasks. For a task with `c`
/// passes in `n` trials it is C(c, k) / C(n, k), as in tau-bench.
pub(crate) fn pass_hat(tasks: &[Share], k: usize) -> f64 {
    let chance = |task: &Share| -> f64 {
        (0..k).map(|i| task.hits.saturating_sub(i) as f64 / (task.total - i) as f64).product()
    };
    tasks.iter().map(chance).sum::<f64>() / tasks.len().max(1) as f64
}

/// The change in accuracy on the same `total` items, and its 95% interval. Agresti and Min's half
/// counts keep the interval from collapsing when few items changed.
pub(crate) fn paired_change(gained: usize, lost: usize, total: usize) -> (f64, f64, f64) {
    let change = (gained as f64 - lost as f64) / total as f64;
    let (b, c, n) = (gained as f64 + 0.5, lost as f64 + 0.5, total as f64 + 2.0);
    let margin = Z * (b + c - (b - c).powi(2) / n).sqrt() / n;
    (change, ((b - c) / n - margin).max(-1.0), ((b - c) / n + margin).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn give_wilsons_interval() {
        let shown = |hits, total| Share { hits, total }.with_interval();
        assert_eq!(shown(81, 263), "30.8% (81/263), 95% CI 25.5–36.6");
        assert_eq!(shown(0, 20), "0.0% (0/20), 95% CI 0.0–16.1");
        assert_eq!(shown(0, 0), "-");
    }

    #[test]
    fn pass_hat_is_the_chance_that_all_k_pass() {
        let tasks = [4, 2, 0].map(|hits| Share { hits, total: 4 });
        let expected = [0.5, (1.0 + 1.0 / 6.0) / 3.0, 1.0 / 3.0, 1.0 / 3.0];
        for (k, expected) in (1..).zip(expected) {
            assert!((pass_hat(&tasks, k) - expected).abs() < 1e-12, "k = {k}");
        }
    }

    #[test]
    fn a_paired_interval_excludes_zero_only_for_a_clear_change() {
        let (change, low, _) = paired_change(30, 5, 300);
        assert!((change - 25.0 / 300.0).abs() < 1e-12 && low > 0.0);
        let (_, low, high) = paired_change(3, 1, 300);
        assert!(low < 0.0 && high > 0.0);
    }
}
