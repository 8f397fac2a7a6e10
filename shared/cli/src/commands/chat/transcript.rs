//! The parts of the API's answers that a terminal shows, and how it shows them.

use std::fmt::{self, Display};

use frontdesk_core::language::tidy;
use serde::Deserialize;

#[derive(Deserialize)]
pub(super) struct Turn {
    pub conversation_id: String,
    pub turn_id: String,
    /// Text, not an enum: a newer desk may have more.
    pub status: String,
    messages: Vec<Said>,
    citations: Vec<Citation>,
    degraded: bool,
}

#[derive(Deserialize)]
struct Said {
    agent: String,
    text: String,
}

#[derive(Deserialize)]
struct Citation {
    source: String,
    heading: String,
    url: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Page {
    pub items: Vec<Message>,
}

#[derive(Deserialize)]
pub(super) struct Message {
    pub position: u64,
    pub role: String,
    text: String,
}

/// Confirmations and receipts are among the messages. Each text is tidied, because a document or
/// a model must not be able to send the terminal an escape sequence.
impl Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Said { agent, text } in &self.messages {
            writeln!(f, "{}> {}", tidy(agent), tidy(text))?;
        }
        for (Citation { source, heading, url }, number) in self.citations.iter().zip(1..) {
            let place = tidy(url.as_ref().unwrap_or(source));
            match tidy(heading).as_str() {
                "" => writeln!(f, "  [{number}] {place}")?,
                heading => writeln!(f, "  [{number}] {place}: {heading}")?,
            }
        }
        if self.messages.is_empty() && self.status == "with_human" {
            writeln!(f, "  (sent to the person who has this conversation)")?;
        }
        if self.degraded {
            writeln!(f, "  (a fallback answered in place of the configured model)")?;
        }
        Ok(())
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}> {}", tidy(&self.role), tidy(&self.text))
    }
}
