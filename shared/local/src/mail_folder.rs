//! Mail as `.eml` files, which any mail program opens.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
        let folder = self.path.clone();
        tokio::task::spawn_blocking(move || write(&folder, &name, &letter.raw))
            .await
            .unwrap_or_else(|stopped| Err(io::Error::other(stopped)))
            .map_err(|error| {
                DeliveryError::Unavailable(format!("{}: {error}", self.path.display()))
            })
    }
}

/// The file appears whole or not at all, and is on disk before the notice stops being owed.
fn write(folder: &Path, name: &str, contents: &[u8]) -> io::Result<()> {
    // Deleting the folder is a natural way to empty it.
    private::create_folder(folder)?;
    // Beside the folder, so that whoever lists that sees only finished mail.
    let draft = folder.with_file_name(format!(".{name}.part"));
    let mut file = private::file().truncate(true).open(&draft)?;
    file.write_all(contents)?;
    file.sync_all()?;
    fs::rename(&draft, folder.join(name))?;
    private::sync_folder(folder)
}
