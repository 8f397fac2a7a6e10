//! Writes the mail for a [`Notice`]: text and HTML in the user's language, and for a booking a
//! calendar invitation. The same notice always gives the same bytes. Sending is left to adapters.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod address;
mod body;
mod content;
mod invitation;
mod message;
mod wording;

use frontdesk_core::contact::Email;
use frontdesk_core::notices::{Notice, Record};
use frontdesk_core::outbox::DeliveryError;

use address::Address;
use body::Body;
use content::Content;
use invitation::Invitation;
use message::Message;

/// A mail that is ready to send. All of it is ASCII, in lines short enough for SES.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Envelope {
    /// The sender.
    pub from: String,
    /// The recipient.
    pub to: String,
    /// The MIME message.
    pub raw: Vec<u8>,
}

/// Fails only with [`DeliveryError::Rejected`]: a notice that cannot be written now never can be.
/// `page` is the address of the desk, for links.
pub fn compose(
    notice: &Notice,
    from: &Email,
    page: Option<&str>,
) -> Result<Envelope, DeliveryError> {
    let (from, to) = (Address::new(from, "sender")?, Address::new(&notice.to, "recipient")?);
    let content = Content::of(notice, page);
    let body = Body::render(&content)
        .map_err(|error| DeliveryError::Rejected(format!("a template failed: {}", error.kind())))?;
    let invitation = match &notice.record {
        Record::Booking(booking) => Some(Invitation::new(notice, booking, &from, &to)),
        Record::Ticket(_) => None,
    };
    let raw = Message { notice, from: &from, to: &to, content: &content, body, invitation }.write();
    Ok(Envelope { from: from.to_string(), to: to.to_string(), raw })
}
