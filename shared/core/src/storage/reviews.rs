//! Replies for staff to look at. The review names nobody; only its author's partition points to it.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Ledger, keys};
use crate::conversation::Profile;
use crate::ids::{AgentName, TurnId, UserId};
use crate::language::{anonymize, clip};
use crate::ports::Key;
use crate::views::{Review, ReviewKind};

const TEXT_LIMIT: usize = 4_000;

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
        let name = keys::digest(format!("{:?}{}", self.kind, self.turn).as_bytes());
        let sort = keys::by_time(self.at, &name);
        (keys::reviews(self.kind).key(&sort), keys::reviews_of(self.user).key(&sort))
    }
}

impl Ledger {
    /// `texts` are the question and the reply.
    pub(crate) fn file_review(
        &mut self,
        about: &Reviewed<'_>,
        profile: &Profile,
        agent: &AgentName,
        texts: [&str; 2],
        comment: Option<&str>,
    ) {
        let name = profile.name.as_ref().map(|name| name.as_str());
        let mask = |text: &str| clip(&anonymize(text, name), TEXT_LIMIT);
        let [question, reply] = texts.map(mask);
        let date = TimeZone::UTC.to_datetime(about.at).date();
        let review = Review {
            kind: about.kind,
            question,
            reply,
            agent: agent.clone(),
            comment: comment.map(mask),
            date,
        };
        let (key, pointer) = about.keys();
        let expiry = self.desk.expiry();
        self.overwrite(pointer, &key).expires_at = expiry;
        self.overwrite(key, &review).expires_at = expiry;
    }

    pub(crate) fn withdraw_review(&mut self, about: &Reviewed<'_>) {
        let (key, pointer) = about.keys();
        self.delete(key);
        self.delete(pointer);
    }
}
