//! `frontdesk manifest`: prints what Slack or Teams needs to know of the desk's app.

use anyhow::{Result, ensure};
use frontdesk_channels::{slack_manifest, teams_manifest};

use crate::arguments::App;
use crate::console::say;

pub(crate) fn run(app: App) -> Result<()> {
    let (manifest, url) = match app {
        App::Slack { url } => (slack_manifest(url.clone()), url),
        App::Teams { url, app_id } => {
            let app_id = app_id.trim().to_lowercase();
            let is_guid = app_id.split('-').map(str::len).eq([8, 4, 4, 4, 12])
                && app_id.chars().all(|c| c == '-' || c.is_ascii_hexdigit());
            ensure!(is_guid, "--app-id must be the bot's Microsoft App ID, which is a GUID");
            (teams_manifest(&url, &app_id), Some(url))
        }
    };
    ensure!(
        url.is_none_or(|url| url.scheme() == "https"),
        "--url must be the desk's public https address"
    );
    say(format_args!("{manifest:#}"))
}
