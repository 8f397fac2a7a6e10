//! Turns mail, as it really arrives, into the engine's [`IncomingMail`]. Reading never fails: a mail
//! that cannot be read says why, and is filed for a person like any other.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

/// A regular expression that is compiled once, when it is first needed.
macro_rules! pattern {
    ($name:ident: $kind:ty = $text:expr) => {
        static $name: std::sync::LazyLock<$kind> =
            std::sync::LazyLock::new(|| <$kind>::new($text).expect("the pattern is valid"));
    };
}

mod automatic;
mod body;
mod charset;
mod headers;
mod history;
mod html;
mod limits;
mod tnef;
mod verdicts;

use std::panic;

use frontdesk_core::triage::{Automatic, IncomingMail, Verdicts};
use mail_parser::MessageParser;

use body::Body;
pub use limits::MAX_BYTES;
use limits::Unreadable;

/// The verdicts are left unset: only the server that received the mail can give them.
///
/// There is no need to pass more than [`MAX_BYTES`] and one. The headers of a longer mail are read.
pub fn read(raw: &[u8]) -> IncomingMail {
    let too_large = raw.len() > MAX_BYTES;
    let raw = charset::as_transmitted(if too_large { limits::head(raw) } else { raw });
    let Some(head) = headers::parse(&raw) else {
        let cause =
            if raw.trim_ascii().is_empty() { Unreadable::Empty } else { Unreadable::NotMail };
        let text = body::clipped(&charset::decode(limits::head(&raw), None));
        // Plain text that someone took for a mail is still worth showing to staff.
        let text = if limits::head(&raw).contains(&0) { String::new() } else { text };
        return IncomingMail {
            text,
            unreadable: Some(cause.to_string()),
            ..IncomingMail::default()
        };
    };
    let letter = IncomingMail { automatic: automatic::kind(&head), ..headers::letter(&head) };
    let body = match if too_large { Err(Unreadable::TooLarge) } else { read_body(&raw) } {
        Ok(body) => body,
        Err(cause) => return IncomingMail { unreadable: Some(cause.to_string()), ..letter },
    };
    let Body { text, attachments, forwarded_subject, answers_invitation, fault } = body;
    let parties: Vec<_> = letter.from.iter().cloned().chain(headers::recipients(&head)).collect();
    let sender = letter.from_name.as_ref().map(|name| name.as_str());
    let conversation =
        history::Conversation { subject: &letter.subject, sender, parties: &parties };
    let fresh_text = history::remove(&text, &conversation);
    let mut thread = letter.thread;
    thread.other =
        (history::forwarded_from(&text, &letter.subject).into_iter().chain(thread.other))
            .find(|other| letter.from.as_ref().is_none_or(|from| !from.is(&other.address)));
    IncomingMail {
        subject: if letter.subject.is_empty() { forwarded_subject } else { letter.subject },
        automatic: letter.automatic.or(answers_invitation.then_some(Automatic::AutoReply)),
        unreadable: fault.map(|cause| cause.to_string()),
        text,
        fresh_text,
        attachments: attachments.iter().map(|(name, _)| name.clone()).collect(),
        files: attachments.into_iter().map(|(name, bytes)| (name, bytes.into())).collect(),
        thread,
        ..letter
    }
}

/// What a saved mail's own headers say that its server found. A sender can forge these wherever
/// no trusted server has written its own above them, so they are only for files that staff supply.
pub fn verdicts_in_headers(raw: &[u8]) -> Verdicts {
    let raw = charset::as_transmitted(limits::head(raw));
    headers::parse(&raw).map(|head| verdicts::claimed(&head)).unwrap_or_default()
}

fn read_body(raw: &[u8]) -> Result<Body, Unreadable> {
    limits::check(raw)?;
    // The parser asserts against some broken nestings, and a mail that panics would never be filed.
    let parsed = panic::catch_unwind(|| MessageParser::new().parse(raw));
    Body::of(&parsed.ok().flatten().ok_or(Unreadable::Malformed)?)
}
