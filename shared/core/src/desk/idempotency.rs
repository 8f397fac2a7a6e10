//! Carries a request out once, however often it is sent with its `Idempotency-Key`.
//!
//! The key is stored in the request's own commit, on condition that it is new. So a first attempt
//! never has to read it, and a repeat finds it when its own attempt is turned down.

use jiff::SignedDuration;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Desk;
use crate::caller::Caller;
use crate::error::{DeskError, Result};
use crate::ids::digest;
use crate::ports::{Key, StoreError};
use crate::services::Services;
use crate::storage::{Transaction, keys, transact};

const MAX_KEY_BYTES: usize = 255;
const KEY_LIFETIME: SignedDuration = SignedDuration::from_hours(7 * 24);

/// One request's key, if it has one, and a digest of what it asks for.
pub(super) struct Idempotency(Option<(Key, String)>);

/// What a key was first used for. The memo holds ids and no text, since it may be about the
/// records of a user who later erases them.
#[derive(Serialize, Deserialize)]
struct Used<Memo> {
    request: String,
    #[serde(flatten)]
    memo: Memo,
}

/// For a request whose answer can be found again from the request alone.
#[derive(Serialize, Deserialize)]
pub(super) struct NoMemo {}

impl Idempotency {
    pub(super) fn new(caller: &Caller, key: Option<&str>, request: &Value) -> Result<Self> {
        if key.is_some_and(|key| !(1..=MAX_KEY_BYTES).contains(&key.len())) {
            return Err(DeskError::Invalid(format!(
                "Idempotency-Key must have 1 to {MAX_KEY_BYTES} characters"
            )));
        }
        let asked = || digest(request.to_string().as_bytes());
        Ok(Self(key.map(|key| (keys::idempotency(&caller.user, key), asked()))))
    }

    /// Uses the key up, in the commit that carries the request out.
    pub(super) fn record(&self, tx: &mut Transaction, memo: impl Serialize) {
        let Some((key, request)) = self.0.clone() else { return };
        let expiry = tx.now() + KEY_LIFETIME;
        tx.put(key, &Used { request, memo }).expires_at = Some(expiry);
    }

    /// The first attempt's memo, if it is why this attempt met `error`.
    async fn earlier<Memo: DeserializeOwned>(
        &self,
        services: &Services,
        error: &DeskError,
    ) -> Result<Option<Memo>> {
        let Some((key, request)) = &self.0 else { return Ok(None) };
        let mut tx = Transaction::new(services);
        match error {
            DeskError::Store(StoreError::Conflict(lost)) if lost.contains(key) => {}
            DeskError::Store(_) => return Ok(None),
            // What a twin has just done may be in view before its key is.
            DeskError::Conflict(_) => tx.fetch_named(std::slice::from_ref(key)).await?,
            _ => {}
        }
        if tx.read::<Used<NoMemo>>(key).await?.is_some_and(|used| used.request != *request) {
            return Err(DeskError::Invalid(
                "this Idempotency-Key was already used with another body".into(),
            ));
        }
        Ok(tx.read::<Used<Memo>>(key).await?.map(|used| used.memo))
    }
}

/// What became of a request.
pub(super) enum Carried<T, Memo> {
    Now(T),
    Earlier(Memo),
}

impl Desk {
    /// [`transact`] for an attempt that calls [`Idempotency::record`] before it commits.
    pub(super) async fn transact_once<T, Memo, F>(
        &self,
        idempotency: &Idempotency,
        attempt: impl Fn() -> F,
    ) -> Result<Carried<T, Memo>>
    where
        Memo: DeserializeOwned,
        F: Future<Output = Result<T>>,
    {
        transact(&self.services, || async {
            let error = match attempt().await {
                Ok(answer) => return Ok(Carried::Now(answer)),
                Err(error) => error,
            };
            idempotency.earlier(&self.services, &error).await?.map(Carried::Earlier).ok_or(error)
        })
        .await
    }
}
