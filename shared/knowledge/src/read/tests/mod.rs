//! The readers, given bytes. They run without the guard that contains a panic, so one fails a test.

mod encodings;
mod files;
mod mangled;
mod office;
mod one_policy;
mod pdf;
mod plain;

use super::{Cause, Format};
use crate::with_labelled_rows;

const DOCX: &[u8] = include_bytes!("../../../tests/files/equipment.docx");
const HTML: &[u8] = include_bytes!("../../../tests/files/equipment.html");
const PDF: &[u8] = include_bytes!("../../../tests/files/equipment.pdf");

/// Each passage as `[place] text`.
#[track_caller]
fn passages(format: Format, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let excerpts = format.read(bytes.as_ref()).unwrap().excerpts;
    excerpts
        .iter()
        .map(|excerpt| format!("[{}] {}", excerpt.place(), with_labelled_rows(&excerpt.text)))
        .collect()
}

#[track_caller]
fn check(format: Format, bytes: impl AsRef<[u8]>, expected: &[&str]) {
    assert_eq!(passages(format, bytes), expected);
}

#[track_caller]
fn cause(format: Format, bytes: impl AsRef<[u8]>) -> Cause {
    format.read(bytes.as_ref()).unwrap_err()
}

#[track_caller]
fn warnings(format: Format, bytes: impl AsRef<[u8]>) -> Vec<String> {
    format.read(bytes.as_ref()).unwrap().warnings
}
