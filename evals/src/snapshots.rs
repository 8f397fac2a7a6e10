//! What is kept as `insta` snapshots: transcripts, prompts with tool schemas, and the routing
//! and triage reports. A run compares them, and only this module's test writes them.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;
use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::{Block, ModelRequest};
use frontdesk_core::testing::{Scripted, ScriptedModel, TestDesk, call, employee, saying};
use frontdesk_core::triage::IncomingMail;
use serde_json::json;

use crate::dialog::{company_library, request_text};
use crate::files;
use crate::report::{Report, SnapshotResult, diff};

pub(crate) const REFRESH: &str = "INSTA_UPDATE=always cargo test -p evals --lib snapshots";

/// The texts of a scripted run, by snapshot name.
pub(crate) async fn take(
    report: &Report,
    config: &Arc<Config>,
) -> Result<BTreeMap<String, String>> {
    let mut texts = BTreeMap::new();
    for result in report.dialogs.iter().flat_map(|dialogs| &dialogs.results) {
        let name = format!("dialog-{}", result.name.replace('/', "-"));
        texts.extend(result.trials.first().map(|trial| (name, trial.transcript.clone())));
    }
    for (task, it) in &report.classifications {
        texts.insert(task.name().into(), format!("By {}\n{it}\nMisses\n{}", it.model, it.misses()));
    }
    // A run that is filtered by name has no labelled sets, and is not about the prompts either.
    if !report.classifications.is_empty() {
        let jobs = report.dialogs.as_ref().and_then(|dialogs| dialogs.jobs());
        texts
            .extend(jobs.map(|table| ("jobs".into(), format!("With the scripted model\n{table}"))));
        for agent in config.agent_names().into_iter().chain(["triage".parse()?]) {
            let Some(request) = first_request(config, &agent).await? else {
                texts.insert(
                    format!("prompt-{agent}"),
                    "The router cannot reach this agent.".into(),
                );
                continue;
            };
            let prompt = format!("{}\n\n{}", request.instructions, request_text(&request));
            texts.insert(format!("prompt-{agent}"), prompt);
            texts.insert(format!("tools-{agent}"), serde_json::to_string_pretty(&request.tools)?);
        }
    }
    Ok(texts)
}

pub(crate) fn compare(texts: &BTreeMap<String, String>) -> Vec<SnapshotResult> {
    let change = |name: &str, text: &str| {
        let stored =
            insta::Snapshot::from_file(&files::own(&format!("snapshots/{name}.snap"))).ok();
        let Some(stored) = stored.as_ref().and_then(|stored| stored.as_text()) else {
            return Some("there is no snapshot yet".to_owned());
        };
        let stored = stored.to_string();
        (stored.trim() != text.trim()).then(|| diff(stored.trim(), text.trim()))
    };
    let result = |(name, text): (&String, &String)| SnapshotResult {
        name: name.clone(),
        change: change(name, text),
    };
    texts.iter().map(result).collect()
}

/// What the engine really sends when `agent` first gets the floor.
async fn first_request(config: &Arc<Config>, agent: &AgentName) -> Result<Option<ModelRequest>> {
    // Matches no document, which keeps search scores out of the prompts' snapshots.
    const TEXT: &str = "Lorem ipsum";
    let target = agent.clone();
    let model = ScriptedModel::new(move |request| match request.agent == target {
        true => Scripted::blocks([Block::Text("Done.".into())]),
        false => Scripted::blocks([call(&format!("to_{target}"), json!({"request": TEXT}))]),
    });
    let mut abilities = Abilities::new(model.clone());
    abilities.knowledge = Some(company_library()?);
    let app = TestDesk::builder().config(config.clone()).build(abilities);
    if agent == "triage" {
        app.engine.triage(&IncomingMail { text: TEXT.into(), ..IncomingMail::default() }).await?;
    } else {
        app.desk.accept(&employee("an"), saying(TEXT)).await?;
        app.work().await?;
    }
    Ok(model.requests().into_iter().find(|request| request.agent == *agent))
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::options::Options;

    #[tokio::test(flavor = "multi_thread")]
    async fn snapshots_are_current() {
        let report = Options::parse_from(["evals"]).run().await.unwrap();
        let config = Arc::new(crate::subject::configure(None).unwrap());
        let texts = take(&report, &config).await.unwrap();
        let folder = files::own("snapshots");
        insta::with_settings!(
            { snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true },
            { texts.iter().for_each(|(name, text)| insta::assert_snapshot!(name.as_str(), text)) }
        );
        for path in files::below(&folder, &["snap"]).unwrap() {
            let name = path.file_stem().unwrap().to_str().unwrap();
            assert!(
                texts.contains_key(name),
                "nothing gives {} any more: delete it",
                path.display()
            );
        }
    }
}
