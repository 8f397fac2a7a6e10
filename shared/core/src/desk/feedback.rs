//! Thumbs up and down, and the replies that staff should look at.

use serde::{Deserialize, Serialize};

use super::{Desk, checked_comment, require_staff};
use crate::conversation::{Dialog, Entry, TurnRecord};
use crate::ids::{AgentName, ConversationId, TurnId};
use crate::storage::{Ledger, Reviewed, keys};
use crate::views::{
    Caller, ChatMessage, DeskError, Page, Paging, Rating, Review, ReviewKind, Speaker,
};

#[derive(Serialize, Deserialize)]
pub(super) struct Rated {
    pub(super) conversation: ConversationId,
    pub(super) turn: TurnId,
    pub(super) rating: Rating,
}

impl Desk {
    /// Replaces the turn's rating. `None` takes it back.
    pub async fn rate(
        &self,
        caller: &Caller,
        conversation: &ConversationId,
        turn: &TurnId,
        rating: Option<Rating>,
        comment: Option<String>,
    ) -> Result<(), DeskError> {
        let comment = checked_comment(comment)?;
        let dialog = Dialog::open(Ledger::new(self), &caller.user, conversation).await?;
        let Dialog { head, keys: own, mut ledger, .. } =
            dialog.ok_or(DeskError::NotFound("conversation"))?;
        let record = ledger.read(&own.turn(turn)).await?.ok_or(DeskError::NotFound("turn"))?;
        let TurnRecord::Settled { first, end, started_at, .. } = record else {
            return Err(DeskError::Conflict("the turn has not finished".into()));
        };
        let about =
            Reviewed { kind: ReviewKind::Downvoted, user: &caller.user, turn, at: started_at };
        if rating == Some(Rating::Down) {
            let messages: Vec<ChatMessage> = self
                .entries(&own, first..end)
                .await?
                .into_iter()
                .filter_map(Entry::into_message)
                .collect();
            let said_by = |speaker| {
                let texts: Vec<&str> = messages
                    .iter()
                    .filter(|m| m.speaker == speaker)
                    .map(|m| m.text.as_str())
                    .collect();
                texts.join("\n\n")
            };
            let agent = messages
                .iter()
                .rev()
                .find_map(|message| message.agent.clone())
                .unwrap_or_else(AgentName::primary);
            let texts = [said_by(Speaker::User), said_by(Speaker::Assistant)];
            ledger.file_review(
                &about,
                &head.profile,
                &agent,
                [&texts[0], &texts[1]],
                comment.as_deref(),
            );
        } else {
            ledger.withdraw_review(&about);
        }
        let key = keys::ratings_of(&caller.user).key(&keys::by_time(started_at, turn.as_str()));
        match rating {
            Some(rating) => {
                let rated =
                    Rated { conversation: conversation.clone(), turn: turn.clone(), rating };
                ledger.overwrite(key, &rated).expires_at = self.expiry();
            }
            None => ledger.delete(key),
        }
        Ok(ledger.commit().await?)
    }

    pub async fn reviews(
        &self,
        caller: &Caller,
        kind: ReviewKind,
        paging: Paging,
    ) -> Result<Page<Review>, DeskError> {
        require_staff(caller)?;
        keys::reviews(kind).page(self.store(), &paging).await
    }
}
