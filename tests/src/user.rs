//! An HTTP client with an identity, and the answers that it gets.

use std::sync::LazyLock;

use reqwest::blocking::{Body, Client};
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use serde_json::Value;

use crate::{Chat, PATIENCE};

static HTTP: LazyLock<Client> =
    LazyLock::new(|| Client::builder().no_proxy().timeout(PATIENCE).build().unwrap());

#[derive(Clone)]
pub struct User {
    url: String,
    headers: HeaderMap,
}

impl User {
    /// Sends no identity, which a local desk takes for the user `local`.
    pub fn new(url: &str) -> Self {
        Self { url: url.to_owned(), headers: HeaderMap::new() }
    }

    pub fn with_header(&self, name: &str, value: impl AsRef<[u8]>) -> Self {
        let mut user = self.clone();
        let value = HeaderValue::from_bytes(value.as_ref()).unwrap();
        user.headers.insert(HeaderName::try_from(name).unwrap(), value);
        user
    }

    /// A new conversation, which starts with its first message.
    pub fn chat(&self) -> Chat {
        Chat::new(self.clone())
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send("GET", path, "")
    }

    pub fn post(&self, path: &str, body: Value) -> Answer {
        self.send_json("POST", path, body)
    }

    pub fn send_json(&self, method: &str, path: &str, body: Value) -> Answer {
        self.with_header("Content-Type", "application/json").send(method, path, body.to_string())
    }

    pub fn send(&self, method: &str, path: &str, body: impl Into<Body>) -> Answer {
        self.try_send(method, path, body).unwrap()
    }

    /// For a desk that may be down.
    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        body: impl Into<Body>,
    ) -> reqwest::Result<Answer> {
        let request = HTTP.request(method.parse().unwrap(), format!("{}{path}", self.url));
        let response = request.headers(self.headers.clone()).body(body).send()?;
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Ok(Answer { status, headers, text: response.text()? })
    }

    /// Every item of a list, following its pages.
    #[track_caller]
    pub fn list(&self, path: &str) -> Vec<Value> {
        let mut page = self.get(path).ok();
        let mut items = Vec::new();
        loop {
            items.extend(page["items"].as_array().unwrap().iter().cloned());
            let Some(cursor) = page["next"].as_str() else { return items };
            let joint = if path.contains('?') { '&' } else { '?' };
            page = self.get(&format!("{path}{joint}cursor={cursor}")).ok();
        }
    }

    /// One text field of every item of a list.
    #[track_caller]
    pub fn column(&self, path: &str, field: &str) -> Vec<String> {
        self.list(path).iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
    }

    #[track_caller]
    pub fn ticket(&self, id: &str) -> Value {
        self.get(&format!("/v1/tickets/{id}")).ok()
    }

    #[track_caller]
    pub fn booking(&self, id: &str) -> Value {
        self.get(&format!("/v1/bookings/{id}")).ok()
    }

    pub fn work_ticket(&self, id: &str, work: Value) -> Answer {
        self.send_json("PATCH", &format!("/v1/tickets/{id}"), work)
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Answer {
    /// The JSON of an answer that must have this status. Null if there is no body.
    #[track_caller]
    pub fn expect(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        if self.text.is_empty() { Value::Null } else { serde_json::from_str(&self.text).unwrap() }
    }

    #[track_caller]
    pub fn ok(&self) -> Value {
        self.expect(200)
    }

    /// The `detail` of an answer that must be a problem document with this status.
    #[track_caller]
    pub fn problem(&self, status: u16) -> String {
        let problem = self.expect(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!(problem["status"], status);
        assert!(problem["type"].is_string() && problem["title"].is_string(), "{problem}");
        problem["detail"].as_str().unwrap().to_owned()
    }

    #[track_caller]
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).unwrap_or_else(|| panic!("no {name} in {self:?}")).to_str().unwrap()
    }
}
