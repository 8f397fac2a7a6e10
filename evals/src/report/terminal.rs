//! The report as terminal text, and the progress bars, tables and diffs that go into it.

use indicatif::{ProgressBar, ProgressStyle};
use similar::TextDiff;

use super::Report;
use crate::statistics::Share;

impl Report {
    /// `verbose` adds the transcripts and the misses.
    pub(crate) fn terminal(&self, verbose: bool) -> String {
        let mut parts = Vec::new();
        if let Some(dialogs) = &self.dialogs {
            for result in dialogs.results.iter().filter(|_| verbose) {
                let transcripts = result.trials.iter().map(|trial| &trial.transcript);
                parts.extend(transcripts.map(|text| format!("# {}\n{text}\n", result.name)));
            }
            let mut text = format!("Dialogs with {}\n  passed {}\n", dialogs.model, dialogs.passed);
            if !dialogs.skipped.is_empty() {
                text += &format!("  skipped {}, which are scripted only\n", dialogs.skipped.len());
            }
            for (share, k) in
                dialogs.pass_hat.iter().zip(1..).filter(|_| dialogs.pass_hat.len() > 1)
            {
                text += &format!("  pass^{k} {:.1}%\n", share * 100.0);
            }
            parts.push(text);
            parts.extend(dialogs.jobs());
        }
        let mut figures = |summary: String, misses: String| {
            parts.push(summary);
            if verbose && !misses.is_empty() {
                parts.push(format!("Misses\n{misses}"));
            }
        };
        for (task, it) in &self.classifications {
            figures(format!("{task:?} by {}\n{it}", it.model), it.misses());
        }
        self.retrieval
            .iter()
            .for_each(|retrieval| figures(retrieval.to_string(), retrieval.misses()));

        let checks = self.checks();
        for check in &checks {
            parts.extend(check.fault.iter().map(|fault| {
                format!("FAILED {} {}\n{}\n", check.group, check.name, fault.trim_end())
            }));
        }
        if self.snapshots.iter().any(|snapshot| snapshot.change.is_some()) {
            parts.push(format!("If the snapshots should change: {}\n", crate::snapshots::REFRESH));
        }
        let Share { hits, total } = checks.iter().map(|check| check.fault.is_none()).collect();
        if total > 0 {
            parts.push(format!("Checks: {hits} passed, {} failed\n", total - hits));
        }
        parts.join("\n")
    }
}

/// Drawn on standard error, and only if that is a terminal.
pub(crate) fn progress(what: &'static str, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix:>10} {bar:30} {pos}/{len} {msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(total as u64).with_style(style).with_prefix(what)
}

/// The first column is aligned to the left, the others to the right.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| match column {
            0 => format!("  {cell:<0$}", width(column)),
            _ => format!("  {cell:>0$}", width(column)),
        });
        cells.collect::<String>() + "\n"
    };
    rows.iter().map(line).collect()
}

pub(crate) fn diff(old: &str, new: &str) -> String {
    let (old, new) = (format!("{old}\n"), format!("{new}\n"));
    TextDiff::from_lines(&old, &new).unified_diff().context_radius(1).to_string()
}
