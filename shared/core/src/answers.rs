//! Answers to policy questions, kept for a day for whoever asks the same. A turn that gave one points
//! to it, so that a thumb down or an erasure finds it.

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};

use crate::ids::{TurnId, UserId};
use crate::ports::Key;
use crate::storage::{Result, Transaction, keys};
use crate::transcript::Citation;

const LIFETIME: SignedDuration = SignedDuration::from_hours(24);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SavedAnswer {
    pub(crate) text: String,
    pub(crate) citations: Vec<Citation>,
}

impl SavedAnswer {
    pub(crate) async fn load(tx: &mut Transaction, name: &str) -> Result<Option<Self>> {
        Ok(tx.read::<Option<Self>>(&keys::answer(name)).await?.flatten())
    }

    /// Unless one is kept, or was withdrawn.
    pub(crate) async fn save(&self, tx: &mut Transaction, name: &str) -> Result<bool> {
        let (key, expiry) = (keys::answer(name), tx.now() + LIFETIME);
        let is_new = tx.read::<Option<Self>>(&key).await?.is_none();
        if is_new {
            tx.put(key, self).expires_at = Some(expiry);
        }
        Ok(is_new)
    }

    pub(crate) fn point(tx: &mut Transaction, name: &str, user: &UserId, turn: &TurnId) {
        let (pointer, expiry) = (keys::answers_of(user).key(turn.as_str()), tx.now() + LIFETIME);
        tx.overwrite(pointer, &keys::answer(name)).expires_at = Some(expiry);
    }

    /// Whatever answer this turn gave is not given again, and none takes its place that day.
    pub(crate) async fn withdraw(tx: &mut Transaction, user: &UserId, turn: &TurnId) -> Result<()> {
        let expiry = tx.now() + LIFETIME;
        if let Some(key) = tx.read::<Key>(&keys::answers_of(user).key(turn.as_str())).await? {
            tx.overwrite(key, &None::<Self>).expires_at = Some(expiry);
        }
        Ok(())
    }
}
