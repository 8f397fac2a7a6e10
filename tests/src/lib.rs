//! Drives the real `frontdesk` binary from outside, as its users do. Nothing leaves loopback.
//!
//! This crate is internal: the tests in `local/` are its only users.

#![expect(clippy::unwrap_used, reason = "a harness fails its test by panicking")]

mod app;
mod chat;
mod mail;
mod program;
mod user;

use std::time::{Duration, Instant};

pub use app::{Builder, Model, TestApp};
pub use chat::{Chat, Turn};
pub use mail::Mail;
pub use program::{Finished, Workspace};
pub use user::{Answer, User};

/// Generous, for a loaded machine. Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// Waits until `probe` gives something.
#[track_caller]
pub fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Asserts that a text, or a JSON string, holds a fragment.
#[macro_export]
macro_rules! assert_has {
    ($text:expr, $fragment:expr) => {{
        let (text, fragment) = ($text.to_string(), $fragment.to_string());
        assert!(text.contains(&fragment), "expected {fragment:?} in: {text}");
    }};
}

/// Makes two tests of each `fn story(Model)`: `story::offline` and `story::bedrock`.
#[macro_export]
macro_rules! with_each_model {
    ($($story:ident),+ $(,)?) => {$(
        mod $story {
            #[test]
            fn offline() {
                super::$story($crate::Model::Offline);
            }

            #[test]
            fn bedrock() {
                super::$story($crate::Model::Bedrock);
            }
        }
    )+};
}
