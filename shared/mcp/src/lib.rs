//! The MCP servers of the configuration, behind the engine's port. The engine decides which tools
//! an agent has and what is filled in; this crate only reaches the servers, within limits.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod answer;
mod http;
mod schema;
mod server;
mod session;
#[cfg(feature = "stdio")]
mod stdio;

use std::collections::BTreeMap;
use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{
    CallError, OutsideCall, OutsideResult, Secrets, ToolServers, ToolSpec, Unavailable,
};
use serde_json::Value;

pub use self::schema::{can_validate, validate};
use self::server::Server;

/// For one message from a server.
const MAX_MESSAGE_BYTES: usize = 1 << 20;

/// Nothing is contacted until a tool is needed, so a server that is down stops only its own agents.
pub struct Servers {
    servers: BTreeMap<String, Server>,
    secrets: Option<Arc<dyn Secrets>>,
}

impl Servers {
    pub fn new(config: &Config) -> Self {
        let servers = config.mcp.iter().map(|(name, it)| (name.clone(), Server::new(it.clone())));
        Self { servers: servers.collect(), secrets: None }
    }

    pub fn with_secrets(self, secrets: Arc<dyn Secrets>) -> Self {
        Self { secrets: Some(secrets), ..self }
    }

    fn server(&self, name: &str) -> Result<&Server, String> {
        self.servers.get(name).ok_or_else(|| "it is not in the configuration".to_owned())
    }
}

#[async_trait]
impl ToolServers for Servers {
    async fn tools(&self, server: &str) -> Result<Vec<ToolSpec>, Unavailable> {
        let listed = async { self.server(server)?.tools(self.secrets.as_deref()).await };
        listed.await.map_err(|cause| Unavailable(format!("MCP server {server}: {cause}")))
    }

    fn validate(&self, schema: &Value, arguments: &Value) -> Result<(), String> {
        validate(schema, arguments)
    }

    async fn call(&self, call: &OutsideCall<'_>) -> Result<OutsideResult, CallError> {
        let server = self.server(call.server).map_err(CallError::NotSent)?;
        server.call(call, self.secrets.as_deref()).await
    }
}
