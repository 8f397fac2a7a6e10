//! Reads conversations and their messages.

use jiff::Timestamp;

use super::Desk;
use crate::conversation::{Dialog, Entry, Event, Head, Inbox, Listing};
use crate::ids::{ConversationId, UserId};
use crate::ports::StoreError;
use crate::storage::keys::{self, ConversationKeys};
use crate::storage::{Ledger, decode};
use crate::views::{Caller, ChatMessage, Conversation, DeskError, Page, Paging, Speaker};

impl Desk {
    pub async fn conversations(
        &self,
        caller: &Caller,
        paging: Paging,
    ) -> Result<Page<Conversation>, DeskError> {
        let page: Page<Listing> =
            keys::conversations_of(&caller.user).page(self.store(), &paging).await?;
        let mut ledger = Ledger::new(self);
        let wanted =
            page.items.iter().map(|listing| ConversationKeys::new(&caller.user, &listing.id));
        ledger
            .fetch(wanted.flat_map(|keys| [keys.head(), keys.inbox()]).collect::<Vec<_>>())
            .await?;
        let mut items = Vec::new();
        for listing in &page.items {
            let keys = ConversationKeys::new(&caller.user, &listing.id);
            if let Some(head) = ledger.head(&keys)? {
                items.push(head.into_view(ledger.read(&keys.inbox()).await?, self.now()));
            }
        }
        Ok(Page { items, next: page.next })
    }

    pub async fn conversation(
        &self,
        caller: &Caller,
        id: &ConversationId,
    ) -> Result<Conversation, DeskError> {
        let mut dialog = self.visible(caller, id).await?;
        if dialog.is_overdue() {
            dialog = self.settle_overdue(dialog).await?;
        }
        let mut view = dialog.view().await?;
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
    ) -> Result<Page<ChatMessage>, DeskError> {
        let (cursor, limit) = paging.checked()?;
        let dialog = self.visible(caller, id).await?;
        let handover_end = dialog.head.handover.as_ref().and_then(|handover| handover.ended_at);
        let end = handover_end
            .filter(|_| dialog.head.owner != caller.user)
            .unwrap_or(dialog.head.next_position);
        let shelf = dialog.keys.entries();
        let mut page = Page { items: Vec::new(), next: None };
        let mut cursor = cursor.map(str::to_owned);
        // Only some entries are messages, so a page may take several reads.
        let batch = 3 * limit + 2;
        loop {
            let mut items = shelf.newest(self.store(), cursor.as_deref(), batch + 1).await?;
            cursor = items.get(batch).map(|item| shelf.cursor(item));
            items.truncate(batch);
            for item in &items {
                let Some(message) =
                    decode::<Entry>(item)?.into_message().filter(|message| message.position < end)
                else {
                    continue;
                };
                if page.items.len() == limit {
                    page.next = Some(shelf.cursor(item));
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
    pub(super) async fn visible(
        &self,
        caller: &Caller,
        id: &ConversationId,
    ) -> Result<Dialog, DeskError> {
        let mut dialog = Dialog::open(Ledger::new(self), &caller.user, id).await?;
        if dialog.is_none() && caller.is_staff() {
            let mut ledger = Ledger::new(self);
            if let Some(owner) = ledger.read::<UserId>(&keys::handover(id)).await? {
                dialog = Dialog::open(ledger, &owner, id).await?;
            }
        }
        dialog.ok_or(DeskError::NotFound("conversation"))
    }
}

impl Dialog {
    pub(super) async fn view(&mut self) -> Result<Conversation, StoreError> {
        let inbox = self.ledger.read(&self.keys.inbox()).await?;
        Ok(self.head.clone().into_view(inbox, self.ledger.desk.now()))
    }
}

impl Head {
    fn into_view(self, inbox: Option<Inbox>, now: Timestamp) -> Conversation {
        let running = self.running.as_ref().map(|running| running.id.clone());
        Conversation {
            stack: self.stack(),
            with_human: self.with_human().cloned(),
            id: self.id,
            owner: self.owner,
            title: self.title,
            profile: self.profile,
            language: self.language,
            require_confirmation: self.require_confirmation,
            pending: self.pending.into_iter().filter(|action| action.expires_at > now).collect(),
            open_turns: running.into_iter().chain(inbox.unwrap_or_default().waiting).collect(),
            created_at: self.created_at,
            updated_at: self.updated_at,
        }
    }
}

impl Entry {
    /// What the user saw of this entry, if anything.
    pub(crate) fn into_message(self) -> Option<ChatMessage> {
        let (speaker, text, citations, receipt) = match self.event {
            Event::User { text } => (Speaker::User, text, Vec::new(), None),
            Event::Staff { text } => (Speaker::Staff, text, Vec::new(), None),
            Event::Said { text, citations, .. } => (Speaker::Assistant, text, citations, None),
            Event::Wrote { receipt, .. } => {
                (Speaker::Assistant, receipt.summary.clone(), Vec::new(), Some(receipt))
            }
            _ => return None,
        };
        let agent = (speaker == Speaker::Assistant).then_some(self.agent);
        Some(ChatMessage {
            position: self.position,
            turn: self.turn,
            speaker,
            agent,
            text,
            citations,
            receipt,
            at: self.at,
        })
    }
}
