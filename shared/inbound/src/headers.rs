//! Who a mail says that it is from, and what about.

use frontdesk_core::contact::Email;
use frontdesk_core::language::{one_line, tidy};
use frontdesk_core::tickets::Mailbox;
use frontdesk_core::triage::{IncomingMail, Thread};
use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use mail_parser::{Addr, Address, Message, MessageParser};
use regex::bytes::{Captures, Regex};

use crate::{charset, limits};

/// The headers alone. `None` if they are not those of a mail.
pub(crate) fn parse(raw: &[u8]) -> Option<Message<'static>> {
    pattern!(BLANK_LINE: Regex = r"\n\r?\n");
    let start = limits::head(raw);
    let block = &start[..BLANK_LINE.find(start).map_or(start.len(), |blank| blank.start())];
    let block = &with_sound_words(block);
    let text = match str::from_utf8(block) {
        Ok(text) => format!("{text}\n\n"),
        Err(_) => charset::decode(block, charset::first_label(raw)) + "\n\n",
    };
    let head = MessageParser::new().parse(&text)?.into_owned();
    let telling = ["From", "To", "Subject", "Date", "Message-ID", "Content-Type"];
    telling.iter().any(|name| head.header(*name).is_some()).then_some(head)
}

/// Some programs leave raw bytes in an encoded word, which would then be decoded twice.
fn with_sound_words(block: &[u8]) -> Vec<u8> {
    pattern!(WORD: Regex = r"(?-u)=\?([\w-]+)\?[qQ]\?([^?\r\n]*)\?=");
    let mended = WORD.replace_all(block, |word: &Captures<'_>| {
        if word[2].is_ascii() {
            return word[0].to_vec();
        }
        let spaced: Vec<u8> =
            word[2].iter().map(|it| if *it == b'_' { b' ' } else { *it }).collect();
        let bytes = quoted_printable_decode(&spaced).unwrap_or(spaced);
        let text = charset::decode(&bytes, str::from_utf8(&word[1]).ok());
        let escaped: String = text.bytes().map(|byte| format!("={byte:02X}")).collect();
        format!("=?utf-8?Q?{escaped}?=").into_bytes()
    });
    mended.into_owned()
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
        thread: thread(head),
        ..IncomingMail::default()
    }
}

fn thread(head: &Message<'_>) -> Thread {
    let ids =
        [head.references(), head.in_reply_to()].map(|it| it.as_text_list().unwrap_or_default());
    // A lone recipient is the desk itself.
    let copied = Some(recipients(head)).filter(|all| all.len() > 1).unwrap_or_default();
    let list = ["List-Id", "List-Post", "Mailing-list"].iter().flat_map(|name| values(head, name));
    let names = |value: String| {
        let words =
            value.split([' ', ';', '<', '>', '?']).map(|it| it.trim_start_matches("mailto:"));
        words.filter(|word| word.contains('.')).map(str::to_owned).collect::<Vec<_>>()
    };
    Thread {
        references: ids.into_iter().flatten().map(|id| id.to_string()).collect(),
        copied,
        other: mailboxes(head.reply_to()).next(),
        list: list.flat_map(names).collect(),
    }
}

/// Those in `To`, and then those in `Cc`.
pub(crate) fn recipients(head: &Message<'_>) -> Vec<Email> {
    mailboxes(head.to()).chain(mailboxes(head.cc())).map(|it| it.address).collect()
}

fn mailboxes(header: Option<&Address<'_>>) -> impl Iterator<Item = Mailbox> {
    header.into_iter().flat_map(Address::iter).filter_map(|it| {
        let name = it.name().and_then(|name| name.parse().ok());
        Some(Mailbox { address: it.address()?.parse().ok()?, name })
    })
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
