//! Fetches a conversation, its turns and the records that it touched from the HTTP API.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use frontdesk_core::ids::{BookingId, ConversationId, TicketId};
use jiff::Timestamp;
use reqwest::{Client, Url};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub(super) struct History {
    pub(super) conversation: Value,
    /// Oldest first.
    pub(super) messages: Vec<Message>,
    pub(super) turns: BTreeMap<String, Turn>,
    /// The tickets and bookings that a tool call named, by id.
    pub(super) records: BTreeMap<String, Value>,
    pub(super) rooms: Vec<Value>,
    pub(super) company_timezone: Value,
}

#[derive(Deserialize)]
pub(super) struct Message {
    pub(super) turn_id: String,
    pub(super) role: String,
    pub(super) agent: Option<String>,
    pub(super) text: String,
    pub(super) citations: Vec<Citation>,
    pub(super) receipt: Option<Receipt>,
    pub(super) time: Timestamp,
}

#[derive(Deserialize)]
pub(super) struct Turn {
    pub(super) status: String,
    pub(super) stack: Vec<String>,
    pub(super) steps: Vec<Step>,
    pub(super) pending: Vec<Step>,
    pub(super) usage: Usage,
}

/// A tool call, made or pending.
#[derive(Deserialize)]
pub(super) struct Step {
    #[serde(default)]
    pub(super) agent: String,
    pub(super) tool: String,
    pub(super) arguments: Value,
    pub(super) error: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Usage {
    pub(super) model_calls: usize,
}

#[derive(Deserialize)]
pub(super) struct Receipt {
    pub(super) tool: String,
    pub(super) id: String,
}

#[derive(Deserialize)]
pub(super) struct Citation {
    pub(super) source: String,
    pub(super) heading: String,
    pub(super) quote: String,
    pub(super) passage: String,
    pub(super) url: Option<String>,
}

#[derive(Deserialize)]
struct Page<T> {
    items: Vec<T>,
    next: Option<String>,
}

pub(super) struct Api {
    client: Client,
    base: String,
    token: Option<String>,
    user: Option<String>,
}

impl Api {
    pub(super) fn new(url: &Url, token: Option<String>, user: Option<String>) -> Result<Self> {
        let mut client = Client::builder().timeout(Duration::from_secs(60));
        if matches!(url.host_str(), Some("127.0.0.1" | "localhost")) {
            client = client.no_proxy();
        }
        Ok(Self {
            client: client.build()?,
            base: url.as_str().trim_end_matches('/').into(),
            token,
            user,
        })
    }

    pub(super) async fn history(&self, id: &ConversationId) -> Result<History> {
        let path = format!("conversations/{id}");
        let conversation = self.get(&path).await?;
        let mut messages: Vec<Message> = self.list(&format!("{path}/messages")).await?;
        messages.reverse();
        let mut turns = BTreeMap::new();
        for Message { turn_id, .. } in &messages {
            if !turns.contains_key(turn_id) {
                let turn: Turn = self.get(&format!("{path}/turns/{turn_id}?wait=25")).await?;
                ensure!(
                    turn.status != "working",
                    "turn {turn_id} is still running: try again later"
                );
                turns.insert(turn_id.clone(), turn);
            }
        }
        let mut records = BTreeMap::new();
        for step in turns.values().flat_map(|turn| &turn.steps) {
            let named = |key: &str| step.arguments[key].as_str();
            let ticket = named("ticket_id").and_then(|id| id.parse::<TicketId>().ok());
            let booking = named("booking_id").and_then(|id| id.parse::<BookingId>().ok());
            let ticket = ticket.map(|id| ("tickets", id.to_string()));
            if let Some((kind, id)) = ticket.or(booking.map(|id| ("bookings", id.to_string())))
                && step.error.as_deref() != Some("not_found")
            {
                let record = self.get(&format!("{kind}/{id}")).await?;
                records.insert(id, record);
            }
        }
        let company_timezone = self.get::<Value>("me").await?["timezone"].take();
        Ok(History {
            conversation,
            messages,
            turns,
            records,
            rooms: self.list("rooms").await?,
            company_timezone,
        })
    }

    async fn list<T: DeserializeOwned>(&self, path: &str) -> Result<Vec<T>> {
        let mut page: Page<T> = self.get(path).await?;
        let mut items = page.items;
        while let Some(cursor) = page.next {
            page = self.get(&format!("{path}?cursor={cursor}")).await?;
            items.append(&mut page.items);
        }
        Ok(items)
    }

    async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        let url = format!("{}/v1/{path}", self.base);
        let mut request = self.client.get(&url);
        if let Some(token) = &self.token {
            request = request.bearer_auth(token);
        }
        if let Some(user) = &self.user {
            request = request.header("X-User-Id", user);
        }
        let response =
            request.send().await.with_context(|| format!("cannot reach {}", self.base))?;
        let status = response.status();
        if !status.is_success() {
            let problem: Value = response.json().await.unwrap_or_default();
            let detail = problem["detail"].as_str().unwrap_or("no detail");
            bail!(
                "{url}: {status}: {detail} (--token or --user must name the conversation's owner)"
            );
        }
        response.json().await.with_context(|| format!("{url} did not answer as a desk does"))
    }
}
