//! Walks the documents folder.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use frontdesk_core::language::tidy;
use walkdir::{DirEntry, WalkDir};

use super::{Cause, Content, Format, MEGABYTE, contain};
use crate::Document;

#[derive(Debug, Default)]
pub struct Reading {
    pub documents: Vec<Document>,
    pub skipped: Vec<Skipped>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{source}: {cause}")]
pub struct Skipped {
    // The raw name keeps `thiserror` from taking this field for an underlying error.
    pub r#source: String,
    pub cause: Cause,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot read the documents folder {}: {reason}", path.display())]
pub struct FolderError {
    path: PathBuf,
    reason: io::Error,
}

/// Reads every file below `folder`, in order of name. One bad file never stops the rest.
pub fn read_folder(folder: &Path) -> Result<Reading, FolderError> {
    fs::read_dir(folder).map_err(|reason| FolderError { path: folder.to_owned(), reason })?;
    let name = |path: &Path| source_name(path.strip_prefix(folder).unwrap_or(path));
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name();
    let mut reading = Reading::default();
    for entry in walk.into_iter().filter_entry(|entry| !is_clutter(entry)) {
        let (source, content) = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => (name(entry.path()), read_file(&entry)),
            Err(error) => {
                let reason = error.io_error().map_or("a link loop".into(), ToString::to_string);
                (name(error.path().unwrap_or(folder)), Err(Cause::Unreadable(reason)))
            }
        };
        match content {
            Ok(Content { excerpts, caveat }) => {
                if let Some(caveat) = caveat {
                    tracing::warn!("{source}: {caveat}");
                }
                reading.documents.push(Document { source, excerpts });
            }
            Err(cause) => reading.skipped.push(Skipped { source, cause }),
        }
    }
    Ok(reading)
}

/// The same on every system: macOS decomposes file names, and Windows has its own separator.
pub(super) fn source_name(path: &Path) -> String {
    path.iter().map(|part| tidy(&part.to_string_lossy())).collect::<Vec<_>>().join("/")
}

/// Hidden files, and what editors and file managers leave behind.
fn is_clutter(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy().to_lowercase();
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || ["thumbs.db", "desktop.ini", "__macosx"].contains(&name.as_str())
}

fn read_file(entry: &DirEntry) -> Result<Content, Cause> {
    // Opening a pipe or a device could block for good.
    let format = Format::of(entry.path()).filter(|_| entry.file_type().is_file());
    let format = format.ok_or(Cause::Unsupported)?;
    let limit_mb = format.limit_mb();
    let mut bytes = Vec::new();
    File::open(entry.path())
        .and_then(|file| file.take(limit_mb * MEGABYTE + 1).read_to_end(&mut bytes))
        .map_err(|error| Cause::Unreadable(error.to_string()))?;
    if bytes.len() as u64 > limit_mb * MEGABYTE {
        return Err(Cause::Oversized { limit_mb });
    }
    contain::run(contain::PATIENCE, move || format.read(&bytes))
}
