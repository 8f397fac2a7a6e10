//! Mail as `.eml` files, which any mail program opens.

use std::io;
use std::path::PathBuf;

use async_trait::async_trait;
use frontdesk_core::contact::Email;
use frontdesk_core::notices::Notice;
use frontdesk_core::outbox::{DeliveryError, Handler};

use crate::private;

/// The domain is reserved, so a reply to one of these files reaches no one.
const SENDER: &str = "helpdesk@frontdesk.invalid";

pub(crate) struct MailFolder {
    path: PathBuf,
    page: Option<String>,
}

impl MailFolder {
    pub(crate) fn new(path: PathBuf, page: Option<String>) -> Self {
        Self { path, page }
    }
}

#[async_trait]
impl Handler<Notice> for MailFolder {
    async fn handle(&self, notice: &Notice) -> Result<(), DeliveryError> {
        let sender = SENDER.parse::<Email>().map_err(|e| DeliveryError::Rejected(e.to_string()))?;
        let letter = frontdesk_mail::compose(notice, &sender, self.page.as_deref())?;
        // The name depends on the notice alone, so sending it again replaces the file.
        let time = notice.at.strftime("%Y%m%dT%H%M%SZ");
        let name = format!("{time}-{}-{}.eml", notice.name(), notice.sequence);
        let path = self.path.join(name);
        tokio::task::spawn_blocking(move || private::write_whole(&path, &letter.raw))
            .await
            .unwrap_or_else(|stopped| Err(io::Error::other(stopped)))
            .map_err(|error| {
                DeliveryError::Unavailable(format!("{}: {error}", self.path.display()))
            })
    }
}
