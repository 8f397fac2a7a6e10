//! Judges a live model's turn, and answers the questions that the script did not expect.

use anyhow::Result;
use frontdesk_core::ids::ConversationId;
use frontdesk_core::testing::saying;
use frontdesk_core::views::{self, Caller, Chat, TurnStatus};

use super::Run;
use crate::dialog::cast::employee;
use crate::dialog::format::Turn;
use crate::dialog::outcome::{self, Outcome};

/// How often the simulated user answers within one turn.
const MAX_ANSWERS: usize = 3;

impl Run<'_> {
    /// Until a live model has come to the wanted outcome, a simulated user answers what it asks.
    pub(super) async fn judge(
        &mut self,
        number: usize,
        written: &Turn,
        conversation: ConversationId,
        mut turn: views::Turn,
    ) -> Result<()> {
        let wanted =
            self.outcomes.remove(&number).unwrap_or_else(|| Outcome::expected(&written.expect));
        let mut actual = Outcome::default();
        for answered in 0.. {
            actual.add(&turn);
            let failures = wanted.check(number, &actual, &written.expect);
            let answer = match turn.status {
                TurnStatus::Done => outcome::answer(&turn.reply(), self.facts),
                _ => wanted.wants_card(&actual).then(|| "yes".into()),
            };
            let Some(answer) = answer.filter(|_| !failures.is_empty() && answered < MAX_ANSWERS)
            else {
                self.failures.extend(failures);
                break;
            };
            self.transcript.line("-- the simulated user answers");
            let caller = Caller { groups: written.groups.clone(), ..employee(&written.speaker)? };
            let chat = Chat { conversation: Some(conversation.clone()), ..saying(&answer) };
            let (_, id) = self.app.desk.accept(&caller, chat).await?;
            self.work().await?;
            self.catch_up().await?;
            turn = self.settled(number, written, &conversation, &id).await?;
        }
        Ok(())
    }
}
