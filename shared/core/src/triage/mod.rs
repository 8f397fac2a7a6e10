//! Mail to the help desk. Code checks it, a model weighs its category, and code files it. The model
//! has no tool that touches a record, so a mail that gives orders can at worst be sorted wrongly.

mod filing;
mod weighing;

use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::engine::Engine;
use crate::language::{Language, Phrases, clip, detect, one_line};
use crate::ports::ModelError;
use crate::records::{Email, Name, Priority};

pub use filing::{Filed, Filing};

/// Mail in these two categories is kept out of the staff queue, and is never answered.
pub const SPAM: &str = "spam";
pub(crate) const AUTOMATIC: &str = "automatic";

/// A mail that has been parsed. All of it but `verdicts` is the sender's word.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Letter {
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Triage {
    pub category: String,
    /// From 0 to 1.
    pub confidence: f64,
    pub reason: String,
    pub priority: Priority,
    pub summary: String,
    pub actions: Vec<String>,
    /// Two categories tied, or none was likely enough.
    pub needs_human: bool,
}

impl Engine {
    /// Sorts a mail, and stores nothing.
    pub async fn triage(&self, letter: &Letter) -> Result<Triage, ModelError> {
        match self.triage_by_code(letter) {
            Some(triage) => Ok(triage),
            None => weighing::weigh(self, letter).await,
        }
    }

    fn triage_by_code(&self, letter: &Letter) -> Option<Triage> {
        let (config, phrases) =
            (&self.desk().config().triage, letter.phrases(self.desk().config()));
        let decided = |category: &str, priority, reason: &str| Triage {
            category: category.into(),
            confidence: 1.0,
            reason: reason.into(),
            priority,
            summary: letter.gist(),
            actions: Vec::new(),
            needs_human: false,
        };
        if letter.verdicts.virus || letter.verdicts.spam {
            let reason =
                if letter.verdicts.virus { &phrases.mail_virus } else { &phrases.mail_spam };
            return Some(decided(SPAM, Priority::Low, reason.text()));
        }
        // A rule outranks the check below, since alerts from a named system are automatic too.
        if let Some(rule) = config
            .rules
            .iter()
            .find(|rule| letter.from.as_ref().is_some_and(|from| rule.matches(from)))
            && letter
                .automatic
                .is_none_or(|kind| kind == Automatic::List || !letter.is_about_a_record())
        {
            return Some(decided(
                &rule.category,
                rule.priority,
                &phrases.mail_rule.fill(&[("sender", &rule.sender)]),
            ));
        }
        if let Some(kind) = letter.automatic {
            return Some(decided(
                AUTOMATIC,
                Priority::Low,
                phrases.mail_automatic.nth(kind as usize),
            ));
        }
        let first = config.categories.first()?;
        let cause = letter.unreadable.as_ref()?;
        Some(Triage {
            confidence: 0.0,
            needs_human: true,
            ..decided(
                &first.name,
                Priority::Normal,
                &phrases.mail_unreadable.fill(&[("cause", cause)]),
            )
        })
    }
}

impl Letter {
    fn gist(&self) -> String {
        clip(
            &one_line(if self.subject.trim().is_empty() { &self.text } else { &self.subject }),
            200,
        )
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
