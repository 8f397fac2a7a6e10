//! What the report counts of a conversation. A tally has a rough time and figures, and names no one.
//! It stays when its conversation expires, and goes when the user deletes that.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::ids::{ConversationId, TurnId, digest};
use crate::ports::MAX_WRITES;
use crate::reviews::Rating;
use crate::services::Services;
use crate::storage::{Result, Transaction, delete, keys};

/// Every zone's days begin at a quarter of an hour.
const PRECISION_SECONDS: i64 = 15 * 60;

/// How a conversation stands after its latest turn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Outcome {
    #[default]
    Unsolved,
    /// The user got an answer or a booking, and has said nothing of it.
    Assumed,
    Confirmed,
    /// It led to a ticket. Nothing later changes that.
    WithPerson,
    /// It holds a report or a confidential ticket, and is counted nowhere.
    Private,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Counted {
    pub(crate) outcome: Outcome,
    pub(crate) microdollars: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tally {
    Conversation(Counted),
    /// Its key is that of its conversation, a `#` and its turn's name.
    Rating(Rating),
    /// In millionths of a dollar, of a model call that is in no conversation.
    Cost(u64),
}

/// The tallies of one conversation.
pub(crate) struct Tallies(String);

impl Tallies {
    pub(crate) fn of(id: &ConversationId, began: Timestamp) -> Self {
        Self::named(id.as_str(), began)
    }

    fn named(name: &str, at: Timestamp) -> Self {
        let rough = Timestamp::from_second(at.as_second() / PRECISION_SECONDS * PRECISION_SECONDS);
        Self(keys::by_time(rough.unwrap_or(at), &digest(name.as_bytes())))
    }

    pub(crate) fn count(&self, tx: &mut Transaction, counted: Counted) {
        match counted.outcome {
            Outcome::Private => tx.delete(keys::tallies().key(&self.0)),
            _ => drop(tx.overwrite(keys::tallies().key(&self.0), &Tally::Conversation(counted))),
        }
    }

    pub(crate) fn rate(&self, tx: &mut Transaction, turn: &TurnId, rating: Option<Rating>) {
        let key = keys::tallies().key(&format!("{}#{}", self.0, digest(turn.as_str().as_bytes())));
        match rating {
            Some(rating) => drop(tx.overwrite(key, &Tally::Rating(rating))),
            None => tx.delete(key),
        }
    }

    pub(crate) async fn erase(&self, services: &Services) -> Result<()> {
        loop {
            let items = keys::tallies()
                .between(services, &self.0, &format!("{}~", self.0), MAX_WRITES)
                .await?;
            let is_last = items.len() < MAX_WRITES;
            delete(services, items.into_iter().map(|item| item.key).collect()).await?;
            if is_last {
                return Ok(());
            }
        }
    }
}

pub(crate) fn count_cost(tx: &mut Transaction, microdollars: u64) {
    if microdollars > 0 {
        let Tallies(name) = Tallies::named(&tx.services.new_trace_id(), tx.now());
        tx.overwrite(keys::tallies().key(&name), &Tally::Cost(microdollars));
    }
}
