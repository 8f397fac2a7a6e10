//! The sender, automatic mail, and a server's verdicts.

use frontdesk_core::triage::Automatic;
use frontdesk_core::triage::Automatic::{AutoReply, Bounce, List};
use frontdesk_core::triage::Verdicts;
use frontdesk_inbound::{read, verdicts_in_headers};

use crate::{SAMPLE, mail};

#[test]
fn take_a_sender_only_when_there_is_exactly_one() {
    for (from, expected) in [
        ("From: =?utf-8?Q?L=C3=AA_An?= <An@Example.COM>", Some("An@example.com")),
        ("From: \"boss@example.com\" <an@example.org>", Some("an@example.org")),
        ("From: an@example.com, binh@example.com", None),
        ("From: an@example.com\nFrom: binh@example.com", None),
        ("From: nobody", None),
        ("Sender: an@example.com\nReply-To: an@example.com", None),
    ] {
        let letter = read(format!("{from}\nSubject: Hello\n\nText").as_bytes());
        assert_eq!(letter.from.as_ref().map(|from| from.as_str()), expected, "{from}");
        assert_eq!((&*letter.text, letter.unreadable), ("Text", None));
    }
}

#[test]
fn recognise_mail_that_no_person_wrote() {
    for (headers, expected) in [
        ("Content-Type: multipart/report; report-type=delivery-status; boundary=b", Some(Bounce)),
        ("X-Failed-Recipients: gone@example.com\nAuto-Submitted: auto-replied", Some(Bounce)),
        ("Return-Path: <>", Some(Bounce)),
        ("Return-Path: <>\nauto-submitted: Auto-Replied; owner-email=\"a@b.c\"", Some(AutoReply)),
        ("Content-Type: multipart/report; report-type=disposition-notification", Some(AutoReply)),
        ("X-Autoreply: yes", Some(AutoReply)),
        ("Subject: Automatic reply: Ticket opened", Some(AutoReply)),
        ("Subject: Trả lời tự động: Đã tạo phiếu", Some(AutoReply)),
        ("Subject: Out of Office Re: [TICKET-7K2M9QX4] Ticket opened", Some(AutoReply)),
        ("List-Unsubscribe: <mailto:leave@example.com>", Some(List)),
        ("List-Id: News <news.example.com>", Some(List)),
        ("Precedence: Bulk", Some(List)),
        ("Auto-Submitted: no (a person)\nReturn-Path: <an@example.com>", None),
        ("Subject: Out of office: how do I set it?", None),
        ("Subject: Automatic reply does not work in Outlook", None),
        ("X-Auto-Response-Suppress: DR, OOF", None),
    ] {
        assert_eq!(read(&mail(headers, "Text")).automatic, expected, "{headers}");
    }
    assert_eq!(read(b"From: MAILER-DAEMON@example.com\n\nNo such user").automatic, Some(Bounce));
}

#[test]
fn believe_only_the_topmost_dmarc_result_for_the_senders_domain() {
    for (results, passed) in [
        ("mx; spf=pass;\n dmarc=pass (p=REJECT; sp=NONE) header.from=Example.com", true),
        (
            "spf=pass smtp.mailfrom=example.com;dmarc=pass action=none header.from=example.com;",
            true,
        ),
        ("mx; dmarc=pass header.from=example.com.evil.example", false),
        ("mx; dmarc=fail header.from=example.com", false),
        ("mx; spf=none (; dmarc=pass header.from=example.com )", false),
        ("mx; dmarc=none\nAuthentication-Results: mx; dmarc=pass header.from=example.com", false),
    ] {
        let raw = mail(&format!("Authentication-Results: {results}"), "Text");
        assert_eq!(verdicts_in_headers(&raw).dmarc_passed, passed, "{results}");
    }
}

#[test]
fn take_verdicts_from_headers_only_when_asked() {
    let raw = format!("X-SES-Spam-Verdict: FAIL\nX-SES-Virus-Verdict: FAIL\n{SAMPLE}");
    let all = Verdicts { spam: true, virus: true, dmarc_passed: true };
    assert_eq!(verdicts_in_headers(raw.as_bytes()), all);
    assert_eq!(read(raw.as_bytes()).verdicts, Verdicts::default());
    let clean = mail("X-SES-Spam-Verdict: PASS\nX-Spam-Status: No, score=0.1", "X-Spam-Flag: YES");
    assert_eq!(verdicts_in_headers(&clean), Verdicts::default());
}

#[test]
fn decode_raw_bytes_in_an_encoded_word_once() {
    for subject in
        [&b"=?iso-8859-1?Q?T=FCr_schlie\xdft?="[..], "=?UTF-8?q?Tür_schließt?=".as_bytes()]
    {
        assert_eq!(read(&[b"Subject: ", subject, b"\n\nHi"].concat()).subject, "Tür schließt");
    }
}

#[test]
fn take_a_calendars_answer_for_automatic_mail() {
    for (method, automatic) in [("REPLY", Some(Automatic::AutoReply)), ("REQUEST", None)] {
        let calendar = format!("BEGIN:VCALENDAR\r\nMETHOD:{method}\r\nEND:VCALENDAR");
        assert_eq!(read(&mail("Content-Type: text/calendar", calendar)).automatic, automatic);
    }
}
