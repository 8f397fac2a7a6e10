//! Mail to the help desk. Code checks it, a model weighs its category, and code files it. The model
//! has no tool that touches a record, so a mail that gives orders can at worst be sorted wrongly.

mod budget;
mod filing;
mod threading;
mod weighing;

use std::sync::Arc;

use serde::Serialize;

pub use filing::{Filed, Filing};
use weighing::Judge;

use crate::config::{AUTOMATIC, Config, Priority, SPAM};
use crate::contact::{Email, Name};
use crate::engine::Engine;
use crate::ids::UserId;
use crate::language::{Language, Phrases, clip, detect, one_line, tidy};
use crate::ports::ModelError;
use crate::secrets;
use crate::tickets::{Mailbox, Triage};

const MAX_ATTACHMENTS: usize = 50;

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
    /// The names of all of them.
    pub attachments: Vec<String>,
    /// The same, with their bytes. No part of the digest, like `verdicts`.
    #[serde(skip)]
    pub files: Vec<(String, Arc<[u8]>)>,
    pub automatic: Option<Automatic>,
    /// Why the mail could not be read, if it could not. It is then filed for a person to look at.
    pub unreadable: Option<String>,
    #[serde(skip)]
    pub verdicts: Verdicts,
    /// Like `verdicts`, it is no part of the digest by which a mail is known again.
    #[serde(skip)]
    pub thread: Thread,
}

/// The other mails and people that a mail names.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Thread {
    /// The ids in `References` and `In-Reply-To`, oldest first.
    pub references: Vec<String>,
    pub copied: Vec<Email>,
    /// Its `Reply-To`, or the author of what it forwards, if that is not its sender.
    pub other: Option<Mailbox>,
    /// The id and the addresses of the mailing list that passed it on.
    pub list: Vec<String>,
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
        let mail = &mail.masked().through_own_list(&self.services().config);
        match self.triage_by_code(mail) {
            Some(triage) => Ok(triage),
            None => weighing::weigh(self, mail, Judge::Configured).await,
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

    /// What the desk's own list passes on is a person's mail.
    fn through_own_list(mut self, config: &Config) -> Self {
        let is_own = |name: &str| config.triage.is_own_list(name);
        if self.automatic == Some(Automatic::List) && self.thread.list.iter().any(|it| is_own(it)) {
            self.automatic = None;
        }
        // A list may send under its own address, and then vouches for no one.
        self.verdicts.dmarc_passed &= !self.from.as_ref().is_some_and(|it| is_own(it.as_str()));
        self.thread.copied.retain(|address| !is_own(address.as_str()));
        self.thread.other.take_if(|other| is_own(other.address.as_str()));
        self
    }

    /// A person wrote it, and their domain vouches for the address.
    fn is_authentic(&self) -> bool {
        let verdicts = self.verdicts;
        let vouched = verdicts.dmarc_passed && !verdicts.spam && !verdicts.virus;
        vouched && self.automatic.is_none() && self.from.is_some()
    }

    /// Who owns its ticket, and whose budget it spends.
    fn sender(&self) -> UserId {
        match &self.from {
            Some(from) if self.is_authentic() => UserId::of_sender(from),
            Some(from) => UserId::of_unverified(from.as_str()),
            None => {
                UserId::of_unverified(&format!("{:?}", (&self.message_id, &self.date, self.gist())))
            }
        }
    }

    fn attachment_names(&self) -> Vec<String> {
        let names = self.attachments.iter().take(MAX_ATTACHMENTS);
        names.map(|name| clip(&one_line(&tidy(name)), 100)).collect()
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
