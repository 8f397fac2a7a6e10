//! Keeps a parser that panics or hangs on one file from taking the program with it.

use std::cell::Cell;
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use super::Cause;

pub(super) const PATIENCE: Duration = Duration::from_secs(120);
/// The parsers recurse, and their frames are large in a debug build.
const STACK_BYTES: usize = 32 * 1024 * 1024;

thread_local! {
    static PARSING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `parse` on a thread of its own. A thread cannot be stopped, so a late one is abandoned.
pub(super) fn run<T: Send + 'static>(
    patience: Duration,
    parse: impl FnOnce() -> Result<T, Cause> + Send + 'static,
) -> Result<T, Cause> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            silence_panics_on_this_thread();
            sender.send(parse()).ok();
        })
        .map_err(|error| Cause::Unreadable(error.to_string()))?;
    match receiver.recv_timeout(patience) {
        Ok(outcome) => outcome,
        Err(RecvTimeoutError::Timeout) => Err(Cause::TooSlow),
        Err(RecvTimeoutError::Disconnected) => Err(Cause::corrupt("its structure is damaged")),
    }
}

/// A parser's panic message can quote the document, and would read as a crash of the desk.
fn silence_panics_on_this_thread() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !PARSING.get() {
                usual(info);
            }
        }));
    });
    PARSING.set(true);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_cause() {
        assert!(matches!(run::<()>(PATIENCE, || panic!("bad file")), Err(Cause::Corrupt(_))));
    }

    #[test]
    fn a_parser_that_hangs_is_abandoned() {
        let (_release, held) = mpsc::channel::<()>();
        assert_eq!(run(Duration::ZERO, move || Ok(held.recv())), Err(Cause::TooSlow));
    }
}
