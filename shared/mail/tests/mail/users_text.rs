//! Whatever a user writes stays text: in the headers, the HTML and the invitation.

use frontdesk_core::notices::{Change, Notice};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::notices::{booking, ticket};
use crate::{calendar, letter, parse};

fn saying(text: &str) -> Notice {
    let notice = booking(Change::Created, |booking| {
        booking.reason = format!("a{text}");
        booking.room_name = format!("b{text}");
        booking.note = Some(format!("c{text}"));
    });
    Notice { company: format!("d{text}"), ..notice }
}

/// The names of the headers, the HTML's tags and the invitation's properties.
fn structure(notice: &Notice) -> Vec<String> {
    let letter = letter(notice);
    let message = parse(&letter);
    let headers = message.parts.iter().flat_map(|part| &part.headers);
    let html = message.body_html(0).unwrap().replace("<br>", "");
    let name = |text: &str| text.split([' ', '>', ':', ';']).next().unwrap().to_owned();
    let mut names: Vec<String> = headers.map(|header| header.name().to_owned()).collect();
    names.extend(html.split('<').map(name));
    names.extend(calendar(&message).iter().map(|line| name(line)));
    names
}

#[test]
fn show_markup_as_typed() {
    let typed = "<b>Q1</b> & {{ 1 + 1 }}; a,b";
    let letter = letter(&booking(Change::Created, |booking| booking.reason = typed.into()));
    let message = parse(&letter);
    assert!(message.subject().unwrap().ends_with(typed));
    assert!(message.body_text(0).unwrap().contains(typed));
    assert!(message.body_html(0).unwrap().contains("&lt;b&gt;Q1&lt;&#x2f;b&gt; &amp; {{ 1 + 1 }}"));
    assert!(calendar(&message).contains(&r"SUMMARY:<b>Q1</b> & {{ 1 + 1 }}\; a\,b".into()));
}

#[test]
fn show_an_encoded_word_as_typed() {
    let typed = "=?utf-8?Q?hi?=";
    let letter = letter(&ticket(Change::Created, |ticket| ticket.content = typed.into()));
    assert!(parse(&letter).subject().unwrap().trim_end().ends_with(typed));
}

fn awkward_text() -> impl Strategy<Value = String> {
    let pieces = prop_oneof![
        Just("\r\nBcc: x@example.com\r\n\r\n".to_owned()),
        Just("\rEND:VEVENT\nBEGIN:VEVENT".to_owned()),
        Just("<img src=x>\"';:,\\".to_owned()),
        Just("x".repeat(1200)),
        Just("đặt phòng 🙂".repeat(30)),
        "(?s).{0,12}",
    ];
    prop::collection::vec(pieces, 1..5).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn no_text_changes_the_structure(text in awkward_text()) {
        prop_assert_eq!(structure(&saying(&text)), structure(&saying("plain")));
    }

    #[test]
    fn any_text_gives_the_same_short_ascii_lines(text in awkward_text()) {
        let raw = letter(&saying(&text)).raw;
        prop_assert_eq!(&raw, &letter(&saying(&text)).raw);
        for line in String::from_utf8(raw).unwrap().split("\r\n") {
            let printable = line.bytes().all(|byte| matches!(byte, b'\t' | b' '..=b'~'));
            prop_assert!(printable && line.len() <= 998, "{:?}", line);
        }
    }
}
