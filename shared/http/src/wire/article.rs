//! An answer that staff have written.

use frontdesk_core::articles;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Time;
use crate::extract::typed;

#[derive(Serialize, ToSchema)]
pub(crate) struct Article {
    article_id: String,
    version: u64,
    #[serde(flatten)]
    draft: ArticleDraft,
    /// Of whoever saved it last.
    author_name: String,
    updated_at: Time,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ArticleDraft {
    #[schema(max_length = 300)]
    title: String,
    /// Plain text, with a paragraph or a step on each line.
    #[schema(max_length = 8_000)]
    body: String,
    /// The unanswered question that it is for, which then leaves the reviews. It is searched, and
    /// shown in citations.
    #[serde(default, deserialize_with = "typed::parsed")]
    question: Option<String>,
}

impl From<articles::Article> for Article {
    fn from(
        articles::Article { id, version, draft, author_name, updated_at }: articles::Article,
    ) -> Self {
        Self {
            article_id: id.to_string(),
            version,
            draft: draft.into(),
            author_name,
            updated_at: updated_at.into(),
        }
    }
}

impl From<articles::ArticleDraft> for ArticleDraft {
    fn from(articles::ArticleDraft { title, body, question }: articles::ArticleDraft) -> Self {
        Self { title, body, question }
    }
}

impl From<ArticleDraft> for articles::ArticleDraft {
    fn from(ArticleDraft { title, body, question }: ArticleDraft) -> Self {
        Self { title, body, question }
    }
}
