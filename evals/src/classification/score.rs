//! Accuracy, precision, recall and the confusion matrix of classified texts.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use frontdesk_core::language::detect;
use serde::{Deserialize, Serialize};

use crate::report::{Spending, table};
use crate::statistics::Share;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Classified {
    pub(crate) text: String,
    pub(crate) language: String,
    pub(crate) follow_up: bool,
    pub(crate) expected: String,
    pub(crate) actual: String,
    /// Triage left the mail for a person to check.
    pub(crate) needs_human: bool,
}

impl Classified {
    pub(super) fn new(text: &str, label: &str, language: Option<&str>) -> Self {
        let detected = || Some(serde_json::json!(detect(text)?).as_str()?.to_owned());
        let language = language.map(|language| language.trim().to_lowercase()).or_else(detected);
        Self {
            text: text.trim().into(),
            language: language.unwrap_or("unknown".into()),
            follow_up: false,
            expected: label.trim().to_lowercase(),
            actual: String::new(),
            needs_human: false,
        }
    }

    pub(crate) fn is_right(&self) -> bool {
        self.expected == self.actual
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ClassificationReport {
    pub(crate) model: String,
    pub(crate) threshold: Option<f64>,
    pub(crate) overall: Scores,
    languages: BTreeMap<String, Scores>,
    follow_ups: Share,
    /// Counts by the expected label, then by the actual one.
    confusion: BTreeMap<String, BTreeMap<String, usize>>,
    pub(crate) spending: Spending,
    pub(crate) messages: Vec<Classified>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Scores {
    pub(crate) accuracy: Share,
    labels: BTreeMap<String, LabelScore>,
}

#[derive(Debug, Serialize, Deserialize)]
struct LabelScore {
    precision: Share,
    recall: Share,
}

impl ClassificationReport {
    pub(crate) fn new(
        model: String,
        threshold: Option<f64>,
        messages: Vec<Classified>,
        spending: Spending,
    ) -> Self {
        let labels: BTreeSet<&String> =
            messages.iter().flat_map(|message| [&message.expected, &message.actual]).collect();
        let share = |among: &dyn Fn(&Classified) -> bool| -> Share {
            messages.iter().filter(|message| among(message)).map(Classified::is_right).collect()
        };
        let scores = |among: &dyn Fn(&Classified) -> bool| {
            let each = labels.iter().map(|&label| {
                let precision = share(&|message| among(message) && message.actual == *label);
                let recall = share(&|message| among(message) && message.expected == *label);
                (label.clone(), LabelScore { precision, recall })
            });
            Scores { accuracy: share(among), labels: each.collect() }
        };
        let languages: BTreeSet<&String> =
            messages.iter().map(|message| &message.language).collect();
        let languages = (languages.into_iter())
            .map(|language| (language.clone(), scores(&|message| message.language == *language)))
            .collect();
        let row = |expected: &String| {
            let count = |actual: &String| {
                messages.iter().filter(|m| m.expected == *expected && m.actual == *actual).count()
            };
            labels.iter().map(|&actual| (actual.clone(), count(actual))).collect()
        };
        let confusion = labels.iter().map(|&expected| (expected.clone(), row(expected))).collect();
        let (overall, follow_ups) = (scores(&|_| true), share(&|message| message.follow_up));
        Self { model, threshold, overall, languages, follow_ups, confusion, spending, messages }
    }

    /// Why the run fails, if it does.
    pub(crate) fn shortfall(&self) -> Option<String> {
        let (accuracy, threshold) = (self.overall.accuracy, self.threshold?);
        (accuracy.value()? < threshold).then(|| {
            format!("accuracy {accuracy} is below the threshold of {:.1}%", threshold * 100.0)
        })
    }

    pub(crate) fn misses(&self) -> String {
        let line = |miss: &Classified| {
            let context = if miss.follow_up { " (follow-up)" } else { "" };
            format!("  {} → {}: {:?}{context}\n", miss.expected, miss.actual, miss.text)
        };
        self.messages.iter().filter(|message| !message.is_right()).map(line).collect()
    }
}

impl fmt::Display for ClassificationReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  accuracy {}", self.overall.accuracy.with_interval())?;
        for (language, scores) in &self.languages {
            writeln!(f, "  {language} {}", scores.accuracy)?;
        }
        if self.follow_ups.total > 0 {
            writeln!(f, "  follow-ups {}", self.follow_ups)?;
        }
        let flagged: Vec<_> = self.messages.iter().filter(|it| it.needs_human).collect();
        if !flagged.is_empty() {
            let misses = flagged.iter().filter(|it| !it.is_right()).count();
            writeln!(
                f,
                "  left for a person to check: {}, with {misses} of the misses",
                flagged.len()
            )?;
        }
        let mut rows =
            vec![["label", "language", "precision", "recall"].map(String::from).to_vec()];
        let languages = self.languages.iter().map(|(language, scores)| (language.as_str(), scores));
        for (language, scores) in [("all", &self.overall)].into_iter().chain(languages) {
            rows.extend(scores.labels.iter().map(|(label, LabelScore { precision, recall })| {
                vec![label.clone(), language.into(), precision.to_string(), recall.to_string()]
            }));
        }
        writeln!(f, "\n{}", table(&rows))?;
        let mut rows = vec![vec!["label \\ answer".to_owned()]];
        rows[0].extend(self.confusion.keys().cloned());
        rows.extend(self.confusion.iter().map(|(label, counts)| {
            [label.clone()].into_iter().chain(counts.values().map(usize::to_string)).collect()
        }));
        f.write_str(&table(&rows))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(threshold: f64) -> ClassificationReport {
        let rows =
            [("en", "it", "it"), ("en", "it", "faq"), ("vi", "faq", "faq"), ("vi", "it", "it")];
        let messages = rows.map(|(language, expected, actual)| Classified {
            actual: actual.into(),
            ..Classified::new("", expected, Some(language))
        });
        ClassificationReport::new(
            String::new(),
            Some(threshold),
            messages.into(),
            Spending::default(),
        )
    }

    #[test]
    fn tell_precision_from_recall() {
        let report = report(0.0);
        let it = &report.overall.labels["it"];
        assert_eq!(it.precision, Share { hits: 2, total: 2 });
        assert_eq!(it.recall, Share { hits: 2, total: 3 });
        assert_eq!(report.languages["en"].labels["faq"].precision, Share { hits: 0, total: 1 });
        assert_eq!((report.confusion["it"]["faq"], report.confusion["faq"]["it"]), (1, 0));
    }

    #[test]
    fn fail_below_the_threshold_and_not_at_it() {
        assert!(report(0.75).shortfall().is_none());
        assert!(report(0.76).shortfall().is_some());
    }
}
