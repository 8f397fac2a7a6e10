//! Who a mail says that it is from, and what about.

use frontdesk_core::contact::Email;
use frontdesk_core::language::{one_line, tidy};
use frontdesk_core::triage::IncomingMail;
use mail_parser::{Addr, Message, MessageParser};
use regex::bytes::Regex;

use crate::{charset, limits};

/// The headers alone. `None` if they are not those of a mail.
pub(crate) fn parse(raw: &[u8]) -> Option<Message<'static>> {
    pattern!(BLANK_LINE: Regex = r"\n\r?\n");
    let start = limits::head(raw);
    let block = &start[..BLANK_LINE.find(start).map_or(start.len(), |blank| blank.start())];
    let text = match str::from_utf8(block) {
        Ok(text) => format!("{text}\n\n"),
        Err(_) => charset::decode(block, charset::first_label(raw)) + "\n\n",
    };
    let head = MessageParser::new().parse(&text)?.into_owned();
    let telling = ["From", "To", "Subject", "Date", "Message-ID", "Content-Type"];
    telling.iter().any(|name| head.header(*name).is_some()).then_some(head)
}

/// A letter with only what the headers give.
pub(crate) fn letter(head: &Message<'_>) -> IncomingMail {
    let name = only_sender(head).and_then(|sender| sender.name());
    IncomingMail {
        message_id: head.message_id().map(str::to_owned),
        date: values(head, "Date").next(),
        from: from(head),
        from_name: name.and_then(|name| name.parse().ok()),
        subject: subject(head),
        ..IncomingMail::default()
    }
}

pub(crate) fn subject(head: &Message<'_>) -> String {
    one_line(&tidy(head.subject().unwrap_or_default()))
}

pub(crate) fn from(head: &Message<'_>) -> Option<Email> {
    only_sender(head)?.address()?.parse().ok()
}

/// With two senders there is no telling which of them DMARC vouched for.
fn only_sender<'a>(head: &'a Message<'_>) -> Option<&'a Addr<'a>> {
    let [sender] = head.from()?.as_list()? else { return None };
    (head.header_values("From").count() == 1).then_some(sender)
}

/// Each header of this name, from the top, unfolded and undecoded.
pub(crate) fn values(head: &Message<'_>, name: &str) -> impl Iterator<Item = String> {
    let named = head.headers_raw().filter(|(each, _)| each.eq_ignore_ascii_case(name));
    named.map(|(_, value)| one_line(value))
}

/// The first word of the topmost such header, in lower case: `no` for `No (a comment)`.
pub(crate) fn keyword(head: &Message<'_>, name: &str) -> Option<String> {
    let value = values(head, name).next()?.to_ascii_lowercase();
    value.split([' ', ';', ',', '(']).next().map(str::to_owned)
}
