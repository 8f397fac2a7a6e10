//! `evals compare`: two configurations side by side.

use std::path::Path;

use anyhow::{Context, Result};
use clap::{Args, Parser, ValueEnum};

use crate::classification::{ClassificationReport, Classified, Task};
use crate::files;
use crate::options::Options;
use crate::report::{Report, Spending, table};
use crate::statistics::paired_change;
use crate::subject::ModelChoice;

#[derive(Debug, Args)]
pub(crate) struct Compare {
    /// MODEL, CONFIG.toml, MODEL:CONFIG.toml, or a REPORT.json from --json
    a: String,
    /// Likewise
    b: String,
    /// Options for both runs, such as `-- --routing FILE`
    #[arg(last = true)]
    options: Vec<String>,
}

impl Compare {
    pub(crate) async fn run(&self) -> Result<String> {
        let (a, b) = (self.report(&self.a).await?, self.report(&self.b).await?);
        Ok(format!(
            "{}{}\n{}{}",
            legend("A", &self.a, &a),
            legend("B", &self.b, &b),
            figures(&a, &b),
            changes(&a, &b)
        ))
    }

    async fn report(&self, side: &str) -> Result<Report> {
        if side.to_lowercase().ends_with(".json") {
            let text = files::read(Path::new(side))?;
            return serde_json::from_str(&text).with_context(|| format!("{side} is not a report"));
        }
        let arguments = ["evals"].into_iter().chain(self.options.iter().map(String::as_str));
        let mut options = Options::try_parse_from(arguments)?;
        let (name, config) =
            side.split_once(':').map_or((side, None), |(name, file)| (name, Some(file)));
        match ModelChoice::from_str(name, true) {
            Ok(model) => {
                (options.model, options.config) = (model, config.map(Into::into).or(options.config))
            }
            Err(_) => options.config = Some(side.into()),
        }
        options.run().await.with_context(|| format!("cannot run {side}"))
    }
}

fn legend(letter: &str, side: &str, report: &Report) -> String {
    let dialogs = report.dialogs.iter().map(|it| format!("  dialogs with {}\n", it.model));
    let sets = report
        .classifications
        .iter()
        .map(|(task, it)| format!("  {} by {}\n", task.name(), it.model));
    format!("{letter}: {side}\n{}", dialogs.chain(sets).collect::<String>())
}

fn figures(a: &Report, b: &Report) -> String {
    let spent = |report: &Report| -> Spending {
        let dialogs = report.dialogs.iter().map(|it| it.spending);
        dialogs.chain(report.classifications.values().map(|it| it.spending)).sum()
    };
    let row = |name: &str, cell: &dyn Fn(&Report) -> Option<String>| {
        let [a, b] = [a, b].map(|report| cell(report).unwrap_or("-".into()));
        vec![name.to_owned(), a, b]
    };
    let accuracy = |report: &Report, task| {
        Some(report.classifications.get(&task)?.overall.accuracy.with_interval())
    };
    table(&[
        ["", "A", "B"].map(String::from).to_vec(),
        row("routing accuracy", &|it| accuracy(it, Task::Routing)),
        row("triage accuracy", &|it| accuracy(it, Task::Triage)),
        row("dialogs passed", &|it| Some(it.dialogs.as_ref()?.passed.with_interval())),
        row("model calls", &|it| Some(spent(it).model_calls.to_string())),
        row("input tokens", &|it| Some(spent(it).input_tokens.to_string())),
        row("output tokens", &|it| Some(spent(it).output_tokens.to_string())),
        row("cost, at the configured prices", &|it| {
            Some(format!("${:.4}", spent(it).microdollars as f64 / 1e6))
        }),
    ])
}

/// On the same items, a paired difference is far sharper than two intervals.
fn changes(a: &Report, b: &Report) -> String {
    let mut text = String::new();
    for (task, a) in &a.classifications {
        let same_texts = |b: &&ClassificationReport| {
            a.messages.iter().map(|it| &it.text).eq(b.messages.iter().map(|it| &it.text))
        };
        let Some(b) = b.classifications.get(task).filter(same_texts) else { continue };
        let only_second = |first: &[Classified], second: &[Classified]| {
            first
                .iter()
                .zip(second)
                .filter(|(first, second)| !first.is_right() && second.is_right())
                .count()
        };
        let (gained, lost) =
            (only_second(&a.messages, &b.messages), only_second(&b.messages, &a.messages));
        let (change, low, high) = paired_change(gained, lost, a.messages.len());
        let [change, low, high] = [change, low, high].map(|share| share * 100.0);
        text += &format!(
            "\n{task:?}, B against A: {change:+.1} points, 95% CI {low:+.1} to {high:+.1} \
             ({gained} gained, {lost} lost)\n"
        );
    }
    if let (Some(a), Some(b)) = (&a.dialogs, &b.dialogs) {
        for old in &a.results {
            let new = b.results.iter().find(|new| new.name == old.name);
            match new.map(|new| (old.fault().is_none(), new.fault().is_none())) {
                Some((true, false)) => text += &format!("Passes only with A: {}\n", old.name),
                Some((false, true)) => text += &format!("Passes only with B: {}\n", old.name),
                _ => {}
            }
        }
    }
    text
}
