//! Outlook's `winmail.dat` (MS-OXTNEF), which can hold a mail's only text.

use frontdesk_core::language::tidy;
use regex::Regex;

use crate::{charset, html};

const SIGNATURE: &[u8] = b"\x78\x9f\x3e\x22";
/// Of the unpacked RTF, which the library reserves room for.
const MAX_RTF_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(crate) struct Winmail {
    pub text: String,
    /// The name and the bytes of each.
    pub attachments: Vec<(String, Vec<u8>)>,
    pub answers_invitation: bool,
}

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn number(&mut self, width: usize) -> Option<usize> {
        Some(self.take(width)?.iter().rev().fold(0, |sum, byte| sum << 8 | usize::from(*byte)))
    }

    /// A value after its length, padded to four bytes.
    fn counted(&mut self) -> Option<&'a [u8]> {
        let length = self.number(4)?;
        self.take(length.next_multiple_of(4)).map(|padded| &padded[..length])
    }
}

/// Nothing if it is not such a file. Of one that is cut short, what is there.
pub(crate) fn read(file: &[u8]) -> Option<Winmail> {
    let mut bytes = Bytes(file.strip_prefix(SIGNATURE)?.get(2..)?);
    let mut mail = Winmail::default();
    while let Some((id, value)) = attribute(&mut bytes) {
        match id {
            0x800c => mail.text = string(value),
            0x8008 => mail.answers_invitation = string(value).contains("Resp"),
            0x8010 => mail.attachments.push((string(value), Vec::new())),
            0x800f => mail.attachments.last_mut().into_iter().for_each(|it| it.1 = value.into()),
            0x9003 => mail.text = body(Bytes(value)).unwrap_or(mail.text),
            _ => {}
        }
    }
    Some(mail)
}

fn attribute<'a>(bytes: &mut Bytes<'a>) -> Option<(usize, &'a [u8])> {
    let (_level, id, _kind) = (bytes.take(1)?, bytes.number(2)?, bytes.take(2)?);
    let length = bytes.number(4)?;
    Some((id, &bytes.take(length + 2)?[..length]))
}

fn string(bytes: &[u8]) -> String {
    tidy(&charset::decode(bytes.strip_suffix(b"\0").unwrap_or(bytes), None))
}

/// From the message's properties: the plain text, or else the HTML, or else the RTF.
fn body(mut bytes: Bytes<'_>) -> Option<String> {
    bytes.take(4)?;
    let properties: Vec<_> = std::iter::from_fn(|| property(&mut bytes)).collect();
    [0x1000, 0x1013, 0x1009].into_iter().find_map(|wanted| {
        let &(id, kind, value) = properties.iter().find(|(id, ..)| *id == wanted)?;
        let text = match (id, kind) {
            (0x1009, _) => rtf_to_text(&unpacked(value)?),
            (_, 0x1f) => encoding_rs::UTF_16LE.decode(value).0.into_owned(),
            _ => charset::decode(value, charset::first_label(value)),
        };
        Some(tidy(&if id == 0x1013 { html::to_text(&text) } else { text }))
            .filter(|it| !it.is_empty())
    })
}

/// Its id, its type and its last value.
fn property<'a>(bytes: &mut Bytes<'a>) -> Option<(usize, usize, &'a [u8])> {
    let (kind, id) = (bytes.number(2)?, bytes.number(2)?);
    if id >= 0x8000 {
        // It has a name: a GUID, and a number or a string.
        bytes.take(16)?;
        if bytes.number(4)? == 0 { bytes.take(4) } else { bytes.counted() }?;
    }
    let width = match kind & 0xfff {
        0x0d | 0x1e | 0x1f | 0x102 => None,
        0x05..=0x07 | 0x14 | 0x40 => Some(8),
        0x48 => Some(16),
        _ => Some(4),
    };
    let count = if width.is_none() || kind & 0x1000 != 0 { bytes.number(4)? } else { 1 };
    let mut value = &[][..];
    for _ in 0..count {
        value = match width {
            Some(width) => bytes.take(width)?,
            None => bytes.counted()?,
        };
    }
    Some((id, kind, value))
}

/// The library trusts the sizes in the header.
fn unpacked(packed: &[u8]) -> Option<String> {
    let size = Bytes(packed.get(4..16)?).number(4)?;
    let room = if packed[8..].starts_with(b"MELA") { packed.len() - 16 } else { MAX_RTF_BYTES };
    (size <= room).then(|| compressed_rtf::decompress_rtf(packed).ok())?
}

/// The visible text. Characters outside ASCII are either `\u` numbers or bytes of the code page.
fn rtf_to_text(rtf: &str) -> String {
    pattern!(TOKEN: Regex = r"(?s)\\([a-z]+)(-?[0-9]{1,6})? ?|\\'([0-9a-fA-F]{2})|\\(.)|[{}]|[^\\{}\r\n]");
    const UNSEEN: &[&str] = &["fonttbl", "colortbl", "stylesheet", "info", "pict", "object"];
    let (mut text, mut page) = (String::new(), encoding_rs::WINDOWS_1252);
    // The depth of the groups, that at which an unseen one began, and the stand-ins after a `\u`.
    let (mut depth, mut unseen, mut stand_ins, mut owed) = (0_usize, None, 1, 0);
    for token in TOKEN.captures_iter(rtf) {
        let part = |n| token.get(n).map(|it| it.as_str());
        let number = part(2).and_then(|it| it.parse::<i32>().ok()).unwrap_or(0);
        let mut shown = String::new();
        match (&token[0], part(1)) {
            ("{", _) => depth += 1,
            ("}", _) => {
                (unseen, depth) = (unseen.filter(|at| *at < depth), depth.saturating_sub(1))
            }
            ("\\*", _) => unseen = unseen.or(Some(depth)),
            (_, Some(word)) if UNSEEN.contains(&word) => unseen = unseen.or(Some(depth)),
            (_, Some("ansicpg")) => {
                let label = format!("windows-{number}");
                page = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap_or(page);
            }
            (_, Some("uc")) => stand_ins = number,
            (_, Some("u")) => {
                shown.extend(char::from_u32(u32::from(number as u16)));
                owed = stand_ins;
            }
            (_, Some("par" | "line" | "row")) => shown.push('\n'),
            (_, Some("tab" | "cell")) | ("\\~", _) => shown.push(' '),
            (_, Some("lquote" | "rquote")) => shown.push('\''),
            (_, Some("endash" | "emdash")) => shown.push('-'),
            (_, Some(_)) => {}
            _ if owed > 0 => owed -= 1,
            (all, None) => match part(3).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
                Some(byte) => shown += &page.decode_without_bom_handling(&[byte]).0,
                None => shown += part(4).unwrap_or(all),
            },
        }
        text += if unseen.is_none() { &shown } else { "" };
    }
    text
}
