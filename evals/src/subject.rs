//! What is being evaluated: a configuration, a model and embeddings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use aws_config::{BehaviorVersion, SdkConfig};
use clap::ValueEnum;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Embedder, Model};
use frontdesk_core::testing::{SeededEntropy, TestClock};
use frontdesk_embeddings::LocalEmbedder;
use frontdesk_models::{BedrockEmbedder, Provider, Wiring};
use frontdesk_offline::Offline;

use crate::files;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum ModelChoice {
    /// Each dialog's own responses; the offline model for routing and retrieval
    #[default]
    Scripted,
    Offline,
    Bedrock,
    Openai,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Embeddings {
    #[default]
    None,
    Local,
    Bedrock,
}

impl Embeddings {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Local => "local",
            Self::Bedrock => "bedrock",
        }
    }
}

pub(crate) struct Subject {
    pub(crate) config: Arc<Config>,
    pub(crate) provider: Provider,
    pub(crate) embeddings: Embeddings,
    pub(crate) embedder: Option<Arc<dyn Embedder>>,
    pub(crate) cache: PathBuf,
    offline: Arc<Offline>,
    sdk: Option<SdkConfig>,
}

impl Subject {
    pub(crate) async fn new(
        model: ModelChoice,
        embeddings: Embeddings,
        config: Option<&Path>,
        cache: PathBuf,
    ) -> Result<Self> {
        let config = Arc::new(configure(config)?);
        let provider = match model {
            ModelChoice::Scripted | ModelChoice::Offline => Provider::Offline,
            ModelChoice::Bedrock => Provider::Bedrock,
            ModelChoice::Openai => Provider::OpenAi,
        };
        let mut sdk = None;
        if model == ModelChoice::Bedrock || embeddings == Embeddings::Bedrock {
            sdk = Some(aws_config::load_defaults(BehaviorVersion::latest()).await);
        }
        let embedder: Option<Arc<dyn Embedder>> = match (embeddings, &sdk) {
            (Embeddings::Local, _) => {
                let local = LocalEmbedder::start();
                local.ready().await?;
                Some(Arc::new(local))
            }
            (Embeddings::Bedrock, Some(sdk)) => {
                Some(Arc::new(BedrockEmbedder::new(sdk, &config.models.embedding)?))
            }
            _ => None,
        };
        let offline = Arc::new(Offline::new(&config, embedder.clone()));
        Ok(Self { config, provider, embeddings, embedder, cache, offline, sdk })
    }

    /// Has the offline router learn from the embeddings, if it is in use and has any.
    pub(crate) async fn prepare_router(&self) -> Result<()> {
        if self.provider != Provider::Offline {
            return Ok(());
        }
        self.offline.prepare(Some(&self.cache)).await.context("cannot embed the router's examples")
    }

    pub(crate) async fn connect(
        &self,
        config: &Arc<Config>,
        clock: &Arc<TestClock>,
    ) -> Result<Arc<dyn Model>> {
        let mut offline = self.offline.clone();
        // It learns its routes from the agents, and a dialog may have agents of its own.
        if self.provider == Provider::Offline && config.agents != self.config.agents {
            offline = Arc::new(Offline::new(config, self.embedder.clone()));
            offline.prepare(Some(&self.cache)).await?;
        }
        let wiring = Wiring {
            config: config.clone(),
            clock: clock.clone(),
            // Not the desk's, so that a retry's jitter does not move the ids of a recording.
            entropy: Arc::new(SeededEntropy::new(0)),
            offline,
            secrets: None,
        };
        Ok(self.provider.connect(&wiring, self.sdk.as_ref())?)
    }

    /// Says whose figures these are. A stand-in server's must not pass for the real service's.
    pub(crate) fn label(&self) -> String {
        let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let overrides = ["AWS_ENDPOINT_URL_BEDROCK_RUNTIME", "AWS_ENDPOINT_URL"];
        let described = self.provider.describe(&self.config);
        match self.provider {
            Provider::Offline => format!(
                "the offline model (not a language model), embeddings: {}",
                self.embeddings.name()
            ),
            Provider::Bedrock if overrides.iter().any(is_set) => {
                format!("{described}, at a custom endpoint that may not be Bedrock")
            }
            _ => described,
        }
    }
}

/// The harness's own company, with the models, agents, teams and triage of `file`.
pub(crate) fn configure(file: Option<&Path>) -> Result<Config> {
    let parse = |path: &Path| -> Result<Config> {
        Ok(Config::parse(&files::read(path)?, &path.display().to_string())?)
    };
    let mut config = parse(&files::own("company/frontdesk.toml"))?;
    if let Some(file) = file {
        let theirs = parse(file)?;
        (config.models, config.agents) = (theirs.models, theirs.agents);
        (config.mcp, config.triage, config.teams) = (theirs.mcp, theirs.triage, theirs.teams);
    }
    // A figure must belong to the model that it names.
    config.models.fallback.clear();
    config.models.offline_fallback = false;
    Ok(config)
}
