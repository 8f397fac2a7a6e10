//! The results of a run, and the forms that they are written in. A report holds no time of day,
//! duration or path, so that equal runs give equal bytes.

mod html;
mod junit;
mod terminal;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::iter::Sum;
use std::ops::AddAssign;

use frontdesk_core::views::Spent;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub(crate) use terminal::{diff, progress, table};

use crate::classification::{ClassificationReport, Task};
use crate::retrieval::RetrievalReport;
use crate::statistics::{Share, pass_hat};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) dialogs: Option<DialogsReport>,

    pub(crate) retrieval: Option<RetrievalReport>,
    pub(crate) snapshots: Vec<SnapshotResult>,
    #[serde(flatten)]
    pub(crate) classifications: BTreeMap<Task, ClassificationReport>,
}

/// One thing that passes or fails.
struct Check<'a> {
    group: &'static str,
    name: &'a str,
    fault: Option<String>,
}

impl Report {
    fn checks(&self) -> Vec<Check<'_>> {
        let dialogs = self.dialogs.iter().flat_map(|dialogs| &dialogs.results);
        let dialogs =
            dialogs.map(|it| Check { group: "dialogs", name: &it.name, fault: it.fault() });
        let gated = self.classifications.iter().filter(|(_, it)| it.threshold.is_some());
        let gated = gated.map(|(task, it)| Check {
            group: task.name(),
            name: "accuracy",
            fault: it.shortfall(),
        });
        let snapshots = (self.snapshots.iter()).map(|it| Check {
            group: "snapshots",
            name: &it.name,
            fault: it.change.clone(),
        });
        dialogs.chain(gated).chain(snapshots).collect()
    }

    pub(crate) fn passed(&self) -> bool {
        self.checks().iter().all(|check| check.fault.is_none())
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct DialogsReport {
    pub(crate) model: String,
    /// Of the dialogs, those whose every trial passed.
    pub(crate) passed: Share,
    /// pass^1, pass^2 and so on, up to the number of trials.
    pub(crate) pass_hat: Vec<f64>,
    pub(crate) spending: Spending,
    pub(crate) skipped: Vec<String>,
    pub(crate) results: Vec<DialogResult>,
}

impl DialogsReport {
    pub(crate) fn new(model: String, results: Vec<DialogResult>, skipped: Vec<String>) -> Self {
        let tasks: Vec<Share> = (results.iter())
            .map(|result| result.trials.iter().map(|trial| trial.failures.is_empty()).collect())
            .collect();
        let trials = tasks.iter().map(|task| task.total).min().unwrap_or(0);
        Self {
            model,
            passed: tasks.iter().map(|task| task.hits == task.total).collect(),
            pass_hat: (1..=trials).map(|k| pass_hat(&tasks, k)).collect(),
            spending: results.iter().flat_map(|it| &it.trials).map(|trial| trial.spending).sum(),
            skipped,
            results,
        }
    }

    /// A table of what each job took in its first trial, if any turn names one.
    pub(crate) fn jobs(&self) -> Option<String> {
        let jobs = self.results.iter().filter_map(|it| it.trials.first()).flat_map(|it| &it.jobs);
        let row = |(job, load): (&String, &Load)| {
            vec![job.clone(), load.model_calls.to_string(), load.request_bytes.to_string()]
        };
        let head = ["job", "model calls", "request bytes"].map(String::from).to_vec();
        let rows: Vec<_> = [head].into_iter().chain(jobs.map(row)).collect();
        (rows.len() > 1).then(|| table(&rows))
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct DialogResult {
    pub(crate) name: String,
    pub(crate) about: String,
    pub(crate) trials: Vec<Trial>,
}

impl DialogResult {
    /// The failures of the first trial that has any.
    pub(crate) fn fault(&self) -> Option<String> {
        let (trial, number) =
            self.trials.iter().zip(1..).find(|(it, _)| !it.failures.is_empty())?;
        let heading =
            if self.trials.len() > 1 { format!("trial {number}\n") } else { String::new() };
        Some(trial.failures.iter().fold(heading, |text, failure| text + &failure.to_string()))
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub(crate) failures: Vec<Failure>,
    pub(crate) transcript: String,
    /// The records at the end, as a dialog's `finally` lists them.
    pub(crate) end: BTreeMap<String, Value>,
    pub(crate) spending: Spending,
    #[serde(default)]
    pub(crate) jobs: BTreeMap<String, Load>,
}

/// What was sent to models. The bytes are those of the prompts, tools and messages as JSON.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Load {
    pub(crate) model_calls: usize,
    pub(crate) request_bytes: usize,
}

impl AddAssign for Load {
    fn add_assign(&mut self, other: Self) {
        self.model_calls += other.model_calls;
        self.request_bytes += other.request_bytes;
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Failure {
    /// Counts from 1. `None` for the end of the dialog.
    turn: Option<usize>,
    pub(crate) what: String,
    expected: String,
    actual: String,
}

impl Failure {
    pub(crate) fn new(
        turn: Option<usize>,
        what: impl Display,
        expected: impl Display,
        actual: impl Display,
    ) -> Self {
        Self {
            turn,
            what: what.to_string(),
            expected: expected.to_string(),
            actual: actual.to_string(),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let place = self.turn.map_or("at the end".into(), |turn| format!("turn {turn}"));
        let actual = self.actual.trim_end().replace('\n', "\n            ");
        writeln!(f, "{place}, {}\n  expected: {}\n  actual:   {actual}", self.what, self.expected)
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct SnapshotResult {
    pub(crate) name: String,
    /// How it differs from the committed one.
    pub(crate) change: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Spending {
    pub(crate) model_calls: u64,
    pub(crate) input_tokens: u64,
    pub(crate) output_tokens: u64,
    pub(crate) microdollars: u64,
}

impl From<&Spent> for Spending {
    fn from(spent: &Spent) -> Self {
        Self {
            model_calls: spent.model_calls.into(),
            input_tokens: spent.tokens.input_tokens,
            output_tokens: spent.tokens.output_tokens,
            microdollars: spent.microdollars,
        }
    }
}

impl AddAssign for Spending {
    fn add_assign(&mut self, other: Self) {
        self.model_calls += other.model_calls;
        self.input_tokens = self.input_tokens.saturating_add(other.input_tokens);
        self.output_tokens = self.output_tokens.saturating_add(other.output_tokens);
        self.microdollars = self.microdollars.saturating_add(other.microdollars);
    }
}

impl Sum for Spending {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total += part);
        total
    }
}
