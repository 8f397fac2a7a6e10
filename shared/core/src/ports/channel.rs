//! A company's chat, as a way in and out. The engine knows nothing of any one product.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::DeliveryError;
use crate::contact::{Profile, ReplyAddress};

/// Something that a person did in a chat, as the chat's service has proved.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Arrival {
    /// The same at each delivery.
    pub id: String,
    /// Names this person for good, and no one in any other chat.
    pub sender: String,
    pub at: ReplyAddress,
    /// No one else can read it there.
    pub is_private: bool,
    /// The id of the message that it replies to, or whose button was pressed.
    pub about: Option<String>,
    pub act: Act,
    /// Whatever else [`Channel::identify`] needs.
    pub detail: Value,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Act {
    Wrote {
        text: String,
        files: Vec<OfferedFile>,
    },
    /// The value of a [`Button`].
    Pressed(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OfferedFile {
    pub name: String,
    /// For [`Channel::fetch`].
    pub source: String,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Sender {
    Colleague {
        profile: Profile,
        /// Their private chat with the desk.
        home: ReplyAddress,
        /// The same, or the thread in it that they wrote in.
        reply_to: ReplyAddress,
    },
    /// A guest, or someone of another company. They are told so.
    Outsider,
    /// A program, or no one who can be answered.
    Nobody,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    Markdown(String),
    Text(String),
    /// To a place on the desk's own page, such as `requests/TICKET-7K2M9QX4`.
    Link {
        label: String,
        place: String,
    },
    Buttons(Vec<Button>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Button {
    pub label: String,
    pub value: String,
    pub is_primary: bool,
}

pub struct Outgoing<'a> {
    pub to: &'a ReplyAddress,
    /// One of those that [`Channel::render`] gave.
    pub message: &'a Value,
    /// The same at each attempt.
    pub key: &'a str,
    /// The id of an earlier message, whose place it takes if that is still there.
    pub replaces: Option<&'a str>,
    /// It has been owed for so long that an earlier attempt may have got through.
    pub is_late: bool,
}

#[async_trait]
pub trait Channel: Send + Sync {
    async fn identify(&self, arrival: &Arrival) -> Result<Sender, DeliveryError>;

    /// `None` if it is too large, or is not to be had.
    async fn fetch(
        &self,
        at: &ReplyAddress,
        file: &OfferedFile,
    ) -> Result<Option<Vec<u8>>, DeliveryError>;

    /// In the chat's own form, split into messages that fit. The buttons are on the last.
    fn render(&self, to: &ReplyAddress, parts: &[Part]) -> Result<Vec<Value>, DeliveryError>;

    /// Gives the message's id.
    async fn send(&self, outgoing: Outgoing<'_>) -> Result<String, DeliveryError>;
}
