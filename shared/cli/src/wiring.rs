//! Connects the models, the documents and the web search that the command line chose.

use std::sync::Arc;

use anyhow::Result;
use aws_config::{BehaviorVersion, SdkConfig};
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Guard, Model};
use frontdesk_core::{Abilities, Engine};
use frontdesk_knowledge::{Index, Library};
use frontdesk_mcp::Servers;
use frontdesk_models::{BedrockGuard, Provider, Wiring};
use frontdesk_offline::Offline;
use frontdesk_tavily::Tavily;
use frontdesk_telemetry::{SystemClock, SystemEntropy};

use crate::arguments::{Common, EmbeddingSource};
use crate::console::note;
use crate::documents::Documents;
use crate::embeddings::{Embeddings, or_by_keyword};
use crate::settings::Settings;
use crate::watching::Latest;

/// The choices of one run, with the defaults of the commands that run on this computer.
pub(crate) struct Setup {
    pub settings: Settings,
    pub provider: Provider,
    pub source: EmbeddingSource,
    /// Loaded only if Bedrock was chosen: looking for a region can take seconds.
    pub aws: Option<SdkConfig>,
}

impl Setup {
    pub(crate) async fn load(common: &Common) -> Result<Self> {
        let settings = Settings::load(common)?;
        let provider = common.model.unwrap_or_default();
        let source = common.embeddings.unwrap_or(EmbeddingSource::Local);
        let aws = if provider == Provider::Bedrock || source == EmbeddingSource::Bedrock {
            Some(aws_config::load_defaults(BehaviorVersion::latest()).await)
        } else {
            None
        };
        Ok(Self { settings, provider, source, aws })
    }

    pub(crate) fn embeddings(&self) -> Result<Embeddings> {
        Embeddings::start(self.source, &self.settings.config, self.aws.as_ref())
    }

    /// The chosen model, and the offline one that is, or stands behind, it.
    fn model(&self, embeddings: &Embeddings) -> Result<(Arc<dyn Model>, Arc<Offline>)> {
        let offline = Arc::new(Offline::new(&self.settings.config, embeddings.embedder()));
        let wiring = for_models(self.settings.config.clone(), offline.clone());
        Ok((self.provider.connect(&wiring, self.aws.as_ref())?, offline))
    }

    /// All that the agents can do. They go by keyword until the returned future has finished.
    pub(crate) fn abilities(
        &self,
        index: Index,
        documents: Documents,
    ) -> Result<(Abilities, impl Future<Output = ()> + use<>)> {
        let embeddings = self.embeddings()?;
        let library = Arc::new(Library::new(index, embeddings.embedder())?);
        let (model, offline) = self.model(&embeddings)?;

        let mut abilities = Abilities::new(model);
        let latest = Arc::new(Latest::new(library.clone()));
        abilities.knowledge = Some(latest.clone());
        abilities.web = Tavily::from_env()?.map(|tavily| Arc::new(tavily) as _);
        abilities.tool_servers = Some(Arc::new(self.tool_servers()));
        abilities.guard = self.guard();

        let docs = self.settings.docs.clone();
        if let Some(folder) = docs.clone() {
            let following = latest.follow(documents, embeddings.clone(), folder);
            tokio::spawn(async {
                let Err(cause) = following.await;
                note(format_args!("warning: changes to the documents now need a restart: {cause}"));
            });
        }
        let routes_offline = self.provider == Provider::Offline;
        let warm_up = async move {
            embeddings.embed_documents(&library, docs.as_deref()).await?;
            if routes_offline {
                embeddings.train_router(&offline).await?;
            }
            if embeddings.embedder().is_some() {
                tracing::info!("embeddings are ready");
            }
            Ok(())
        };
        Ok((abilities, async { or_by_keyword(warm_up.await) }))
    }

    /// An engine that can route and sort, and has no store. It waits for the embeddings.
    pub(crate) async fn storeless_engine(&self) -> Result<Engine> {
        // A language model needs no embeddings for this, so none are downloaded for it.
        let embeddings =
            if self.provider == Provider::Offline { self.embeddings()? } else { Embeddings::None };
        let (model, offline) = self.model(&embeddings)?;
        or_by_keyword(embeddings.train_router(&offline).await);
        let (clock, entropy) = (Arc::new(SystemClock), Arc::new(SystemEntropy));
        Ok(Engine::for_routing(self.settings.config.clone(), model, clock, entropy))
    }

    fn tool_servers(&self) -> Servers {
        let config = &self.settings.config;
        for (name, _) in config.mcp.iter().filter(|(_, server)| server.token_secret.is_some()) {
            note(format_args!(
                "warning: mcp.{name}.token_secret is read only when deployed; use token_env here"
            ));
        }
        Servers::new(config)
    }

    fn guard(&self) -> Option<Arc<dyn Guard>> {
        let guardrail = self.settings.config.guardrail.as_ref()?;
        let Some(aws) = &self.aws else {
            note("warning: the guardrail is not applied, because this run does not use Bedrock");
            return None;
        };
        Some(Arc::new(BedrockGuard::new(aws, guardrail)))
    }
}

pub(crate) fn for_models(config: Arc<Config>, offline: Arc<Offline>) -> Wiring {
    let (clock, entropy) = (Arc::new(SystemClock), Arc::new(SystemEntropy));
    Wiring { config, clock, entropy, offline, secrets: None }
}
