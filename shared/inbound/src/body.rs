//! A mail's text, with that of any message that it forwards, and all its other parts.

use std::collections::HashSet;

use frontdesk_core::language::{tidy, words};
use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use mail_parser::{Message, MessagePart, MimeHeaders};
use regex::Regex;

use crate::limits::{MAX_FORWARDS, MAX_NESTING, MAX_TEXT_BYTES, Unreadable};
use crate::{charset, headers, history, html, tnef};

#[derive(Default)]
pub(crate) struct Body {
    pub text: String,
    /// The name and the bytes of each.
    pub attachments: Vec<(String, Vec<u8>)>,
    /// That of the first forwarded message, if there is one.
    pub forwarded_subject: String,
    /// A calendar sent it, to accept or decline a meeting.
    pub answers_invitation: bool,
    /// A limit that its text is past. The words are kept, and a person must look at them.
    pub fault: Option<Unreadable>,
}

impl Body {
    pub(crate) fn of(message: &Message<'_>) -> Result<Self, Unreadable> {
        let sealed = [
            ("multipart", "encrypted"),
            ("application", "pkcs7-mime"),
            ("application", "x-pkcs7-mime"),
        ];
        if sealed.iter().any(|(kind, subtype)| message.is_content_type(kind, subtype)) {
            return Err(Unreadable::Sealed);
        }
        let mut body = Self::default();
        body.add(message, 0)?;
        pattern!(DEEP_QUOTE: Regex = r"(?m)^(?:> *){20}[> ]*");
        let is_too_deep = |marks: &str| marks.matches('>').count() > MAX_NESTING;
        if DEEP_QUOTE.find_iter(&body.text).any(|marks| is_too_deep(marks.as_str())) {
            body.text = DEEP_QUOTE.replace_all(&body.text, "> ").into_owned();
            body.fault = Some(Unreadable::TooNested);
        }
        let text = clipped(&body.text);
        let is_cut = body.text.len() > MAX_TEXT_BYTES && text.ends_with('…');
        Ok(Self { text, fault: body.fault.or(is_cut.then_some(Unreadable::TooLong)), ..body })
    }

    fn add(&mut self, message: &Message<'_>, depth: usize) -> Result<(), Unreadable> {
        if depth > MAX_FORWARDS {
            return Err(Unreadable::TooDeep);
        }
        let mut pages = message.html_bodies().filter_map(MessagePart::text_contents);
        if pages.any(|page| html::depth(page) > MAX_NESTING) {
            self.fault = Some(Unreadable::TooNested);
        }
        self.answers_invitation |= depth == 0 && message.parts.iter().any(answers_invitation);
        // The parser lists a mail's only form as both.
        let mut text = texts(message, message.text_bodies());
        if message.html_body != message.text_body {
            text = fuller(text, texts(message, message.html_bodies()));
        }
        // The parser takes the text of a mail that was cut off for an attachment.
        let is_rescued = |part: &MessagePart<'_>| {
            text.is_empty()
                && part.is_encoding_problem
                && is_prose(part)
                && part.attachment_name().is_none()
        };
        self.text += &text;
        self.text += &texts(message, message.attachments().filter(|part| is_rescued(part)));

        for part in message.attachments().filter(|part| !is_rescued(part)) {
            let winmail = tnef::read(part.contents()).filter(|it| !it.text.is_empty());
            if let Some(winmail) = winmail {
                self.text = fuller(std::mem::take(&mut self.text), winmail.text);
                self.attachments.extend(winmail.attachments);
                self.answers_invitation |= winmail.answers_invitation;
                continue;
            }
            let Some(forwarded) = part.message() else {
                // The parser would give a text file as UTF-8, which need not be what was sent.
                let sent = bytes(message, part).filter(|_| part.is_text());
                self.attachments.push((name(part), sent.unwrap_or_else(|| part.contents().into())));
                continue;
            };
            let subject = headers::subject(forwarded);
            let from = headers::from(forwarded).map(|from| from.to_string()).unwrap_or_default();
            self.text += &format!("\n\n{}\nFrom: {from}\nSubject: {subject}\n\n", history::FORWARD);
            if self.forwarded_subject.is_empty() {
                self.forwarded_subject = subject;
            }
            self.add(forwarded, depth + 1)?;
        }
        Ok(())
    }
}

