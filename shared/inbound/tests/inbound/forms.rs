//! One message in every form gives one letter, and one triage.

use std::sync::Arc;

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;
use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::testing::TestDesk;
use frontdesk_core::tickets::Triage;
use frontdesk_inbound::read;
use frontdesk_offline::Offline;

use crate::mail;

struct Message {
    subject: &'static str,
    text: &'static str,
    charset: &'static str,
    /// The text as its legacy charset spells it. Windows-1258 has tones as combining marks.
    spelt: &'static str,
}

const MESSAGES: [Message; 2] = [
    Message {
        subject: "Laptop won’t start",
        text: "My laptop won’t start since the update & shows an error.\nRenée in IT said to write to you.",
        charset: "windows-1252",
        spelt: "My laptop won’t start since the update & shows an error.\nRenée in IT said to write to you.",
    },
    Message {
        subject: "Máy tính không lên màn hình",
        text: "Máy tính của tôi bị lỗi, không vào được wifi.\nNhờ anh kiểm tra giúp.",
        charset: "windows-1258",
        spelt: "Máy tính cu\u{309}a tôi bi\u{323} lô\u{303}i, không vào đươ\u{323}c wifi.\nNhơ\u{300} anh kiê\u{309}m tra giúp.",
    },
];

fn base64(bytes: impl AsRef<[u8]>) -> String {
    let encoded = BASE64_STANDARD.encode(bytes).into_bytes();
    String::from_utf8(encoded.chunks(76).collect::<Vec<_>>().join(&b"\r\n"[..])).unwrap()
}

fn quoted_printable(bytes: &[u8]) -> String {
    let escape = |byte: &u8| match byte {
        b'\n' => "\r\n".into(),
        byte if byte.is_ascii_alphanumeric() => char::from(*byte).to_string(),
        byte => format!("={byte:02X}"),
    };
    bytes.chunks(20).map(|line| line.iter().map(escape).collect::<String>() + "=\r\n").collect()
}

fn multipart(kind: &str, parts: &[&str]) -> String {
    let parts: String = parts.iter().map(|part| format!("--{kind}\n{part}\n")).collect();
    format!("Content-Type: multipart/{kind}; boundary={kind}\n\n{parts}--{kind}--\n")
}

impl Message {
    /// The forms that hold exactly this subject and text.
    fn forms(&self) -> Vec<(&'static str, Vec<u8>)> {
        let Self { subject, text, charset, spelt } = *self;
        let encoding = encoding_rs::Encoding::for_label(charset.as_bytes()).unwrap();
        let (legacy, _, unmappable) = encoding.encode(spelt);
        assert!(!unmappable);
        let typed =
            |headers: &str, body: &[u8]| mail(&format!("Subject: {subject}\n{headers}"), body);
        let whole = |entity: &str| {
            format!("From: an@example.com\nSubject: {subject}\n{entity}").into_bytes()
        };
        let labelled = |label: &str| format!("Content-Type: text/plain; charset={label}");
        let encoded =
            |label, transfer| format!("{}\nContent-Transfer-Encoding: {transfer}", labelled(label));

        let plain = format!("{}\n\n{text}", labelled("utf-8"));
        let escape = |c: char| {
            if c.is_ascii() && c != '&' { c.to_string() } else { format!("&#{};", u32::from(c)) }
        };
        let divs =
            text.chars().map(escape).collect::<String>().replace('\n', "</div>\n<div dir=ltr>");
        let html = format!(
            "Content-Type: text/html\n\n<!DOCTYPE html><head><title>x</title>\
             <style type=\"text/css\">p {{ margin: 0 }}</style></head><!-- a > b --><div>{divs}</div>"
        );
        let alternative = multipart("alternative", &[&plain, &html]);
        let photo = "Content-Type: image/png; name=\"error.png\"\nContent-Transfer-Encoding: base64\n\niVBORw0K";
        let word = |bytes: &[u8]| {
            format!("=?{charset}?Q?{}?=", quoted_printable(bytes).replace("=\r\n", ""))
        };
        let legacy_subject = encoding.encode(&subject.replace('ì', "i\u{300}")).0.into_owned();
        let utf16 =
            |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
        let file = String::from_utf8(whole(&plain)).unwrap();

        vec![
            ("plain, with no Message-ID", whole(&plain)),
            ("with a Message-ID", typed("Message-ID: <1@example.com>", text.as_bytes())),
            ("base64", typed(&encoded("utf-8", "BASE64"), base64(text).as_bytes())),
            (
                "quoted-printable",
                typed(
                    &encoded("utf-8", "quoted-printable"),
                    quoted_printable(text.as_bytes()).as_bytes(),
                ),
            ),
            (
                "flowed",
                typed(
                    "Content-Type: text/plain; format=flowed",
                    text.replace(' ', " \r\n").as_bytes(),
                ),
            ),
            ("HTML only", whole(&html)),
            ("alternatives", whole(&alternative)),
            ("a blank plain alternative", whole(&multipart("alternative", &["\n ", &html]))),
            ("HTML with an image", whole(&multipart("related", &[&html, photo]))),
            ("an attachment", whole(&multipart("mixed", &[&alternative, photo]))),
            ("cut off", whole(multipart("mixed", &[&plain]).trim_end_matches("--mixed--\n"))),
            ("a legacy charset", typed(&labelled(charset), &legacy)),
            (
                "legacy, quoted-printable",
                typed(&encoded(charset, "quoted-printable"), quoted_printable(&legacy).as_bytes()),
            ),
            ("legacy, unlabelled", typed("", &legacy)),
            ("legacy, labelled as UTF-8", typed(&labelled("utf-8"), &legacy)),
            ("UTF-8, labelled as legacy", typed(&labelled("iso-8859-1"), text.as_bytes())),
            ("UTF-16", typed(&encoded("utf-16le", "base64"), base64(utf16(text)).as_bytes())),
            (
                "a base64 subject",
                mail(&format!("Subject:\n =?UTF-8?b?{}?=", base64(subject)), text),
            ),
            ("a legacy subject", mail(&format!("Subject: {}", word(&legacy_subject)), text)),
            (
                "a raw legacy subject",
                [b"Subject: ", &legacy_subject[..], b"\n", &mail(&labelled(charset), &legacy)]
                    .concat(),
            ),
            ("saved with a byte-order mark", format!("\u{feff}\n{file}").into_bytes()),
            ("saved as UTF-16", utf16(&format!("\u{feff}{file}"))),
            ("saved with carriage returns", file.replace('\n', "\r").into_bytes()),
            (
                "saved from an mbox",
                format!("From an@example.com Mon Jan  4 09:12:00 2027\n{file}").into_bytes(),
            ),
        ]
    }

