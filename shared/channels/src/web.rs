//! Calls a chat's service, as slowly as it asks. No redirect is followed, so a token goes where it was sent.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use frontdesk_core::attachment::Attachment;
use frontdesk_core::ports::DeliveryError::{self, Unavailable};
use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Client, RequestBuilder, Response, StatusCode, Url, redirect};
use serde_json::Value;
use tokio::time::{Instant, sleep_until};

use crate::Setting;

const TIMEOUT: Duration = Duration::from_secs(8);
const FILE_TIMEOUT: Duration = Duration::from_secs(60);
/// A longer wait is left to the queue.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
const ATTEMPTS: usize = 3;

#[derive(Default)]
pub(crate) struct Web {
    /// Built when first needed, since loading the root certificates would slow a cold start.
    client: OnceLock<reqwest::Result<Client>>,
    /// By path, as both services limit each method or conversation by itself.
    not_before: Mutex<HashMap<String, Instant>>,
}

impl Web {
    pub(crate) fn client(&self) -> Result<&Client, DeliveryError> {
        // Only HTTP/1 can become a WebSocket.
        let build = || {
            Client::builder()
                .redirect(redirect::Policy::none())
                .http1_only()
                .timeout(TIMEOUT)
                .build()
        };
        self.client.get_or_init(build).as_ref().map_err(|error| Unavailable(error.to_string()))
    }

    /// The status, with the body or else null.
    pub(crate) async fn json(
        &self,
        request: RequestBuilder,
    ) -> Result<(StatusCode, Value), DeliveryError> {
        let response = self.send(request).await?;
        let (status, body) = (response.status(), response.bytes().await.map_err(broken)?);
        Ok((status, serde_json::from_slice(&body).unwrap_or_default()))
    }

    /// `None` if it is refused or too large.
    pub(crate) async fn download(
        &self,
        request: RequestBuilder,
        name: &str,
    ) -> Result<Option<Vec<u8>>, DeliveryError> {
        let mut response = self.send(request.timeout(FILE_TIMEOUT)).await?;
        if response.status().is_server_error() {
            return Err(Unavailable(format!("a file's host answered {}", response.status())));
        }
        // A sign-in page comes with 200.
        let is_page = response
            .headers()
            .get(CONTENT_TYPE)
            .is_some_and(|it| it.as_bytes().starts_with(b"text/html"));
        if response.status() != StatusCode::OK || (is_page && !name.to_lowercase().contains(".htm"))
        {
            return Ok(None);
        }
        let mut bytes = Vec::new();
        while let Some(piece) = response.chunk().await.map_err(broken)? {
            bytes.extend_from_slice(&piece);
            if bytes.len() > Attachment::MAX_BYTES {
                return Ok(None);
            }
        }
        Ok(Some(bytes))
    }

    async fn send(&self, request: RequestBuilder) -> Result<Response, DeliveryError> {
        let request = request.build().map_err(broken)?;
        let path = request.url().path();
        for attempt in std::iter::from_fn(|| request.try_clone()).take(ATTEMPTS) {
            let not_before = self.not_before().get(path).copied();
            match not_before {
                Some(time) if time > Instant::now() + LONGEST_WAIT => break,
                Some(time) => sleep_until(time).await,
                None => {}
            }
            let response = self.client()?.execute(attempt).await.map_err(broken)?;
            if response.status() != StatusCode::TOO_MANY_REQUESTS {
                return Ok(response);
            }
            let seconds = response
                .headers()
                .get(RETRY_AFTER)
                .and_then(|it| it.to_str().ok()?.parse::<u16>().ok());
            self.not_before().insert(
                path.into(),
                Instant::now() + Duration::from_secs(seconds.unwrap_or(1).into()),
            );
        }
        Err(Unavailable("the chat's rate limit is reached".into()))
    }

    fn not_before(&self) -> MutexGuard<'_, HashMap<String, Instant>> {
        let mut times = self.not_before.lock().unwrap_or_else(PoisonError::into_inner);
        times.retain(|_, time| *time > Instant::now());
        times
    }
}

/// The address is left out, since a file's is its key.
pub(crate) fn broken(error: reqwest::Error) -> DeliveryError {
    Unavailable(if error.is_timeout() {
        "the chat did not answer in time".into()
    } else {
        error.without_url().to_string()
    })
}

/// The address in a setting, which replaces a service's own.
pub(crate) fn replacement(setting: Setting<'_>, name: &str) -> Result<Option<Url>, String> {
    let parse = |text: String| {
        Url::parse(&text).ok().filter(|url| ["http", "https"].contains(&url.scheme()))
    };
    setting(name)
        .map(|text| parse(text).ok_or(format!("{name} must be an http or https address")))
        .transpose()
}

/// `address`, if it is at the replacement or, without one, at one of `hosts`. `.a.com` stands for all below `a.com`.
pub(crate) fn trusted(address: &str, hosts: &[&str], replacement: Option<&Url>) -> Option<Url> {
    let url = Url::parse(address).ok()?;
    let is_ours = match replacement {
        Some(replacement) => replacement.origin() == url.origin(),
        None => {
            let host = url.domain().filter(|_| url.scheme() == "https" && url.port().is_none())?;
            hosts
                .iter()
                .any(|it| if it.starts_with('.') { host.ends_with(it) } else { host == *it })
        }
    };
    is_ours.then_some(url)
}

pub(crate) fn below(mut base: Url, segments: &[&str]) -> Url {
    if let Ok(mut path) = base.path_segments_mut() {
        path.pop_if_empty().extend(segments);
    }
    base
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trust_only_the_services_own_hosts_or_else_only_the_replacement() {
        let (hosts, local) =
            (&["one.example", ".all.example"], Url::parse("http://127.0.0.1:1/api").unwrap());
        for (address, by_itself, replaced) in [
            ("https://one.example/a", true, false),
            ("https://files.all.example/a", true, false),
            ("https://sub.one.example/", false, false),
            ("https://small.example/", false, false),
            ("http://one.example/", false, false),
            ("https://one.example:8443/", false, false),
            ("https://one.example@other.example/", false, false),
            ("https://a.all.example.other.example/", false, false),
            ("http://127.0.0.1:1/files/a", false, true),
            ("http://127.0.0.1:2/api", false, false),
        ] {
            let found = [None, Some(&local)].map(|it| trusted(address, hosts, it).is_some());
            assert_eq!(found, [by_itself, replaced], "{address}");
        }
    }
}
