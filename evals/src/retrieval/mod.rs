//! Measures the document search, and what the desk then answers or declines.

mod questions;
mod score;

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use frontdesk_core::Abilities;
use frontdesk_core::ports::{Knowledge, Scope};
use frontdesk_core::testing::{MONDAY_MORNING, TestClock, TestDesk, employee, saying};
use frontdesk_core::views::TurnStatus;
use frontdesk_knowledge::{Document, Index, Library};
use sha2::{Digest, Sha256};

use questions::Question;
pub(crate) use score::RetrievalReport;
use score::{Outcome, Reply};

use crate::report::progress;
use crate::subject::Subject;

const TOP: usize = 3;

pub(crate) async fn measure(
    subject: &Subject,
    file: &Path,
    docs: Option<&Path>,
    strip_diacritics: bool,
) -> Result<RetrievalReport> {
    let mut set = questions::read(file, docs)?;
    if strip_diacritics {
        set.questions.iter_mut().for_each(Question::strip_diacritics);
    }
    let library = index(subject, &set.documents, docs.unwrap_or(file)).await?;
    if set.for_the_desk {
        subject.prepare_router().await?;
    }
    let bar = progress("questions", set.questions.len());
    let mut outcomes = Vec::new();
    for question in &set.questions {
        let found = library.search(&question.question, &Scope::default(), TOP).await?;
        ensure!(!found.keyword_only, "the embeddings failed, so the figures would not be theirs");
        let sources: Vec<String> = found.passages.into_iter().map(|found| found.source).collect();
        let reply = match set.for_the_desk {
            true => Some(ask_the_desk(subject, library.clone(), question).await?),
            false => None,
        };
        outcomes.push(Outcome {
            question: question.question.clone(),
            language: question.language().to_owned(),
            source: question.source.clone(),
            rank: sources
                .iter()
                .position(|source| question.is_answered_by(source))
                .map(|at| at + 1),
            found: sources,
            reply,
        });
        bar.inc(1);
    }
    bar.finish_and_clear();
    let desk = set.for_the_desk.then(|| subject.label());
    Ok(RetrievalReport::new(subject.embeddings.name(), library.index().len(), desk, outcomes))
}

/// The vectors are kept between runs, in one file for each origin and embedding model.
async fn index(subject: &Subject, documents: &[Document], origin: &Path) -> Result<Arc<Library>> {
    let library = Library::new(Index::build(documents), subject.embedder.clone())?;
    if let Some(embedder) = &subject.embedder {
        let key =
            Sha256::digest(format!("{}\n{}", origin.canonicalize()?.display(), embedder.id()));
        let name: String = key.iter().take(8).map(|byte| format!("{byte:02x}")).collect();
        let bar = progress("embedding", 0);
        let show = |done: usize, total: usize| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        };
        let file = subject.cache.join(format!("{name}.index"));
        library.embed_cached(&file, show).await.context("cannot embed the documents")?;
        bar.finish_and_clear();
    }
    Ok(Arc::new(library))
}

/// Sends the question as the first message of a conversation, so routing counts too.
async fn ask_the_desk(subject: &Subject, library: Arc<Library>, asked: &Question) -> Result<Reply> {
    let clock = TestClock::stopped(MONDAY_MORNING);
    let mut abilities = Abilities::new(subject.connect(&subject.config, &clock).await?);
    abilities.knowledge = Some(library);
    let app = TestDesk::builder().config(subject.config.clone()).clock(clock).build(abilities);
    let accepted = app.desk.accept(&employee("an"), saying(&asked.question)).await;
    let ids = accepted.with_context(|| format!("{:?}", asked.question))?;
    app.work().await?;
    let turn = app.turn(&employee("an"), &ids).await;
    ensure!(turn.status != TurnStatus::Failed, "the desk failed on {:?}", asked.question);
    Ok(Reply {
        agent: turn.agent.to_string(),
        answered: !turn.citations.is_empty(),
        cites_source: turn.citations.iter().any(|cited| {
            asked.is_answered_by(&cited.source)
                || asked.facts.iter().any(|fact| cited.passage.contains(fact))
        }),
    })
}
