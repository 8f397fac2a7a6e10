//! Reads conversations and their messages.

use super::Desk;
use crate::caller::Caller;
use crate::conversation::ConversationSummary;
use crate::error::{DeskError, Result};
use crate::ids::{ConversationId, UserId};
use crate::step::Step;
use crate::storage::{Page, Paging, Transaction, decode, keys};
use crate::transcript::{ChatMessage, Entry};

impl Desk {
    pub async fn conversations(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<ConversationSummary>> {
        let (services, user) = (&self.services, &caller.user);
        let page = keys::conversations_of(user).page(services, &paging).await?;
        let items = ConversationSummary::of_listed(services, user, &page.items).await?;
        Ok(Page { items, next: page.next })
    }

    pub async fn conversation(
        &self,
        caller: &Caller,
        id: &ConversationId,
    ) -> Result<ConversationSummary> {
        let step = self.settle_overdue(self.visible(caller, id).await?).await?;
        let mut view = step.conversation.summary(&step.tx)?;
        if view.owner != caller.user {
            // What the user has asked of the agents since is not for staff to see.
            view.pending.clear();
            view.stack.truncate(1);
        }
        Ok(view)
    }

    pub async fn messages(
        &self,
        caller: &Caller,
        id: &ConversationId,
        paging: Paging,
    ) -> Result<Page<ChatMessage>> {
        let (cursor, limit) = paging.checked()?;
        let Step { conversation, .. } = self.visible(caller, id).await?;
        let handover_end = conversation.handover().and_then(|handover| handover.ended_at);
        let end = handover_end
            .filter(|_| *conversation.owner() != caller.user)
            .unwrap_or(conversation.next_position());
        let range = conversation.keys().entries();
        let mut page = Page { items: Vec::new(), next: None };
        let mut cursor = cursor.map(str::to_owned);
        // Only some entries are messages, so a page may take several reads.
        let batch = 3 * limit + 2;
        loop {
            let mut items = range.newest(&self.services, cursor.as_deref(), batch + 1).await?;
            cursor = items.get(batch).map(|item| range.cursor(item));
            items.truncate(batch);
            for item in &items {
                let message = decode::<Entry>(item)?.into_message();
                let Some(message) = message.filter(|it| it.position < end) else { continue };
                if page.items.len() == limit {
                    page.next = Some(range.cursor(item));
                    return Ok(page);
                }
                page.items.push(message);
            }
            if cursor.is_none() {
                return Ok(page);
            }
        }
    }

    /// The caller's own conversation or, for staff, one that was handed over.
    pub(super) async fn visible(&self, caller: &Caller, id: &ConversationId) -> Result<Step> {
        let mut step = Step::open(Transaction::new(&self.services), &caller.user, id).await?;
        if step.is_none() && caller.is_staff() {
            let mut tx = Transaction::new(&self.services);
            if let Some(owner) = tx.read::<UserId>(&keys::handover(id)).await? {
                step = Step::open(tx, &owner, id).await?;
            }
        }
        step.ok_or(DeskError::NotFound("conversation"))
    }
}
