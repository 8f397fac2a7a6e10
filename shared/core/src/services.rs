//! What all of the desk's work needs: the configuration, and the ports that are always there.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use crate::config::Config;
use crate::ids::Entropy;
use crate::ports::{Clock, Queue, Store};

#[derive(Clone)]
pub struct Services {
    pub config: Arc<Config>,
    pub store: Arc<dyn Store>,
    pub queue: Arc<dyn Queue>,
    pub clock: Arc<dyn Clock>,
    pub entropy: Arc<dyn Entropy>,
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

    pub(crate) fn new_trace_id(&self) -> String {
        format!("{:016x}{:016x}", self.entropy.next_u64(), self.entropy.next_u64())
    }
}
