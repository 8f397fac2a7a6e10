//! Saves a reply as it is written, a few times a second at most. A draft is only for show: it is
//! outside the step's commit, and losing one loses nothing.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Mutex, PoisonError};
use std::task::Poll;
use std::time::Duration;

use futures_util::future::{Either, select};
use futures_util::task::AtomicWaker;
use jiff::SignedDuration;

use super::wording;
use crate::citations::without_marks;
use crate::conversation::Draft;
use crate::ports::{Model, ModelError, ModelRequest, ModelResponse};
use crate::step::Step;
use crate::storage::Transaction;

const INTERVAL: Duration = Duration::from_millis(300);

pub(super) async fn respond(
    model: &dyn Model,
    request: &ModelRequest,
    step: Option<&Step>,
) -> Result<ModelResponse, ModelError> {
    let Some(step) = step else { return model.respond(request, &|_| {}).await };
    let (unsaved, waker) = (Mutex::new(None::<String>), AtomicWaker::new());
    let lock = || unsaved.lock().unwrap_or_else(PoisonError::into_inner);
    let progress = |text: &str| {
        *lock() = Some(text.to_owned());
        waker.wake();
    };
    let saving = async {
        loop {
            poll_fn(|context| {
                waker.register(context.waker());
                if lock().is_some() { Poll::Ready(()) } else { Poll::Pending }
            })
            .await;
            step.tx.services.clock.sleep(INTERVAL).await;
            let text = lock().take().unwrap_or_default();
            save(step, &text).await;
        }
    };
    match select(model.respond(request, &progress), pin!(saving)).await {
        Either::Left((response, _)) | Either::Right((response, _)) => response,
    }
}

async fn save(step: &Step, text: &str) {
    let (services, Some(running)) = (&step.tx.services, step.conversation.running()) else {
        return;
    };
    let elapsed = step.now().duration_since(running.started_at).as_millis().try_into().unwrap_or(0);
    let text = without_marks(&wording::without_tags(text, &services.config, |_| false));
    let draft = Draft { step: step.version(), elapsed, text };
    let mut tx = Transaction::new(services);
    tx.overwrite(step.conversation.keys().draft(), &draft).expires_at =
        Some(services.now() + SignedDuration::from_hours(1));
    if let Err(error) = tx.commit().await {
        tracing::debug!(%error, "a draft was not saved");
    }
}
