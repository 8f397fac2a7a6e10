//! Mail in the forms in which it arrives, read and then sorted and filed by the real engine.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

mod filing;
mod forms;
mod headers;
mod history;
mod limits;

use std::sync::Arc;

use frontdesk_core::config::Config;
use frontdesk_core::ports::Model;
use frontdesk_core::testing::{ManualClock, MemoryQueue, MemoryStore, SeededEntropy};
use frontdesk_core::{Abilities, Desk, Engine, Infrastructure};

const SAMPLE: &str = include_str!("../../samples/vpn.eml");

fn engine(model: Arc<dyn Model>) -> (Engine, Arc<MemoryStore>) {
    let store = Arc::new(MemoryStore::default());
    let infrastructure = Infrastructure {
        store: store.clone(),
        queue: Arc::new(MemoryQueue::default()),
        clock: Arc::new(ManualClock::new("2027-01-04T03:00:00Z".parse().unwrap())),
        entropy: Arc::new(SeededEntropy::new(1)),
    };
    let desk = Desk::new(Arc::new(Config::sample()), infrastructure);
    (Engine::new(desk, Abilities::new(model)), store)
}

/// A mail from An with these further headers.
fn mail(headers: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    let head = format!("From: An Le <an@example.com>\n{headers}");
    [head.trim_end().replace('\n', "\r\n").as_bytes(), b"\r\n\r\n", body.as_ref()].concat()
}
