//! The text of a proposal: a title, then a line for each detail.

use std::fmt::Display;

use super::profile::ContactArguments;
use crate::attachment::Attachment;
use crate::language::{Phrase, Phrases};

pub(crate) struct Details(pub(crate) String);

impl Details {
    /// Further lines of a value are indented, so that none can pass for another detail.
    pub(super) fn labelled(self, label: &str, value: impl Display) -> Self {
        Self(format!("{}\n{label}: {}", self.0, value.to_string().replace('\n', "\n  ")))
    }

    pub(crate) fn line(self, label: &Phrase, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |details, value| details.labelled(label.text(), value))
    }

    pub(crate) fn files(self, phrases: &Phrases, files: &[Attachment]) -> Self {
        self.line(&phrases.label_attachments, (!files.is_empty()).then(|| Attachment::names(files)))
    }

    pub(super) fn contact(self, phrases: &Phrases, given: ContactArguments<'_>) -> String {
        let (name, phone, email) = given;
        let named = self.line(&phrases.label_name, name.as_ref());
        let phoned = named.line(&phrases.label_phone, phone.as_ref());
        phoned.line(&phrases.label_email, email.as_ref()).0
    }
}
