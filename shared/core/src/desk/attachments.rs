//! Takes files in, and gives them to whoever may read the place that they were sent to.

use std::time::Duration;

use async_trait::async_trait;
use jiff::SignedDuration;

use super::Desk;
use super::views::Download;
use crate::allowance::DAY_SECONDS;
use crate::attachment::Attachment;
use crate::caller::Caller;
use crate::error::{DeskError, Result};
use crate::ids::AttachmentId;
use crate::storage::outbox::{DeliveryError, Handler};
use crate::storage::{Transaction, keys, transact};
use crate::tickets::{Access, Ticket};
use crate::uploads::{Expiry, Upload};

/// For one user, in a UTC day.
const UPLOADS_A_DAY: u64 = 200;
const MISSING: DeskError = DeskError::NotFound("attachment");

impl Desk {
    /// Gives the new file's id, and where to put its bytes if that is not [`Self::upload`].
    pub async fn announce_file(
        &self,
        caller: &Caller,
        name: &str,
        size: usize,
    ) -> Result<(AttachmentId, Option<String>)> {
        if !(1..=Attachment::MAX_BYTES).contains(&size) {
            let cause = format!(
                "size is {size}, and a file must have 1 byte to 10 MB ({} bytes)",
                Attachment::MAX_BYTES
            );
            return Err(DeskError::Invalid(cause));
        }
        let id = transact(&self.services, || async {
            let (mut tx, second) = (Transaction::new(&self.services), self.now().as_second());
            let counter = keys::counter(&caller.user, "uploads", second / DAY_SECONDS);
            tx.fetch([counter.clone()]).await?;
            if tx.version(&counter) >= UPLOADS_A_DAY {
                let reason = format!("the limit of {UPLOADS_A_DAY} files a day is reached");
                let retry_after =
                    Duration::from_secs((DAY_SECONDS - second % DAY_SECONDS).unsigned_abs());
                return Err(DeskError::TooMany { reason, retry_after });
            }
            tx.add(counter, 1, Some(UPLOADS_A_DAY), self.now() + SignedDuration::from_hours(48));
            let id = Upload::announce(&mut tx, &caller.user, name, size);
            tx.commit().await?;
            Ok(id)
        })
        .await?;
        let url = self.services.files.upload_url(&id, size).await?;
        Ok((id, url))
    }

    pub async fn upload(&self, caller: &Caller, id: &AttachmentId, bytes: Vec<u8>) -> Result<()> {
        let upload = Upload::load(&mut Transaction::new(&self.services), id).await?;
        let upload = upload.filter(|upload| upload.owner == caller.user).ok_or(MISSING)?;
        let (size, announced) = (bytes.len(), upload.attachment.size);
        if upload.is_sent() {
            return Err(DeskError::Conflict(
                "the file has been sent, and no longer changes".into(),
            ));
        } else if size != announced {
            return Err(DeskError::Invalid(format!(
                "the body has {size} bytes, and {announced} were announced"
            )));
        }
        Ok(self.services.files.put(id, bytes).await?)
    }

    pub async fn download(
        &self,
        caller: &Caller,
        id: &AttachmentId,
    ) -> Result<(Attachment, Download)> {
        let mut tx = Transaction::new(&self.services);
        let upload = Upload::load(&mut tx, id).await?.ok_or(MISSING)?;
        let mut may_have = upload.conversation.is_some() && caller.owns(&upload.owner);
        for place in &upload.tickets {
            let found = Ticket::load_for(&mut tx, caller, &place.ticket).await?;
            if let Some((ticket, _)) =
                found.filter(|(_, access)| *access == Access::Team || !place.private)
            {
                self.audit_reads(caller, "read_attachment", [ticket.as_read()]).await?;
                may_have = true;
            }
        }
        let (files, file) =
            (&self.services.files, may_have.then_some(upload.attachment).ok_or(MISSING)?);
        let download = match files.download_url(&file).await? {
            Some(url) => Download::At(url),
            None => Download::Bytes(files.get(id).await?.ok_or(MISSING)?),
        };
        Ok((file, download))
    }
}

#[async_trait]
impl Handler<Expiry> for Desk {
    async fn handle(&self, expiry: &Expiry) -> Result<(), DeliveryError> {
        Ok(expiry.carry_out(&self.services).await?)
    }
}
