//! Joins someone in a chat to their account. The proof is a one-time link, which only they were
//! sent, opened by someone who has signed in.

use jiff::SignedDuration;

use super::Desk;
use crate::caller::Caller;
use crate::chat_users::{ChatUser, JoinedAccount};
use crate::error::{DeskError, Result};
use crate::ids::{ConversationId, UserId, token};
use crate::language::Phrases;
use crate::ports::StoreError;
use crate::ports::channel::Part;
use crate::posts::{Post, Purpose};
use crate::storage::keys::ConversationKeys;
use crate::storage::{Transaction, keys, transact};

const LINK_HOLDS_FOR: SignedDuration = SignedDuration::from_mins(15);
const NOTE_SIGN_IN_EVERY: SignedDuration = SignedDuration::from_hours(24);
/// Each adds a request to every list.
const MAX_CHATS: usize = 4;

/// Gives the link's place on the page.
pub(super) fn offer(tx: &mut Transaction, user: &UserId) -> String {
    let (token, expiry) = (token(&*tx.services.entropy), tx.now() + LINK_HOLDS_FOR);
    tx.put(keys::link(&token), user).expires_at = Some(expiry);
    format!("link/{token}")
}

impl Desk {
    /// A signed-in caller with the chats that they have joined. Those learn of their present groups.
    pub async fn with_joined(&self, caller: &Caller) -> Result<Caller> {
        let (mut tx, key) = (Transaction::new(&self.services), keys::joined(&caller.user));
        let Some(known) = tx.read::<JoinedAccount>(&key).await? else { return Ok(caller.clone()) };
        let caller = Caller { joined: known.caller.joined, ..caller.clone() };
        if known.caller.groups != caller.groups || known.seen_at + NOTE_SIGN_IN_EVERY < self.now() {
            tx.put(key, &JoinedAccount { caller: caller.clone(), seen_at: self.now() });
        }
        match tx.commit().await {
            // Another of their requests has done it.
            Ok(()) | Err(StoreError::Conflict(_)) => Ok(caller),
            Err(error) => Err(error.into()),
        }
    }

    /// The caller under the account that has this conversation, if one of theirs does.
    pub(super) async fn as_owner_of(&self, caller: &Caller, id: &ConversationId) -> Result<Caller> {
        let mut tx = Transaction::new(&self.services);
        let head = |user| ConversationKeys::new(user, id).head();
        tx.fetch(Vec::from_iter(caller.joined.iter().map(head))).await?;
        let mut caller = caller.clone();
        if let Some(at) = caller
            .joined
            .iter()
            .position(|it| tx.stored(&ConversationKeys::new(it, id).head()).is_some())
        {
            caller.claims.entry("sub".into()).or_insert(caller.user.to_string());
            std::mem::swap(&mut caller.user, &mut caller.joined[at]);
        }
        Ok(caller)
    }

    /// Who would be joined, for the caller to confirm.
    pub async fn link(&self, caller: &Caller, token: &str) -> Result<ChatUser> {
        Ok(linked(&mut Transaction::new(&self.services), caller, token).await?.1)
    }

    pub async fn confirm_link(&self, caller: &Caller, token: &str) -> Result<()> {
        transact(&self.services, || async {
            let (mut tx, key) = (Transaction::traced(&self.services), keys::joined(&caller.user));
            let (user, mut chat) = linked(&mut tx, caller, token).await?;
            chat.leave_account(&mut tx, &user).await?;
            let known = tx.read::<JoinedAccount>(&key).await?;
            let mut joined = known.map(|it| it.caller.joined).unwrap_or_default();
            if joined.len() >= MAX_CHATS {
                return Err(DeskError::Conflict(format!(
                    "an account can have {MAX_CHATS} chats; write \"unlink\" in one"
                )));
            }
            joined.push(user.clone());
            tx.put(
                key,
                &JoinedAccount { caller: Caller { joined, ..caller.clone() }, seen_at: self.now() },
            );
            chat.account = Some(caller.user.clone());
            chat.save(&mut tx, &user);
            tx.delete(keys::link(token));
            tx.audit(&caller.user, &caller.user, "link_chat", user.as_str());
            let told = Phrases::of(chat.language).linked.fill(&[("name", &caller.name())]);
            Post::new(None, Purpose::Aside, vec![Part::Text(told)]).owe(&mut tx, &user);
            Ok(tx.commit().await?)
        })
        .await
    }
}

async fn linked(tx: &mut Transaction, caller: &Caller, token: &str) -> Result<(UserId, ChatUser)> {
    let (key, missing) =
        (keys::link(token), DeskError::NotFound("link; it works once, for 15 minutes"));
    let user: UserId = tx.read(&key).await?.ok_or(missing.clone())?;
    // The store deletes what has expired late.
    let is_alive = tx.stored(&key).and_then(|item| item.expires_at) > Some(tx.now());
    let chat = ChatUser::load(tx, &user).await?.filter(|_| is_alive).ok_or(missing)?;
    // Whoever is tricked into opening a colleague's link would give that colleague their records.
    match (caller.verified_email(), &chat.profile.email) {
        (Some(own), Some(theirs)) if !own.is(theirs) => Err(DeskError::Forbidden(
            "this link is from a chat with another address than your account's",
        )),
        _ => Ok((user, chat)),
    }
}
