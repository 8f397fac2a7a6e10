//! The desk in a company's chat. What arrives is stored at once, and dealt with from the outbox,
//! since a chat's service waits only seconds for its acknowledgement.

mod hearing;
mod sending;

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::Value;

use super::Desk;
use super::idempotency::{Idempotency, NoMemo};
use crate::caller::Caller;
use crate::conversation::MAX_MESSAGE_CHARS;
use crate::error::Result;
use crate::ids::{UserId, digest};
use crate::language::tidy;
use crate::ports::channel::{Act, Arrival, Channel};
use crate::posts::{ChatEffect, Heard, Job};
use crate::secrets;
use crate::storage::Transaction;
use crate::storage::outbox::{DeliveryError, Handler, Outbox};

struct Chats {
    desk: Desk,
    channel: Arc<dyn Channel>,
}

impl Desk {
    /// Once this returns, the arrival is stored. One that has come before is left out.
    pub async fn receive(&self, mut arrival: Arrival) -> Result<()> {
        let (mut had_secret, mut too_long) = (false, false);
        if let Act::Wrote { text, .. } = &mut arrival.act {
            too_long = text.chars().count() > MAX_MESSAGE_CHARS;
            let typed = if too_long { String::new() } else { tidy(text) };
            *text = secrets::masked(&typed);
            had_secret = *text != typed;
        }
        let sender = Caller::new(UserId::of_chat(&arrival.sender));
        let idempotency =
            Idempotency::new(&sender, Some(&digest(arrival.id.as_bytes())), &Value::Null)?;
        let job = Job::Hear(Heard { arrival, had_secret, too_long });
        let attempt = || async {
            let mut tx = Transaction::traced(&self.services);
            ChatEffect::owe(&mut tx, &sender.user, job.clone());
            idempotency.record(&mut tx, NoMemo {});
            Ok(tx.commit().await?)
        };
        self.transact_once::<(), NoMemo, _>(&idempotency, attempt).await.map(drop)
    }

    /// [`Self::outbox`], which also hears and posts through `channel`.
    pub fn outbox_with_chats(&self, channel: Arc<dyn Channel>) -> Outbox {
        self.outbox().with(Arc::new(Chats { desk: self.clone(), channel }))
    }
}

#[async_trait]
impl Handler<ChatEffect> for Chats {
    async fn handle(&self, effect: &ChatEffect) -> Result<(), DeliveryError> {
        match &effect.job {
            Job::Hear(heard) => self.hear(effect, heard).await,
            Job::Post(post) => self.post(effect, post).await,
        }
    }
}
