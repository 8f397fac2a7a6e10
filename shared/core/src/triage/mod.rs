//! Mail to the help desk. Code checks it, a model weighs its category, and code files it. The model
//! has no tool that touches a record, so a mail that gives orders can at worst be sorted wrongly.

mod filing;
mod weighing;

use serde::Serialize;

pub use filing::{Filed, Filing};

use crate::config::{AUTOMATIC, Config, Priority, SPAM};
use crate::contact::{Email, Name};
use crate::engine::Engine;
use crate::language::{Language, Phrases, clip, detect, one_line, tidy};
use crate::ports::ModelError;
use crate::secrets;
use crate::tickets::Triage;

/// A mail that has been parsed. All of it but `verdicts` is the sender's word.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct IncomingMail {
    pub message_id: Option<String>,
    /// The `Date` header. It tells two mails apart that have no id.
    pub date: Option<String>,
    /// `None` unless the `From` header holds exactly one valid address.
    pub from: Option<Email>,
    pub from_name: Option<Name>,
    pub subject: String,
    /// As plain text, with any forwarded message.
    pub text: String,
    /// The text without the quoted history of a reply.
    pub fresh_text: String,
    /// Their names. They are never opened.
    pub attachments: Vec<String>,
    pub automatic: Option<Automatic>,
    /// Why the mail could not be read, if it could not. It is then filed for a person to look at.
    pub unreadable: Option<String>,
    #[serde(skip)]
    pub verdicts: Verdicts,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Automatic {
    Bounce,
    AutoReply,
    List,
}

/// What the receiving mail server found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Verdicts {
    pub spam: bool,
    pub virus: bool,
    pub dmarc_passed: bool,
}

impl Engine {
    /// Sorts a mail, and stores nothing.
    pub async fn triage(&self, mail: &IncomingMail) -> Result<Triage, ModelError> {
        let mail = &mail.masked();
        match self.triage_by_code(mail) {
            Some(triage) => Ok(triage),
            None => weighing::weigh(self, mail).await,
        }
    }

    fn triage_by_code(&self, mail: &IncomingMail) -> Option<Triage> {
        let config = &self.services().config;
        let phrases = mail.phrases(config);
        let decided = |category: &str, priority, reason: &str| {
            let (category, unsorted) = (category.into(), mail.unsorted(config, reason));
            Some(Triage { category, confidence: 1.0, priority, needs_human: false, ..unsorted })
        };
        if mail.verdicts.virus || mail.verdicts.spam {
            let reason = if mail.verdicts.virus { &phrases.mail_virus } else { &phrases.mail_spam };
            return decided(SPAM, Priority::Low, reason.text());
        }
        // A rule outranks the check below, since alerts from a named system are automatic too.
        let mut rules = config.triage.rules.iter();
        if let Some(rule) = mail.from.as_ref().and_then(|from| rules.find(|it| it.matches(from)))
            && mail.automatic.is_none_or(|it| it == Automatic::List || !mail.is_about_a_record())
        {
            let reason = phrases.mail_rule.fill(&[("sender", &rule.sender)]);
            return decided(&rule.category, rule.priority, &reason);
        }
        if let Some(kind) = mail.automatic {
            return decided(AUTOMATIC, Priority::Low, phrases.mail_automatic.nth(kind as usize));
        }
        let cause = mail.unreadable.as_ref().filter(|_| !config.triage.categories.is_empty())?;
        Some(mail.unsorted(config, &phrases.mail_unreadable.fill(&[("cause", cause)])))
    }
}

impl IncomingMail {
    /// The triage of a mail that no model has judged.
    fn unsorted(&self, config: &Config, reason: &str) -> Triage {
        let first = config.triage.categories.first();
        Triage {
            category: first.map(|category| category.name.clone()).unwrap_or_default(),
            confidence: 0.0,
            reason: reason.into(),
            priority: Priority::Normal,
            summary: self.gist(),
            actions: Vec::new(),
            needs_human: true,
            team: None,
            sensitive: false,
        }
    }

    /// Without its secrets.
    fn masked(&self) -> Self {
        let [subject, text, fresh_text] = [&self.subject, &self.text, &self.fresh_text]
            .map(|text| secrets::mask(&tidy(text)).unwrap_or_else(|| text.clone()));
        Self { subject, text, fresh_text, ..self.clone() }
    }

    fn gist(&self) -> String {
        let gist = if self.subject.trim().is_empty() { &self.text } else { &self.subject };
        clip(&one_line(gist), 200)
    }

    fn language(&self, config: &Config) -> Language {
        detect(&format!("{}\n{}", clip(&self.text, 2_000), self.subject))
            .unwrap_or(config.company.language)
    }

    fn phrases(&self, config: &Config) -> &'static Phrases {
        Phrases::of(self.language(config))
    }

    /// Whether the subject is that of one of the desk's own notifications.
    fn is_about_a_record(&self) -> bool {
        self.subject.contains("TICKET-") || self.subject.contains("BOOKING-")
    }
}
