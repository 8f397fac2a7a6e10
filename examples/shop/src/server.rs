//! The shop as an MCP server.

use std::io;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{AUTHORIZATION, WWW_AUTHENTICATE};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, ListToolsResult,
    PaginatedRequestParams, ServerCapabilities, ServerConfig,
};
use rmcp::service::RequestContext;
use rmcp::transport::streamable_http_server::session::never::NeverSessionManager;
use rmcp::transport::{StreamableHttpServerConfig, StreamableHttpService};
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use tokio::net::TcpListener;

use crate::{Shop, tools};

/// Serves `/mcp`. The shop believes its caller about who the customer is, so anywhere but on a
/// developer's machine it needs a `token` that only the desk has.
pub async fn serve(shop: Shop, listener: TcpListener, token: Option<String>) -> io::Result<()> {
    let (shop, sessions) = (Arc::new(shop), Arc::<NeverSessionManager>::default());
    let config = StreamableHttpServerConfig::default()
        .with_legacy_session_mode(false)
        .with_json_response(true);
    let service = StreamableHttpService::new(move || Ok(shop.clone()), sessions, config);
    let routes = Router::new().nest_service("/mcp", service);
    axum::serve(listener, routes.layer(from_fn_with_state(token, require_token))).await
}

pub async fn serve_stdio(shop: Shop) -> anyhow::Result<()> {
    shop.serve(rmcp::transport::stdio()).await?.waiting().await?;
    Ok(())
}

async fn require_token(
    State(token): State<Option<String>>,
    request: Request,
    next: Next,
) -> Response {
    let given = request.headers().get(AUTHORIZATION);
    if token.is_some_and(|token| given.is_none_or(|given| *given != format!("Bearer {token}"))) {
        return (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")]).into_response();
    }
    next.run(request).await
}

impl ServerHandler for Shop {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        serde_json::from_value(tools().into())
            .map(ListToolsResult::with_all_items)
            .map_err(|error| ErrorData::internal_error(error.to_string(), None))
    }

    async fn call_tool(
        &self,
        call: CallToolRequestParams,
        _: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let result = match self.call(&call.name, call.arguments.unwrap_or_default().into()) {
            Ok(result) => CallToolResult::structured(result),
            Err(refusal) => CallToolResult::error(vec![ContentBlock::text(refusal)]),
        };
        Ok(result.into())
    }
}
