//! One run of the harness: chooses what to measure, and with whose answers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use frontdesk_core::ports::ModelError;
use frontdesk_core::testing::{MONDAY_MORNING, TestClock};
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::classification::{ClassificationReport, Task};
use crate::dialog::{self, Dialog, Voice, play};
use crate::options::Options;
use crate::recording::{Recorder, Replayer};
use crate::report::{DialogResult, DialogsReport, Failure, Report, Trial, progress};
use crate::subject::{Embeddings, ModelChoice, Subject};
use crate::{files, retrieval, snapshots};

const SCRIPTED: &str = "the scripted model (it tests the engine, not a language model)";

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
        let files = [&self.routing, &self.triage, &self.reports, &self.questions];
        let everything = !some_dialogs && files.iter().all(|file| file.is_none());
        let sets = [(Task::Routing, &self.routing), (Task::Triage, &self.triage)];
        let mut sets: Vec<_> =
            sets.into_iter().filter(|(_, file)| everything || file.is_some()).collect();
        // Each row is a whole turn, so a live run must ask for it.
        if self.reports.is_some() || (everything && !self.is_live()) {
            sets.push((Task::Reports, &self.reports));
        }
        ensure!(
            !sets.is_empty() || self.threshold.is_none(),
            "--threshold needs routing or triage to measure"
        );
        let mut report = Report::default();
        if everything || some_dialogs {
            report.dialogs = Some(run.dialogs().await?);
        }
        for (task, file) in sets {
            report.classifications.insert(task, run.classify(task, file.as_deref()).await?);
        }
        if let Some(file) = &self.questions {
            let measured =
                retrieval::measure(&run.subject, file, self.docs.as_deref(), self.strip_diacritics);
            report.retrieval = Some(measured.await?);
        }
        let as_shipped = [&self.config, &self.dialogs, &self.routing, &self.triage, &self.reports]
            .iter()
            .all(|it| it.is_none());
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
        let live = |model| Voice::Live { model, strict: self.options.strict };
        if self.options.replay {
            let replayer = Replayer::open(&self.options.recording(name), config.clone())?;
            let mut trial = play(dialog, config, clock, live(replayer.play())).await?;
            if let Some(drift) = replayer.drift() {
                trial.failures = vec![Failure::new(None, "drift", "the recorded requests", drift)];
            }
            return Ok((replayer.model.clone(), trial));
        }
        if !self.options.is_live() {
            return Ok((SCRIPTED.into(), play(dialog, config, clock, Voice::Scripted).await?));
        }
        let recorder = Recorder::new(self.subject.connect(&config, &clock).await?, config.clone());
        let trial = play(dialog, config, clock, live(recorder.clone())).await?;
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

    /// On the shipped set, unless a file is given.
    async fn classify(&self, task: Task, given: Option<&Path>) -> Result<ClassificationReport> {
        let Self { options, subject } = self;
        let file = given.map_or_else(|| task.shipped_set(), Path::to_owned);
        let examples = task.read(&file, &subject.config)?;
        let (config, clock) = (&subject.config, TestClock::stopped(MONDAY_MORNING));
        let classify = |model| {
            task.classify(&examples, config.clone(), clock.clone(), model, options.jobs.get())
        };
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let recording = options.recording(&format!("{}/{stem}", task.name()));
        let mut threshold = options.threshold;
        let (model, (classified, spending)) = if options.replay {
            let replayer = Replayer::open(&recording, config.clone())?;
            (
                replayer.model.clone(),
                classify(Recorder::new(replayer.play(), config.clone())).await?,
            )
        } else {
            subject.prepare_router().await?;
            let recorder = Recorder::new(subject.connect(config, &clock).await?, config.clone());
            let outcome = classify(recorder.clone()).await?;
            if options.record {
                recorder.save(&recording, subject.label())?;
            }
            if given.is_none() {
                threshold = threshold.or(task.threshold(subject)?);
            }
            (subject.label(), outcome)
        };
        Ok(ClassificationReport::new(model, threshold, classified, spending))
    }
}
