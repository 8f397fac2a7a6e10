//! The services that agents call, each tried as the desk would use it.

use std::sync::Arc;

use anyhow::Result;
use aws_config::SdkConfig;
use frontdesk_channels::Channels;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{Embedder, ModelError, Secrets, TextKind, ToolServers, WebSearch};
use frontdesk_mcp::Servers;
use frontdesk_models::{BedrockEmbedder, Provider, ToolUse, Wiring};
use frontdesk_offline::Offline;
use frontdesk_tavily::Tavily;

use super::Report;
use crate::wiring;

const BEDROCK_ACCESS: &str = "Check the id under [models], and that this region has it. Then call it \
    once as an administrator, which subscribes the account; Anthropic's models first need the \
    use-case form in the Bedrock console.";

pub(super) async fn models(
    report: &mut Report,
    provider: Provider,
    config: &Arc<Config>,
    sdk: Option<&SdkConfig>,
    secrets: Option<Arc<dyn Secrets>>,
) {
    let offline = Arc::new(Offline::new(config, None));
    let wiring = Wiring { secrets, ..wiring::for_models(config.clone(), offline) };
    let chain = match provider.chain(&wiring, sdk) {
        Ok(Some(chain)) => chain,
        Ok(None) => {
            return report.note("Models", "the offline model answers; --model chooses another");
        }
        Err(error) => return report.fault("Models", "cannot be set up", error),
    };
    for (id, outcome) in chain.probe().await {
        let (subject, is_bedrock) = (&format!("Model {id}"), provider == Provider::Bedrock);
        match outcome {
            Ok(ToolUse::Called) => report.fine(subject, "called a tool"),
            Ok(ToolUse::Ignored) if !is_bedrock => report.fault(
                subject,
                "the server ignores tools: it answers without showing them to the model",
                "Give it a chat template that has tools. For llama-server, that is --jinja with \
                 --chat-template-file; its /props then shows supports_tools.",
            ),
            Ok(_) => report.fault(
                subject,
                "was shown a tool and told to call it, and did not",
                "Choose a model that is trained to call tools. With vLLM, check --tool-call-parser.",
            ),
            Err(error) => {
                let cure = match (&error, is_bedrock) {
                    (ModelError::Unavailable(_), true) => {
                        "Try again. If it is throttled, raise the model's quota in Service Quotas."
                    }
                    (ModelError::Unavailable(_), false) => {
                        "Check that the server runs at that address. If it is slow, raise \
                         models.timeout_seconds."
                    }
                    (_, true) => BEDROCK_ACCESS,
                    (_, false) => "Mend what is named above. docs/models.md has each server's set-up.",
                };
                report.fault(subject, error, cure);
            }
        }
    }
}

pub(super) async fn embeddings(report: &mut Report, sdk: &SdkConfig, model: &str) {
    let embed = async || -> Result<_> {
        Ok(BedrockEmbedder::new(sdk, model)?.embed(&["leave".into()], TextKind::Query).await?)
    };
    let subject = &format!("Embeddings {model}");
    match embed().await {
        Ok(_) => report.fine(subject, "embedded a question"),
        Err(error) => report.fault(subject, error, BEDROCK_ACCESS),
    }
}

pub(super) async fn tool_servers(report: &mut Report, config: &Config, servers: &Servers) {
    for name in config.mcp.keys() {
        let subject = &format!("MCP server {name}");
        let offered = match servers.tools(name).await {
            Ok(offered) => offered,
            Err(error) => {
                let cause = error.0.trim_start_matches(&format!("{subject}: "));
                let cure = format!("Start it, or mend its address or token under [mcp.{name}].");
                report.fault(subject, cause, cure);
                continue;
            }
        };
        let names = Vec::from_iter(offered.iter().map(|tool| tool.name.as_str())).join(", ");
        report.fine(subject, format!("offers {names}"));
        for (agent, settings) in &config.agents {
            for (tool, _) in settings.tools.iter().filter(|(_, tool)| tool.server == *name) {
                match offered.iter().find(|it| it.name == *tool) {
                    Some(spec) if frontdesk_mcp::can_validate(&spec.schema) => {}
                    Some(_) => report.fault(
                        subject,
                        format!("the schema of {tool} is invalid, or refers to another document"),
                        "Mend it on the server. Until then, no call to that tool is sent.",
                    ),
                    None => report.fault(
                        subject,
                        format!("has no tool {tool}"),
                        format!("Under [agents.{agent}.tools], name only tools that it offers."),
                    ),
                }
            }
        }
    }
}

/// `setting` says where the key is given.
pub(super) async fn web_search(report: &mut Report, tavily: Result<Option<Tavily>>, setting: &str) {
    let search = async {
        anyhow::Ok(match tavily? {
            Some(tavily) => Some(tavily.search("restart a printer").await?),
            None => None,
        })
    };
    match search.await {
        Ok(Some(_)) => report.fine("Tavily", "answered a search"),
        Ok(None) => report.note("Tavily", format!("web search is off; {setting} turns it on")),
        Err(error) => report.fault(
            "Tavily",
            error.to_string().trim_start_matches("Tavily: "),
            format!("Check the key and its plan's limit at Tavily. Give a new key with {setting}."),
        ),
    }
}

pub(super) async fn chats(report: &mut Report, channels: Result<Channels, String>, source: &str) {
    let cure = format!("Correct {source}, as docs/channels.md describes.");
    let channels = match channels {
        Ok(channels) => channels,
        Err(cause) => return report.fault("Chats", cause, cure),
    };
    for name in channels.names() {
        match channels.check(name).await {
            Ok(found) => report.fine(&format!("Chat {name}"), found),
            Err(cause) => report.fault(&format!("Chat {name}"), cause, &cure),
        }
    }
}