    /// The forms that add to the message or take from it.
    fn wrappings(&self) -> Vec<(&'static str, Vec<u8>)> {
        let Self { subject, text, .. } = *self;
        let original = format!("From: binh@example.com\nSubject: {subject}\n\n{text}");
        let attached = |part: &str| {
            format!(
                "From: an@example.com\nSubject: Fwd: {subject}\n{}",
                multipart("mixed", &["\n", part])
            )
            .into_bytes()
        };
        let inline = format!("---------- Forwarded message ---------\n{original}");
        vec![
            ("no subject", mail("", text)),
            ("forwarded inline", mail(&format!("Subject: Fwd: {subject}"), inline)),
            (
                "forwarded as a part",
                attached(&format!("Content-Type: message/rfc822\n\n{original}")),
            ),
            (
                "forwarded in base64",
                attached(&format!(
                    "Content-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n{}",
                    base64(&original)
                )),
            ),
        ]
    }
}

#[test]
fn read_the_same_words_from_every_form() {
    for message in MESSAGES {
        for (form, raw) in message.forms() {
            let letter = read(&raw);
            let words = (&*letter.subject, &*letter.text, &*letter.fresh_text, letter.unreadable);
            assert_eq!(words, (message.subject, message.text, message.text, None), "{form}");
            assert_eq!(letter.from.unwrap().as_str(), "an@example.com", "{form}");
            let has_photo = ["HTML with an image", "an attachment"].contains(&form);
            assert_eq!(
                letter.attachments.concat(),
                if has_photo { "error.png" } else { "" },
                "{form}"
            );
        }
        for (form, raw) in message.wrappings() {
            let letter = read(&raw);
            assert!(letter.text.ends_with(message.text), "{form}: {letter:?}");
            assert_eq!((letter.fresh_text, letter.attachments.len()), (letter.text, 0), "{form}");
        }
    }
}

#[tokio::test]
async fn give_every_form_the_same_triage() {
    let offline = Arc::new(Offline::new(&Config::sample(), None));
    let engine = TestDesk::builder().build(Abilities::new(offline)).engine;
    let triage = async |raw: &[u8]| engine.triage(&read(raw)).await.unwrap();
    let decision = |triage: &Triage| (triage.category.clone(), triage.priority, triage.needs_human);
    for message in MESSAGES {
        let plain = triage(&message.forms()[0].1).await;
        assert_eq!((&*plain.category, plain.needs_human), ("support", false));
        for (form, raw) in message.forms() {
            assert_eq!(triage(&raw).await, plain, "{form}");
        }
        for (form, raw) in message.wrappings() {
            assert_eq!(decision(&triage(&raw).await), decision(&plain), "{form}");
        }
    }
}

