//! A user's feedback, and the replies that staff should look at.

use frontdesk_core::views;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::mirror;
use crate::extract::typed;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Feedback {
    /// Null takes a rating back.
    #[serde(deserialize_with = "typed::word")]
    #[schema(required)]
    pub rating: Option<Rating>,
    #[serde(default, deserialize_with = "typed::parsed")]
    pub comment: Option<String>,
}

mirror! {
    #[serde(rename_all = "snake_case")]
    Rating = views::Rating { Up, Down }
}

mirror! {
    #[serde(rename_all = "snake_case")]
    ReviewKind = views::ReviewKind { Downvoted, Unanswered }
}

/// It does not say who asked, and contact details in it are masked.
#[derive(Serialize, ToSchema)]
pub(crate) struct Review {
    kind: ReviewKind,
    question: String,
    reply: String,
    agent: String,
    comment: Option<String>,
    /// In UTC.
    #[schema(format = Date)]
    date: String,
}

impl From<views::Review> for Review {
    fn from(review: views::Review) -> Self {
        Self {
            kind: review.kind.into(),
            question: review.question,
            reply: review.reply,
            agent: review.agent.to_string(),
            comment: review.comment,
            date: review.date.to_string(),
        }
    }
}
