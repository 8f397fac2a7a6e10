//! Exporting a conversation, and erasing it.

use std::time::Duration;

use super::state::Head;
use super::{Conversation, ConversationSummary, Listing};
use crate::error::DeskError;
use crate::ids::{ConversationId, UserId};
use crate::ports::Item;
use crate::services::Services;
use crate::storage::keys::ConversationKeys;
use crate::storage::{
    Exported, KeyRange, PersonalData, Result, Transaction, clear, decode, keys, transact,
};
use crate::tallies::Tallies;
use crate::transcript::{ChatMessage, Entry};

/// A longer conversation is exported in several pieces.
const PIECE_BYTES: usize = 700_000;
const ENTRIES_AT_ONCE: usize = 100;
const LONGEST_COMMIT: Duration = Duration::from_secs(15);
const TIME_TO_COME_INTO_VIEW: Duration = Duration::from_millis(500);

#[derive(Debug, Clone, PartialEq)]
pub struct WholeConversation {
    pub summary: ConversationSummary,
    /// Oldest first.
    pub messages: Vec<ChatMessage>,
}

impl Conversation {
    /// All but its listing. The head goes first: without it, a running step can commit nothing more.
    pub(crate) async fn erase(
        services: &Services,
        user: &UserId,
        id: &ConversationId,
    ) -> Result<(), DeskError> {
        let own = ConversationKeys::new(user, id);
        transact(services, || async {
            let mut tx = Transaction::new(services);
            tx.fetch([own.head(), own.inbox()]).await?;
            // The rest of their last commit may not be in view yet, and would be left behind.
            let is_fresh = tx.known::<Head>(&own.head())?.is_some_and(|head| {
                head.running.is_some() || tx.now() < head.updated_at + LONGEST_COMMIT
            });
            if is_fresh && !services.store.shows_commits_whole() {
                services.clock.sleep(TIME_TO_COME_INTO_VIEW).await;
            }
            [own.head(), own.inbox(), keys::handover(id)]
                .into_iter()
                .for_each(|key| tx.delete(key));
            Ok(tx.commit().await?)
        })
        .await?;
        Ok(clear(services, &own.everything()).await?)
    }
}

impl PersonalData for WholeConversation {
    fn list(user: &UserId) -> KeyRange {
        keys::conversations_of(user)
    }

    async fn export(
        services: &Services,
        user: &UserId,
        listed: &Item,
        mut offset: u64,
    ) -> Result<Exported<Self>> {
        let found = ConversationSummary::of_listed(services, user, &[decode(listed)?]).await?.pop();
        let Some(summary) = found else { return Ok(Exported::whole(listed, None)) };
        let (own, mut messages) = (ConversationKeys::new(user, &summary.id), Vec::new());
        let (mut bytes, mut rest) =
            (serde_json::json!(summary.pending).to_string().len() + 500, None);
        'reading: loop {
            let query = own.query(offset, own.entries().key("~"), ENTRIES_AT_ONCE);
            let items = services.store.query(&query).await?;
            for item in &items {
                let entry: Entry = decode(item)?;
                if bytes >= PIECE_BYTES {
                    rest = Some(entry.position);
                    break 'reading;
                }
                offset = entry.position + 1;
                messages.extend(entry.into_message().inspect(|_| bytes += item.body.len()));
            }
            if items.len() < ENTRIES_AT_ONCE {
                break;
            }
        }
        Ok(Exported { records: vec![Self { summary, messages }], bytes, rest })
    }

    async fn erase(services: &Services, user: &UserId, listed: &Item) -> Result<(), DeskError> {
        let Listing { id } = decode(listed)?;
        Conversation::erase(services, user, &id).await?;
        if let Some(began) = keys::time_of(&Self::list(user).cursor(listed)) {
            Tallies::of(&id, began).erase(services).await?;
        }
        Ok(())
    }
}
