//! Where work that can be done again is kept between runs: vectors and the trained router.

use std::env;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

/// The user's cache folder for Frontdesk. `None` for a user who has no home.
pub(crate) fn folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    variable("FRONTDESK_CACHE").or_else(|| {
        let root = variable("XDG_CACHE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(env::home_dir()?.join(".cache")))?;
        Some(root.join("frontdesk"))
    })
}

/// The file for one folder's vectors from one model. `docs` is `None` for the sample company.
pub(crate) fn vectors(docs: Option<&Path>, embedder_id: &str) -> Option<PathBuf> {
    let docs = docs.map(Path::canonicalize).transpose().ok()?.unwrap_or_default();
    let digest = Sha256::new()
        .chain_update(docs.as_os_str().as_encoded_bytes())
        .chain_update([0])
        .chain_update(embedder_id)
        .finalize();
    let name: String = digest.iter().take(12).map(|byte| format!("{byte:02x}")).collect();
    Some(folder()?.join(format!("{name}.index")))
}
