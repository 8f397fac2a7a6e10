//! Reads Tavily's answer, and keeps only what is safe to link to and small enough to store.

use frontdesk_core::ports::WebResult;
use reqwest::Url;
use serde::Deserialize;

use crate::MAX_RESULTS;

const MAX_TITLE_CHARS: usize = 200;
const MAX_TEXT_CHARS: usize = 2000;
const MAX_URL_BYTES: usize = 2000;

#[derive(Deserialize)]
struct Answer {
    results: Vec<Hit>,
}

#[derive(Deserialize)]
struct Hit {
    title: Option<String>,
    url: Option<String>,
    content: Option<String>,
}

pub(crate) fn parse(body: &[u8]) -> Option<Vec<WebResult>> {
    let answer: Answer = serde_json::from_slice(body).ok()?;
    Some(answer.results.into_iter().filter_map(usable).take(MAX_RESULTS).collect())
}

fn usable(hit: Hit) -> Option<WebResult> {
    // A user name in a link makes it look as if it led to another site.
    let url = web_url(&hit.url?)
        .filter(|url| url.as_str().len() <= MAX_URL_BYTES && !url.authority().contains('@'))?;
    let text = Some(clip(&hit.content?, MAX_TEXT_CHARS)).filter(|text| !text.is_empty())?;
    let title = hit.title.filter(|title| !title.trim().is_empty());
    let title = clip(title.as_deref().or(url.host_str())?, MAX_TITLE_CHARS);
    Some(WebResult { title, url: url.into(), text })
}

pub(crate) fn web_url(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

pub(crate) fn clip(text: &str, chars: usize) -> String {
    text.trim().chars().take(chars).collect()
}
