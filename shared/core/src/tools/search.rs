//! Searching the company's documents and the web. Each hit gets an id that a reply can cite.

use futures_util::future::try_join_all;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Read, Scene, ToolError};
use crate::citations::Source;
use crate::conversation::{Dialog, Event};
use crate::language::clip;
use crate::ports::{Origin, Unavailable, Verdict, WebResult};

const HITS: usize = 5;
const QUERY_LIMIT: usize = 1_000;
const HIT_LIMIT: usize = 3_000;

/// Search the company's own policies and IT pages.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchPolicies {
    /// A question that makes sense by itself.
    query: String,
}

impl Read for SearchPolicies {
    const NAME: &'static str = "search_policies";

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        search_documents(scene, &self.query).await
    }
}

pub(crate) async fn search_documents(
    scene: &mut Scene<'_>,
    query: &str,
) -> Result<Value, ToolError> {
    let agent = scene.dialog.config().agents.get(&scene.dialog.head.floor().0);
    let folder = agent
        .and_then(|agent| agent.documents.as_deref())
        .map(|folder| folder.trim_start_matches("./").trim_matches('/'));
    let folder = folder.filter(|folder| !matches!(*folder, "" | "."));
    let found = match &scene.abilities.knowledge {
        Some(knowledge) => knowledge.search(&clip(query, QUERY_LIMIT), folder, HITS).await,
        None => Err(Unavailable("no documents are configured".into())),
    };
    let found = found.map_err(|error| {
        tracing::warn!(%error, "the documents could not be searched");
        ToolError::new("search_unavailable", scene.dialog.phrases().search_unavailable.text())
    })?;
    let passages = found.passages.iter().map(|passage| {
        let score = (f64::from(passage.score) * 100.0).round() / 100.0;
        let (id, text) = (scene.dialog.next_source_id(), clip(&passage.text, HIT_LIMIT));
        json!({ "id": id, "source": passage.source, "heading": passage.heading, "text": text, "score": score })
    });
    let mut result = json!({ "passages": passages.collect::<Vec<_>>() });
    if found.keyword_only {
        result["keyword_only"] = true.into();
    }
    Ok(result)
}

/// Search the public web for a fix. If the web is out of reach, the company's pages are searched.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchWeb {
    /// The product and the symptom, with nothing private.
    query: String,
}

impl Read for SearchWeb {
    const NAME: &'static str = "search_web";

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        match self.search(scene).await {
            Ok(hits) => {
                let results = hits.iter().map(|hit| {
                    json!({ "id": scene.dialog.next_source_id(), "title": clip(&hit.title, 200), "url": hit.url, "text": clip(&hit.text, HIT_LIMIT) })
                });
                Ok(json!({ "results": results.collect::<Vec<_>>() }))
            }
            Err(error) => {
                if scene.abilities.web.is_some() {
                    tracing::warn!(%error, "web search failed");
                }
                let mut result = search_documents(scene, &self.query).await?;
                result["web_unavailable"] = true.into();
                Ok(result)
            }
        }
    }
}

impl SearchWeb {
    async fn search(&self, scene: &Scene<'_>) -> Result<Vec<WebResult>, Unavailable> {
        let web = scene
            .abilities
            .web
            .as_ref()
            .ok_or_else(|| Unavailable("web search is not configured".into()))?;
        // The query leaves the company, and no fix depends on an address.
        let query: Vec<&str> =
            self.query.split_whitespace().filter(|word| !word.contains('@')).collect();
        let mut hits = web.search(&query.join(" ")).await?;
        hits.truncate(HITS);
        let Some(guard) = &scene.abilities.guard else { return Ok(hits) };
        let screened = hits.into_iter().map(|hit| async move {
            let text = format!("{}\n{}", hit.title, clip(&hit.text, HIT_LIMIT));
            Ok(match guard.check(&text, Origin::Web).await? {
                Verdict::Allowed => Some(hit),
                Verdict::Masked(text) => Some(WebResult {
                    title: text.lines().next().unwrap_or_default().into(),
                    text,
                    ..hit
                }),
                Verdict::Blocked => None,
            })
        });
        try_join_all(screened).await.map(|hits| hits.into_iter().flatten().collect())
    }
}

impl Dialog {
    fn next_source_id(&mut self) -> u64 {
        self.head.frames.last_mut().map_or(0, |frame| {
            frame.sources += 1;
            frame.sources
        })
    }
}

/// The search results in an event.
pub(crate) fn searches_in(event: &Event) -> Vec<&Value> {
    match event {
        Event::Retrieved { result, .. } => vec![result],
        _ => event
            .calls()
            .filter(|(call, _)| [SearchPolicies::NAME, SearchWeb::NAME].contains(&&*call.name))
            .map(|(_, result)| &result.content)
            .collect(),
    }
}

/// The hits of a search result.
pub(crate) fn sources_in(result: &Value) -> impl Iterator<Item = Source> {
    let hits =
        ["passages", "results"].into_iter().filter_map(|list| result[list].as_array()).flatten();
    hits.filter_map(|hit| {
        let text = |field: &str| hit[field].as_str().map(str::to_owned);
        Some(Source {
            id: hit["id"].as_u64()?,
            source: text("source").or(text("url"))?,
            heading: text("heading").or(text("title"))?,
            text: text("text")?,
            url: text("url"),
        })
    })
}
