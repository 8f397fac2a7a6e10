//! People as a company's chat knows them, and the accounts that they have proved to be theirs.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::caller::Caller;
use crate::contact::{Profile, ReplyAddress};
use crate::ids::{ConversationId, TicketId, UserId};
use crate::language::Language;
use crate::ports::{Item, Key};
use crate::services::Services;
use crate::storage::{Exported, KeyRange, PersonalData, Result, Transaction, decode, keys};

/// Only a sign-in shows an account's groups, so someone who is taken out of one keeps it this long at most.
const GROUPS_HOLD_FOR: SignedDuration = SignedDuration::from_hours(30 * 24);
/// The claim with the address that a chat gives. It is no proof, and grants nothing.
pub(crate) const CHAT_EMAIL: &str = "chat_email";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ChatUser {
    /// Their private chat with the desk.
    pub home: ReplyAddress,
    /// As the chat last gave it.
    pub profile: Profile,
    pub(crate) language: Language,
    pub(crate) account: Option<UserId>,
    pub(crate) conversation: Option<ConversationId>,
    pub(crate) card: Option<ShownCard>,
    pub(crate) notice: Option<OpenNotice>,
}

/// A ticket that the chat's last words were about, so that the next may be too.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct OpenNotice {
    pub(crate) ticket: TicketId,
    pub(crate) until: Timestamp,
    /// The digest of the words that last went to it. Sent again, they are for the assistant.
    pub(crate) answer: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ShownCard {
    pub(crate) at: ReplyAddress,
    pub(crate) message: String,
    pub(crate) is_pressed: bool,
}

/// An account as it last signed in, with its chats as `joined`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct JoinedAccount {
    pub(crate) caller: Caller,
    pub(crate) seen_at: Timestamp,
}

impl ChatUser {
    pub(crate) fn new(home: ReplyAddress, language: Language) -> Self {
        let profile = Profile::default();
        Self {
            home,
            profile,
            language,
            account: None,
            conversation: None,
            card: None,
            notice: None,
        }
    }

    fn key(user: &UserId) -> Key {
        keys::chat_user(user).key("record")
    }

    pub(crate) async fn load(tx: &mut Transaction, user: &UserId) -> Result<Option<Self>> {
        if user.is_of_chat() { tx.read(&Self::key(user)).await } else { Ok(None) }
    }

    /// `tx` must have loaded it.
    pub(crate) fn save(&self, tx: &mut Transaction, user: &UserId) {
        tx.put(Self::key(user), self);
    }

    /// With the `profile` that the chat gives now, and no groups until they have joined an account.
    pub(crate) async fn caller(
        &self,
        tx: &mut Transaction,
        user: &UserId,
        profile: &Profile,
    ) -> Result<Caller> {
        let mut caller = Caller::new(user.clone());
        caller.claims.extend(profile.name.iter().map(|it| ("name".into(), it.to_string())));
        caller.claims.extend(profile.email.iter().map(|it| (CHAT_EMAIL.into(), it.to_string())));
        let Some(account) = &self.account else { return Ok(caller) };
        let joined: Option<JoinedAccount> = tx.read(&keys::joined(account)).await?;
        let Some(JoinedAccount { caller: theirs, seen_at }) = joined else { return Ok(caller) };
        caller.joined = theirs.accounts().filter(|it| *it != user).cloned().collect();
        if tx.now() < seen_at + GROUPS_HOLD_FOR {
            caller.groups = theirs.groups;
            caller.claims.extend(theirs.claims);
        }
        caller.claims.insert("sub".into(), account.to_string());
        Ok(caller)
    }

    pub(crate) async fn leave_account(
        &mut self,
        tx: &mut Transaction,
        user: &UserId,
    ) -> Result<()> {
        let Some(key) = self.account.take().map(|it| keys::joined(&it)) else { return Ok(()) };
        let Some(mut account) = tx.read::<JoinedAccount>(&key).await? else { return Ok(()) };
        account.caller.joined.retain(|chat| chat != user);
        if account.caller.joined.is_empty() {
            tx.delete(key);
        } else {
            tx.put(key, &account);
        }
        Ok(())
    }
}

impl PersonalData for ChatUser {
    fn list(user: &UserId) -> KeyRange {
        keys::chat_user(user)
    }

    async fn export(_: &Services, _: &UserId, listed: &Item, _: u64) -> Result<Exported<Self>> {
        Ok(Exported::whole(listed, Some(decode(listed)?)))
    }
}
