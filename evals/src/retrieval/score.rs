//! The retrieval figures, by language.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::report::table;
use crate::statistics::Share;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub(super) question: String,
    pub(super) language: String,
    pub(super) source: Option<String>,
    /// The sources of the first passages, and the place of the right one among them.
    pub(super) found: Vec<String>,
    pub(super) rank: Option<usize>,
    pub(super) reply: Option<Reply>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Reply {
    pub(super) agent: String,
    /// The reply has a citation. One without counts as declining.
    pub(super) answered: bool,
    pub(super) cites_source: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct RetrievalReport {
    embeddings: String,
    passages: usize,
    /// The model behind the desk, if the desk was asked.
    desk: Option<String>,
    overall: Figures,
    languages: BTreeMap<String, Figures>,
    questions: Vec<Outcome>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Figures {
    recall_at_1: Share,
    top_3: Share,
    answerable_answered: Share,
    answerable_cited_right: Share,
    unanswerable_declined: Share,
    #[serde(default)]
    wrong_quote: Share,
}

impl Figures {
    fn of<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> Self {
        let (answerable, unanswerable): (Vec<_>, Vec<_>) =
            outcomes.partition(|o| o.source.is_some());
        let all = [&answerable[..], &unanswerable].concat();
        let replies = |among: &[&Outcome], hit: fn(&Reply) -> bool| {
            among.iter().filter_map(|outcome| outcome.reply.as_ref()).map(hit).collect()
        };
        Self {
            recall_at_1: answerable.iter().map(|outcome| outcome.rank == Some(1)).collect(),
            top_3: answerable.iter().map(|outcome| outcome.rank.is_some()).collect(),
            answerable_answered: replies(&answerable, |reply| reply.answered),
            answerable_cited_right: replies(&answerable, |reply| reply.cites_source),
            unanswerable_declined: replies(&unanswerable, |reply| !reply.answered),
            wrong_quote: replies(&all, |reply| reply.answered && !reply.cites_source),
        }
    }
}

impl RetrievalReport {
    pub(super) fn new(
        embeddings: &str,
        passages: usize,
        desk: Option<String>,
        questions: Vec<Outcome>,
    ) -> Self {
        let languages: BTreeSet<&String> = questions.iter().map(|asked| &asked.language).collect();
        let figures = |language: &String| {
            (language.clone(), Figures::of(questions.iter().filter(|q| q.language == *language)))
        };
        let languages = languages.into_iter().map(figures).collect();
        let overall = Figures::of(questions.iter());
        Self { embeddings: embeddings.into(), passages, desk, overall, languages, questions }
    }

    pub(crate) fn misses(&self) -> String {
        let line = |outcome: &Outcome| {
            let fault = match (&outcome.source, &outcome.reply) {
                (Some(source), _) if outcome.rank.is_none() => {
                    format!("wanted {source}, found {:?}", outcome.found)
                }
                (Some(_), Some(reply)) if !reply.answered => format!("declined by {}", reply.agent),
                (None, Some(reply)) if reply.answered => {
                    format!("unanswerable, but answered by {}", reply.agent)
                }
                _ => return None,
            };
            Some(format!("  {:?}: {fault}\n", outcome.question))
        };
        self.questions.iter().filter_map(line).collect()
    }
}

impl fmt::Display for RetrievalReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Retrieval over {} passages, embeddings: {}", self.passages, self.embeddings)?;
        if let Some(model) = &self.desk {
            writeln!(f, "Desk replies by {model}")?;
        }
        let mut columns = vec![("all", &self.overall)];
        if self.languages.len() > 1 {
            columns.extend(self.languages.iter().map(|(name, figures)| (name.as_str(), figures)));
        }
        let row = |name: &str, figure: fn(&Figures) -> Share| -> Vec<String> {
            let cells = columns.iter().map(|(_, figures)| figure(figures).to_string());
            [name.to_owned()].into_iter().chain(cells).collect()
        };
        let mut rows = vec![
            [""].into_iter()
                .chain(columns.iter().map(|(name, _)| *name))
                .map(String::from)
                .collect(),
            row("right source first (recall@1)", |figures| figures.recall_at_1),
            row("right source in the first 3", |figures| figures.top_3),
        ];
        if self.desk.is_some() {
            rows.extend([
                row("answerable: answered", |figures| figures.answerable_answered),
                row("answerable: right source cited", |figures| figures.answerable_cited_right),
                row("unanswerable: declined", |figures| figures.unanswerable_declined),
                row("all: a wrong source quoted", |figures| figures.wrong_quote),
            ]);
        }
        write!(f, "\n{}", table(&rows))
    }
}
