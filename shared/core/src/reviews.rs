//! Thumbs up and down, and replies for staff to look at. A review names nobody: only its author's
//! partition points to it.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use crate::contact::{Profile, anonymize};
use crate::error::DeskError;
use crate::ids::{AgentName, ConversationId, TurnId, UserId, digest};
use crate::language::clip;
use crate::ports::Key;
use crate::services::Services;
use crate::storage::{KeyRange, PersonalData, Result, Transaction, delete_listed, keys};

const TEXT_LIMIT: usize = 4_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rating {
    Up,
    Down,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReviewKind {
    Downvoted,
    Unanswered,
}

/// A reply for staff to look at. It does not say who asked, and contact details are masked.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Review {
    pub kind: ReviewKind,
    pub question: String,
    pub reply: String,
    pub agent: AgentName,
    pub comment: Option<String>,
    /// In UTC. A time would help to tell who asked.
    pub date: jiff::civil::Date,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RatedTurn {
    pub conversation: ConversationId,
    pub turn: TurnId,
    pub rating: Rating,
}

impl ReviewKind {
    pub(crate) fn list(self) -> KeyRange {
        keys::reviews(match self {
            Self::Downvoted => "downvoted",
            Self::Unanswered => "unanswered",
        })
    }
}

/// The turn that a review is about.
pub(crate) struct Reviewed<'a> {
    pub(crate) kind: ReviewKind,
    pub(crate) user: &'a UserId,
    pub(crate) turn: &'a TurnId,
    pub(crate) at: Timestamp,
}

impl Reviewed<'_> {
    /// The review's key, and that of the pointer to it.
    fn keys(&self) -> (Key, Key) {
        let name = digest(format!("{:?}{}", self.kind, self.turn).as_bytes());
        let sort = keys::by_time(self.at, &name);
        (self.kind.list().key(&sort), keys::reviews_of(self.user).key(&sort))
    }

    /// `texts` are the question and the reply.
    pub(crate) fn file(
        &self,
        tx: &mut Transaction,
        profile: &Profile,
        agent: &AgentName,
        texts: [&str; 2],
        comment: Option<&str>,
    ) {
        let name = profile.name.as_ref().map(|name| name.as_str());
        let mask = |text: &str| clip(&anonymize(text, name), TEXT_LIMIT);
        let [question, reply] = texts.map(mask);
        let date = TimeZone::UTC.to_datetime(self.at).date();
        let (agent, comment) = (agent.clone(), comment.map(mask));
        let review = Review { kind: self.kind, question, reply, agent, comment, date };
        let (key, pointer) = self.keys();
        let expiry = tx.services.expiry();
        tx.overwrite(pointer, &key).expires_at = expiry;
        tx.overwrite(key, &review).expires_at = expiry;
    }

    pub(crate) fn withdraw(&self, tx: &mut Transaction) {
        let (key, pointer) = self.keys();
        tx.delete(key);
        tx.delete(pointer);
    }
}

impl PersonalData for RatedTurn {
    async fn export(services: &Services, user: &UserId) -> Result<Vec<Self>> {
        keys::ratings_of(user).all(services).await
    }
}

impl PersonalData for Review {
    async fn export(services: &Services, user: &UserId) -> Result<Vec<Self>> {
        let (mut tx, mut reviews) = (Transaction::new(services), Vec::new());
        for key in keys::reviews_of(user).all::<Key>(services).await? {
            reviews.extend(tx.read(&key).await?);
        }
        Ok(reviews)
    }

    async fn erase(services: &Services, user: &UserId) -> Result<(), DeskError> {
        Ok(delete_listed(services, &keys::reviews_of(user)).await?)
    }
}
