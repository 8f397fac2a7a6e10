//! Which documents only some groups may search.

use serde::{Deserialize, Serialize};

use super::Config;
use super::check::{Checked, require};
use crate::language::tidy;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Documents {
    pub restricted: Vec<Restricted>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Restricted {
    /// Within the documents folder.
    pub folder: String,
    /// A member of any one may search it.
    pub groups: Vec<String>,
}

/// Whether a document lies in a folder, however that was typed: `./Quản lý/` or `quản lý`.
pub fn is_in_folder(source: &str, folder: &str) -> bool {
    let (source, folder) = (source.to_lowercase(), tidy(folder).to_lowercase());
    let mut path = source.split('/');
    steps(&folder).all(|step| path.next() == Some(step))
}

fn steps(folder: &str) -> impl Iterator<Item = &str> {
    folder.split(['/', '\\']).map(str::trim).filter(|step| !matches!(*step, "" | "."))
}

impl Documents {
    /// The folders that someone in these groups may not search.
    pub fn closed_to(&self, groups: &[String]) -> Vec<&str> {
        let is_closed = |it: &&Restricted| !it.groups.iter().any(|group| groups.contains(group));
        self.restricted.iter().filter(is_closed).map(|it| it.folder.as_str()).collect()
    }
}

impl Config {
    pub(super) fn check_documents(&self) -> Checked {
        for (index, Restricted { folder, groups }) in self.documents.restricted.iter().enumerate() {
            require(
                steps(folder).next().is_some() && steps(folder).all(|step| step != ".."),
                format!("documents.restricted[{index}].folder"),
                "expected a folder within the documents folder",
            )?;
            require(
                !groups.is_empty() && groups.iter().all(|group| !group.trim().is_empty()),
                format!("documents.restricted[{index}].groups"),
                "expected the names of one or more groups",
            )?;
        }
        Ok(())
    }
}