/// Of a mail's two forms. The plain one can be blank, a stub or a notice that there is another.
fn fuller(plain: String, rich: String) -> String {
    pattern!(LINK: Regex = r"<https?://[^>]*>");
    let vocabulary = |text: &str| -> HashSet<String> {
        let start = &text[..text.floor_char_boundary(MAX_TEXT_BYTES)];
        words(&LINK.replace_all(start, "")).map(str::to_lowercase).collect()
    };
    if plain == rich {
        return plain;
    }
    let (in_plain, in_rich) = (vocabulary(&plain), vocabulary(&rich));
    let is_notice = plain.len() < 300 && in_plain.contains("html");
    // Only the rich form shows what is struck out or raised.
    let is_marked = rich.contains("~~") && !plain.contains("~~")
        || rich.contains(" ^") && !plain.contains(" ^");
    let is_within = |part: &HashSet<_>, whole| part.difference(whole).count() * 4 <= part.len();
    match () {
        () if !plain.is_empty() && !is_marked && is_within(&in_rich, &in_plain) => plain,
        () if is_notice || is_within(&in_plain, &in_rich) => rich,
        () => format!("{rich}\n\n{plain}"),
    }
}

fn answers_invitation(part: &MessagePart<'_>) -> bool {
    pattern!(ANSWER: Regex = r"(?im)^METHOD:(?:REPLY|COUNTER)\s*$");
    let is_calendar =
        part.is_content_type("text", "calendar") || part.is_content_type("application", "ics");
    // One that a person has attached as a file is something that they ask about.
    let is_attached = part.content_disposition().is_some_and(|it| it.is_attachment());
    let method = part.content_type().and_then(|kind| kind.attribute("method"));
    is_calendar
        && (method.is_some_and(|it| it.eq_ignore_ascii_case("reply"))
            || !is_attached && ANSWER.is_match(&String::from_utf8_lossy(part.contents())))
}

/// Tidy, without spaces at the ends of lines or runs of blank lines, and of a bounded length.
pub(crate) fn clipped(text: &str) -> String {
    pattern!(GAP: Regex = r"\n{3,}");
    // These come with a log that was pasted from a terminal.
    pattern!(COLOUR: Regex = r"\x1b\[[0-9;]*[mK]");
    let text = text.trim_start();
    let (start, rest) = text.split_at(text.floor_char_boundary(MAX_TEXT_BYTES));
    let text = tidy(&COLOUR.replace_all(start, ""));
    let lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    GAP.replace_all(&lines.join("\n"), "\n\n").into_owned()
        + if rest.trim().is_empty() { "" } else { "…" }
}

fn texts<'a>(message: &Message<'_>, parts: impl Iterator<Item = &'a MessagePart<'a>>) -> String {
    let texts: Vec<String> =
        parts.filter(|part| part.is_text()).map(|part| text(message, part)).collect();
    texts.join("\n\n").trim().to_owned()
}

fn text(message: &Message<'_>, part: &MessagePart<'_>) -> String {
    let attribute = |name| part.content_type().and_then(|kind| kind.attribute(name));
    let is =
        |name, value| attribute(name).is_some_and(|each: &str| each.eq_ignore_ascii_case(value));
    // The parser trusts the label, so the bytes are decoded afresh. Only it knows UTF-7.
    let text = match bytes(message, part).filter(|_| !is("charset", "utf-7")) {
        Some(bytes) => {
            charset::decode(&bytes, attribute("charset").or(charset::first_label(&bytes)))
        }
        None => part.text_contents().unwrap_or_default().to_owned(),
    };
    if part.is_content_type("text", "html") {
        html::to_text(&text)
    } else if is("format", "flowed") {
        unflow(&text, is("delsp", "yes"))
    } else {
        text
    }
}

/// The part's content with its transfer encoding undone.
fn bytes(message: &Message<'_>, part: &MessagePart<'_>) -> Option<Vec<u8>> {
    let raw = message.raw_message.get(part.offset_body as usize..part.offset_end as usize)?;
    match part.content_transfer_encoding().map(str::to_ascii_lowercase).as_deref() {
        Some("base64") => base64_decode(raw),
        Some("quoted-printable") => quoted_printable_decode(raw),
        _ => Some(raw.to_vec()),
    }
}

/// Joins the lines that the sender's program wrapped (RFC 3676). Quoted lines stay as they are.
fn unflow(text: &str, delete_space: bool) -> String {
    let mut joined = String::with_capacity(text.len());
    for line in text.lines() {
        let flows = !line.starts_with('>') && line != "-- ";
        let line = line.strip_prefix(' ').unwrap_or(line);
        match line.strip_suffix(' ').filter(|_| flows) {
            Some(start) => joined += if delete_space { start } else { line },
            None => joined.extend([line, "\n"]),
        }
    }
    joined
}

fn is_prose(part: &MessagePart<'_>) -> bool {
    part.is_content_type("text", "plain") || part.is_content_type("text", "html")
}

/// A part without a name goes by its type.
fn name(part: &MessagePart<'_>) -> String {
    match (part.attachment_name(), part.content_type()) {
        (Some(name), _) => tidy(name),
        (None, Some(kind)) => format!("({}/{})", kind.ctype(), kind.subtype().unwrap_or_default()),
        (None, None) => "(text/plain)".into(),
    }
}
