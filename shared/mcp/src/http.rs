//! A server at a streamable HTTP address.
//!
//! Each call gets a session of its own. A kept one may have died while a Lambda was frozen, and a
//! write sent into it would have an unknown outcome. A failed handshake shows that none was sent.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use frontdesk_core::config::McpServer;
use frontdesk_core::ports::Secrets;
use reqwest::{Client, StatusCode, redirect};
use rmcp::transport::StreamableHttpClientTransport;
use rmcp::transport::common::client_side_sse::NeverRetry;
use rmcp::transport::streamable_http_client::StreamableHttpClientTransportConfig;
use tokio::sync::Mutex;

use crate::MAX_MESSAGE_BYTES;
use crate::session::{self, Session};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// Long enough to carry one session, and shorter than servers keep an idle connection.
const IDLE_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(crate) struct Http {
    client: OnceLock<reqwest::Result<Client>>,
    /// Kept until a handshake fails, so that a rotated secret is read again.
    secret: Mutex<Option<String>>,
}

impl Http {
    pub(crate) async fn open(
        &self,
        url: &str,
        settings: &McpServer,
        secrets: Option<&dyn Secrets>,
    ) -> Result<Session, String> {
        let client = self.client.get_or_init(client).as_ref().map_err(ToString::to_string)?;
        let mut config = StreamableHttpClientTransportConfig::with_uri(url);
        config.auth_header = self.token(settings, secrets).await?.map(|it| it.trim().to_owned());
        config.max_json_response_size = MAX_MESSAGE_BYTES;
        config.max_sse_event_size = MAX_MESSAGE_BYTES;
        config.retry_config = Arc::new(NeverRetry::default());
        config.reinit_on_expired_session = false;
        let transport =
            || Ok(StreamableHttpClientTransport::with_client(client.clone(), config.clone()));
        let opened = session::open(transport).await;
        if opened.is_err() {
            self.secret.lock().await.take();
        }
        opened
    }

    async fn token(
        &self,
        settings: &McpServer,
        secrets: Option<&dyn Secrets>,
    ) -> Result<Option<String>, String> {
        if let Some(variable) = &settings.token_env {
            let token = std::env::var(variable).ok().filter(|token| !token.trim().is_empty());
            return token.map(Some).ok_or_else(|| format!("its token_env, {variable}, is not set"));
        }
        let Some(name) = &settings.token_secret else { return Ok(None) };
        let secrets = secrets.ok_or("token_secret works only when deployed; use token_env")?;
        let mut secret = self.secret.lock().await;
        if secret.is_none() {
            *secret = Some(secrets.read(name).await.map_err(|error| error.to_string())?);
        }
        Ok(secret.clone())
    }
}

/// It follows the redirect from `/mcp` to `/mcp/`, but carries no call to another host.
fn client() -> reqwest::Result<Client> {
    let policy = redirect::Policy::custom(|next| {
        let keeps_body = matches!(
            next.status(),
            StatusCode::TEMPORARY_REDIRECT | StatusCode::PERMANENT_REDIRECT
        );
        let stays = matches!(next.previous(), [first] if first.origin() == next.url().origin());
        if keeps_body && stays { next.follow() } else { next.stop() }
    });
    Client::builder()
        .connect_timeout(CONNECT_TIMEOUT)
        .pool_idle_timeout(IDLE_TIMEOUT)
        .redirect(policy)
        .build()
}
