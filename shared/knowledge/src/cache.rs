//! Keeps an index on disk between runs, for the sake of its vectors.

use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::Index;

pub(crate) fn load(file: &Path) -> Option<Index> {
    Index::from_bytes(&std::fs::read(file).ok()?).ok()
}

pub(crate) fn save(file: &Path, index: &Index) {
    if let Err(error) = replace(file, &index.to_bytes()) {
        tracing::warn!(%error, "cannot keep the embeddings in {}", file.display());
    }
}

/// Another process may be reading the file, so it is replaced in one step.
fn replace(file: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = file.parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut draft = NamedTempFile::new_in(folder)?;
    draft.write_all(bytes)?;
    draft.persist(file)?;
    Ok(())
}
