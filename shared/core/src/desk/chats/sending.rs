//! Sends a post, and remembers what a later message or button may refer to.

use std::time::Duration;

use super::Chats;
use crate::chat_users::{ChatUser, OpenNotice, ShownCard};
use crate::contact::ReplyAddress;
use crate::language::Phrases;
use crate::ports::channel::{Outgoing, Part};
use crate::posts::{ChatEffect, Job, Post, Purpose};
use crate::storage::outbox::DeliveryError;
use crate::storage::{Transaction, keys, transact};

/// Chats take about one message a second in one place.
const BETWEEN_MESSAGES: Duration = Duration::from_secs(1);
const FIRST_ATTEMPT_WITHIN: Duration = Duration::from_secs(1);
/// Long enough for a weekend.
const NOTICE_WAITS_FOR: Duration = Duration::from_hours(4 * 24);

impl Chats {
    pub(super) async fn post(&self, effect: &ChatEffect, post: &Post) -> Result<(), DeliveryError> {
        let services = &self.desk.services;
        let user = ChatUser::load(&mut Transaction::new(services), &effect.owner).await?;
        // Without either, its reader has erased their data.
        let Some(mut to) = post.to.as_ref().or(user.as_ref().map(|it| &it.home)) else {
            return Ok(());
        };
        let ends_card = post.sent == 0 && matches!(post.purpose, Purpose::Reply | Purpose::Card(_));
        let mut replaces = None;
        if let Some((user, card)) =
            user.as_ref().and_then(|it| Some((it, it.card.as_ref()?))).filter(|_| ends_card)
        {
            if card.is_pressed {
                (to, replaces) = (&card.at, Some(&*card.message));
            } else {
                // They answered in words, and look for the reply below those.
                let closed = Phrases::of(user.language).card_closed.text();
                self.say(effect, &card.at, closed, Some(&card.message)).await?;
            }
        }
        let (messages, is_late) = (self.channel.render(to, &post.parts)?, self.is_late(effect));
        for (number, message) in messages.iter().enumerate().skip(post.sent) {
            if number > post.sent {
                services.clock.sleep(BETWEEN_MESSAGES).await;
            }
            let key = &format!("{}-{number}", effect.number);
            let id = self
                .channel
                .send(Outgoing { to, message, key, replaces: replaces.take(), is_late })
                .await?;
            let is_last = number + 1 == messages.len();
            let progress = Post { to: Some(to.clone()), sent: number + 1, ..post.clone() };
            let progress = ChatEffect { job: Job::Post(progress), ..effect.clone() };
            transact(services, || async {
                let mut tx = Transaction::new(services);
                remember(&mut tx, effect, &post.purpose, to, &id).await?;
                match is_last {
                    true => drop(tx.settle(effect).await?),
                    false => tx.advance(&progress).await?,
                }
                Ok(tx.commit().await?)
            })
            .await?;
        }
        Ok(())
    }

    fn is_late(&self, effect: &ChatEffect) -> bool {
        effect.number < ChatEffect::first_number(self.desk.now() - FIRST_ATTEMPT_WITHIN)
    }

    /// A line that is not worth storing.
    pub(super) async fn say(
        &self,
        effect: &ChatEffect,
        to: &ReplyAddress,
        text: &str,
        replaces: Option<&str>,
    ) -> Result<(), DeliveryError> {
        let key = &effect.number.to_string();
        for message in &self.channel.render(to, &[Part::Text(text.into())])? {
            self.channel
                .send(Outgoing { to, message, key, replaces, is_late: self.is_late(effect) })
                .await?;
        }
        Ok(())
    }
}

async fn remember(
    tx: &mut Transaction,
    ChatEffect { owner, .. }: &ChatEffect,
    purpose: &Purpose,
    to: &ReplyAddress,
    message: &str,
) -> crate::storage::Result<()> {
    let Some(before) = ChatUser::load(tx, owner).await? else { return Ok(()) };
    let mut user = before.clone();
    match purpose {
        Purpose::Reply => (user.card, user.notice) = (None, None),
        Purpose::Card(conversation) => {
            user.card =
                Some(ShownCard { at: to.clone(), message: message.into(), is_pressed: false });
            (user.conversation, user.notice) = (Some(conversation.clone()), None);
        }
        Purpose::FromStaff(conversation) => {
            (user.conversation, user.notice) = (Some(conversation.clone()), None)
        }
        Purpose::Notice(ticket) => {
            user.notice = Some(OpenNotice {
                ticket: ticket.clone(),
                until: tx.now() + NOTICE_WAITS_FOR,
                answer: None,
            });
            tx.overwrite(keys::notice(owner, message), ticket).expires_at = tx.services.expiry();
        }
        Purpose::Aside => {}
    }
    if user != before {
        user.save(tx, owner);
    }
    Ok(())
}
