//! A function that runs an agent's steps. The wake-ups in its queue say which agent it is.

use std::sync::Arc;
use std::time::Duration;

use aws_config::SdkConfig;
use frontdesk_aws::{Bundle, Edition, Latest, PublishedKnowledge, SecretStore};
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Knowledge, Secrets, ToolServers, WebSearch};
use frontdesk_core::{Abilities, Engine, Services};
use frontdesk_mcp::Servers;
use frontdesk_models::{BedrockGuard, Wiring};
use frontdesk_offline::Offline;
use jiff::Timestamp;
use tokio::time::Instant;

use crate::web::SecretTavily;
use crate::{Error, Function};

/// Between the end of the last model call and giving up: time for the step's commit.
const TIME_TO_COMMIT: Duration = Duration::from_secs(10);

pub struct Agent {
    function: Function,
    bundle: Bundle,
    parts: Parts,
}

/// All that an engine is made of, but for the published configuration.
struct Parts {
    sdk: SdkConfig,
    services: Services,
    knowledge: Option<Arc<dyn Knowledge>>,
    web: Option<Arc<dyn WebSearch>>,
    /// A function, so that only the binary that asks for it links the MCP client.
    tools: Option<Connect>,
}

type Connect = fn(&Config, Arc<dyn Secrets>) -> Arc<dyn ToolServers>;

impl Agent {
    pub fn new(function: Function) -> Result<Self, Error> {
        let (sdk, services) = (function.sdk.clone(), function.services()?);
        let parts = Parts { sdk, services, knowledge: None, web: None, tools: None };
        Ok(Self { bundle: function.bundle()?, function, parts })
    }

    pub fn with_documents(mut self) -> Self {
        let knowledge = PublishedKnowledge::new(&self.bundle, &self.parts.sdk);
        self.parts.knowledge = Some(Arc::new(knowledge));
        self
    }

    /// Changes nothing if the stack has no Tavily key.
    pub fn with_web(mut self) -> Self {
        self.parts.web = SecretTavily::from_env(&self.parts.sdk).map(|web| Arc::new(web) as _);
        if self.parts.web.is_none() {
            tracing::info!("web search is off: the stack's TavilyApiKey is none");
        }
        self
    }

    pub fn with_tools(mut self) -> Self {
        self.parts.tools =
            Some(|config, secrets| Arc::new(Servers::new(config).with_secrets(secrets)));
        self
    }

    /// What `make` builds on the engine, anew for each published configuration.
    pub(crate) fn follow<T: Send + Sync + 'static>(
        self,
        make: impl Fn(Engine) -> T + Send + Sync + 'static,
    ) -> (Function, Latest<T>) {
        let Self { function, bundle, parts } = self;
        (function, bundle.follow(move |edition| parts.engine(edition).map(&make)))
    }

    pub async fn serve(self) -> Result<(), Error> {
        let (function, engine) = self.follow(|engine| engine);
        let step = async |wake, give_up: Instant| {
            let left = give_up.saturating_duration_since(Instant::now());
            let stop_by = Timestamp::now().checked_add(left.saturating_sub(TIME_TO_COMMIT))?;
            Ok(engine.get().await?.wake(&wake, Some(stop_by)).await?)
        };
        function.consume_wakes(step).await
    }
}

impl Parts {
    fn engine(&self, Edition { provider, config, .. }: Edition) -> Result<Engine, Error> {
        let secrets = Arc::new(SecretStore::new(&self.sdk));
        let wiring = Wiring {
            config: config.clone(),
            clock: self.services.clock.clone(),
            entropy: self.services.entropy.clone(),
            offline: Arc::new(Offline::new(&config, None)),
            secrets: Some(secrets.clone()),
        };
        let mut abilities = Abilities::new(provider.connect(&wiring, Some(&self.sdk))?);
        abilities.knowledge = self.knowledge.clone();
        abilities.web = self.web.clone();
        abilities.tool_servers = self.tools.map(|connect| connect(&config, secrets));
        if let Some(guardrail) = &config.guardrail {
            abilities.guard = Some(Arc::new(BedrockGuard::new(&self.sdk, guardrail)));
        }
        Ok(Engine::new(Services { config, ..self.services.clone() }, abilities))
    }
}
