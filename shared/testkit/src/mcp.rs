//! A loopback MCP server whose tools misbehave on purpose.
//!
//! `echo {text}` returns its arguments, `slow` never answers, `huge` answers with 10 MB, `refuse`
//! gives a tool error, and `crash` gives the protocol's internal error.

use std::borrow::Cow;
use std::sync::{Arc, Mutex};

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
use serde_json::{Value, json};

use crate::server::Server;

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
        let schema = object(json!({"type": "object", "properties": {"text": {"type": "string"}}}));
        let tool = |name| Tool::new(name, "A tool for tests.", schema.clone());
        let tools = ["echo", "slow", "huge", "refuse", "crash"].map(tool);
        Ok(ListToolsResult::with_all_items(tools.into()))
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
            "echo" => CallToolResult::structured(json!(call.arguments)),
            "slow" => std::future::pending().await,
            "huge" => CallToolResult::success(vec![ContentBlock::text("a".repeat(10_000_000))]),
            "refuse" => CallToolResult::error(vec![ContentBlock::text("That is not allowed.")]),
            "crash" => {
                return Err(ErrorData::internal_error(json!(call.arguments).to_string(), None));
            }
            _ => return Err(ErrorData::invalid_params("There is no such tool.", None)),
        };
        Ok(result.into())
    }
}
