//! The transcript as the user sees it.

use jiff::Timestamp;
use serde::Serialize;

use super::{Citation, Entry, Event, Receipt};
use crate::attachment::Attachment;
use crate::ids::{AgentName, TurnId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Speaker {
    User,
    Assistant,
    Staff,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ChatMessage {
    /// Unique and rising within the conversation.
    pub position: u64,
    pub turn: TurnId,
    pub speaker: Speaker,
    /// Set for the assistant's messages.
    pub agent: Option<AgentName>,
    pub text: String,
    pub citations: Vec<Citation>,
    /// Set when the message is a receipt.
    pub receipt: Option<Receipt>,
    pub attachments: Vec<Attachment>,
    pub at: Timestamp,
}

impl Entry {
    /// What the user saw of this entry, if anything.
    pub(crate) fn into_message(self) -> Option<ChatMessage> {
        let (speaker, text, citations, receipt) = match self.event {
            Event::User { text } => (Speaker::User, text, Vec::new(), None),
            Event::Staff { text } => (Speaker::Staff, text, Vec::new(), None),
            Event::Said { text, citations, .. } => (Speaker::Assistant, text, citations, None),
            Event::Warned { text } => (Speaker::Assistant, text, Vec::new(), None),
            Event::Wrote { receipt, .. } => {
                (Speaker::Assistant, receipt.summary.clone(), Vec::new(), Some(receipt))
            }
            _ => return None,
        };
        let agent = (speaker == Speaker::Assistant).then_some(self.agent);
        Some(ChatMessage {
            position: self.position,
            turn: self.turn,
            speaker,
            agent,
            text,
            citations,
            receipt,
            attachments: self.attachments,
            at: self.at,
        })
    }
}
