//! One configured server: its list of tools, and calls within its time limit.

use std::sync::Arc;
use std::time::Duration;

use frontdesk_core::config::McpServer;
use frontdesk_core::ports::{CallError, OutsideCall, OutsideResult, Secrets, ToolSpec};
use jiff::Timestamp;
use rmcp::model::{CallToolRequestParams, MetaObject, RequestMetaObject, Tool};
use serde_json::Map;
use tokio::sync::Mutex;
use tokio::time::{Instant, timeout, timeout_at};

use crate::answer;
use crate::http::Http;
use crate::session::Session;

/// Where in `_meta` a write carries its idempotency key.
const KEY_IN_META: &str = "frontdesk/idempotency-key";
const LIST_LIFETIME: Duration = Duration::from_secs(300);
/// After a server has let the time run out, users are not made to wait for its list again so soon.
const SILENCE_LIFETIME: Duration = Duration::from_secs(15);
const MAX_PAGES: usize = 20;

pub(crate) struct Server {
    settings: McpServer,
    http: Http,
    #[cfg(feature = "stdio")]
    child: crate::stdio::Child,
    /// With the time until which it holds. Locked during a refresh, so that callers share one.
    list: Mutex<Option<(Listed, Instant)>>,
}

type Listed = Result<Vec<ToolSpec>, String>;

impl Server {
    pub(crate) fn new(settings: McpServer) -> Self {
        Self {
            settings,
            http: Http::default(),
            #[cfg(feature = "stdio")]
            child: crate::stdio::Child::default(),
            list: Mutex::default(),
        }
    }

    pub(crate) async fn tools(&self, secrets: Option<&dyn Secrets>) -> Listed {
        let mut list = self.list.lock().await;
        if let Some((listed, _)) = list.as_ref().filter(|(_, until)| Instant::now() < *until) {
            return listed.clone();
        }
        let fetch = async {
            let session = self.open(secrets).await?;
            let tools = session.list_all_tools_with_max_pages(MAX_PAGES).await;
            Ok(tools.map_err(|error| answer::cause(&error))?.items.into_iter().map(spec).collect())
        };
        let (listed, lifetime) = match timeout(self.limit(), fetch).await {
            Ok(Ok(tools)) => (Ok(tools), LIST_LIFETIME),
            Ok(Err(cause)) => (Err(cause), Duration::ZERO),
            Err(_) => (Err(silent(self.limit())), SILENCE_LIFETIME),
        };
        list.insert((listed, Instant::now() + lifetime)).0.clone()
    }

    pub(crate) async fn call(
        &self,
        call: &OutsideCall<'_>,
        secrets: Option<&dyn Secrets>,
    ) -> Result<OutsideResult, CallError> {
        let left = call.deadline.duration_since(Timestamp::now()).try_into();
        let limit = self.limit().min(left.map_err(|_| CallError::NotSent("no time left".into()))?);
        let end = Instant::now() + limit;
        let opened = timeout_at(end, self.open(secrets)).await;
        let session = opened.unwrap_or_else(|_| Err(silent(limit))).map_err(CallError::NotSent)?;

        let arguments = call.arguments.as_object().cloned().unwrap_or_default();
        let mut params = CallToolRequestParams::new(call.tool.to_owned()).with_arguments(arguments);
        params.meta = call.idempotency_key.map(|key| {
            RequestMetaObject(MetaObject(Map::from_iter([(KEY_IN_META.into(), key.into())])))
        });
        let answered = timeout_at(end, session.call_tool_once(params)).await;
        answer::read(answered.map_err(|_| CallError::Unanswered(silent(limit)))?)
    }

    async fn open(&self, secrets: Option<&dyn Secrets>) -> Result<Arc<Session>, String> {
        match &self.settings.url {
            Some(url) => self.http.open(url, &self.settings, secrets).await.map(Arc::new),
            #[cfg(feature = "stdio")]
            None => self.child.open(&self.settings.command).await,
            #[cfg(not(feature = "stdio"))]
            None => Err("a command works only in the local program; give a url".into()),
        }
    }

    fn limit(&self) -> Duration {
        Duration::from_secs(self.settings.timeout_seconds.into())
    }
}

fn silent(limit: Duration) -> String {
    format!("no answer in {limit:.1?}")
}

fn spec(tool: Tool) -> ToolSpec {
    ToolSpec {
        schema: tool.schema_as_json_value(),
        name: tool.name.into_owned(),
        description: tool.description.unwrap_or_default().into_owned(),
    }
}
