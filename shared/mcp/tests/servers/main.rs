//! The client against real MCP servers on loopback: one in Rust and one in Python.
#![expect(clippy::unwrap_used, reason = "a fixture that cannot be built should fail its test")]

mod failures;
mod python;

use std::time::Duration;

use frontdesk_core::config::{Config, McpServer};
use frontdesk_core::ports::{CallError, OutsideCall, OutsideResult, ToolServers};
use frontdesk_mcp::Servers;
use jiff::Timestamp;
use serde_json::Value;

const NAME: &str = "lab";

/// With time to spare on a slow machine.
fn at(url: &str) -> McpServer {
    McpServer { url: Some(url.into()), timeout_seconds: 300, ..McpServer::default() }
}

fn servers(server: McpServer) -> Servers {
    Servers::new(&Config { mcp: [(NAME.into(), server)].into(), ..Config::default() })
}

fn write(tool: &str, arguments: Value) -> OutsideCall<'_> {
    let deadline = Timestamp::now() + Duration::from_secs(3600);
    OutsideCall { server: NAME, tool, arguments, idempotency_key: Some("key-1"), deadline }
}

async fn call(servers: &Servers, tool: &str, arguments: Value) -> Result<OutsideResult, CallError> {
    servers.call(&write(tool, arguments)).await
}
