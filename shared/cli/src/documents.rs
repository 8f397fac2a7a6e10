//! Reads the documents folder, and tells its owner what is amiss.

use anyhow::Result;
use frontdesk_core::config::is_in_folder;
use frontdesk_knowledge::{Folder, Index};

use crate::console::note;
use crate::settings::Settings;

pub(crate) struct Documents {
    /// Without one, the sample company's pages are used.
    folder: Option<Folder>,
    restricted: Vec<String>,
}

impl Documents {
    pub(crate) fn new(settings: &Settings) -> Self {
        let restricted = settings.config.documents.restricted.iter().map(|it| it.folder.clone());
        Self { folder: settings.docs.as_deref().map(Folder::new), restricted: restricted.collect() }
    }

    /// A file that cannot be read is named, and the rest are indexed.
    pub(crate) fn index(&mut self) -> Result<Index> {
        let documents = match &mut self.folder {
            None => frontdesk_knowledge::sample(),
            Some(folder) => {
                let reading = folder.read()?;
                for skipped in &reading.skipped {
                    note(format_args!("warning: skipped {skipped}"));
                }
                if reading.documents.is_empty() {
                    let path = folder.path().display();
                    note(format_args!("warning: {path} holds no document that can be read"));
                }
                reading.documents
            }
        };
        // A misspelt name would leave the real folder open to everyone.
        for folder in &self.restricted {
            if !documents.iter().any(|document| is_in_folder(document.source(), folder)) {
                note(format_args!("warning: the restricted folder \"{folder}\" holds no document"));
            }
        }
        Ok(Index::build(&documents))
    }

    pub(crate) fn index_if_changed(&mut self) -> Option<Result<Index>> {
        self.folder.as_ref()?.has_changed().then(|| self.index())
    }
}
