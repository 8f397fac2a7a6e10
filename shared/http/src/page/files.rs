//! The embedded files, and the version under which browsers may keep them for good.

use std::sync::LazyLock;

use include_dir::{Dir, DirEntry, include_dir};
use sha2::{Digest, Sha256};

use super::bundle;

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/page");
const INDEX: &str = include_str!("../../page/index.html");

/// Changes whenever any file does. It is in their paths, so a second visit costs no request for them.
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

/// The script within the HTML, which tells the user if a file does not arrive.
pub(super) fn inline_script() -> &'static str {
    let script = INDEX.split_once("<script>").and_then(|(_, rest)| rest.split_once("</script>"));
    script.map_or("", |(script, _)| script)
}

/// A file's media type and text.
#[expect(clippy::expect_used, reason = "the files are part of the build, and the tests join them")]
pub(super) fn asset(name: &str) -> Option<(&'static str, &'static str)> {
    static SCRIPT: LazyLock<String> =
        LazyLock::new(|| bundle::script(&FILES, "main.js").expect("the modules can be joined"));
    static STYLES: LazyLock<String> =
        LazyLock::new(|| bundle::styles(&FILES, "main.css").expect("the sheets can be joined"));
    Some(match name {
        "main.js" => ("text/javascript; charset=utf-8", &SCRIPT),
        "main.css" => ("text/css; charset=utf-8", &STYLES),
        "icon.svg" => ("image/svg+xml", FILES.get_file(name)?.contents_utf8()?),
        _ => return None,
    })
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
