//! Keeps an answer back until a test lets it go, so that no test has to sleep.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::body::Body;
use futures_util::{StreamExt, stream};
use tokio::sync::watch;

/// A stream stops after its first words, or before its end if it has none. A plain answer is not
/// sent at all. Dropping the hold releases it.
#[must_use = "the hold ends when this is dropped"]
pub struct Hold {
    reached: Arc<AtomicBool>,
    _open: watch::Sender<()>,
}

/// The server's side of a hold.
#[derive(Clone)]
pub(crate) struct Gate {
    reached: Arc<AtomicBool>,
    open: watch::Receiver<()>,
}

impl Hold {
    pub(crate) fn new() -> (Self, Gate) {
        let (sender, open) = watch::channel(());
        let reached = Arc::<AtomicBool>::default();
        (Self { reached: reached.clone(), _open: sender }, Gate { reached, open })
    }

    /// Whether an answer has come up against the hold yet. Does not wait.
    pub fn reached(&self) -> bool {
        self.reached.load(Ordering::SeqCst)
    }

    pub fn release(self) {}
}

impl Gate {
    pub(crate) fn is_closed(&self) -> bool {
        self.open.has_changed().is_ok()
    }

    pub(crate) async fn pass(gate: Option<Self>) {
        if let Some(mut gate) = gate {
            gate.reached.store(true, Ordering::SeqCst);
            // Nothing is ever sent, so this returns when the hold is dropped.
            gate.open.changed().await.ok();
        }
    }

    /// A body that waits for `gate` before it sends the frame at `pause`.
    pub(crate) fn body(gate: Option<Self>, frames: Vec<Vec<u8>>, pause: usize) -> Body {
        Body::from_stream(stream::iter(frames).enumerate().then(move |(at, frame)| {
            let gate = gate.clone().filter(|_| at == pause);
            async move {
                Self::pass(gate).await;
                Ok::<_, Infallible>(frame)
            }
        }))
    }
}
