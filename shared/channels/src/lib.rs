//! Slack and Microsoft Teams, as ways in and out: each proves who is speaking, and carries messages.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod layout;
mod markdown;
mod slack;
mod teams;
mod web;

use async_trait::async_trait;
use frontdesk_core::Desk;
use frontdesk_core::contact::ReplyAddress;
use frontdesk_core::ports::DeliveryError;
use frontdesk_core::ports::channel::{Arrival, Channel, OfferedFile, Outgoing, Part, Sender};
use reqwest::StatusCode;
use reqwest::header::HeaderMap;
use serde_json::{Value, json};

use crate::layout::Block;
use crate::slack::Slack;
pub use crate::slack::manifest as slack_manifest;
use crate::teams::Teams;
pub use crate::teams::manifest as teams_manifest;

/// As routes and reply addresses name them.
pub const CHATS: [&str; 2] = [slack::NAME, teams::NAME];
pub const MAX_REQUEST_BYTES: usize = 1 << 20;

/// The chats that are set up.
pub struct Channels {
    slack: Option<Slack>,
    teams: Option<Teams>,
    /// The desk's own address, with its last slash.
    page: String,
}

/// What differs between chats. The rest is as in [`Channel`].
#[async_trait]
trait Chat: Send + Sync {
    /// Verifies a request. Gives what is to be stored, and the body that acknowledges it.
    async fn read(&self, headers: &HeaderMap, body: &[u8]) -> Result<Read, Refusal>;
    async fn identify(&self, arrival: &Arrival) -> Result<Sender, DeliveryError>;
    async fn fetch(&self, file: &OfferedFile) -> Result<Option<Vec<u8>>, DeliveryError>;
    fn render(&self, blocks: &[Block]) -> Value;
    async fn send(&self, outgoing: Outgoing<'_>) -> Result<String, DeliveryError>;
    /// Tries the credentials, and says whose they are.
    async fn check(&self) -> Result<String, DeliveryError>;
}

type Read = (Option<Arrival>, Option<Value>);

struct Refusal(StatusCode, &'static str);

type Setting<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Channels {
    /// `setting` gives a variable such as `SLACK_BOT_TOKEN`. The error names one that is wrong or missing.
    pub fn new(setting: impl Fn(&str) -> Option<String>, page: String) -> Result<Self, String> {
        let setting =
            |name: &str| Some(setting(name)?.trim().to_owned()).filter(|it| !it.is_empty());
        Ok(Self { slack: Slack::new(&setting)?, teams: Teams::new(&setting)?, page })
    }

    /// The same from a secret, which is a JSON object of those variables.
    pub fn from_secret(secret: &str, page: String) -> Result<Self, String> {
        let settings = serde_json::from_str(secret.trim_start_matches('\u{feff}')).ok();
        let settings =
            settings.filter(Value::is_object).ok_or("the channels' secret is not a JSON object")?;
        Self::new(|name| settings[name].as_str().map(Into::into), page)
    }

    pub fn names(&self) -> Vec<&'static str> {
        CHATS.into_iter().filter(|name| self.named(name).is_ok()).collect()
    }

    fn named(&self, name: &str) -> Result<&dyn Chat, DeliveryError> {
        match (name, &self.slack, &self.teams) {
            (slack::NAME, Some(slack), _) => Ok(slack),
            (teams::NAME, _, Some(teams)) => Ok(teams),
            _ => Err(DeliveryError::Unavailable(format!("{name} is not set up"))),
        }
    }

    /// Tries the credentials of one of [`Self::names`], and says whose they are.
    pub async fn check(&self, name: &str) -> Result<String, String> {
        let outcome = async { self.named(name)?.check().await }.await;
        outcome
            .map_err(|(DeliveryError::Rejected(cause) | DeliveryError::Unavailable(cause))| cause)
    }

    /// The status and JSON body for `POST /channels/{name}`. A success means that it is stored.
    pub async fn answer(
        &self,
        desk: &Desk,
        name: &str,
        headers: &HeaderMap,
        body: &[u8],
    ) -> (StatusCode, Option<Value>) {
        let outcome = async {
            let chat = self
                .named(name)
                .or(Err(Refusal(StatusCode::NOT_FOUND, "this chat is not set up")))?;
            if body.len() > MAX_REQUEST_BYTES {
                return Err(Refusal(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    "the body is larger than 1 MiB",
                ));
            }
            let (arrival, answer) = chat.read(headers, body).await?;
            store(desk, arrival).await?;
            Ok(answer)
        };
        match outcome.await {
            Ok(answer) => (StatusCode::OK, answer),
            Err(Refusal(status, detail)) => {
                tracing::warn!(status = status.as_u16(), detail, "a chat's request was refused");
                let title = status.canonical_reason();
                (status, Some(json!({"status": status.as_u16(), "title": title, "detail": detail})))
            }
        }
    }

    /// Takes Slack's events over a WebSocket for as long as it is polled, if there is a token for that.
    #[cfg(feature = "socket")]
    pub async fn listen(&self, desk: &Desk) {
        if let Some(slack) = &self.slack {
            slack.listen(desk).await;
        }
    }
}

async fn store(desk: &Desk, arrival: Option<Arrival>) -> Result<(), Refusal> {
    let Some(arrival) = arrival else { return Ok(()) };
    desk.receive(arrival).await.map_err(|error| {
        tracing::error!(%error, "a chat's message was not stored");
        Refusal(StatusCode::SERVICE_UNAVAILABLE, "the message was not stored; send it again")
    })
}

#[async_trait]
impl Channel for Channels {
    async fn identify(&self, arrival: &Arrival) -> Result<Sender, DeliveryError> {
        self.named(arrival.at.chat())?.identify(arrival).await
    }

    async fn fetch(
        &self,
        at: &ReplyAddress,
        file: &OfferedFile,
    ) -> Result<Option<Vec<u8>>, DeliveryError> {
        self.named(at.chat())?.fetch(file).await
    }

    fn render(&self, to: &ReplyAddress, parts: &[Part]) -> Result<Vec<Value>, DeliveryError> {
        let chat = self.named(to.chat())?;
        Ok(layout::messages(parts, &self.page).iter().map(|blocks| chat.render(blocks)).collect())
    }

    async fn send(&self, outgoing: Outgoing<'_>) -> Result<String, DeliveryError> {
        self.named(outgoing.to.chat())?.send(outgoing).await
    }
}

/// A string in a service's JSON, unless it is missing or empty.
fn text(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| !text.is_empty())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Both chats send typed text with tags in angle brackets, and with those that were typed escaped.
fn without_tags(markup: &str, replace: impl Fn(&str) -> String) -> String {
    let (mut plain, mut rest) = (String::new(), markup);
    while let Some((before, (tag, after))) =
        rest.split_once('<').and_then(|(a, b)| Some((a, b.split_once('>')?)))
    {
        plain += before;
        plain += &replace(tag);
        rest = after;
    }
    (plain + rest)
        .replace("&nbsp;", " ")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&")
}
