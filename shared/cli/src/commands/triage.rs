//! `frontdesk triage`: sorts `.eml` files here, or has a running desk sort and file them.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use frontdesk_core::Engine;
use frontdesk_inbound::MAX_BYTES;
use reqwest::Url;
use serde::Serialize;
use serde_json::{Value, json};

use crate::access::{GROUPS_HEADER, read_mail};
use crate::arguments::Common;
use crate::client::{Client, Refusal, Transport};
use crate::console::{note, say_json};
use crate::wiring::Setup;

#[derive(Serialize)]
struct Line {
    file: String,
    subject: String,
    #[serde(flatten)]
    outcome: Value,
}

enum Sorter {
    Here(Engine),
    Desk(Client),
}

/// A file that cannot be read or is refused is named, and the rest are still sorted.
pub(crate) async fn run(common: &Common, files: &[PathBuf], url: Option<Url>) -> Result<()> {
    let sorter = Sorter::new(common, url).await?;
    let mut failures = 0;
    for path in files {
        let file = path.display().to_string();
        let failure = match read_file(path) {
            Err(unreadable) => unreadable,
            Ok(raw) => match sorter.sort(raw).await {
                Ok((subject, outcome)) => {
                    say_json(&Line { file, subject, outcome })?;
                    continue;
                }
                Err(error) if Refusal::concerns_one_request(&error) => error,
                Err(error) => return Err(error.context(file)),
            },
        };
        note(format_args!("error: {file}: {failure:#}"));
        failures += 1;
    }
    ensure!(failures == 0, "{failures} of {} files were not sorted", files.len());
    Ok(())
}

/// One byte past the limit is enough for the reader to tell that a mail is too long.
fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut raw = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut raw))
        .context("cannot read it")?;
    ensure!(!raw.trim_ascii().is_empty(), "it is empty");
    Ok(raw)
}

impl Sorter {
    async fn new(common: &Common, url: Option<Url>) -> Result<Self> {
        if let Some(url) = url {
            let client = Client::new(Transport::remote(&url)?)
                .with_header(GROUPS_HEADER, "staff")?
                .with_header("content-type", "message/rfc822")?;
            return Ok(Self::Desk(client));
        }
        Ok(Self::Here(Setup::load(common).await?.storeless_engine().await?))
    }

    /// The mail's subject, and the fields that say what became of it.
    async fn sort(&self, raw: Vec<u8>) -> Result<(String, Value)> {
        let letter = read_mail(&raw);
        let outcome = match self {
            Self::Here(engine) => json!(engine.triage(&letter).await?),
            Self::Desk(client) => outcome_of(&client.post("/v1/mail", raw).await?),
        };
        Ok((letter.subject, outcome))
    }
}

/// The same fields as a triage, from the desk's answer. A reply to a ticket that was opened in the
/// chat becomes a comment without being sorted, so it has no category.
fn outcome_of(filed: &Value) -> Value {
    let (ticket, mail) = (&filed["ticket"], &filed["ticket"]["mail"]);
    json!({
        "category": mail["category"],
        "confidence": mail["confidence"],
        "reason": mail["reason"],
        "priority": ticket["priority"],
        "summary": mail.get("summary").unwrap_or(&ticket["content"]),
        "actions": mail["actions"],
        "needs_human": mail["needs_human"] == true,
        "ticket_id": ticket["ticket_id"],
        "filing": filed["filing"],
    })
}
