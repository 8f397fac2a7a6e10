//! Answers that staff write on the desk. Every search looks at them beside the documents, so they
//! need no publishing.

use std::sync::{Arc, Mutex, PoisonError};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::error::DeskError;
use crate::ids::{ArticleId, token};
use crate::language::{Matter, gist};
use crate::ports::{ArticleText, Key};
use crate::services::Services;
use crate::storage::{Result, Transaction, decode, keys};

/// A function that starts cold reads and embeds them all.
const MAX_ARTICLES: usize = 500;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Article {
    pub id: ArticleId,
    pub version: u64,
    pub draft: ArticleDraft,
    /// Of whoever saved it last.
    pub author_name: String,
    pub updated_at: Timestamp,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ArticleDraft {
    pub title: String,
    pub body: String,
    /// The unanswered question that it was written for. It is searched too.
    pub question: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
struct Revision {
    name: String,
    articles: usize,
}

fn key(id: &ArticleId) -> Key {
    keys::articles().key(id.as_str())
}

impl Article {
    pub(crate) async fn load(tx: &mut Transaction, id: &ArticleId) -> Result<Option<Self>> {
        tx.read(&key(id)).await
    }

    pub(crate) async fn all(services: &Services) -> Result<Vec<Self>> {
        keys::articles().items(services).await?.iter().map(decode).collect()
    }

    pub(crate) async fn save(&self, tx: &mut Transaction) -> Result<(), DeskError> {
        let is_new = tx.stored(&key(&self.id)).is_none();
        if revise(tx, isize::from(is_new)).await? > MAX_ARTICLES {
            let cause = format!(
                "the desk holds at most {MAX_ARTICLES} articles; move some to the documents"
            );
            return Err(DeskError::Conflict(cause));
        }
        tx.put(key(&self.id), self);
        Ok(())
    }

    pub(crate) async fn withdraw(&self, tx: &mut Transaction) -> Result<()> {
        tx.delete(key(&self.id));
        revise(tx, -1).await.map(drop)
    }

    /// Those that it answers, as [`gist`] gives them.
    pub(crate) fn questions(&self) -> impl Iterator<Item = String> {
        self.draft.question.iter().chain([&self.draft.title]).map(|text| gist(text))
    }

    fn into_text(self) -> ArticleText {
        let ArticleDraft { title, body, question } = self.draft;
        let source = format!("Help desk articles/{}", title.replace('/', " "));
        let question = question.filter(|question| gist(question) != gist(&title));
        ArticleText { source, title, question, text: body }
    }
}

/// Gives the number of articles after the change.
async fn revise(tx: &mut Transaction, more: isize) -> Result<usize> {
    let before: Revision = tx.read(&keys::articles_revision()).await?.unwrap_or_default();
    let articles = before.articles.saturating_add_signed(more);
    tx.put(keys::articles_revision(), &Revision { name: token(&*tx.services.entropy), articles });
    Ok(articles)
}

/// The articles as a process last read them. One small read tells whether they still stand.
#[derive(Default)]
pub(crate) struct ArticleCache(Mutex<(String, Arc<[ArticleText]>)>);

impl ArticleCache {
    pub(crate) async fn current(&self, services: &Services) -> Result<Arc<[ArticleText]>> {
        let revision = Transaction::new(services).read(&keys::articles_revision()).await?;
        let Revision { name, .. } = revision.unwrap_or_default();
        let held = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (held_name, texts) = held().clone();
        if held_name == name {
            return Ok(texts);
        }
        let texts: Arc<[_]> =
            Article::all(services).await?.into_iter().map(Article::into_text).collect();
        *held() = (name, texts.clone());
        Ok(texts)
    }

    pub(crate) async fn have_one_on(&self, services: &Services, message: &str) -> Result<bool> {
        let (articles, asked) = (self.current(services).await?, Matter::of(message));
        let mut subjects = articles.iter().flat_map(|it| it.question.iter().chain([&it.title]));
        Ok(subjects.any(|subject| Matter::of(subject).is_in(&asked)))
    }
}
