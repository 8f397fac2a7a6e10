//! The options of a run.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Parser;

use crate::subject::{Embeddings, ModelChoice};

/// Without a filter, --dialogs, --routing, --triage, --reports or --questions, all that is shipped runs.
#[derive(Debug, Clone, Parser)]
pub(crate) struct Options {
    /// Run only the dialogs with this in their name
    pub(crate) filter: Option<String>,
    /// Who answers
    #[arg(long, value_enum, default_value_t)]
    pub(crate) model: ModelChoice,
    /// Take [models], [agents], [teams], [mcp] and [triage] from this frontdesk.toml
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// For the offline router and for --questions
    #[arg(long, value_enum, default_value_t)]
    pub(crate) embeddings: Embeddings,
    /// Run the dialogs in this folder or file
    #[arg(long, value_name = "PATH")]
    pub(crate) dialogs: Option<PathBuf>,
    /// Hold any model to each turn's `expect`, as the scripted one is
    #[arg(long)]
    pub(crate) strict: bool,
    /// Measure routing on these JSON lines: {text, label, lang?, earlier?}
    #[arg(long, value_name = "FILE")]
    pub(crate) routing: Option<PathBuf>,
    /// Measure triage on these JSON lines: {subject, text, category, lang?}
    #[arg(long, value_name = "FILE")]
    pub(crate) triage: Option<PathBuf>,
    /// Measure how reports are recognised on these JSON lines: {text, label, lang?}
    #[arg(long, value_name = "FILE")]
    pub(crate) reports: Option<PathBuf>,
    /// Fail below this accuracy on a labelled set, from 0 to 1
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    pub(crate) threshold: Option<f64>,
    /// Measure retrieval on these JSON lines, {question, lang?, source}, or on a SQuAD file
    #[arg(long, value_name = "FILE")]
    pub(crate) questions: Option<PathBuf>,
    /// The documents that --questions asks about
    #[arg(long, value_name = "DIR", requires = "questions")]
    pub(crate) docs: Option<PathBuf>,
    /// Ask the questions as if typed without diacritics
    #[arg(long, requires = "questions")]
    pub(crate) strip_diacritics: bool,
    /// Play each dialog this many times, and report pass^k
    #[arg(long, value_name = "K", default_value = "1")]
    pub(crate) trials: NonZeroUsize,
    /// Save the model's responses
    #[arg(long, requires = "model", conflicts_with_all = ["replay", "questions"])]
    pub(crate) record: bool,
    /// Answer from saved responses, with no network
    #[arg(long, conflicts_with = "questions")]
    pub(crate) replay: bool,
    /// Where responses are saved [default: evals/recordings]
    #[arg(long, value_name = "DIR")]
    pub(crate) recordings: Option<PathBuf>,
    /// Where embeddings are kept between runs [default: target/evals]
    #[arg(long, value_name = "DIR")]
    pub(crate) cache: Option<PathBuf>,
    /// How many dialogs or messages are worked on at once
    #[arg(long, short, value_name = "N", default_value = "4")]
    pub(crate) jobs: NonZeroUsize,
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a number from 0 to 1")
}
