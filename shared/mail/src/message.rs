//! The MIME message: its headers, and its parts in the arrangement that mail programs expect.

use frontdesk_core::language::clip;
use frontdesk_core::notices::Notice;
use mail_builder::MessageBuilder;
use mail_builder::headers::content_type::ContentType;
use mail_builder::headers::raw::Raw;
use mail_builder::mime::MimePart;
use sha2::{Digest, Sha256};

use crate::address::Address;
use crate::body::Body;
use crate::content::Content;
use crate::invitation::Invitation;

/// The most characters of a title or a company's name in a header.
const HEADER_TEXT: usize = 80;

pub(crate) struct Message<'a> {
    pub notice: &'a Notice,
    pub from: &'a Address,
    pub to: &'a Address,
    pub content: &'a Content,
    pub body: Body,
    pub invitation: Option<Invitation>,
}

impl Message<'_> {
    pub(crate) fn write(&self) -> Vec<u8> {
        let (id, domain) = (&self.content.id, &self.from.domain);
        let mut raw = Vec::new();
        MessageBuilder::new()
            .from((clip(&self.content.company, HEADER_TEXT), self.from.to_string()))
            .to(self.to.to_string())
            .subject(self.subject())
            .date(self.notice.at.as_second())
            .message_id(format!("{}.{}@{domain}", self.notice.name(), self.notice.sequence))
            // SES replaces the Message-ID, so a record's mails are threaded by a common ancestor.
            .references(format!("{id}@{domain}"))
            // These two keep out-of-office replies away: RFC 3834's header, and Exchange's.
            .header("Auto-Submitted", Raw::new("auto-generated"))
            .header("X-Auto-Response-Suppress", Raw::new("OOF, AutoReply"))
            .header("Content-Language", Raw::new(self.content.language))
            .body(self.parts())
            .serialize(&mut raw);
        raw
    }

    fn subject(&self) -> String {
        let Content { id, news, title, .. } = self.content;
        let colon = if title.is_empty() { "" } else { ": " };
        let subject = format!("[{id}] {}{colon}{}", news.headline, clip(title, HEADER_TEXT));
        // A title that looks like an encoded word would be decoded by the reader's program. A
        // trailing space makes the builder encode the whole subject, so it arrives as typed.
        if subject.contains("=?") { subject + " " } else { subject }
    }

    fn parts(&self) -> MimePart<'_> {
        let text = MimePart::new("text/plain", &self.body.text);
        let html = MimePart::new("text/html", &self.body.html);
        let Some(invitation) = &self.invitation else {
            return self.multipart("alternative", vec![text, html]);
        };
        // Outlook and Gmail act on the alternative; other programs only offer the attachment.
        let calendar = ContentType::new("text/calendar")
            .attribute("charset", "utf-8")
            .attribute("method", invitation.method);
        let calendar = MimePart::new(calendar, &invitation.text);
        let file = MimePart::new("application/ics", invitation.text.as_bytes());
        let alternatives = self.multipart("alternative", vec![text, html, calendar]);
        self.multipart("mixed", vec![alternatives, file.attachment("invite.ics")])
    }

    /// The boundary is a digest of the text: always the same, yet no text can contain its own.
    fn multipart<'p>(&self, kind: &str, parts: Vec<MimePart<'p>>) -> MimePart<'p> {
        let digest = Sha256::digest(&self.body.text);
        let hex: String = digest.iter().take(12).map(|byte| format!("{byte:02x}")).collect();
        let content_type = ContentType::new(format!("multipart/{kind}"))
            .attribute("boundary", format!("{kind}_{hex}"));
        MimePart::new(content_type, parts)
    }
}
