//! One run of the harness: chooses what to measure, and with whose answers.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;
use frontdesk_core::ports::ModelError;
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::dialog::{self, Dialog, Voice, play};
use crate::recording::{Recorder, Replayer};
use crate::report::{DialogResult, DialogsReport, Failure, Report, Trial, progress};
use crate::routing::{self, RoutingReport};
use crate::stage::{MONDAY_MORNING, StoppedClock};
use crate::subject::{Embeddings, ModelChoice, Subject};
use crate::{files, retrieval, snapshots};

const SCRIPTED: &str = "the scripted model (it tests the engine, not a language model)";

/// Without a filter, --dialogs, --routing or --questions, the shipped dialogs and routing set run.
#[derive(Debug, Clone, Parser)]
pub(crate) struct Options {
    /// Run only the dialogs with this in their name
    filter: Option<String>,
    /// Who answers
    #[arg(long, value_enum, default_value_t)]
    pub(crate) model: ModelChoice,
    /// Take [models] and [agents] from this frontdesk.toml
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// For the offline router and for --questions
    #[arg(long, value_enum, default_value_t)]
    embeddings: Embeddings,
    /// Run the dialogs in this folder or file
    #[arg(long, value_name = "PATH")]
    dialogs: Option<PathBuf>,
    /// Measure routing on these JSON lines: {text, label, lang?, earlier?}
    #[arg(long, value_name = "FILE")]
    routing: Option<PathBuf>,
    /// Fail below this routing accuracy, from 0 to 1
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    threshold: Option<f64>,
    /// Measure retrieval on these JSON lines, {question, lang?, source}, or on a SQuAD file
    #[arg(long, value_name = "FILE")]
    questions: Option<PathBuf>,
    /// The documents that --questions asks about
    #[arg(long, value_name = "DIR", requires = "questions")]
    docs: Option<PathBuf>,
    /// Ask the questions as if typed without diacritics
    #[arg(long, requires = "questions")]
    strip_diacritics: bool,
    /// Play each dialog this many times, and report pass^k
    #[arg(long, value_name = "K", default_value = "1")]
    trials: NonZeroUsize,
    /// Save the model's responses
    #[arg(long, requires = "model", conflicts_with_all = ["replay", "questions"])]
    record: bool,
    /// Answer from saved responses, with no network
    #[arg(long, conflicts_with = "questions")]
    replay: bool,
    /// Where responses are saved [default: evals/recordings]
    #[arg(long, value_name = "DIR")]
    recordings: Option<PathBuf>,
    /// Where embeddings are kept between runs [default: target/evals]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// How many dialogs or messages are worked on at once
    #[arg(long, short, value_name = "N", default_value = "4")]
    jobs: NonZeroUsize,
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a number from 0 to 1")
}

impl Options {
    pub(crate) async fn run(&self) -> Result<Report> {
        ensure!(
            !self.record || self.is_live(),
            "--record needs a model other than the scripted one"
        );
        let model = if self.replay { ModelChoice::Scripted } else { self.model };
        let cache = self.cache.clone().unwrap_or_else(|| files::own("../target/evals"));
        let subject = Subject::new(model, self.embeddings, self.config.as_deref(), cache).await?;
        let run = Arc::new(Run { options: self.clone(), subject });

        let some_dialogs = self.filter.is_some() || self.dialogs.is_some();
        let everything = !some_dialogs && self.routing.is_none() && self.questions.is_none();
        let routes = everything || self.routing.is_some();
        ensure!(
            routes || self.threshold.is_none(),
            "--threshold needs a run that measures routing"
        );
        let mut report = Report::default();
        if everything || some_dialogs {
            report.dialogs = Some(run.dialogs().await?);
        }
        if routes {
            report.routing = Some(run.routing().await?);
        }
        if let Some(file) = &self.questions {
            let measured =
                retrieval::measure(&run.subject, file, self.docs.as_deref(), self.strip_diacritics);
            report.retrieval = Some(measured.await?);
        }
        let as_shipped = [&self.config, &self.dialogs, &self.routing].iter().all(|it| it.is_none());
        if as_shipped && !self.is_live() && self.embeddings == Embeddings::None {
            report.snapshots =
                snapshots::compare(&snapshots::take(&report, &run.subject.config).await?);
        }
        Ok(report)
    }

    fn is_live(&self) -> bool {
        self.replay || self.model != ModelChoice::Scripted
    }

