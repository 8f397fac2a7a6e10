//! The mail that the local program wrote, as a mail client would read it.

use std::fs;
use std::path::{Path, PathBuf};

use mail_parser::MessageParser;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mail {
    pub to: String,
    pub subject: String,
    pub text: String,
}

impl Mail {
    /// In the order of the files' names, which start with their time.
    pub(crate) fn read_folder(folder: &Path) -> Vec<Self> {
        let entries = fs::read_dir(folder).into_iter().flatten();
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
        files.retain(|file| file.extension().is_some_and(|extension| extension == "eml"));
        files.sort();
        files.iter().map(|file| Self::parse(&fs::read(file).unwrap())).collect()
    }

    fn parse(raw: &[u8]) -> Self {
        let message = MessageParser::new().parse(raw).unwrap();
        Self {
            to: message.to().and_then(|to| to.first()?.address()).unwrap().to_owned(),
            subject: message.subject().unwrap().to_owned(),
            text: message.body_text(0).unwrap().into_owned(),
        }
    }
}
