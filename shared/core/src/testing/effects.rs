//! An effect to owe at any time, and a handler that keeps what it is given.

use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::lock;
use crate::ids::UserId;
use crate::ports::{EffectRef, StoreError};
use crate::services::Services;
use crate::storage::Transaction;
use crate::storage::outbox::{DeliveryError, Effect, Handler};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Reminder {
    pub user: UserId,
    pub about: String,
    pub due: Timestamp,
}

impl Effect for Reminder {
    const KIND: &'static str = "test";

    fn key(&self) -> (&UserId, String, u64) {
        (&self.user, self.about.clone(), 0)
    }
}

impl Reminder {
    /// In a commit of its own.
    pub async fn owe(&self, services: &Services) -> Result<(), StoreError> {
        let mut tx = Transaction::new(services);
        tx.owe(self, self.due);
        tx.commit().await
    }

    /// What the relay sends once it is due.
    pub fn reference(&self) -> EffectRef {
        let (kind, user, record) = (Self::KIND.into(), self.user.clone(), self.about.clone());
        EffectRef { kind, user, record, sequence: 0, trace_id: String::new() }
    }
}

pub struct Delivered<E>(Mutex<Vec<E>>);

impl<E: Clone> Delivered<E> {
    pub fn new() -> Arc<Self> {
        Arc::new(Self(Mutex::default()))
    }

    pub fn all(&self) -> Vec<E> {
        lock(&self.0).clone()
    }
}

#[async_trait]
impl<E: Effect + Clone> Handler<E> for Delivered<E> {
    async fn handle(&self, effect: &E) -> Result<(), DeliveryError> {
        lock(&self.0).push(effect.clone());
        Ok(())
    }
}
