//! Turns a folder of files into documents, and names each file that it could not use.

/// A regular expression that is compiled once, when it is first needed.
macro_rules! pattern {
    ($name:ident = $text:expr) => {
        static $name: std::sync::LazyLock<regex::Regex> =
            std::sync::LazyLock::new(|| regex::Regex::new($text).expect("the pattern is valid"));
    };
}

mod contain;
mod csv;
mod decode;
mod folder;
mod html;
mod markdown;
mod model;
mod office;
mod pdf;
mod sheet;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use include_dir::{Dir, include_dir};

pub use self::decode::{Decoded, decode};
pub use self::folder::{Folder, FolderError, Reading, Skipped, read_folder};
use self::model::Content;
use crate::document::Document;

const MEGABYTE: u64 = 1024 * 1024;
/// The most that an Office file, or one stream of a PDF, may unpack to.
const UNPACKED_LIMIT: u64 = 64 * MEGABYTE;
/// How deep elements, quotes or lists may lie within each other. Browsers stop at the same depth.
const NESTING_LIMIT: usize = 512;

/// Why a file is not in the index.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("unsupported file type; save it as Markdown, text, HTML, CSV, PDF, DOCX, XLSX or PPTX")]
    Unsupported,
    #[error("too large: the limit for this type is {limit_mb} MB; split it")]
    Oversized { limit_mb: u64 },
    #[error("too large: it unpacks to more than {} MB; split it", UNPACKED_LIMIT / MEGABYTE)]
    UnpacksTooLarge,
    #[error("too deep: its parts are nested more than {NESTING_LIMIT} levels; simplify it")]
    TooDeep,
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
    Xlsx,
    Pptx,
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
            "xlsx" | "xlsm" => Self::Xlsx,
            "pptx" | "ppsx" => Self::Pptx,
            _ => return None,
        })
    }

    /// PDF and Office files are mostly images, which are not read.
    fn limit_mb(self) -> u64 {
        if matches!(self, Self::Pdf | Self::Docx | Self::Xlsx | Self::Pptx) { 50 } else { 10 }
    }

    fn read(self, bytes: &[u8]) -> Result<Content, Cause> {
        let mut guess = None;
        let mut decoded = || {
            let decoded = decode::decode_as(bytes, self == Self::Html)?;
            guess = decoded.guess;
            Ok(decode::clean(&decoded.text))
        };
        let mut content = model::write(match self {
            _ if bytes.is_empty() => Vec::new(),
            Self::Markdown => markdown::read(&decoded()?)?,
            Self::Text => text::read(&decoded()?),
            Self::Html => html::read(&decoded()?, None)?,
            Self::Csv => csv::read(&decoded()?)?,
            Self::Pdf => pdf::read(bytes)?,
            Self::Docx => office::docx::read(bytes)?,
            Self::Xlsx => office::xlsx::read(bytes)?,
            Self::Pptx => office::pptx::read(bytes)?,
        });
        content.warnings.extend(guess.map(|encoding| {
            format!("not UTF-8, so read as {encoding}; if it looks wrong, save it as UTF-8")
        }));
        if content.excerpts.is_empty() { Err(Cause::Empty) } else { Ok(content) }
    }
}

/// The policies and IT pages of Lotus Labs, the fictional company that the desk starts with.
pub fn sample() -> Vec<Document> {
    static PAGES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/sample");
    let pages = PAGES.dirs().flat_map(Dir::files);
    pages
        .map(|page| {
            let content = Format::Markdown.read(page.contents()).expect("the sample is sound");
            Document { source: folder::source_name(page.path()), excerpts: content.excerpts }
        })
        .collect()
}
