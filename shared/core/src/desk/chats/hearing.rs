//! Acts on what someone did in a chat: as a turn, a comment on a ticket, a decision or a command.
//!
//! Each commit here also settles the effect, so a retry does nothing twice.

use jiff::SignedDuration;

use super::Chats;
use crate::attachment::Attachment;
use crate::caller::Caller;
use crate::chat_users::{ChatUser, OpenNotice, ShownCard};
use crate::contact::{Profile, ReplyAddress};
use crate::conversation::{Decision, MAX_MESSAGE_CHARS};
use crate::desk::views::Chat;
use crate::desk::{Desk, links};
use crate::error::{DeskError, Result};
use crate::ids::{AttachmentId, ConversationId, TicketId, digest};
use crate::language::{
    Command, Phrases, answers_notice, command, confirms_help, detect, switches_language,
};
use crate::ports::channel::{Act, OfferedFile, Part, Sender};
use crate::posts::{ChatEffect, Heard, Post, Press, Purpose};
use crate::reviews::Rating;
use crate::step::Step;
use crate::storage::outbox::DeliveryError;
use crate::storage::{Transaction, keys, transact};
use crate::tickets::Ticket;

/// A chat has no "new conversation" button, so a pause this long starts one.
const LONGEST_PAUSE: SignedDuration = SignedDuration::from_hours(8);
/// People answer in several short messages, and send the screenshot last.
const ANSWER_GOES_ON_FOR: SignedDuration = SignedDuration::from_mins(5);

struct Hearing<'a> {
    desk: &'a Desk,
    effect: &'a ChatEffect,
    heard: &'a Heard,
    caller: Caller,
    profile: Profile,
    /// As stored, but for the language of this message.
    user: ChatUser,
    reply_to: ReplyAddress,
    files: Vec<AttachmentId>,
    /// What they are told, whatever else happens.
    warnings: Vec<Part>,
}

impl Chats {
    pub(super) async fn hear(
        &self,
        effect: &ChatEffect,
        heard: &Heard,
    ) -> Result<(), DeliveryError> {
        let (desk, arrival) = (&self.desk, &heard.arrival);
        let (text, offered) = match &arrival.act {
            Act::Wrote { text, files } => (text.as_str(), &files[..]),
            Act::Pressed(_) => ("", &[][..]),
        };
        let mut tx = Transaction::new(&desk.services);
        let known = ChatUser::load(&mut tx, &effect.owner).await?;
        let before = known.as_ref().map_or(desk.config().company.language, |it| it.language);
        let language =
            if known.is_some() { switches_language(text) } else { detect(text) }.unwrap_or(before);
        let is_press = matches!(arrival.act, Act::Pressed(_));
        let (profile, home, reply_to) = match self.channel.identify(arrival).await? {
            Sender::Colleague { profile, home, reply_to } => (profile, home, reply_to),
            Sender::Outsider if arrival.is_private && !is_press => {
                return self
                    .say(effect, &arrival.at, Phrases::of(language).outsider.text(), None)
                    .await;
            }
            Sender::Outsider | Sender::Nobody => return Ok(()),
        };
        let user = ChatUser {
            language,
            home: home.clone(),
            ..known.unwrap_or(ChatUser::new(home, language))
        };
        let caller = user.caller(&mut tx, &effect.owner, &profile).await?;
        let (files, warnings) = (Vec::new(), Vec::new());
        let mut hearing =
            Hearing { desk, effect, heard, caller, profile, user, reply_to, files, warnings };
        self.take_files(&mut hearing, offered).await?;
        let outcome = transact(&desk.services, || async {
            match &arrival.act {
                Act::Wrote { .. } => hearing.message(text).await,
                Act::Pressed(value) => hearing.press(value).await,
            }
        });
        let phrases = hearing.phrases();
        let refusal = match outcome.await {
            Ok(()) => return Ok(()),
            Err(error @ DeskError::Store(_)) => return Err(error.into()),
            // It is someone else's button.
            Err(DeskError::NotFound(_)) if is_press => return Ok(()),
            Err(DeskError::Conflict(_)) if is_press => phrases.no_longer_pending.text().into(),
            Err(DeskError::TooMany { retry_after, .. }) => {
                phrases.too_many.fill(&[("minutes", &retry_after.as_secs().div_ceil(60).max(1))])
            }
            Err(_) => phrases.failed.text().into(),
        };
        Ok(transact(&desk.services, || hearing.tell(&refusal)).await?)
    }

