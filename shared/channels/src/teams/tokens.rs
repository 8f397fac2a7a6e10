//! Checks that an activity comes from the Bot Connector, and is for this app.

use std::time::Duration;

use frontdesk_core::ports::DeliveryError::{self, Unavailable};
use jsonwebtoken::{Algorithm, DecodingKey, Validation, decode, decode_header};
use reqwest::StatusCode;
use reqwest::header::{AUTHORIZATION, HeaderMap};
use serde_json::Value;
use tokio::time::Instant;

use super::{HOSTS, Teams};
use crate::web::trusted;
use crate::{Refusal, list, text};

const ISSUER: &str = "https://api.botframework.com";
const LOGIN: &str = "https://login.botframework.com";
const SKEW_SECONDS: u64 = 300;
const KEYS_HOLD_FOR: Duration = Duration::from_secs(24 * 60 * 60);
/// Anyone can name an unknown key, which must not cost a request each time.
const READ_AT_MOST_EVERY: Duration = Duration::from_secs(300);

pub(super) struct Keys {
    all: Value,
    asked_at: Instant,
}

impl Keys {
    fn find(&self, id: &str) -> Option<&Value> {
        list(&self.all["keys"]).iter().find(|key| key["kid"] == id)
    }
}

impl Teams {
    pub(super) async fn verify(
        &self,
        headers: &HeaderMap,
        activity: &Value,
    ) -> Result<(), Refusal> {
        const BAD: Refusal = Refusal(
            StatusCode::UNAUTHORIZED,
            "the token is not the Bot Connector's, for this activity",
        );
        let header = headers.get(AUTHORIZATION).and_then(|it| it.to_str().ok()?.split_once(' '));
        let (_, token) =
            header.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).ok_or(BAD)?;
        let id = decode_header(token).ok().and_then(|header| header.kid).ok_or(BAD)?;
        let key = self.key(&id).await.map_err(|error| {
            tracing::error!(%error, "cannot read the Bot Connector's keys");
            Refusal(StatusCode::BAD_GATEWAY, "the token could not be checked; send it again")
        })?;
        let key = key
            .filter(|key| list(&key["endorsements"]).contains(&activity["channelId"]))
            .ok_or(BAD)?;
        let (modulus, exponent) = text(&key["n"]).zip(text(&key["e"])).ok_or(BAD)?;
        let key = DecodingKey::from_rsa_components(modulus, exponent).or(Err(BAD))?;

        let mut rules = Validation::new(Algorithm::RS256);
        (rules.leeway, rules.validate_nbf) = (SKEW_SECONDS, true);
        rules.set_required_spec_claims(&["exp", "iss", "aud"]);
        rules.set_issuer(&[ISSUER]);
        rules.set_audience(&[&self.app_id]);
        let claims = decode::<Value>(token, &key, &rules).or(Err(BAD))?.claims;
        text(&claims["serviceurl"])
            .filter(|service| activity["serviceUrl"] == *service)
            .map(drop)
            .ok_or(BAD)
    }

    async fn key(&self, id: &str) -> Result<Option<Value>, DeliveryError> {
        let mut held = self.keys.lock().await;
        let is_fresh = held.as_ref().is_some_and(|keys| {
            keys.asked_at.elapsed()
                < if keys.find(id).is_some() { KEYS_HOLD_FOR } else { READ_AT_MOST_EVERY }
        });
        if !is_fresh {
            *held = Some(Keys { all: self.read_keys().await?, asked_at: Instant::now() });
        }
        Ok(held.as_ref().and_then(|keys| keys.find(id)).cloned())
    }

    async fn read_keys(&self) -> Result<Value, DeliveryError> {
        let (client, missing) =
            (self.web.client()?, || Unavailable("Microsoft listed no keys".into()));
        let metadata = format!("{}/v1/.well-known/openidconfiguration", self.origin(LOGIN));
        let (_, metadata) = self.web.json(client.get(metadata)).await?;
        let url = text(&metadata["jwks_uri"])
            .and_then(|it| trusted(it, HOSTS, self.replacement.as_ref()));
        let (_, keys) = self.web.json(client.get(url.ok_or_else(missing)?)).await?;
        Some(keys).filter(|it| it["keys"].is_array()).ok_or_else(missing)
    }
}
