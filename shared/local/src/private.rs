//! Files and folders that only their owner can read. On Windows they inherit their parent's rights.

use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, Write};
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

/// The file appears whole or not at all, and is on disk when this returns.
pub(crate) fn write_whole(path: &Path, contents: &[u8]) -> io::Result<()> {
    let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::InvalidInput)?;
    // Deleting the folder is a natural way to empty it.
    create_folder(folder)?;
    // Beside the folder, so that whoever lists that sees only finished files.
    let draft = folder.with_file_name(format!(".{}.part", name.display()));
    let mut file = file().truncate(true).open(&draft)?;
    file.write_all(contents)?;
    file.sync_all()?;
    fs::rename(&draft, path)?;
    sync_folder(folder)
}

/// Makes the names in a folder survive a power cut, as syncing a file does its contents.
pub(crate) fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) { fs::File::open(path)?.sync_all() } else { Ok(()) }
}
