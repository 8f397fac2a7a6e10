//! `frontdesk doctor`: tries what a desk depends on, and names the cure for each fault. It changes nothing.

mod account;
mod report;
mod services;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use frontdesk_aws::SecretStore;
use frontdesk_aws::publish::{Account, Target};
use frontdesk_channels::Channels;
use frontdesk_core::config::Config;
use frontdesk_core::ports::Secrets;
use frontdesk_mcp::Servers;
use frontdesk_tavily::Tavily;

use self::report::Report;
use crate::arguments::{Common, EmbeddingSource};
use crate::documents::Documents;
use crate::settings::SAMCONFIG;
use crate::wiring::Setup;

const PUBLISH: &str = "Run `frontdesk publish --config frontdesk.toml`.";

pub(crate) async fn run(common: &Common, stack: Option<&str>, local: bool) -> Result<()> {
    let mut report = Report::default();
    if !local && (stack.is_some() || Path::new(SAMCONFIG).exists()) {
        check_stack(&mut report, &Target::find(stack, Path::new(SAMCONFIG)).await?).await;
    } else {
        check_local(&mut report, Setup::load(common).await?).await;
    }
    report.conclude()
}

async fn check_stack(report: &mut Report, target: &Target) {
    let (sdk, account) = (target.sdk_config(), target.account());
    let secrets: Arc<dyn Secrets> = Arc::new(SecretStore::new(sdk));
    report.fine("Stack", format!("{}, at {}", target.name(), target.url()));
    account::lambda_quota(report, account).await;
    account::mail(report, account, target.parameter("SenderAddress")).await;
    match target.published().await {
        Ok((edition, index)) => {
            let config = &edition.config;
            let told = format!("{}, with {} passages", config.company.name, index.len());
            match () {
                () if index.is_empty() => {
                    report.fault("Published", told, "Publish again, with --docs.")
                }
                () if **config == Config::sample() => {
                    report.note("Published", format!("the sample company: {told}"));
                }
                () => report.fine("Published", told),
            }
            services::models(report, edition.provider, config, Some(sdk), Some(secrets.clone()))
                .await;
            if let Some(model) = index.embedder_id() {
                services::embeddings(report, sdk, model).await;
            }
            if let Some(guardrail) = &config.guardrail {
                account::guardrail(report, account, guardrail).await;
            }
            let servers = Servers::new(config).with_secrets(secrets.clone());
            services::tool_servers(report, config, &servers).await;
        }
        Err(error) => {
            report.fault("Published", error, PUBLISH);
            report.note("Models", "not checked, nor the guardrail or MCP servers, until then");
        }
    }
    let tavily = async {
        let Some(secret) = target.output("TavilySecret") else { return Ok(None) };
        let base_url = std::env::var("TAVILY_BASE_URL").ok();
        anyhow::Ok(Some(Tavily::new(&secrets.read(secret).await?, base_url.as_deref())?))
    };
    let setting = "`sam deploy --parameter-overrides TavilyApiKey=KEY`";
    services::web_search(report, tavily.await, setting).await;
    if let Some(name) = target.output("ChannelsSecret") {
        let secret = secrets.read(name).await.map_err(|error| error.to_string());
        let channels = secret.and_then(|it| Channels::from_secret(&it, target.url().into()));
        services::chats(report, channels, &format!("the secret {name}")).await;
    }
}

async fn check_local(report: &mut Report, setup: Setup) {
    let Setup { settings, provider, source, aws } = setup;
    let config = &settings.config;
    let file = settings.file.as_ref().map(|file| file.display().to_string());
    report.fine("Configuration", file.as_deref().unwrap_or("the sample company's"));
    let cure = "Name a folder of documents with --docs, or as `docs` in the configuration.";
    match Documents::new(&settings).index() {
        Ok(index) if index.is_empty() => report.fault("Documents", "none can be read", cure),
        Ok(index) => report.fine("Documents", format!("{} passages", index.len())),
        Err(error) => report.fault("Documents", format!("{error:#}"), cure),
    }
    services::models(report, provider, config, aws.as_ref(), None).await;
    if let Some(aws) = aws.as_ref().filter(|_| source == EmbeddingSource::Bedrock) {
        services::embeddings(report, aws, &config.models.embedding).await;
    }
    match (&config.guardrail, &aws) {
        (None, _) => {}
        (Some(_), None) => {
            report.note("Guardrail", "not applied, since this run does not use Bedrock")
        }
        (Some(guardrail), Some(aws)) => match Account::sign_in(aws).await {
            Ok(account) => account::guardrail(report, &account, guardrail).await,
            Err(error) => report.unchecked("Guardrail", error, "bedrock:GetGuardrail"),
        },
    }
    services::tool_servers(report, config, &Servers::new(config)).await;
    services::web_search(report, Tavily::from_env().map_err(Into::into), "TAVILY_API_KEY").await;
    let channels = Channels::new(|name| std::env::var(name).ok(), String::new());
    services::chats(report, channels, "the variables").await;
}
