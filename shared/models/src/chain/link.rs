//! One model of the chain, called with a timeout and retries.

use std::borrow::Cow;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use frontdesk_core::ports::{Model, ModelError, ModelRequest, ModelResponse, Progress, Stop};
use futures_util::future::{Either, select};

use super::breaker::Breaker;
use crate::provider::Wiring;

const ATTEMPTS: u32 = 3;
const FIRST_BACKOFF_MS: u64 = 250;

pub(super) struct Link {
    pub(super) id: String,
    pub(super) model: Arc<dyn Model>,
    pub(super) breaker: Breaker,
}

impl Link {
    /// Takes at most `allowance`, retries included.
    pub(super) async fn call(
        &self,
        wiring: &Wiring,
        request: &ModelRequest,
        progress: Progress<'_>,
        allowance: Duration,
    ) -> Result<ModelResponse, ModelError> {
        let started = wiring.clock.now();
        let left = || {
            let spent = wiring.clock.now().duration_since(started);
            allowance.saturating_sub(spent.try_into().unwrap_or_default())
        };
        let timeout = Duration::from_secs(wiring.config.models.timeout_seconds.into());
        let (mut attempt, mut request) = (1, Cow::Borrowed(request));
        loop {
            let limit = timeout.min(left());
            // A model that has used up its time would do so again: the next one gets the rest.
            let Some(outcome) = self.attempt(wiring, &request, progress, limit).await else {
                let cause = format!("{} gave no answer in {limit:.1?}", self.id);
                return Err(ModelError::Unavailable(cause));
            };
            // No list tells which models take images. One that does not refuses the request or, as
            // llama.cpp does, fails each time.
            let may_be_blind = match &outcome {
                Err(ModelError::Rejected(_) | ModelError::Misconfigured { .. }) => true,
                outcome => outcome.is_err() && attempt == ATTEMPTS,
            };
            if may_be_blind && !request.images.is_empty() {
                request = Cow::Owned(request.without_images());
                continue;
            }
            if attempt == ATTEMPTS || !matches!(outcome, Err(ModelError::Unavailable(_))) {
                return outcome;
            }
            // Full jitter, so that callers who were throttled together do not return together.
            let ceiling = FIRST_BACKOFF_MS << (attempt - 1);
            let pause = Duration::from_millis(wiring.entropy.next_u64() % ceiling);
            if pause >= left() {
                return outcome;
            }
            wiring.clock.sleep(pause).await;
            attempt += 1;
        }
    }

    /// `None` when `limit` passes first. The draft of an attempt that fails is taken back.
    async fn attempt(
        &self,
        wiring: &Wiring,
        request: &ModelRequest,
        progress: Progress<'_>,
        limit: Duration,
    ) -> Option<Result<ModelResponse, ModelError>> {
        let drafted = AtomicBool::new(false);
        let watch = |text: &str| {
            drafted.store(true, Ordering::Relaxed);
            progress(text);
        };
        // Lazy, so that a model that answers at once never touches the clock.
        let expiry = pin!(async { wiring.clock.sleep(limit).await });
        let outcome = match select(self.model.respond(request, &watch), expiry).await {
            Either::Left((outcome, _)) => Some(outcome),
            Either::Right(_) => None,
        };
        let stands = matches!(&outcome, Some(Ok(response)) if fault_in(response).is_none());
        if !stands && drafted.load(Ordering::Relaxed) {
            progress("");
        }
        outcome
    }
}

/// Why the next model should be asked, although this one has answered.
pub(super) fn fault_in(response: &ModelResponse) -> Option<&'static str> {
    match response.stop {
        Stop::Malformed => Some("the model's output or tool call was malformed"),
        Stop::Refused => Some("the model's own refusal ended its answer"),
        Stop::Complete | Stop::CutShort | Stop::Blocked => None,
    }
}
