//! Searching the company's documents and the web. Each hit gets an id that a reply can cite.

use futures_util::future::try_join_all;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Read, Result, ToolContext, ToolError};
use crate::articles::ArticleCache;
use crate::citations::Source;
use crate::language::clip;
use crate::ports::{
    Found, Knowledge, Origin, Passage, Scope, StoreError, Unavailable, Verdict, WebResult,
};
use crate::services::Services;
use crate::transcript::Event;

const HITS: usize = 5;
const QUERY_LIMIT: usize = 1_000;
const HIT_LIMIT: usize = 3_000;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct SearchResult {
    #[serde(skip_serializing_if = "Option::is_none")]
    passages: Option<Vec<Hit>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<Vec<Hit>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) keyword_only: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) web_unavailable: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Hit {
    Passage {
        id: u64,
        source: String,
        heading: String,
        text: String,
        score: f64,
        fit: Option<f64>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        other_rows: Vec<usize>,
    },
    Page {
        id: u64,
        title: String,
        url: String,
        text: String,
    },
}

/// Search the company's own policies and IT pages.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchPolicies {
    /// A question that makes sense by itself.
    query: String,
}

impl Read for SearchPolicies {
    const NAME: &'static str = "search_policies";

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        Ok(json!(search_documents(context, &self.query).await?))
    }
}

/// The documents, and the articles that staff have written.
#[derive(Clone, Copy)]
pub(crate) struct Library<'a> {
    pub(crate) knowledge: Option<&'a dyn Knowledge>,
    pub(crate) articles: &'a ArticleCache,
}

impl Library<'_> {
    /// As a member of these groups. `None` if the documents cannot be searched.
    pub(crate) async fn search(
        self,
        services: &Services,
        query: &str,
        folder: Option<&str>,
        groups: &[String],
    ) -> Result<Option<Found>, StoreError> {
        let articles = &self.articles.current(services).await?;
        let scope = Scope { folder, closed: services.config.documents.closed_to(groups), articles };
        let found = match self.knowledge {
            Some(knowledge) => knowledge.search(&clip(query, QUERY_LIMIT), &scope, HITS).await,
            None => Err(Unavailable("no documents are configured".into())),
        };
        Ok(found
            .inspect_err(|error| tracing::warn!(%error, "the documents could not be searched"))
            .ok())
    }
}

pub(crate) async fn search_documents(
    context: &mut ToolContext<'_>,
    query: &str,
) -> Result<SearchResult> {
    let (services, conversation) = (&context.tx.services, &mut *context.conversation);
    let folder =
        services.config.agents.get(&conversation.agent()).and_then(|it| it.documents.as_deref());
    let found =
        context.library.search(services, query, folder, &conversation.caller().groups).await?;
    let unavailable = conversation.phrases().search_unavailable.text();
    let found = found.ok_or_else(|| ToolError::new("search_unavailable", unavailable))?;
    found.passages.iter().for_each(|passage| conversation.note_source(&passage.source));
    Ok(SearchResult::of(found, || conversation.next_source_id()))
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

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        match self.search(context).await {
            Ok(hits) => {
                let hit = |page: WebResult| Hit::Page {
                    id: context.conversation.next_source_id(),
                    title: clip(&page.title, 200),
                    url: page.url,
                    text: clip(&page.text, HIT_LIMIT),
                };
                let results = Some(hits.into_iter().map(hit).collect());
                Ok(json!(SearchResult { results, ..Default::default() }))
            }
            Err(error) => {
                if context.abilities.web.is_some() {
                    tracing::warn!(%error, "web search failed");
                }
                let found = search_documents(context, &self.query).await?;
                Ok(json!(SearchResult { web_unavailable: true, ..found }))
            }
        }
    }
}

impl SearchWeb {
    async fn search(&self, context: &ToolContext<'_>) -> Result<Vec<WebResult>, Unavailable> {
        let missing = || Unavailable("web search is not configured".into());
        let web = context.abilities.web.as_ref().ok_or_else(missing)?;
        // The query leaves the company, and no fix depends on an address.
        let query: Vec<&str> =
            self.query.split_whitespace().filter(|word| !word.contains('@')).collect();
        let mut hits = web.search(&query.join(" ")).await?;
        hits.truncate(HITS);
        let Some(guard) = &context.abilities.guard else { return Ok(hits) };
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

/// The search results in an event. A search that failed has no hits.
pub(crate) fn searches_in(event: &Event) -> Vec<SearchResult> {
    let read = |result: &Value| SearchResult::deserialize(result).unwrap_or_default();
    match event {
        Event::Retrieved { result, .. } => vec![read(result)],
        _ => event
            .calls()
            .filter(|(call, _)| [SearchPolicies::NAME, SearchWeb::NAME].contains(&&*call.name))
            .map(|(_, result)| read(&result.content))
            .collect(),
    }
}

impl SearchResult {
    pub(crate) fn of(found: Found, mut next_id: impl FnMut() -> u64) -> Self {
        let rounded = |share: f32| (f64::from(share) * 100.0).round() / 100.0;
        let hit = |passage: Passage| Hit::Passage {
            id: next_id(),
            source: passage.source,
            heading: passage.heading,
            text: clip(&passage.text, HIT_LIMIT),
            score: rounded(passage.score),
            fit: Some(rounded(passage.fit)),
            other_rows: passage.other_rows,
        };
        let passages = Some(found.passages.into_iter().map(hit).collect());
        Self { passages, keyword_only: found.keyword_only, ..Self::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.passages.iter().chain(&self.results).all(Vec::is_empty)
    }

    pub(crate) fn sources(self) -> impl Iterator<Item = Source> {
        self.passages.into_iter().chain(self.results).flatten().map(|hit| match hit {
            Hit::Passage { id, source, heading, text, .. } => {
                Source { id, source, heading, text, url: None }
            }
            Hit::Page { id, title, url, text } => {
                Source { id, source: url.clone(), heading: title, text, url: Some(url) }
            }
        })
    }
}
