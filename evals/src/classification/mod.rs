//! Labelled sets, put to the real router, the real mail triage or a whole desk.

mod reports;
mod routing;
mod score;
mod triage;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use frontdesk_core::Engine;
use frontdesk_core::config::Config;
use frontdesk_core::testing::{SeededEntropy, TestClock};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};

use self::reports::Told;
use self::routing::Message;
pub(crate) use self::score::{ClassificationReport, Classified};
use self::triage::Mail;
use crate::files;
use crate::recording::Recorder;
use crate::report::{Spending, progress};
use crate::subject::Subject;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Task {
    Routing,
    Triage,
    Reports,
}

/// One row of a labelled set.
pub(crate) enum Example {
    Message(Message),
    Mail(Mail),
    Told(Told),
}

impl Task {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Routing => "routing",
            Self::Triage => "triage",
            Self::Reports => "reports",
        }
    }

    pub(crate) fn shipped_set(self) -> PathBuf {
        files::own(&format!("labelled/{}.jsonl", self.name()))
    }

    /// The committed threshold for the shipped set, if there is one for this subject.
    pub(crate) fn threshold(self, subject: &Subject) -> Result<Option<f64>> {
        let path = files::own("labelled/thresholds.toml");
        let all: BTreeMap<Self, BTreeMap<String, BTreeMap<String, f64>>> =
            toml::from_str(&files::read(&path)?).with_context(|| path.display().to_string())?;
        let by_embeddings = all.get(&self).and_then(|by| by.get(&subject.provider.to_string()));
        Ok(by_embeddings.and_then(|by| by.get(subject.embeddings.name())).copied())
    }

    pub(crate) fn read(self, path: &Path, config: &Config) -> Result<Vec<Example>> {
        let text = files::read(path)?;
        let (examples, labels): (Vec<Example>, BTreeSet<String>) = match self {
            Self::Routing => {
                let rows = files::json_lines(&text, path)?;
                (rows.into_iter().map(Example::Message).collect(), routing::labels(config))
            }
            Self::Triage => {
                let labels = config.triage.category_names().into_iter().map(String::from);
                let rows = files::json_lines(&text, path)?;
                (rows.into_iter().map(Example::Mail).collect(), labels.collect())
            }
            Self::Reports => {
                let rows = files::json_lines(&text, path)?;
                (
                    rows.into_iter().map(Example::Told).collect(),
                    reports::LABELS.map(String::from).into(),
                )
            }
        };
        for (example, row) in examples.iter().zip(1..) {
            let (Classified { text, expected, .. }, name) = (example.unanswered(), path.display());
            if text.is_empty() {
                bail!("{name}, row {row}: the text is blank");
            } else if !labels.contains(&expected) {
                let labels = Vec::from_iter(labels).join(", ");
                bail!("{name}, row {row}: the label {expected:?} is none of {labels}");
            }
        }
        Ok(examples)
    }

    /// A model's failure ends the run: counting it as a miss would pass an outage off as a score.
    pub(crate) async fn classify(
        self,
        examples: &[Example],
        config: Arc<Config>,
        clock: Arc<TestClock>,
        model: Arc<Recorder>,
        jobs: usize,
    ) -> Result<(Vec<Classified>, Spending)> {
        let engine = Engine::for_routing(
            config.clone(),
            model.clone(),
            clock,
            Arc::new(SeededEntropy::new(1)),
        );
        let bar = progress(self.name(), examples.len());
        let classify = async |example: &Example| {
            let outcome = match example {
                Example::Message(message) => message.route(&engine).await.map_err(Into::into),
                Example::Mail(mail) => mail.triage(&engine).await.map_err(Into::into),
                Example::Told(told) => told.tell(&config, &model).await,
            };
            bar.inc(1);
            outcome.with_context(|| format!("{} of {:?}", self.name(), example.unanswered().text))
        };
        let classified = stream::iter(examples).map(classify).buffered(jobs).try_collect().await?;
        bar.finish_and_clear();
        Ok((classified, model.spent()))
    }
}

impl Example {
    fn unanswered(&self) -> Classified {
        match self {
            Self::Message(message) => message.unanswered(),
            Self::Mail(mail) => mail.unanswered(),
            Self::Told(told) => told.unanswered(),
        }
    }
}
