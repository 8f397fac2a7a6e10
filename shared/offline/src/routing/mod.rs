//! Which class a text is in, such as its agent or a mail's category: a keyword classifier, joined by one on embeddings when it is ready.

mod examples;
mod keywords;
mod linear;
mod meaning;
mod trained;

use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use frontdesk_core::config::Config;
use frontdesk_core::ports::{Embedder, TextKind, Unavailable};

use crate::text::Text;
pub(crate) use examples::ExampleSet;
use keywords::Keywords;
use linear::softmax;
use meaning::Meaning;
pub(crate) use meaning::Vectors;

/// The class of messages that no specialist takes.
pub(crate) const NONE: &str = "none";

/// How much of the verdict the embeddings give.
const MEANING_SHARE: f32 = 0.5;

pub(crate) struct Router {
    set: ExampleSet,
    keywords: OnceLock<Arc<Keywords>>,
    embedder: Option<Arc<dyn Embedder>>,
    meaning: OnceLock<Meaning>,
}

/// Each class with its probability, the likeliest first.
#[derive(Debug, Clone)]
pub(crate) struct Verdict<'a>(pub Vec<(&'a str, f32)>);

impl<'a> Verdict<'a> {
    pub(crate) fn best(&self) -> (&'a str, f32) {
        self.0.first().copied().unwrap_or((NONE, 1.0))
    }

    pub(crate) fn of(&self, class: &str) -> f32 {
        self.0.iter().find(|(name, _)| *name == class).map_or(0.0, |(_, share)| *share)
    }
}

impl Router {
    pub(crate) fn new(set: ExampleSet, embedder: Option<Arc<dyn Embedder>>) -> Self {
        Self { set, keywords: OnceLock::new(), embedder, meaning: OnceLock::new() }
    }

    pub(crate) async fn prepare(
        &self,
        cache: Option<&Path>,
        known: &mut Vectors,
    ) -> Result<(), Unavailable> {
        if let Some(embedder) = self.embedder.as_deref().filter(|_| self.meaning.get().is_none()) {
            let learnt = meaning::learn(&self.set, embedder, cache, known).await?;
            self.meaning.get_or_init(|| learnt);
        }
        Ok(())
    }

    /// The vectors of these texts, if embeddings are ready and work.
    pub(crate) async fn embed(&self, texts: &[String], kind: TextKind) -> Option<Vec<Vec<f32>>> {
        self.meaning.get()?;
        let vectors = self.embedder.as_ref()?.embed(texts, kind).await.ok()?;
        (vectors.len() == texts.len()).then_some(vectors)
    }

    pub(crate) async fn judge(&self, text: &Text) -> Verdict<'_> {
        let mut scores = self.keywords().scores(text);
        // Embedding models have hardly seen Vietnamese without its diacritics.
        if !text.is_vietnamese_without_diacritics()
            && let Some(meaning) = self.meaning.get()
            && let Some(vectors) =
                self.embed(&[meaning::opening(text.as_str())], TextKind::Query).await
        {
            let by_meaning = meaning.scores(&vectors[0]);
            for (score, other) in scores.iter_mut().zip(by_meaning) {
                *score += MEANING_SHARE * (other - *score);
            }
            meaning.favour_few(&vectors[0], &mut scores);
        }
        self.verdict(scores)
    }

    pub(crate) fn judge_by_keywords(&self, text: &Text) -> Verdict<'_> {
        self.verdict(self.keywords().scores(text))
    }

    fn verdict(&self, mut scores: Vec<f32>) -> Verdict<'_> {
        softmax(&mut scores);
        let mut shares: Vec<_> = self.set.classes().zip(scores).collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        Verdict(shares)
    }

    fn keywords(&self) -> &Keywords {
        // Most desks have the built-in agents only, and the evals make one model for each dialog.
        static BUILT_IN: LazyLock<Arc<Keywords>> =
            LazyLock::new(|| Arc::new(Keywords::learn(&ExampleSet::of_agents(&Config::default()))));
        static CONCERNS: LazyLock<Arc<Keywords>> = LazyLock::new(|| Arc::new(trained::concerns()));
        self.keywords.get_or_init(|| match &self.set {
            set if *set == ExampleSet::of_concerns() => Arc::clone(&CONCERNS),
            set if *set == ExampleSet::of_agents(&Config::default()) => Arc::clone(&BUILT_IN),
            set => Arc::new(Keywords::learn(set)),
        })
    }
}
