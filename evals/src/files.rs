//! The harness's own files, and the reading and writing of those that a user names.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use serde::de::DeserializeOwned;

/// A path within this package, wherever the program is started from.
pub(crate) fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The text of a file, in any encoding that an editor may have saved it in.
pub(crate) fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let decoded = frontdesk_knowledge::decode(&bytes)
        .map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
    if let Some(encoding) = decoded.guess {
        eprintln!("warning: {} is not Unicode, and was read as {encoding}", path.display());
    }
    Ok(decoded.text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// One value for each line that is not blank, or for each element of a JSON array.
pub(crate) fn json_lines<T: DeserializeOwned>(text: &str, path: &Path) -> Result<Vec<T>> {
    let rows: Vec<T> = if text.trim_start().starts_with('[') {
        serde_json::from_str(text).with_context(|| path.display().to_string())?
    } else {
        let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let parse = |(line, number): (&str, usize)| {
            serde_json::from_str(line).with_context(|| format!("{}, line {number}", path.display()))
        };
        lines.map(parse).collect::<Result<_>>()?
    };
    ensure!(!rows.is_empty(), "{} has no rows", path.display());
    Ok(rows)
}

pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// The files below `folder` that have one of the extensions, in order.
pub(crate) fn below(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let path = entry?.path();
        let extension = path.extension().unwrap_or_default();
        if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            continue;
        } else if path.is_dir() {
            found.extend(below(&path, extensions)?);
        } else if extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted)) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
