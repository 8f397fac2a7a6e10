//! A labelled mail, as staff's exported corrections have them, and the category that it is given.

use frontdesk_core::Engine;
use frontdesk_core::language::{clip, one_line};
use frontdesk_core::ports::ModelError;
use frontdesk_core::triage::IncomingMail;
use serde::Deserialize;

use super::Classified;

/// Enough to tell a mail by, in a list of misses.
const SHOWN_CHARS: usize = 100;

#[derive(Debug, Deserialize)]
pub(crate) struct Mail {
    #[serde(default)]
    subject: String,
    text: String,
    category: String,
    lang: Option<String>,
}

impl Mail {
    pub(super) fn unanswered(&self) -> Classified {
        let parts = [&self.subject, &self.text].map(|part| one_line(part));
        let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        Classified::new(&clip(&parts.join(": "), SHOWN_CHARS), &self.category, self.lang.as_deref())
    }

    pub(super) async fn triage(&self, engine: &Engine) -> Result<Classified, ModelError> {
        let (subject, text) = (self.subject.clone(), self.text.clone());
        let letter =
            IncomingMail { subject, fresh_text: text.clone(), text, ..IncomingMail::default() };
        let triage = engine.triage(&letter).await?;
        Ok(Classified {
            actual: triage.category,
            needs_human: triage.needs_human,
            ..self.unanswered()
        })
    }
}
