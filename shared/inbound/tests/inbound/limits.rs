//! What cannot be read says why, keeps its sender, and never brings the reader down.

use frontdesk_inbound::{MAX_BYTES, read, verdicts_in_headers};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{SAMPLE, mail};

const FORWARD: &str = "Content-Type: message/rfc822\n\n";

fn forwarded(depth: usize) -> Vec<u8> {
    format!("From: an@example.com\nSubject: Help\n{}Subject: Inner\n\nText", FORWARD.repeat(depth))
        .into()
}

#[test]
fn name_the_cause_and_keep_the_headers() {
    for (raw, cause) in [
        (mail("Subject: Help", vec![b'a'; MAX_BYTES]), "larger than 40 MiB"),
        (mail("Subject: Help", "\n".repeat(700_001)), "more than 700000 lines"),
        (forwarded(11), "more than 10 deep"),
        (forwarded(499), "more than 10 deep"),
        (forwarded(100_000), "more than 500 parts"),
        (mail("Subject: Help\nContent-Type: application/pkcs7-mime", "MIAG"), "encrypted"),
    ] {
        let letter = read(&raw);
        assert!(letter.unreadable.as_ref().is_some_and(|why| why.contains(cause)), "{cause}");
        assert_eq!((letter.from.unwrap().as_str(), &*letter.subject), ("an@example.com", "Help"));
    }
    assert!(read(&forwarded(10)).text.ends_with("Text"));
}

#[test]
fn say_so_when_a_file_is_no_mail() {
    for (raw, cause, text) in [
        (&b" \r\n"[..], "empty", ""),
        (b"Note: my mouse is broken", ".eml", "Note: my mouse is broken"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0\0", ".eml", ""),
    ] {
        let letter = read(raw);
        assert!(letter.unreadable.unwrap().contains(cause), "{cause}");
        assert_eq!(letter.text, text);
    }
}

#[test]
fn read_a_mail_that_is_only_a_subject() {
    let letter = read(b"From: an@example.com\nSubject: The lift is stuck");
    assert_eq!(
        (&*letter.subject, &*letter.text, letter.unreadable),
        ("The lift is stuck", "", None)
    );
}

#[test]
fn keep_the_sender_of_a_mail_that_trips_the_parser() {
    let headers = "Content-Type: multipart/alternative; boundary=c";
    let letter = read(&mail(headers, format!("--c\n{FORWARD}{FORWARD}\n--c--")));
    assert_eq!(letter.from.unwrap().as_str(), "an@example.com");
    // The parser's assertion is compiled only into debug builds.
    assert!(!cfg!(debug_assertions) || letter.unreadable.unwrap().contains("broken"));
}

#[test]
fn bound_the_text_of_deeply_nested_html() {
    let letter = read(&mail("Content-Type: text/html", "<blockquote>deep".repeat(10_000)));
    assert!(letter.text.starts_with("> deep\n> > deep") && letter.text.len() <= 1_000_003);
}

fn mangled_mail() -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<&str> = [
        "\n",
        "\r\n",
        "\n\n",
        "--b\n",
        "--b--\n",
        "--c\n",
        "--c--",
        "=",
        "=?utf-8?B?w6k",
        "?=",
        "<",
        ">",
        "&#x",
        FORWARD,
        "Content-Type: multipart/mixed; boundary=b\n",
        "Content-Type: multipart/alternative; boundary=c\n",
        "Content-Type: multipart/digest; boundary=\"\"\n",
        "Content-Type: text/html; charset=utf-16\n",
        "Content-Type: text/plain; format=flowed; name*0*=%\n",
        "Content-Transfer-Encoding: base64\n",
        "Content-Transfer-Encoding: quoted-printable\n",
        "<a href=http://é>é",
        "</a>",
        "<blockquote>",
        "On 1 é@ wrote:\n",
    ]
    .into_iter()
    .chain(SAMPLE.split_inclusive('\n'))
    .collect();
    let piece = prop_oneof![
        8 => prop::sample::select(pieces).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..8),
    ];
    prop::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(5_000),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn any_bytes_give_a_letter_of_plain_text(raw in mangled_mail()) {
        let letter = read(&raw);
        prop_assert!(!letter.subject.contains(char::is_control));
        prop_assert!(!letter.text.contains(|c: char| c.is_control() && !"\n\t".contains(c)));
        prop_assert!(letter.from.is_some() || !verdicts_in_headers(&raw).dmarc_passed);
    }
}

#[test]
fn leave_deep_nesting_to_a_person_and_keep_its_words() {
    for (headers, level) in [("Content-Type: text/html", "<div>"), ("", ">"), ("", "> ")] {
        let letter = read(&mail(headers, level.repeat(200_000) + "Help"));
        assert!(letter.unreadable.unwrap().contains("nested more than 512"));
        assert!(letter.text.ends_with("Help") && letter.text.len() < 20);
    }
}
