//! Turns a folder of files into documents, and names each file that it could not use.

mod contain;
mod csv;
mod decode;
mod docx;
mod folder;
mod html;
mod markdown;
mod pdf;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use include_dir::{Dir, include_dir};

pub use self::decode::{Decoded, decode};
pub use self::folder::{FolderError, Reading, Skipped, read_folder};
use crate::document::{Document, Excerpt, Outline};

const MEGABYTE: u64 = 1024 * 1024;
/// The most that one compressed part of a PDF or DOCX may unpack to.
const UNPACKED_LIMIT: u64 = 64 * MEGABYTE;

/// Why a file is not in the index.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("unsupported file type; save it as Markdown, text, HTML, PDF, DOCX or CSV")]
    Unsupported,
    #[error("too large: the limit for this type is {limit_mb} MB; split it")]
    Oversized { limit_mb: u64 },
    #[error("too large: it unpacks to more than {} MB; split it", UNPACKED_LIMIT / MEGABYTE)]
    UnpacksTooLarge,
    #[error("encrypted; save a copy without the password")]
    Encrypted,
    #[error("scanned: it has images but no text; run OCR on it first")]
    Scanned,
    #[error("empty: it holds no text")]
    Empty,
    #[error("corrupt: {0}")]
    Corrupt(String),
    #[error("cannot be read: {0}")]
    Unreadable(String),
    #[error("still not read after {} seconds; split it", contain::PATIENCE.as_secs())]
    TooSlow,
}

impl Cause {
    fn corrupt(detail: &str) -> Self {
        Self::Corrupt(detail.to_owned())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Markdown,
    Text,
    Html,
    Csv,
    Pdf,
    Docx,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.trim().to_ascii_lowercase().as_str() {
            "md" | "markdown" | "mdx" => Self::Markdown,
            "txt" | "text" => Self::Text,
            "html" | "htm" | "xhtml" => Self::Html,
            "csv" | "tsv" => Self::Csv,
            "pdf" => Self::Pdf,
            "docx" => Self::Docx,
            _ => return None,
        })
    }

    /// PDF and DOCX files are mostly images, which are not read.
    fn limit_mb(self) -> u64 {
        if matches!(self, Self::Pdf | Self::Docx) { 50 } else { 10 }
    }

    fn read(self, bytes: &[u8]) -> Result<Content, Cause> {
        let mut outline = Outline::default();
        let mut caveat = None;
        let mut decoded = || {
            let decoded = decode::decode_as(bytes, self == Self::Html)?;
            caveat = decoded.guess.map(|encoding| {
                format!("not UTF-8, so read as {encoding}; if it looks wrong, save it as UTF-8")
            });
            Ok(decode::clean(&decoded.text))
        };
        match self {
            _ if bytes.is_empty() => {}
            Self::Markdown => markdown::read(&decoded()?, &mut outline),
            Self::Text => text::read(&decoded()?, &mut outline),
            Self::Html => html::read(&decoded()?, &mut outline),
            Self::Csv => csv::read(&decoded()?, &mut outline)?,
            Self::Pdf => caveat = pdf::read(bytes, &mut outline)?,
            Self::Docx => docx::read(bytes, &mut outline)?,
        }
        let excerpts = outline.finish();
        if excerpts.is_empty() { Err(Cause::Empty) } else { Ok(Content { excerpts, caveat }) }
    }
}

#[derive(Debug)]
struct Content {
    excerpts: Vec<Excerpt>,
    /// What the file's owner should know although it was read.
    caveat: Option<String>,
}

/// The policies and IT pages of Lotus Labs, the fictional company that the desk starts with.
pub fn sample() -> Vec<Document> {
    static PAGES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/sample");
    let pages = PAGES.dirs().flat_map(Dir::files);
    pages
        .map(|page| {
            let mut outline = Outline::default();
            markdown::read(&String::from_utf8_lossy(page.contents()), &mut outline);
            Document { source: folder::source_name(page.path()), excerpts: outline.finish() }
        })
        .collect()
}
