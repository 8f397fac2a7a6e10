//! From a provider's name and the configuration to the model that the engine calls.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use aws_types::SdkConfig;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Clock, Entropy, Model, Secrets};
use serde::{Deserialize, Serialize};

use crate::bedrock;
use crate::chain::Chain;
use crate::openai::OpenAiEndpoint;

/// What `--model` chooses.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Provider {
    #[default]
    Offline,
    Bedrock,
    OpenAi,
}

/// What every provider is built from.
#[derive(Clone)]
pub struct Wiring {
    pub config: Arc<Config>,
    /// Must tell the engine's time, since deadlines come from there. Timeouts sleep on it.
    pub clock: Arc<dyn Clock>,
    pub entropy: Arc<dyn Entropy>,
    /// Called only when it has to answer.
    pub offline: Arc<dyn Model>,
    /// Those of a deployed desk, which takes no setting or key from this process's variables.
    pub secrets: Option<Arc<dyn Secrets>>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SetupError {
    #[error("Bedrock needs a region: set AWS_REGION, or `region` in the AWS profile")]
    NoRegion,
    #[error(
        "models.embedding: {0:?} is not supported; use cohere.embed-multilingual-v3, \
         cohere.embed-english-v3, cohere.embed-v4:0 or amazon.titan-embed-text-v2:0"
    )]
    UnknownEmbedding(String),
    #[error(
        "the openai provider needs an http or https address, such as http://127.0.0.1:11434/v1: \
         set OPENAI_BASE_URL or models.openai.base_url"
    )]
    BadBaseUrl,
    #[error("OPENAI_API_KEY holds characters that an HTTP header cannot carry")]
    BadKey,
    #[error("cannot set up an HTTP client: {0}")]
    Http(String),
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected offline, bedrock or openai")]
pub struct UnknownProvider;

impl Provider {
    /// The model for every agent, with its fallbacks. Only Bedrock reads `sdk`.
    pub fn connect(
        self,
        wiring: &Wiring,
        sdk: Option<&SdkConfig>,
    ) -> Result<Arc<dyn Model>, SetupError> {
        Ok(self.chain(wiring, sdk)?.map_or_else(|| wiring.offline.clone(), |it| Arc::new(it)))
    }

    /// The language models. `None` for the offline provider.
    pub fn chain(
        self,
        wiring: &Wiring,
        sdk: Option<&SdkConfig>,
    ) -> Result<Option<Chain>, SetupError> {
        match self {
            Self::Offline => Ok(None),
            Self::Bedrock => bedrock::chain(wiring, sdk.ok_or(SetupError::NoRegion)?).map(Some),
            Self::OpenAi if wiring.secrets.is_some() => {
                OpenAiEndpoint::configured(&wiring.config).chain(wiring).map(Some)
            }
            Self::OpenAi => OpenAiEndpoint::from_env(&wiring.config).chain(wiring).map(Some),
        }
    }

    /// One line that tells an operator which models answer.
    pub fn describe(self, config: &Config) -> String {
        let models = &config.models;
        match self {
            Self::Offline => "offline (no language model)".into(),
            Self::Bedrock => {
                format!("bedrock (router {}, specialists {})", models.router, models.specialist)
            }
            Self::OpenAi => format!("openai ({})", OpenAiEndpoint::from_env(config).model),
        }
    }
}

impl fmt::Display for Provider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Offline => "offline",
            Self::Bedrock => "bedrock",
            Self::OpenAi => "openai",
        })
    }
}

impl FromStr for Provider {
    type Err = UnknownProvider;

    fn from_str(name: &str) -> Result<Self, UnknownProvider> {
        [Self::Offline, Self::Bedrock, Self::OpenAi]
            .into_iter()
            .find(|provider| provider.to_string().eq_ignore_ascii_case(name.trim()))
            .ok_or(UnknownProvider)
    }
}
