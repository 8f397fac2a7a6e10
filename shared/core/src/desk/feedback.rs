//! Thumbs up and down, and the replies that staff should look at.

use super::{Desk, checked_comment, require_staff};
use crate::answers::SavedAnswer;
use crate::caller::Caller;
use crate::conversation::{Settled, TurnRecord};
use crate::error::{DeskError, Result};
use crate::ids::{AgentName, ConversationId, TurnId};
use crate::reviews::{RatedTurn, Rating, Review, ReviewKind, Reviewed};
use crate::step::Step;
use crate::storage::{Page, Paging, Transaction, keys};
use crate::transcript::{Entry, Event, Speaker};

impl Desk {
    /// Replaces the turn's rating. `None` takes it back.
    pub async fn rate(
        &self,
        caller: &Caller,
        conversation: &ConversationId,
        turn: &TurnId,
        rating: Option<Rating>,
        comment: Option<String>,
    ) -> Result<()> {
        let comment = checked_comment(comment)?;
        let caller = &self.as_owner_of(caller, conversation).await?;
        let step = Step::open(Transaction::new(&self.services), &caller.user, conversation).await?;
        let Step { conversation: rated, mut tx } =
            step.ok_or(DeskError::NotFound("conversation"))?;
        let own = rated.keys();
        let record = tx.read(&own.turn(turn)).await?.ok_or(DeskError::NotFound("turn"))?;
        let TurnRecord::Settled(Settled { first, end, started_at, .. }) = record else {
            return Err(DeskError::Conflict("the turn has not finished".into()));
        };
        let about = Reviewed { kind: ReviewKind::Downvoted, caller, turn, at: started_at };
        about.withdraw(&mut tx);
        if rating == Some(Rating::Down) {
            SavedAnswer::withdraw(&mut tx, &caller.user, turn).await?;
        }
        if rating == Some(Rating::Down) && !rated.is_private(first) {
            let entries = Step::entries_of_turn(&self.services, &own, first..end).await?;
            // Its folder may have been restricted since.
            let entries = Vec::from_iter(entries.into_iter().map(|it| rated.shown_to(None, it)));
            // Staff know the records, so a turn that shows one would tell them who asked.
            let shows_record = entries.iter().any(|entry| match &entry.event {
                Event::Said { text, .. } => text.contains("TICKET-") || text.contains("BOOKING-"),
                event => matches!(
                    event,
                    Event::Proposed { .. } | Event::Wrote { .. } | Event::NotRun { .. }
                ),
            });
            let messages: Vec<_> = entries.into_iter().filter_map(Entry::into_message).collect();
            let [question, reply] = [Speaker::User, Speaker::Assistant].map(|speaker| {
                let theirs = messages.iter().filter(|message| message.speaker == speaker);
                theirs.map(|message| message.text.as_str()).collect::<Vec<_>>().join("\n\n")
            });
            let texts = if shows_record { ["[…]"; 2] } else { [&*question, &reply] };
            let agent = messages.into_iter().rev().find_map(|message| message.agent);
            let agent = agent.unwrap_or_else(AgentName::primary);
            about.file(&mut tx, rated.profile(), &agent, texts, comment.as_deref());
        }
        rated.tallies().rate(&mut tx, turn, rating);
        let key = keys::ratings_of(&caller.user).key(&keys::by_time(started_at, turn.as_str()));
        match rating {
            Some(rating) => {
                let rated =
                    RatedTurn { conversation: conversation.clone(), turn: turn.clone(), rating };
                tx.overwrite(key, &rated).expires_at = self.services.expiry();
            }
            None => tx.delete(key),
        }
        Ok(tx.commit().await?)
    }

    pub async fn reviews(
        &self,
        caller: &Caller,
        kind: ReviewKind,
        paging: Paging,
    ) -> Result<Page<Review>> {
        require_staff(caller)?;
        Review::page(&self.services, kind, &paging).await
    }
}
