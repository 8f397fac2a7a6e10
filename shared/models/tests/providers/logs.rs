//! Collects what the current test logs.
//!
//! The subscriber is global because scoped ones race over tracing's cache of enabled call sites.

use std::cell::RefCell;
use std::io;
use std::sync::Once;

use tracing_subscriber::EnvFilter;

thread_local!(static LOG: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

struct ThreadLog;

impl io::Write for ThreadLog {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.with_borrow_mut(|log| log.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) async fn during<T>(work: impl Future<Output = T>) -> (T, String) {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let builder = tracing_subscriber::fmt().with_env_filter(EnvFilter::new("frontdesk=trace"));
        builder.with_ansi(false).with_writer(|| ThreadLog).init();
    });
    LOG.take();
    let outcome = work.await;
    (outcome, String::from_utf8(LOG.take()).unwrap())
}
