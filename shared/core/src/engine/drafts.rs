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

use crate::citations::without_marks;
use crate::conversation::{Dialog, Draft};
use crate::ports::{Model, ModelError, ModelRequest, ModelResponse};
use crate::storage::Ledger;

const INTERVAL: Duration = Duration::from_millis(300);

pub(super) async fn respond(
    model: &dyn Model,
    request: &ModelRequest,
    dialog: Option<&Dialog>,
) -> Result<ModelResponse, ModelError> {
    let Some(dialog) = dialog else { return model.respond(request, &|_| {}).await };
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
            dialog.ledger.desk.clock().sleep(INTERVAL).await;
            let text = lock().take().unwrap_or_default();
            save(dialog, &text).await;
        }
    };
    match select(model.respond(request, &progress), pin!(saving)).await {
        Either::Left((response, _)) | Either::Right((response, _)) => response,
    }
}

async fn save(dialog: &Dialog, text: &str) {
    let (desk, Some(running)) = (&dialog.ledger.desk, &dialog.head.running) else { return };
    let draft = Draft {
        step: dialog.ledger.version(&dialog.keys.head()),
        elapsed: desk.now().duration_since(running.started_at).as_millis().try_into().unwrap_or(0),
        text: without_marks(super::reply::without_name(text, &dialog.head.floor().0)),
    };
    let mut ledger = Ledger::new(desk);
    ledger.overwrite(dialog.keys.draft(), &draft).expires_at =
        Some(desk.now() + SignedDuration::from_hours(1));
    if let Err(error) = ledger.commit().await {
        tracing::debug!(%error, "a draft was not saved");
    }
}
