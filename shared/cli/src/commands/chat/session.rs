//! The loop of a terminal chat: read a line, send it, show the turn.

use std::io::{self, IsTerminal, Write};

use anyhow::{Result, ensure};
use frontdesk_core::contact::Zone;
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use super::transcript::{Page, Turn};
use crate::arguments::ChatOptions;
use crate::client::{Client, Refusal};
use crate::console::{self, note, say};

/// One conversation, as far as this terminal has followed it.
#[derive(Default)]
struct Thread {
    id: Option<String>,
    with_human: bool,
    /// The position of the last staff reply that was shown.
    shown: Option<u64>,
}

/// Ends with an error if a piped message was refused or failed, so that a script can tell.
pub(super) async fn converse(client: &Client, options: ChatOptions) -> Result<()> {
    let interactive = io::stdin().is_terminal();
    let timezone = options.timezone.or_else(system_zone);
    let context = json!({"email": options.email, "name": options.name, "timezone": timezone});
    // The context goes only with a first message, or it would undo "my email is now …".
    let mut unsent = Some(&context);
    let mut thread =
        Thread { id: options.conversation.map(|id| id.to_string()), ..Thread::default() };
    let mut failures = 0;

    if interactive {
        note(include_str!("../../../assets/chat.txt"));
    }
    let mut lines = console::lines();
    loop {
        if interactive {
            write!(io::stderr(), "you> ")?;
        }
        match lines.next().transpose()?.as_deref() {
            None | Some("/quit" | "/exit") => break,
            Some("/new") => (thread, unsent) = (Thread::default(), Some(&context)),
            Some("") => thread.show_staff_replies(client).await?,
            Some(message) => match thread.send(client, message, unsent).await {
                Ok(succeeded) => {
                    unsent = None;
                    failures += usize::from(!succeeded);
                }
                Err(error) if Refusal::concerns_one_request(&error) => {
                    note(format_args!("error: {error}"));
                    failures += 1;
                }
                Err(error) => return Err(error),
            },
        }
    }
    if let (true, Some(id)) = (interactive, &thread.id) {
        note(format_args!("\nTo go on with this conversation, pass --conversation {id}"));
    }
    ensure!(interactive || failures == 0, "{failures} of the messages did not get through");
    Ok(())
}

impl Thread {
    /// False if the turn failed.
    async fn send(
        &mut self,
        client: &Client,
        message: &str,
        context: Option<&Value>,
    ) -> Result<bool> {
        let body = json!({"message": message, "conversation_id": self.id, "context": context});
        let mut turn: Turn = client.post("/v1/chat?wait=25", body.to_string()).await?;
        while turn.status == "working" {
            let Turn { conversation_id, turn_id, .. } = &turn;
            let path = format!("/v1/conversations/{conversation_id}/turns/{turn_id}?wait=25");
            turn = client.get(&path).await?;
        }
        self.id = Some(turn.conversation_id.clone());
        // Staff may have replied, and handed back, since the last turn.
        self.with_human |= turn.status == "with_human";
        self.show_staff_replies(client).await?;
        self.with_human = turn.status == "with_human";
        say(&turn)?;
        Ok(turn.status != "failed")
    }

    async fn show_staff_replies(&mut self, client: &Client) -> Result<()> {
        let (Some(id), true) = (&self.id, self.with_human) else { return Ok(()) };
        let latest: Page = client.get(&format!("/v1/conversations/{id}/messages")).await?;
        for message in latest.items.iter().rev() {
            if message.role == "staff" && self.shown < Some(message.position) {
                self.shown = Some(message.position);
                say(message)?;
            }
        }
        Ok(())
    }
}

/// `None` if the system's zone has no IANA name. The company's zone then applies.
fn system_zone() -> Option<Zone> {
    TimeZone::try_system().ok()?.iana_name()?.parse().ok()
}
