//! A company's documents, from files to ranked passages.
//!
//! Readers turn files into [`Document`]s, an [`Index`] holds their passages with keywords and
//! vectors, and a [`Library`] searches it behind the engine's `Knowledge` port.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod document;
mod index;
mod library;
mod markup;
#[cfg(feature = "readers")]
mod read;
mod search;
mod terms;

pub use document::Document;
pub use index::{Index, IndexError};
pub use library::{Library, WrongEmbedder};
pub use markup::with_labelled_rows;
#[cfg(feature = "readers")]
pub use read::{
    Cause, Decoded, Folder, FolderError, Reading, Skipped, decode, read_folder, sample,
};
