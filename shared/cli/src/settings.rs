//! Finds and reads the configuration and the documents that it or the command line names.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use frontdesk_core::config::Config;

use crate::arguments::Common;
use crate::console;

pub(crate) const DEFAULT_FILE: &str = "frontdesk.toml";
/// Where `sam deploy` saves the stack's name, region and profile.
pub(crate) const SAMCONFIG: &str = "samconfig.toml";

pub(crate) struct Settings {
    pub config: Arc<Config>,
    /// `None` for the sample company's configuration.
    pub file: Option<PathBuf>,
    /// `None` for the sample company's documents.
    pub docs: Option<PathBuf>,
}

impl Settings {
    pub(crate) fn load(common: &Common) -> Result<Self> {
        let at_hand = || Path::new(DEFAULT_FILE).exists().then(|| DEFAULT_FILE.into());
        let file = common.config.clone().or_else(at_hand);
        let mut config = file.as_deref().map_or_else(|| Ok(Config::sample()), read_config)?;
        if let Some(limit) = common.turns_per_minute {
            config.limits.turns_per_minute = limit.into();
        }
        let configured = || Some(file.as_ref()?.parent()?.join(config.docs.as_ref()?));
        let docs = common.docs.clone().or_else(configured);
        Ok(Self { config: Arc::new(config), file, docs })
    }
}

fn read_config(file: &Path) -> Result<Config> {
    const MAX_MIB: u64 = 1;
    let name = file.display().to_string();
    let unreadable = || format!("cannot read the configuration {name}");
    let size = fs::metadata(file).with_context(unreadable)?.len();
    ensure!(size <= MAX_MIB << 20, "{name}: a configuration is at most {MAX_MIB} MiB");
    let text = console::decode(&fs::read(file).with_context(unreadable)?, &name)?;
    Ok(Config::parse(&text, &name)?)
}
