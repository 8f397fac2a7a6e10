//! Socket Mode: the desk calls Slack, and so needs no public address. The token is the only proof.

use std::time::Duration;

use frontdesk_core::Desk;
use frontdesk_core::ports::DeliveryError::{self, Unavailable};
use futures_util::{SinkExt, StreamExt};
use reqwest::Upgraded;
use serde_json::{Value, json};
use tokio::time::{sleep, timeout};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::handshake::client::generate_key;
use tokio_tungstenite::tungstenite::protocol::Role;

use super::{HOSTS, Slack, events, refused};
use crate::web::{broken, trusted};
use crate::{store, text};

/// Slack pings more often, so a longer silence is a dead connection, as after a laptop's sleep.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

impl Slack {
    pub(crate) async fn listen(&self, desk: &Desk) {
        let Some(token) = &self.app_token else { return };
        let mut pause = FIRST_PAUSE;
        loop {
            match self.connect(token).await {
                Ok(socket) => {
                    tracing::info!("connected to Slack");
                    take_events(socket, desk).await;
                    pause = FIRST_PAUSE;
                }
                Err(error) => {
                    tracing::warn!(%error, "cannot connect to Slack with SLACK_APP_TOKEN");
                    pause = (pause * 2).min(LONGEST_PAUSE);
                }
            }
            sleep(pause).await;
        }
    }

    async fn connect(&self, token: &str) -> Result<WebSocketStream<Upgraded>, DeliveryError> {
        let opened =
            self.answer(self.request("apps.connections.open", token)?).await?.map_err(refused)?;
        let address = text(&opened["url"]).unwrap_or_default().replacen("ws", "http", 1);
        let is_replaced = self.replacement.is_some();
        let url = if is_replaced { address.parse().ok() } else { trusted(&address, HOSTS, None) };
        let url = url.ok_or(Unavailable("the socket is not at Slack".into()))?;
        let request = (self.web.client()?.get(url))
            .header("connection", "Upgrade")
            .header("upgrade", "websocket")
            .header("sec-websocket-version", "13")
            .header("sec-websocket-key", generate_key());
        let stream = request.send().await.map_err(broken)?.upgrade().await.map_err(broken)?;
        Ok(WebSocketStream::from_raw_socket(stream, Role::Client, None).await)
    }
}

async fn take_events(mut socket: WebSocketStream<Upgraded>, desk: &Desk) {
    while let Ok(Some(Ok(frame))) = timeout(LONGEST_SILENCE, socket.next()).await {
        let Ok(envelope) = serde_json::from_slice::<Value>(&frame.into_data()) else { continue };
        if envelope["type"] == "disconnect" {
            return;
        }
        // Slack sends again what is not acknowledged.
        if let Some(id) = text(&envelope["envelope_id"])
            && store(desk, events::arrival(&envelope["payload"])).await.is_ok()
            && socket.send(Message::text(json!({"envelope_id": id}).to_string())).await.is_err()
        {
            return;
        }
    }
}
