//! The embedded files, and the version under which browsers may keep them for good.

use std::sync::LazyLock;

use include_dir::{Dir, DirEntry, include_dir};
use sha2::{Digest, Sha256};

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/page");
const INDEX: &str = include_str!("../../page/index.html");

/// Changes whenever any file does. Modules import each other by relative paths, so one version at
/// the start of the path covers them all, and a second visit costs no request for them.
pub(super) fn version() -> &'static str {
    static VERSION: LazyLock<String> = LazyLock::new(|| digest(contents(&FILES)));
    &VERSION
}

/// The HTML. Its `<base>` keeps relative URLs below `base` even if that is opened without a slash.
pub(super) fn index(base: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/-_.~$%".contains(c);
    let is_path = base.starts_with('/') && !base.starts_with("//") && base.chars().all(is_plain);
    INDEX.replace("{base}", if is_path { base } else { "." }).replace("{version}", version())
}

/// A file's media type and bytes.
pub(super) fn asset(path: &str) -> Option<(&'static str, &'static [u8])> {
    let media_type = match path.rsplit_once('.')?.1 {
        "js" => "text/javascript; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    Some((media_type, FILES.get_file(path)?.contents()))
}

/// Sixteen hexadecimal digits.
pub(super) fn digest<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let hash = parts.into_iter().fold(Sha256::new(), Digest::chain_update).finalize();
    hash.iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}

fn contents(dir: &'static Dir<'static>) -> Vec<&'static [u8]> {
    let within = |entry: &'static DirEntry<'static>| match entry {
        DirEntry::Dir(dir) => contents(dir),
        DirEntry::File(file) => vec![file.contents()],
    };
    dir.entries().iter().flat_map(within).collect()
}
