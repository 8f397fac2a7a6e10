//! What all of the desk's work needs: the configuration, and the ports that are always there.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use crate::config::Config;
use crate::ids::{Entropy, TeamName};
use crate::ports::{Clock, Concern, Files, Queue, Store};

/// What the desk can tell about a text without a language model, so that it is safe with any. It
/// does no I/O, and gives the same answer to the same text.
pub trait Classifier: Send + Sync {
    fn concern(&self, text: &str) -> Concern;

    /// `None` unless one of the configured teams is likely.
    fn team(&self, config: &Config, text: &str) -> Option<TeamName>;
}

/// Tells nothing, for an engine that files nothing.
pub struct Oblivious;

impl Classifier for Oblivious {
    fn concern(&self, _: &str) -> Concern {
        Concern::None
    }

    fn team(&self, _: &Config, _: &str) -> Option<TeamName> {
        None
    }
}

#[derive(Clone)]
pub struct Services {
    pub config: Arc<Config>,
    pub store: Arc<dyn Store>,
    pub files: Arc<dyn Files>,
    pub queue: Arc<dyn Queue>,
    pub clock: Arc<dyn Clock>,
    pub entropy: Arc<dyn Entropy>,
    pub classifier: Arc<dyn Classifier>,
}

impl Services {
    /// In whole microseconds, as sort keys hold it.
    pub fn now(&self) -> Timestamp {
        let now = self.clock.now();
        Timestamp::from_microsecond(now.as_microsecond()).unwrap_or(now)
    }

    /// When a part of a conversation that is written now may be deleted.
    pub(crate) fn expiry(&self) -> Option<Timestamp> {
        let days = i64::from(self.config.limits.conversation_days);
        let whole_second = Timestamp::from_second(self.now().as_second()).ok()?;
        (days > 0).then(|| whole_second + SignedDuration::from_hours(24 * days))
    }

    /// The team that a model has `chosen` for a text, or else the one that its words suggest.
    pub(crate) fn likely_team(&self, chosen: Option<&str>, text: &str) -> Option<TeamName> {
        let by_words = || self.classifier.team(&self.config, text);
        let has_choice = self.config.team_names().len() > 1;
        has_choice.then(|| chosen.and_then(|it| self.config.team_named(it)).or_else(by_words))?
    }

    pub(crate) fn new_trace_id(&self) -> String {
        format!("{:016x}{:016x}", self.entropy.next_u64(), self.entropy.next_u64())
    }
}
