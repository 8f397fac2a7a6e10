//! Dialogs: conversations written in YAML, played through the engine and checked.

mod cast;
mod expect;
mod format;
mod matching;
mod meter;
mod outcome;
mod play;
mod records;
mod response;
mod script;
mod servers;
mod services;
mod transcript;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

pub(crate) use cast::{Aliases, rewrite};
pub(crate) use format::Dialog;
pub(crate) use play::{Voice, play};
pub(crate) use script::request_text;
pub(crate) use services::company_library;

use crate::files;

/// The dialogs in a folder or a single file, by name: the path below the folder, without `.yaml`.
pub(crate) fn load(place: &Path, filter: Option<&str>) -> Result<BTreeMap<String, Dialog>> {
    let (folder, paths) = match place.is_file() {
        true => (place.parent().unwrap_or(place), vec![place.to_owned()]),
        false => (place, files::below(place, &["yaml", "yml"])?),
    };
    let mut dialogs = BTreeMap::new();
    for path in paths {
        let stem = path.strip_prefix(folder)?.with_extension("");
        let name = stem.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        if filter.is_some_and(|filter| !name.contains(filter)) {
            continue;
        }
        let dialog = Dialog::parse(&files::read(&path)?)
            .map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
        if dialogs.insert(name.clone(), dialog).is_some() {
            bail!("two files in {} give the dialog {name}", place.display());
        }
    }
    let wanted = filter.map(|filter| format!(" with {filter:?} in its name")).unwrap_or_default();
    ensure!(!dialogs.is_empty(), "{} has no dialog{wanted}", place.display());
    Ok(dialogs)
}