    fn recording(&self, name: &str) -> PathBuf {
        let folder = self.recordings.clone().unwrap_or_else(|| files::own("recordings"));
        folder.join(format!("{name}.json"))
    }
}

struct Run {
    options: Options,
    subject: Subject,
}

impl Run {
    async fn dialogs(self: &Arc<Self>) -> Result<DialogsReport> {
        let options = &self.options;
        let place = options.dialogs.clone().unwrap_or_else(|| files::own("dialogs"));
        let (skipped, played): (Vec<_>, Vec<_>) =
            (dialog::load(&place, options.filter.as_deref())?)
                .into_iter()
                .partition(|(_, dialog)| dialog.scripted_only && options.is_live());
        ensure!(!played.is_empty(), "all of these dialogs are scripted only");
        if options.is_live() {
            self.subject.prepare_router().await?;
        }
        let bar = progress("dialogs", played.len());
        let start = |(name, dialog)| tokio::spawn(self.clone().dialog(name, dialog));
        let results = stream::iter(played).map(start).buffered(options.jobs.get());
        let results = results.map(|joined| joined?).inspect(|_| bar.inc(1));
        let results: Vec<(String, DialogResult)> = results.try_collect().await?;
        bar.finish_and_clear();
        let (mut models, results): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        models.sort();
        models.dedup();
        let skipped = skipped.into_iter().map(|(name, _)| name).collect();
        Ok(DialogsReport::new(models.join(" and "), results, skipped))
    }

    /// Who answered, and with what result.
    async fn dialog(
        self: Arc<Self>,
        name: String,
        dialog: Dialog,
    ) -> Result<(String, DialogResult)> {
        let (mut model, mut trials) = (String::new(), Vec::new());
        for number in 1..=self.options.trials.get() {
            let played = self.trial(&format!("dialogs/{name}.{number}"), &dialog).await;
            let (label, trial) = played.with_context(|| format!("the dialog {name}"))?;
            model = label;
            trials.push(trial);
        }
        Ok((model, DialogResult { name, about: dialog.about, trials }))
    }

    async fn trial(&self, name: &str, dialog: &Dialog) -> Result<(String, Trial)> {
        let (config, clock) = (dialog.configure(&self.subject.config)?, dialog.clock());
        if self.options.replay {
            let replayer = Replayer::open(&self.options.recording(name), config.clone())?;
            let mut trial = play(dialog, config, clock, Voice::Live(replayer.clone())).await?;
            if let Some(drift) = replayer.drift() {
                trial.failures = vec![Failure::new(None, "drift", "the recorded requests", drift)];
            }
            return Ok((replayer.model.clone(), trial));
        }
        if !self.options.is_live() {
            return Ok((SCRIPTED.into(), play(dialog, config, clock, Voice::Scripted).await?));
        }
        let recorder = Recorder::new(self.subject.connect(&config, &clock)?, config.clone());
        let trial = play(dialog, config, clock, Voice::Live(recorder.clone())).await?;
        // An outage or a missing permission says nothing about the model, so it is no score.
        if let Some(error @ (ModelError::Misconfigured { .. } | ModelError::Unavailable(_))) =
            recorder.error()
        {
            bail!(error);
        }
        if self.options.record {
            recorder.save(&self.options.recording(name), self.subject.label())?;
        }
        Ok((self.subject.label(), trial))
    }

    async fn routing(&self) -> Result<RoutingReport> {
        let Self { options, subject } = self;
        let file = options.routing.clone().unwrap_or_else(|| files::own("routing/messages.jsonl"));
        let messages = routing::read(&file, &subject.config)?;
        let (config, clock) = (&subject.config, StoppedClock::at(MONDAY_MORNING));
        let route = |model| {
            routing::route(&messages, config.clone(), clock.clone(), model, options.jobs.get())
        };
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let recording = options.recording(&format!("routing/{stem}"));
        if options.replay {
            let replayer = Replayer::open(&recording, config.clone())?;
            let (routed, spending) = route(replayer.clone()).await?;
            return Ok(RoutingReport::new(
                replayer.model.clone(),
                options.threshold,
                routed,
                spending,
            ));
        }
        subject.prepare_router().await?;
        let recorder = Recorder::new(subject.connect(config, &clock)?, config.clone());
        let (routed, spending) = route(recorder.clone()).await?;
        if options.record {
            recorder.save(&recording, subject.label())?;
        }
        let committed = if options.routing.is_none() { routing::threshold(subject)? } else { None };
        Ok(RoutingReport::new(subject.label(), options.threshold.or(committed), routed, spending))
    }
}
