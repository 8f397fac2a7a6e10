//! Composes notices, and reads the mails back as a mail program would.
#![allow(clippy::unwrap_used)]

mod notices;
mod reading;
mod users_text;

use frontdesk_core::notices::Notice;
use frontdesk_mail::{Envelope, compose};
use mail_parser::{Message, MessageParser};

fn letter(notice: &Notice) -> Envelope {
    compose(notice, &"desk@lotus.example".parse().unwrap(), Some("https://desk.lotus.example/"))
        .unwrap()
}

fn parse(letter: &Envelope) -> Message<'_> {
    MessageParser::new().parse(&letter.raw).unwrap()
}

/// The invitation's lines, unfolded.
fn calendar(message: &Message<'_>) -> Vec<String> {
    let file = message.attachments().last().unwrap().contents().to_vec();
    String::from_utf8(file).unwrap().replace("\r\n ", "").lines().map(str::to_owned).collect()
}
