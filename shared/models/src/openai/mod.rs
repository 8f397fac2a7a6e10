//! Any endpoint that speaks OpenAI's chat completions, such as llama.cpp, Ollama or vLLM.

mod chat;
mod complaint;
mod dialect;
mod request;
mod response;

use std::sync::Arc;
use std::time::Duration;

use frontdesk_core::config::Config;
use frontdesk_core::ports::{ModelError, Secrets};
use reqwest::header::{AUTHORIZATION, HeaderMap, HeaderValue};
use reqwest::{Client, Response, Url, redirect};
use serde_json::Value;

use self::chat::Chat;
use crate::chain::Chain;
use crate::provider::{SetupError, Wiring};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

pub struct OpenAiEndpoint {
    pub base_url: Option<String>,
    pub key: Option<String>,
    /// For every agent that names no model of its own.
    pub model: String,
}

impl OpenAiEndpoint {
    pub(crate) fn configured(config: &Config) -> Self {
        let configured = &config.models.openai;
        Self { base_url: configured.base_url.clone(), key: None, model: configured.model.clone() }
    }

    /// The variables override the configuration.
    pub fn from_env(config: &Config) -> Self {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
        let configured = Self::configured(config);
        Self {
            base_url: variable("OPENAI_BASE_URL").or(configured.base_url),
            key: variable("OPENAI_API_KEY"),
            model: variable("OPENAI_MODEL").unwrap_or(configured.model),
        }
    }

    pub fn url(&self) -> Result<Url, SetupError> {
        self.base_url.as_deref().and_then(chat_url).ok_or(SetupError::BadBaseUrl)
    }

    /// Whether only this computer can reach it.
    pub fn is_local(&self) -> bool {
        self.url()
            .is_ok_and(|it| matches!(it.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")))
    }

    /// `models.fallback` names a Bedrock model, so the only fallback here is the offline one.
    pub fn chain(&self, wiring: &Wiring) -> Result<Chain, SetupError> {
        let mut config = Config::clone(&wiring.config);
        let secret = wiring.secrets.clone().zip(config.models.openai.key_secret.clone());
        let server = Server { url: self.url()?, client: self.client()?, secret };
        config.models.router.clone_from(&self.model);
        config.models.specialist.clone_from(&self.model);
        config.models.fallback.clear();
        let wiring = Wiring { config: Arc::new(config), ..wiring.clone() };
        Ok(Chain::new(&wiring, |id| Arc::new(Chat::new(server.clone(), id, &wiring.config.models))))
    }

    fn client(&self) -> Result<Client, SetupError> {
        let mut headers = HeaderMap::new();
        if let Some(key) = &self.key {
            let bearer = HeaderValue::try_from(format!("Bearer {}", key.trim()));
            let mut bearer = bearer.map_err(|_| SetupError::BadKey)?;
            bearer.set_sensitive(true);
            headers.insert(AUTHORIZATION, bearer);
        }
        let mut builder = Client::builder()
            .default_headers(headers)
            .connect_timeout(CONNECT_TIMEOUT)
            .redirect(redirect::Policy::none());
        // A company's proxy cannot reach a model on the developer's own machine.
        if self.is_local() {
            builder = builder.no_proxy();
        }
        builder.build().map_err(|error| SetupError::Http(error.to_string()))
    }
}

#[derive(Clone)]
struct Server {
    client: Client,
    url: Url,
    /// Where the key is, and its name there. It is asked for at each call, since it may be rotated.
    secret: Option<(Arc<dyn Secrets>, String)>,
}

impl Server {
    async fn post(&self, model: &str, body: &Value) -> Result<Response, ModelError> {
        let mut request = self.client.post(self.url.clone()).json(body);
        if let Some((secrets, name)) = &self.secret {
            let key = secrets.read(name).await.map_err(|error| ModelError::Misconfigured {
                model: model.to_owned(),
                cause: format!("its key cannot be read: {error}"),
            })?;
            request = request.bearer_auth(key);
        }
        request.send().await.map_err(|_| {
            let origin = self.url.origin().ascii_serialization();
            ModelError::Unavailable(format!("{model}: cannot reach {origin}"))
        })
    }
}

/// People give the server's address, its `/v1`, or the whole path.
fn chat_url(base: &str) -> Option<Url> {
    let mut url =
        Url::parse(base.trim()).ok().filter(|u| matches!(u.scheme(), "http" | "https"))?;
    let prefix = match url.path().trim_end_matches('/') {
        "" => "/v1",
        path => path.trim_end_matches("/chat/completions"),
    };
    url.set_path(&format!("{prefix}/chat/completions"));
    Some(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accept_the_address_in_its_usual_forms() {
        for path in ["", "/", "/v1", "/v1/ ", "/v1/chat/completions"] {
            let url = chat_url(&format!("http://localhost:8080{path}")).unwrap();
            assert_eq!(url.as_str(), "http://localhost:8080/v1/chat/completions");
        }
        assert_eq!(chat_url("localhost:8080"), None);
    }
}
