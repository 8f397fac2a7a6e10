//! The same text in the encodings that people's tools save.

use encoding_rs::{KOI8_R, WINDOWS_1252, WINDOWS_1258};

use super::Format::{Html, Markdown, Text};
use super::*;

#[test]
fn unicode_in_any_form_reads_the_same() {
    let text = "# Nghỉ phép\n\nĐược 15 ngày.\n";
    let marked = format!("\u{feff}{text}");
    let saved: [Vec<u8>; 9] = [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('ỉ', "i\u{309}").replace('ợ', "o\u{31b}\u{323}").into(),
        text.replace("15", "\u{1b}[1;32m15\u{1b}[0m").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    for bytes in saved {
        check(Markdown, &bytes, &["[Nghỉ phép] Được 15 ngày."]);
        assert_eq!(warnings(Markdown, &bytes), [""; 0]);
    }
}

#[test]
fn western_code_page_is_read_with_a_warning() {
    for text in [
        "It’s “free” – really.",
        "The café costs €2.",
        "Up to £40.",
        "Ask Zoë.",
        "A naïve fee of 2½ €.",
    ] {
        let bytes = WINDOWS_1252.encode(text).0;
        check(Text, &bytes, &[&format!("[] {text}")]);
        assert!(warnings(Text, &bytes)[0].contains("windows-1252"), "{text}");
    }
}

#[test]
fn vietnamese_code_page_is_composed() {
    for (saved, text) in [
        (
            "Nhân viên đươ\u{323}c nghi\u{309} phép mô\u{303}i năm.",
            "Nhân viên được nghỉ phép mỗi năm.",
        ),
        ("Gư\u{309}i xe ơ\u{309} hâ\u{300}m.", "Gửi xe ở hầm."),
    ] {
        check(Text, WINDOWS_1258.encode(saved).0, &[&format!("[] {text}")]);
    }
}

#[test]
fn a_declared_charset_counts_unless_the_bytes_are_unicode() {
    let page = "<meta charset=\"koi8-r\"><p>да";
    check(Html, KOI8_R.encode(page).0, &["[] да"]);
    check(Html, page, &["[] да"]);
}

#[test]
fn a_stray_byte_does_not_spoil_utf8() {
    check(Text, [&b"It\x92s "[..], "Tết.".as_bytes()].concat(), &["[] It’s Tết."]);
}

#[test]
fn binary_content_is_not_taken_for_text() {
    for bytes in [DOCX, PDF] {
        assert_eq!(cause(Text, bytes).to_string(), "corrupt: it is a binary file, not text");
    }
}
