//! The one place where a file's bytes become text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use frontdesk_core::language::tidy;

use super::Cause;

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// The encoding's name, if nothing in the file settled it.
    pub guess: Option<&'static str>,
}

/// Text from UTF-8, UTF-16, UTF-32 or a legacy code page. Binary content is refused.
pub fn decode(bytes: &[u8]) -> Result<Decoded, Cause> {
    decode_as(bytes, false)
}

pub(super) fn decode_as(bytes: &[u8], html: bool) -> Result<Decoded, Cause> {
    let mut guess = None;
    let text = if let Some(text) = utf32(bytes) {
        text
    } else if let Some(encoding) = utf16(bytes) {
        encoding.decode(bytes).0.into_owned()
    } else if let Some(text) = utf8(bytes) {
        text
    } else {
        let declared = html.then(|| declared(bytes)).flatten();
        let encoding = declared.unwrap_or_else(|| detect(bytes));
        guess = declared.is_none().then(|| encoding.name());
        encoding.decode(bytes).0.into_owned()
    };
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    let unprintable = |c: &char| (c.is_control() && !c.is_whitespace()) || *c == '\u{fffd}';
    if text.starts_with("%PDF-") || text.chars().filter(unprintable).count() * 20 > text.len() {
        return Err(Cause::corrupt("it is a binary file, not text"));
    }
    Ok(Decoded { text: text.trim_start_matches('\u{feff}').to_owned(), guess })
}

/// Tidy, and without the colour codes that come with text pasted from a terminal.
pub(super) fn clean(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let first = parts.next().unwrap_or_default();
    let rest = parts.map(|part| {
        let after_numbers = part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        after_numbers.strip_prefix(['m', 'K']).unwrap_or(part)
    });
    let text: String = std::iter::once(first).chain(rest).collect();
    tidy(&text.replace("\r\r\n", "\n").replace('\u{c}', "\n\n"))
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (mark, units) = bytes.as_chunks::<4>().0.split_first()?;
    let number = match mark {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    Some(units.iter().map(|unit| char::from_u32(number(*unit)).unwrap_or('\u{fffd}')).collect())
}

/// Without a byte-order mark, UTF-16 shows by the zero half of each space and Latin letter.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return (marked != UTF_8).then_some(marked);
    }
    let units = bytes.as_chunks::<2>().0;
    let zeros = |half: usize| units.iter().filter(|u| u[half] == 0 && u[1 - half] != 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(half, encoding)| (zeros(half) * 3 > units.len()).then_some(encoding))
}

/// Also takes UTF-8 with a few stray bytes, which is what pasting from a Windows file leaves.
fn utf8(bytes: &[u8]) -> Option<String> {
    let (mut text, mut sound, mut stray) = (String::new(), 0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    (stray <= sound).then_some(text)
}

/// Only asked about bytes that are not Unicode, so a declaration of Unicode is out of date.
fn declared(html: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&html[..html.len().min(4096)]).to_ascii_lowercase();
    let (_, rest) = head.split_once("charset").or_else(|| head.split_once("encoding"))?;
    let label =
        rest.trim_start_matches([' ', '=', '"', '\'']).split(['"', '\'', ' ', '>', ';', '/']);
    Encoding::for_label(label.take(1).collect::<String>().as_bytes())
        .filter(|encoding| encoding.output_encoding() != UTF_8)
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    // Only letters within words tell a language, and the detector would take a lone "£" for "Ł".
    let is_letter = |byte: u8| byte >= 0xa0 || byte.is_ascii_alphabetic();
    let telling = |pair: &&[u8]| !pair.is_ascii() && pair.iter().all(|byte| is_letter(*byte));
    if bytes.windows(2).filter(telling).count() < 3 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