    async fn take_files(
        &self,
        hearing: &mut Hearing<'_>,
        offered: &[OfferedFile],
    ) -> Result<(), DeliveryError> {
        let mut refused = Vec::new();
        for (place, file) in offered.iter().enumerate() {
            let bytes = match place < Attachment::MAX_TOGETHER {
                true => self.channel.fetch(&hearing.heard.arrival.at, file).await?,
                false => None,
            };
            let bytes = bytes.unwrap_or_default();
            match self.desk.announce_file(&hearing.caller, &file.name, bytes.len()).await {
                Ok((id, _)) => {
                    self.desk.upload(&hearing.caller, &id, bytes).await?;
                    hearing.files.push(id);
                }
                Err(error @ DeskError::Store(_)) => return Err(error.into()),
                Err(_) => refused.push(file.name.as_str()),
            }
        }
        let told = hearing.phrases().files_refused.fill(&[("names", &refused.join(", "))]);
        hearing.warnings.extend((!refused.is_empty()).then_some(Part::Text(told)));
        Ok(())
    }
}

impl Hearing<'_> {
    fn phrases(&self) -> &'static Phrases {
        Phrases::of(self.user.language)
    }

    fn transaction(&self) -> Transaction {
        Transaction::traced(&self.desk.services)
    }

    async fn message(&self, text: &str) -> Result<()> {
        if self.heard.too_long {
            return self
                .tell(&self.phrases().too_long.fill(&[("limit", &MAX_MESSAGE_CHARS)]))
                .await;
        }
        if let Some(command) = command(text).filter(|_| self.files.is_empty()) {
            return self.obey(command).await;
        }
        if text.is_empty() && self.files.is_empty() {
            // A bare mention is a greeting.
            let greets = self.warnings.is_empty();
            return self.tell(if greets { self.phrases().greeting.text() } else { "" }).await;
        }
        if let Some((ticket, is_guess)) = self.ticket_meant(text).await? {
            return self.comment(&ticket, text, is_guess).await;
        }
        let conversation = self.current_conversation().await?;
        // Given again only when it is news, or it would undo what they have told the assistant.
        let is_news = conversation.is_none() || self.profile != self.user.profile;
        let context = if is_news { self.profile.clone() } else { Profile::default() };
        let (message, attachments) = (Some(text.to_owned()), self.files.clone());
        self.turn(Chat { conversation, message, attachments, context, ..Chat::default() }, None)
            .await
    }

    async fn press(&self, value: &str) -> Result<()> {
        match serde_json::from_str(value).or(Err(DeskError::NotFound("button")))? {
            Press::Decide { conversation, actions, approve } => {
                let message =
                    self.heard.arrival.about.clone().ok_or(DeskError::NotFound("card"))?;
                if self.user.card.as_ref().is_some_and(|it| it.is_pressed && it.message == message)
                {
                    return Ok(());
                }
                let card = ShownCard { at: self.reply_to.clone(), message, is_pressed: true };
                let decisions = actions.into_iter().map(|action| Decision { action, approve });
                let (conversation, decisions) = (Some(conversation), Some(decisions.collect()));
                self.turn(Chat { conversation, decisions, ..Chat::default() }, Some(card)).await
            }
            Press::Rate { conversation, turn, up } => {
                let rating = Some(if up { Rating::Up } else { Rating::Down });
                self.desk.rate(&self.caller, &conversation, &turn, rating, None).await?;
                self.tell(self.phrases().rated.text()).await
            }
        }
    }

    async fn turn(&self, chat: Chat, pressed: Option<ShownCard>) -> Result<()> {
        let trace_id = self.desk.services.new_trace_id();
        let mut taken = self.desk.take(&self.caller, &self.caller.user, &chat, &trace_id).await?;
        (taken.input.reply_to, taken.input.had_secret) =
            (Some(self.reply_to.clone()), self.heard.had_secret);
        let (id, tx) = (taken.step.conversation.id().clone(), &mut taken.step.tx);
        let Some(mut user) = self.begin(tx).await? else { return Ok(()) };
        (user.conversation, user.notice, user.profile) = (Some(id), None, self.profile.clone());
        user.card = pressed.or(user.card);
        self.end(tx, &user, Vec::new());
        taken.commit().await
    }

    async fn comment(&self, id: &TicketId, text: &str, is_guess: bool) -> Result<()> {
        let (mut tx, phrases) = (self.transaction(), self.phrases());
        let Some(user) = self.begin(&mut tx).await? else { return Ok(()) };
        let ticket = self.desk.stage_comment(&mut tx, &self.caller, id, text, &self.files).await?;
        let receipt =
            if ticket.id == *id { &phrases.ticket_commented } else { &phrases.ticket_followed_up };
        let mut told = vec![receipt.fill(&[("ticket", &ticket.summary(phrases)), ("id", id)])];
        told.extend(self.heard.had_secret.then(|| phrases.secret_removed.text().into()));
        told.extend(is_guess.then(|| phrases.if_meant_for_me.text().into()));
        let (until, answer) =
            (tx.now() + ANSWER_GOES_ON_FOR, (!text.is_empty()).then(|| digest(text.as_bytes())));
        let notice = Some(OpenNotice { ticket: ticket.id.clone(), until, answer });
        self.end(&mut tx, &ChatUser { notice, ..user }, vec![Part::Text(told.join("\n\n"))]);
        Ok(tx.commit().await?)
    }

    async fn obey(&self, command: Command) -> Result<()> {
        let (mut tx, phrases, id) = (self.transaction(), self.phrases(), &self.effect.owner);
        let Some(mut user) = self.begin(&mut tx).await? else { return Ok(()) };
        let (told, link) = match command {
            Command::Link => {
                user.profile = self.profile.clone();
                (&phrases.link_offer, Some(links::offer(&mut tx, id)))
            }
            Command::Unlink => {
                user.leave_account(&mut tx, id).await?;
                // It may hold what only the account could read.
                user.conversation = None;
                (&phrases.unlinked, None)
            }
            Command::NewChat => {
                (user.conversation, user.notice) = (None, None);
                (&phrases.new_chat, None)
            }
        };
        let link =
            link.map(|place| Part::Link { label: phrases.link_account.text().into(), place });
        self.end(
            &mut tx,
            &user,
            std::iter::once(Part::Text(told.text().into())).chain(link).collect(),
        );
        Ok(tx.commit().await?)
    }

    async fn tell(&self, text: &str) -> Result<()> {
        let mut tx = self.transaction();
        let Some(user) = self.begin(&mut tx).await? else { return Ok(()) };
        self.end(
            &mut tx,
            &user,
            Vec::from_iter((!text.is_empty()).then(|| Part::Text(text.into()))),
        );
        Ok(tx.commit().await?)
    }

    /// The user as `tx` finds them. `None` if this has been heard already, or erased.
    async fn begin(&self, tx: &mut Transaction) -> Result<Option<ChatUser>> {
        let is_owed = tx.settle(self.effect).await?;
        let stored = ChatUser::load(tx, &self.effect.owner).await?;
        let (home, language) = (self.user.home.clone(), self.user.language);
        let user = stored.unwrap_or(ChatUser::new(home.clone(), language));
        Ok(is_owed.then_some(ChatUser { home, language, ..user }))
    }

    fn end(&self, tx: &mut Transaction, user: &ChatUser, told: Vec<Part>) {
        user.save(tx, &self.effect.owner);
        let parts = [self.warnings.clone(), told].concat();
        Post::new(Some(&self.reply_to), Purpose::Aside, parts).owe(tx, &self.effect.owner);
    }

    /// The ticket whose notice the message answers, and whether only its words suggest that.
    async fn ticket_meant(&self, text: &str) -> Result<Option<(TicketId, bool)>> {
        let mut tx = self.transaction();
        let replied_to = match &self.heard.arrival.about {
            Some(message) => {
                tx.read::<TicketId>(&keys::notice(&self.effect.owner, message)).await?
            }
            None => None,
        };
        let is_repeat = |it: &OpenNotice| it.answer == Some(digest(text.as_bytes()));
        let waits =
            |it: &OpenNotice| self.user.card.is_none() && tx.now() < it.until && !is_repeat(it);
        // A report or an emergency gets its own card and its numbers from the assistant.
        let is_grave = || self.desk.services.classifier.concern(text).needs_person();
        let latest = self.user.notice.clone().filter(waits);
        let latest = latest.filter(|_| self.heard.arrival.is_private && !is_grave());
        let is_guess = replied_to.is_none();
        let Some(id) = replied_to.or(latest.map(|it| it.ticket)) else { return Ok(None) };
        let Some((ticket, _)) = Ticket::load_for(&mut tx, &self.caller, &id).await? else {
            return Ok(None);
        };
        let is_open = ticket.status.is_open();
        // Thanks for a finished ticket must not open its follow-up.
        let is_meant =
            if is_guess { answers_notice(text, is_open) } else { is_open || !confirms_help(text) };
        Ok(is_meant.then_some((id, is_guess)))
    }

    async fn current_conversation(&self) -> Result<Option<ConversationId>> {
        let Some(id) = &self.user.conversation else { return Ok(None) };
        let Some(step) = Step::open(self.transaction(), &self.effect.owner, id).await? else {
            return Ok(None);
        };
        let it = step.conversation.summary(&step.tx)?;
        let goes_on = it.with_human.is_some()
            || !it.pending.is_empty()
            || step.now() < it.updated_at + LONGEST_PAUSE;
        Ok(goes_on.then_some(it.id))
    }
}
