//! The record of a file: whose it is, and where it was sent. Those places say who may have it, and
//! it lasts as long as one of them does.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::attachment::Attachment;
use crate::error::DeskError;
use crate::ids::{AttachmentId, ConversationId, TicketId, UserId};
use crate::ports::{Item, Key};
use crate::services::Services;
use crate::storage::outbox::Effect;
use crate::storage::{Exported, KeyRange, PersonalData, Result, Transaction, decode, delete, keys};

/// How long a file waits to be sent with something.
const UNUSED_FOR: SignedDuration = SignedDuration::from_hours(24);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Upload {
    /// Until it is sent, only the id, the name and the size are known.
    pub(crate) attachment: Attachment,
    pub(crate) owner: UserId,
    at: Timestamp,
    pub(crate) conversation: Option<ConversationId>,
    pub(crate) tickets: Vec<OnTicket>,
    /// When it is deleted, unless it is on a ticket by then.
    expires_at: Option<Timestamp>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct OnTicket {
    pub(crate) ticket: TicketId,
    /// It came with a note.
    pub(crate) private: bool,
}

/// Deletes a file if its time is up.
#[derive(Serialize, Deserialize)]
pub(crate) struct Expiry {
    owner: UserId,
    id: AttachmentId,
    due: Timestamp,
}

impl Effect for Expiry {
    const KIND: &'static str = "expiry";

    fn key(&self) -> (&UserId, String, u64) {
        (&self.owner, self.id.to_string(), self.due.as_second().unsigned_abs())
    }
}

impl Upload {
    fn new(attachment: Attachment, owner: &UserId, at: Timestamp) -> Self {
        let owner = owner.clone();
        Self { attachment, owner, at, conversation: None, tickets: Vec::new(), expires_at: None }
    }

    pub(crate) async fn load(tx: &mut Transaction, id: &AttachmentId) -> Result<Option<Self>> {
        tx.read(&keys::upload(id)).await
    }

    /// Makes room for bytes that are still to come.
    pub(crate) fn announce(
        tx: &mut Transaction,
        owner: &UserId,
        name: &str,
        size: usize,
    ) -> AttachmentId {
        let id = AttachmentId::mint(&*tx.services.entropy);
        let attachment = Attachment { size, ..Attachment::of(id.clone(), name, &[]) };
        let upload = Self::new(attachment, owner, tx.now());
        tx.overwrite(upload.listing(), &id);
        upload.save_until(tx, Some(tx.now() + UNUSED_FOR));
        id
    }

    /// Keeps a file that came by mail. `tx` must go on to put it on a ticket.
    pub(crate) async fn receive(
        tx: &mut Transaction,
        sender: &UserId,
        attachment: &Attachment,
        bytes: &[u8],
    ) -> Result<()> {
        tx.services.files.put(&attachment.id, bytes.to_vec()).await?;
        tx.fetch([keys::upload(&attachment.id)]).await?;
        tx.put(keys::upload(&attachment.id), &Self::new(attachment.clone(), sender, tx.now()));
        Ok(())
    }

    pub(crate) fn is_sent(&self) -> bool {
        self.conversation.is_some() || !self.tickets.is_empty()
    }

    /// The sender's own unsent files, as their bytes show them to be. They go to the `conversation`,
    /// or else `tx` must go on to put them on a ticket.
    pub(crate) async fn send(
        tx: &mut Transaction,
        sender: &UserId,
        ids: &[AttachmentId],
        conversation: Option<&ConversationId>,
    ) -> Result<Vec<Attachment>, DeskError> {
        if ids.len() > Attachment::MAX_TOGETHER {
            let cause = format!("at most {} attachments can go together", Attachment::MAX_TOGETHER);
            return Err(DeskError::Invalid(cause));
        }
        tx.fetch(ids.iter().map(keys::upload)).await?;
        let mut sent: Vec<Attachment> = Vec::new();
        for (_, id) in ids.iter().enumerate().filter(|(n, id)| !ids[..*n].contains(id)) {
            let refusal = |cause| DeskError::Invalid(format!("attachment {id} {cause}"));
            let upload =
                Self::load(tx, id).await?.filter(|it| it.owner == *sender && !it.is_sent());
            let mut upload =
                upload.ok_or_else(|| refusal("is unknown, expired or already sent"))?;
            let bytes = tx.services.files.get(id).await?;
            let bytes = bytes.filter(|bytes| bytes.len() == upload.attachment.size);
            let bytes = bytes.ok_or_else(|| refusal("has not been uploaded whole"))?;
            upload.attachment = Attachment::of(id.clone(), &upload.attachment.name, &bytes);
            upload.conversation = conversation.cloned();
            sent.push(upload.attachment.clone());
            upload.save_until(tx, tx.services.expiry().filter(|_| conversation.is_some()));
        }
        Ok(sent)
    }

    /// From here on it is exported and erased with the ticket. One that is gone is passed over.
    pub(crate) async fn put_on(
        tx: &mut Transaction,
        id: &AttachmentId,
        on: OnTicket,
    ) -> Result<()> {
        if let Some(mut upload) = Self::load(tx, id).await?.filter(|it| !it.tickets.contains(&on)) {
            upload.tickets.push(on);
            tx.delete(upload.listing());
            tx.put(keys::upload(id), &upload);
        }
        Ok(())
    }

    /// An expiry that this replaces stays in the schedule, and then finds nothing to do.
    fn save_until(mut self, tx: &mut Transaction, expires_at: Option<Timestamp>) {
        let (owner, id) = (self.owner.clone(), self.attachment.id.clone());
        self.expires_at = expires_at;
        tx.put(keys::upload(&id), &self);
        if let Some(due) = expires_at {
            tx.owe(&Expiry { owner, id, due }, due);
        }
    }

    fn listing(&self) -> Key {
        keys::uploads_of(&self.owner).key(&keys::by_time(self.at, self.attachment.id.as_str()))
    }

    /// The bytes go first, so that after a failure the record still leads to them.
    pub(crate) async fn erase(services: &Services, id: &AttachmentId) -> Result<()> {
        let upload = Self::load(&mut Transaction::new(services), id).await?;
        services.files.delete(id).await?;
        delete(services, upload.iter().flat_map(|it| [keys::upload(id), it.listing()]).collect())
            .await
    }

    /// Those of a conversation that are on no ticket.
    pub(crate) async fn erase_in(
        services: &Services,
        user: &UserId,
        id: &ConversationId,
    ) -> Result<()> {
        let listed = keys::uploads_of(user).items(services).await?;
        let (mut tx, listed) = (Transaction::new(services), listed.iter().map(decode));
        let listed: Vec<AttachmentId> = listed.collect::<Result<_>>()?;
        tx.fetch(Vec::from_iter(listed.iter().map(keys::upload))).await?;
        for file in &listed {
            if Self::load(&mut tx, file)
                .await?
                .is_some_and(|it| it.conversation.as_ref() == Some(id))
            {
                Self::erase(services, file).await?;
            }
        }
        Ok(())
    }
}

impl Expiry {
    pub(crate) async fn carry_out(&self, services: &Services) -> Result<()> {
        let upload = Upload::load(&mut Transaction::new(services), &self.id).await?;
        // Without a record, bytes may still have arrived by an upload link.
        match upload.is_none_or(|it| it.tickets.is_empty() && it.expires_at == Some(self.due)) {
            true => Upload::erase(services, &self.id).await,
            false => Ok(()),
        }
    }
}

impl PersonalData for Attachment {
    fn list(user: &UserId) -> KeyRange {
        keys::uploads_of(user)
    }

    async fn export(
        services: &Services,
        _: &UserId,
        listed: &Item,
        _: u64,
    ) -> Result<Exported<Self>> {
        let upload = Upload::load(&mut Transaction::new(services), &decode(listed)?).await?;
        let records = Vec::from_iter(upload.filter(Upload::is_sent).map(|it| it.attachment));
        Ok(Exported { records, bytes: 500, rest: None })
    }

    async fn erase(services: &Services, _: &UserId, listed: &Item) -> Result<(), DeskError> {
        Ok(Upload::erase(services, &decode(listed)?).await?)
    }
}