#[test]
fn mend_text_that_was_pasted_together() {
    let pasted = [b"\x1b[31mZo\xeb\x1b[0m ", "thấy lỗi".as_bytes()].concat();
    assert_eq!(read(&mail("Content-Type: text/plain; charset=utf-8", pasted)).text, "Zoë thấy lỗi");
}

#[test]
fn list_attachments_without_opening_them() {
    let named = "Content-Type: text/plain\nContent-Disposition: attachment;\n filename*=utf-8''nh%E1%BA%ADt%20k%C3%BD.txt\n\nunopened";
    let parts =
        multipart("mixed", &["\nSee the log.", named, "Content-Type: application/pdf\n\n%PDF"]);
    let letter = read(format!("From: an@example.com\n{parts}").as_bytes());
    assert_eq!(letter.text, "See the log.");
    assert_eq!(letter.attachments, ["nhật ký.txt", "(application/pdf)"]);
}

#[test]
fn lay_out_html_as_its_reader_saw_it() {
    let html = "<p>1 < 2&nbsp;<b>is</b>\n true</p><script>alert(1)</script><ul><li>one<li>two</ul>\
                <table><tr><td>a<td>b</table><pre>x\n  y</pre>\
                <a href='https://evil.example/?a&amp;b'>bank.example</a><br>\
                <a href=\"https://example.com/\">https://example.com</a>";
    let expected = "1 < 2 is true\n\n- one\n- two\na | b\nx\n  y\n\
                    bank.example <https://evil.example/?a&b>\nhttps://example.com";
    assert_eq!(read(&mail("Content-Type: text/html", html)).text, expected);
}

#[test]
fn read_the_html_where_the_plain_form_does_not_say_the_same() {
    for (plain, expected) in [
        ("Your program cannot show HTML.", "The lift is stuck at floor 3."),
        ("See the other part.", "The lift is stuck at floor 3.\n\nSee the other part."),
        ("The *lift* is stuck at floor 3.", "The *lift* is stuck at floor 3."),
    ] {
        let body = format!(
            "--b\n\n{plain}\n--b\nContent-Type: text/html\n\n<p>The lift is stuck at floor 3.\n--b--"
        );
        assert_eq!(
            read(&mail("Content-Type: multipart/alternative; boundary=b", body)).text,
            expected
        );
    }
}

#[test]
fn keep_struck_and_raised_digits_apart_from_the_others() {
    let html =
        "Order <span style='text-decoration:line-through'>4<span>0</span></span>55<sup>1</sup>";
    assert_eq!(read(&mail("Content-Type: text/html", html)).text, "Order ~~40~~55 ^1");
}

#[test]
fn read_the_text_in_winmail_dat() {
    let counted = |value: &[u8]| [&(value.len() as u32).to_le_bytes(), value].concat();
    let attribute = |id: u16, value: &[u8]| {
        [&[1], &id.to_le_bytes()[..], &[0, 0], &counted(value), &[0, 0]].concat()
    };
    let property = |tag: u32, value: &[u8]| {
        // After a number with a name of its own.
        let named = [&[3, 0, 1, 0x80], &[0; 28][..]].concat();
        let padding = vec![0; value.len().next_multiple_of(4) - value.len()];
        attribute(
            0x9003,
            &[
                &[2, 0, 0, 0],
                &named[..],
                &tag.to_le_bytes(),
                &[1, 0, 0, 0],
                &counted(value),
                &padding,
            ]
            .concat(),
        )
    };
    let rtf = r"{\rtf1\ansi{\fonttbl{\f0 Arial;}}{\*\generator x}\f0 M\'e1y h\u7887?ng\par}";
    for body in [
        attribute(0x800c, "Máy hỏng\0".as_bytes()),
        property(0x1013_0102, "<p>Máy hỏng</p>".as_bytes()),
        property(0x1009_0102, &compressed_rtf::compress_rtf(rtf).unwrap()),
    ] {
        let file =
            [b"\x78\x9f\x3e\x22\x01\x00", &body[..], &attribute(0x8010, b"log.txt\0")].concat();
        let headers = "Content-Type: application/ms-tnef\nContent-Transfer-Encoding: base64";
        let letter = read(&mail(headers, BASE64_STANDARD.encode(file)));
        assert_eq!((&*letter.text, letter.attachments), ("Máy hỏng", vec!["log.txt".into()]));
    }
}
