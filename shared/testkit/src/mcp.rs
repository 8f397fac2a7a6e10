//! A loopback MCP server whose tools misbehave on purpose.
//!
//! `echo {text}` returns its arguments, `slow` never answers, `huge` answers with 10 MB, `refuse`
//! gives a tool error, `crash` gives the protocol's internal error, and `report` gives resources.
//! Those in `awkward_tools.json` have valid schemas that some provider refuses, and act as `echo`.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock, Mutex};

use axum::Router;
use axum::http::header::AUTHORIZATION;
use axum::http::request::Parts;
use frontdesk_core::testing::lock;
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, ListToolsResult,
    PaginatedRequestParams, ProtocolVersion, ServerCapabilities, ServerConfig, Tool, object,
};
use rmcp::service::RequestContext;
use rmcp::transport::streamable_http_server::session::local::LocalSessionManager;
use rmcp::transport::{StreamableHttpServerConfig, StreamableHttpService};
use rmcp::{ErrorData, RoleServer, ServerHandler};
use serde_json::{Map, Value, json};

use crate::server::Server;

static AWKWARD: LazyLock<Map<String, Value>> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../awkward_tools.json")).unwrap_or_else(|it| panic!("{it}"))
});

pub struct Mcp {
    server: Server,
    tools: Tools,
}

#[derive(Clone)]
struct Tools {
    versions: &'static [ProtocolVersion],
    calls: Arc<Mutex<Vec<Value>>>,
}

impl Mcp {
    /// With sessions, and answers as server-sent events.
    pub fn start() -> Self {
        Self::serve(ProtocolVersion::KNOWN_VERSIONS, StreamableHttpServerConfig::default())
    }

    /// Only the protocol version that has no handshake, with answers as plain JSON.
    pub fn start_stateless() -> Self {
        const VERSIONS: &[ProtocolVersion] = &[ProtocolVersion::NO_INITIALIZE];
        let config = StreamableHttpServerConfig::default().with_legacy_session_mode(false);
        Self::serve(VERSIONS, config.with_json_response(true))
    }

    fn serve(versions: &'static [ProtocolVersion], config: StreamableHttpServerConfig) -> Self {
        let tools = Tools { versions, calls: Arc::default() };
        let (shared, sessions) = (tools.clone(), Arc::<LocalSessionManager>::default());
        let service = StreamableHttpService::new(move || Ok(shared.clone()), sessions, config);
        Self { server: Server::start(0, Router::new().nest_service("/mcp", service)), tools }
    }

    pub fn url(&self) -> String {
        format!("{}/mcp", self.server.url)
    }

    /// By their tools' names.
    pub fn awkward_schemas() -> &'static Map<String, Value> {
        &AWKWARD
    }

    /// Lines of `frontdesk.toml` for an agent `lab` that reads through `report` and the awkward tools.
    pub fn awkward_agent(&self) -> String {
        let names = AWKWARD.keys().map(String::as_str).chain(["report"]);
        let tool = |name| format!("tools.'{name}' = {{ server = 'lab', read_only = true }}\n");
        format!(
            "[mcp.lab]\nurl = '{}'\n[agents.lab]\ndescription = 'Runs the lab.'\n\
             examples = ['run the centrifuge']\n{}",
            self.url(),
            String::from_iter(names.map(tool))
        )
    }

    /// Each call as `{tool, arguments, meta, authorization}`, oldest first.
    pub fn calls(&self) -> Vec<Value> {
        lock(&self.tools.calls).clone()
    }
}

impl ServerHandler for Tools {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
    }

    fn supported_protocol_versions(&self) -> Cow<'static, [ProtocolVersion]> {
        self.versions.into()
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        let schema = json!({"type": "object", "properties": {"text": {"type": "string"}}});
        let plain = ["echo", "slow", "huge", "refuse", "crash", "report"].map(|it| (it, &schema));
        let all = plain.into_iter().chain(AWKWARD.iter().map(|(name, it)| (name.as_str(), it)));
        let tools = all.map(|(name, it)| Tool::new(name, "A tool for tests.", object(it.clone())));
        Ok(ListToolsResult::with_all_items(tools.collect()))
    }

    async fn call_tool(
        &self,
        call: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let header = context.extensions.get::<Parts>().and_then(|p| p.headers.get(AUTHORIZATION));
        lock(&self.calls).push(json!({
            "tool": call.name,
            "arguments": call.arguments,
            "meta": context.meta,
            "authorization": header.and_then(|header| header.to_str().ok()),
        }));
        let result = match &*call.name {
            name if name == "echo" || AWKWARD.contains_key(name) => {
                CallToolResult::structured(json!(call.arguments))
            }
            "slow" => std::future::pending().await,
            "huge" => CallToolResult::success(vec![ContentBlock::text("a".repeat(10_000_000))]),
            "refuse" => CallToolResult::error(vec![ContentBlock::text("That is not allowed.")]),
            "report" => {
                let blocks = json!([
                    {"type": "text", "text": "Two files."},
                    {"type": "resource", "resource": {"uri": "lab://run/7", "text": "It spun."}},
                    {"type": "resource", "resource": {"uri": "lab://plot", "mimeType": "image/png", "blob": "cG5n"}},
                    {"type": "resource_link", "uri": "https://lab.example.com/7", "name": "Run 7"},
                ]);
                CallToolResult::success(serde_json::from_value(blocks).unwrap_or_default())
            }
            "crash" => {
                return Err(ErrorData::internal_error(json!(call.arguments).to_string(), None));
            }
            _ => return Err(ErrorData::invalid_params("There is no such tool.", None)),
        };
        Ok(result.into())
    }
}
