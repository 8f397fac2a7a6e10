//! The one place where a mail's bytes become text. A charset label is often missing or wrong.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use regex::bytes::Regex;

use crate::limits;

/// Undoes what saving a mail as a file can do to it: UTF-16, a byte-order mark, blank lines or an
/// mbox line at the top, and bare carriage returns.
pub(crate) fn as_transmitted(file: &[u8]) -> Cow<'_, [u8]> {
    pattern!(PREAMBLE: Regex = r"(?-u)\A(?:\xEF\xBB\xBF)*\s*(?:From [^:\r\n][^\r\n]*[\r\n]+)?");
    let wide = match file {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    if let Some(encoding) = wide {
        let text = encoding.decode(file).0;
        return PREAMBLE.replace(&line_feeds(text.as_bytes()), b"").into_owned().into();
    }
    line_feeds(&file[PREAMBLE.find(file).map_or(0, |preamble| preamble.end())..])
}

fn line_feeds(raw: &[u8]) -> Cow<'_, [u8]> {
    pattern!(DOUBLED: Regex = r"\r\r\n");
    if raw.contains(&b'\n') {
        return DOUBLED.replace_all(raw, b"\r\n");
    }
    raw.iter().map(|byte| if *byte == b'\r' { b'\n' } else { *byte }).collect()
}

/// `label` is the charset that the mail declares.
pub(crate) fn decode(bytes: &[u8], label: Option<&str>) -> String {
    let declared = label
        .filter(|label| !label.to_ascii_lowercase().contains("ascii"))
        .and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    let encoding = match declared {
        // Legacy text is hardly ever valid UTF-8 by chance, whereas a stale label is common.
        Some(encoding) if bytes.is_ascii() || !is_utf8(bytes) && encoding != UTF_8 => encoding,
        Some(encoding) if !encoding.is_ascii_compatible() && bytes.contains(&0) => encoding,
        _ if is_utf8(bytes) => return mended_utf8(bytes),
        _ => guess(bytes),
    };
    encoding.decode(bytes).0.into_owned()
}

/// The charset that a mail names first, for headers that hold its bytes unencoded.
pub(crate) fn first_label(raw: &[u8]) -> Option<&str> {
    pattern!(LABEL: Regex = r#"(?i-u)charset\s*=\s*["']?([\w-]+)"#);
    str::from_utf8(LABEL.captures(limits::head(raw))?.get(1)?.as_bytes()).ok()
}

/// Also takes UTF-8 with a few stray bytes, which is what pasting from a Windows file leaves.
fn is_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    stray * 2 <= sound
}

fn mended_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    text
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // A lone "£" or "é" tells the detector nothing, and is most likely to be Western.
    if bytes.iter().filter(|byte| **byte >= 0xc0).count() < 3 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(limits::head(bytes), true);
    detector.guess(None, Utf8Detection::Deny)
}
