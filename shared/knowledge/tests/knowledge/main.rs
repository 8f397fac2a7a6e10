//! The crate through its public interface, from a folder to ranked passages.

#![expect(clippy::unwrap_used, reason = "a test's helpers fail by panicking, as the test does")]

mod embedding;
mod folder;
mod keywords;

use frontdesk_core::ports::{Knowledge, Scope};
use frontdesk_knowledge::Library;

/// The best passage's source.
async fn best(library: &Library, question: &str) -> Option<String> {
    library
        .search(question, &Scope::default(), 1)
        .await
        .unwrap()
        .passages
        .pop()
        .map(|passage| passage.source)
}
