//! The handshake, over any transport.

use std::error::Error;

use rmcp::RoleClient;
use rmcp::model::{ClientCapabilities, ClientConfig, Implementation, ProtocolVersion};
use rmcp::service::{ClientLifecycleMode, RunningService, serve_client_with_lifecycle};
use rmcp::transport::IntoTransport;

/// Closes when it is dropped.
pub(crate) type Session = RunningService<RoleClient, ClientConfig>;

/// Tries `initialize`, and then the newer protocol that does without it. In the other order, an
/// older server that ignores the unknown request would use up the whole timeout.
pub(crate) async fn open<T, E, A>(
    transport: impl Fn() -> Result<T, String>,
) -> Result<Session, String>
where
    T: IntoTransport<RoleClient, E, A>,
    E: Error + Send + Sync + 'static,
{
    let discover =
        ClientLifecycleMode::Discover { preferred_versions: vec![ProtocolVersion::NO_INITIALIZE] };
    for lifecycle in [ClientLifecycleMode::Initialize, discover] {
        let us = Implementation::new("frontdesk", env!("CARGO_PKG_VERSION"));
        let client = ClientConfig::new(ClientCapabilities::default(), us)
            .with_protocol_version(ProtocolVersion::LATEST_WITH_INITIALIZE);
        match Box::pin(serve_client_with_lifecycle(client, transport()?, lifecycle)).await {
            Ok(session) => return Ok(session),
            Err(error) if error.is_authorization_required() => {
                return Err("it refused the token, or wants one".into());
            }
            Err(_) => {}
        }
    }
    Err("no MCP handshake: check that it is running, and its address and token".into())
}
