//! Writes the stored fixture of this build's format: as items, and as a SQLite database.
//!
//! Run `cargo run -p frontdesk-local --example freeze_fixture` once for each new format, before
//! its release.

use std::error::Error;
use std::fs;
use std::path::Path;

use frontdesk_contract::fixture;
use frontdesk_core::ports::FORMAT;
use frontdesk_local::DataFolder;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let items = fixture::generate().await;
    let lines = items.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
    let listing = root.join(format!("../contract/fixtures/format-{FORMAT}.jsonl"));
    fs::write(&listing, lines.join("\n") + "\n")?;

    let scratch = tempfile::tempdir()?;
    let store = DataFolder::open(scratch.path())?.store();
    fixture::save(&*store, &items).await;
    // Closing folds the log into the database.
    drop(store);
    let database = root.join(format!("tests/fixtures/format-{FORMAT}.db"));
    fs::write(&database, fs::read(scratch.path().join("frontdesk.db"))?)?;

    println!("{} items in {} and {}", lines.len(), listing.display(), database.display());
    Ok(())
}
