//! Files and folders that only their owner can read. On Windows they inherit their parent's rights.

use std::fs::{DirBuilder, OpenOptions};
use std::io;
use std::path::Path;

/// Leaves a folder that exists as it is: it may be one that the user shares on purpose.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Opens for writing, and creates the file if there is none.
pub(crate) fn file() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true);
    options
}

/// Makes the names in a folder survive a power cut, as syncing a file does its contents.
pub(crate) fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) { std::fs::File::open(path)?.sync_all() } else { Ok(()) }
}
