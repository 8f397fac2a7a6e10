//! The configuration, documents, web and guardrail that a dialog is played with.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result};
use async_trait::async_trait;
use frontdesk_core::Abilities;
use frontdesk_core::config::{self, Config};
use frontdesk_core::ports::{Guard, Model, Origin, Unavailable, Verdict, WebResult, WebSearch};
use frontdesk_knowledge::{Document, Index, Library, read_folder};
use serde_json::Value;

use super::format::{Dialog, Example, Guardrail};
use super::servers::Servers;
use crate::files;

const SHOP: &str = "../examples/shop";

impl Dialog {
    pub(crate) fn configure(&self, base: &Config) -> Result<Arc<Config>> {
        let mut merged = serde_json::to_value(base)?;
        if let Some(Example::Shop) = self.example {
            let path = files::own(SHOP).join("frontdesk.toml");
            let shop = Config::parse(&files::read(&path)?, &path.display().to_string())?;
            merged = serde_json::to_value(Config { models: base.models.clone(), ..shop })?;
        }
        overlay(&mut merged, Value::Object(self.config.clone()));
        let mut config: Config = serde_path_to_error::deserialize(merged).context("config")?;
        if self.guardrail.is_some() {
            config.guardrail =
                Some(config::Guardrail { id: "scripted".into(), version: "1".into() });
        }
        config.check("config")?;
        Ok(Arc::new(config))
    }

    pub(super) fn abilities(
        &self,
        model: Arc<dyn Model>,
        servers: Arc<Servers>,
    ) -> Result<Abilities> {
        let mut abilities = Abilities::new(model);
        abilities.tool_servers = Some(servers);
        abilities.knowledge = Some(match &self.documents {
            Some(texts) => {
                let documents =
                    texts.iter().map(|(name, text)| Document::from_text(name, "", text));
                Arc::new(Library::by_keyword(Index::build(&documents.collect::<Vec<_>>())))
            }
            None if self.example.is_some() => library(&files::own(SHOP).join("docs"))?,
            None => company_library()?,
        });
        abilities.web = self.web.clone().map(|results| Arc::new(Web(results)) as _);
        abilities.guard = self.guardrail.clone().map(|guardrail| Arc::new(guardrail) as _);
        Ok(abilities)
    }
}

/// The real keyword search, over the documents in `company/docs`.
pub(crate) fn company_library() -> Result<Arc<Library>> {
    static LIBRARY: OnceLock<Arc<Library>> = OnceLock::new();
    if let Some(library) = LIBRARY.get() {
        return Ok(library.clone());
    }
    let library = library(&files::own("company/docs"))?;
    Ok(LIBRARY.get_or_init(|| library).clone())
}

fn library(folder: &Path) -> Result<Arc<Library>> {
    Ok(Arc::new(Library::by_keyword(Index::build(&read_folder(folder)?.documents))))
}

fn overlay(base: &mut Value, changes: Value) {
    match (base, changes) {
        (Value::Object(base), Value::Object(changes)) => {
            for (key, change) in changes {
                overlay(base.entry(key).or_insert(Value::Null), change);
            }
        }
        (base, change) => *base = change,
    }
}

struct Web(Vec<WebResult>);

#[async_trait]
impl WebSearch for Web {
    async fn search(&self, _: &str) -> Result<Vec<WebResult>, Unavailable> {
        Ok(self.0.clone())
    }
}

#[async_trait]
impl Guard for Guardrail {
    async fn check(&self, text: &str, _: Origin) -> Result<Verdict, Unavailable> {
        if self.down {
            return Err(Unavailable("the guardrail is down".into()));
        }
        if self.block.iter().any(|word| text.contains(word)) {
            return Ok(Verdict::Blocked);
        }
        let masked =
            self.mask.iter().fold(text.to_owned(), |text, word| text.replace(word, "****"));
        Ok(if masked == text { Verdict::Allowed } else { Verdict::Masked(masked) })
    }
}
