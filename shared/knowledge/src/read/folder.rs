//! Walks the documents folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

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
    Folder::new(folder).read()
}

/// A folder that is read more than once. It parses a file again only if that has changed.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    /// As last read, each with its document unless it was skipped.
    files: BTreeMap<Stamp, Option<Document>>,
}

/// A file's name, and its size and time of change where the system tells them.
type Stamp = (PathBuf, Option<(u64, SystemTime)>);

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), files: BTreeMap::new() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether a file has come, gone or changed since the last reading. A folder that is out of
    /// reach, as a network drive may be for a while, has not changed.
    pub fn has_changed(&self) -> bool {
        let now: BTreeSet<Stamp> = self.walk().map(|entry| self.stamp(&entry)).collect();
        !now.iter().eq(self.files.keys()) && fs::read_dir(&self.path).is_ok()
    }

    /// All the documents. Only files that are new or changed are warned of, or named as skipped.
    pub fn read(&mut self) -> Result<Reading, FolderError> {
        fs::read_dir(&self.path)
            .map_err(|reason| FolderError { path: self.path.clone(), reason })?;
        let mut before = std::mem::take(&mut self.files);
        let mut reading = Reading::default();
        for entry in self.walk() {
            // Taken first, so that a file that is still being written is read again.
            let stamp = self.stamp(&entry);
            let document = before.remove(&stamp).unwrap_or_else(|| {
                let source = source_name(stamp.0.strip_prefix(&self.path).unwrap_or(&stamp.0));
                match entry.map_err(unreadable).and_then(|entry| read_file(&entry)) {
                    Ok(Content { excerpts, warnings }) => {
                        warnings.iter().for_each(|warning| tracing::warn!("{source}: {warning}"));
                        return Some(Document { source, excerpts });
                    }
                    Err(cause) => reading.skipped.push(Skipped { source, cause }),
                }
                None
            });
            reading.documents.extend(document.clone());
            self.files.insert(stamp, document);
        }
        Ok(reading)
    }

    fn walk(&self) -> impl Iterator<Item = walkdir::Result<DirEntry>> + use<> {
        let walk = WalkDir::new(&self.path).min_depth(1).follow_links(true).sort_by_file_name();
        let entries = walk.into_iter().filter_entry(|entry| !is_clutter(entry));
        entries.filter(|entry| !entry.as_ref().is_ok_and(|entry| entry.file_type().is_dir()))
    }

    fn stamp(&self, entry: &walkdir::Result<DirEntry>) -> Stamp {
        match entry {
            Ok(entry) => {
                let state =
                    entry.metadata().ok().and_then(|it| Some((it.len(), it.modified().ok()?)));
                (entry.path().to_owned(), state)
            }
            Err(error) => (error.path().unwrap_or(&self.path).to_owned(), None),
        }
    }
}

fn unreadable(error: walkdir::Error) -> Cause {
    Cause::Unreadable(error.io_error().map_or("a link loop".into(), ToString::to_string))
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
