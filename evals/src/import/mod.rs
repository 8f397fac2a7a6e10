//! `evals import`: a conversation from a running desk becomes a dialog file.

mod api;
mod disguise;
mod draft;
mod responses;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use frontdesk_core::ids::ConversationId;
use reqwest::Url;

use self::api::Api;
use self::draft::Draft;
use crate::dialog::{Dialog, Voice, play};
use crate::files;
use crate::report::Trial;
use crate::subject::configure;

#[derive(Debug, Args)]
pub(crate) struct Import {
    /// The conversation's id
    conversation: ConversationId,
    /// The desk's address
    #[arg(long, env = "FRONTDESK_URL")]
    url: Url,
    /// The owner's token, for a deployed desk
    #[arg(long, env = "FRONTDESK_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// The owner, for a local desk
    #[arg(long)]
    user: Option<String>,
    /// Write the dialog here, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Import {
    pub(crate) async fn run(&self) -> Result<String> {
        if let Some(out) = &self.out {
            ensure!(!out.exists(), "{} exists already", out.display());
        }
        let api = Api::new(&self.url, self.token.clone(), self.user.clone())?;
        let mut draft = Draft::new(&api.history(&self.conversation).await?)?;
        // The API tells the records as they are today, so their state at the end comes from a play.
        draft.finally = rehearse(&draft).await?.end;
        draft.finally.retain(|_, records| *records != serde_json::json!([]));
        for failure in rehearse(&draft).await?.failures {
            eprint!("warning: the dialog does not pass as it stands: {failure}");
        }
        eprintln!(
            "Read it before you commit it: a name that the desk did not know is still there."
        );
        let text = serde_saphyr::to_string(&draft)?;
        match &self.out {
            Some(out) => files::write(out, &text).map(|()| String::new()),
            None => Ok(text),
        }
    }
}

async fn rehearse(draft: &Draft) -> Result<Trial> {
    let dialog = Dialog::parse(&serde_saphyr::to_string(draft)?)?;
    play(&dialog, dialog.configure(&configure(None)?)?, dialog.clock(), Voice::Scripted).await
}
