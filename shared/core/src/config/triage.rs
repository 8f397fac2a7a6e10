//! How mail to the help desk is sorted.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Config;
use super::check::{Checked, require};
use crate::contact::Email;
use crate::ids::AgentName;

/// Mail in these two categories is kept out of the staff queue, and is never answered.
pub const SPAM: &str = "spam";
pub(crate) const AUTOMATIC: &str = "automatic";
/// Each category is a tool in the model's request.
const MAX_CATEGORIES: usize = 12;
#[rustfmt::skip]
const CATEGORIES: [(&str, &str); 4] = [
    ("support", "Something does not work, or the sender needs help with equipment, software, an account, access or an existing order."),
    ("sales", "A customer or prospect asks about buying: prices, quotes, demos, licences, renewals, partnerships."),
    ("hr", "Employment matters: leave, pay, benefits, contracts, job applications, interviews, complaints about conduct."),
    (SPAM, "Unsolicited advertising, scams and phishing."),
];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TriageConfig {
    /// The router's model if not given.
    pub model: Option<String>,
    /// Below this, from 0 to 1, a person must check the category.
    pub min_confidence: f64,
    /// To one sender.
    pub acknowledgements_per_hour: u64,
    /// Model calls in a UTC day, for one sender and for all. The offline model sorts the rest.
    pub calls_per_sender: u64,
    pub calls_per_day: u64,
    /// Weighs each category in a call of its own, in place of one call for all.
    pub call_each_category: bool,
    /// The addresses or `List-Id`s of the mailing lists through which people write to the desk.
    pub own_lists: Vec<String>,
    pub categories: Vec<Category>,
    /// The first that matches decides, and no model is asked.
    pub rules: Vec<SenderRule>,
}

impl Default for TriageConfig {
    fn default() -> Self {
        let category = |(name, description): (&str, &str)| Category {
            name: name.into(),
            description: description.into(),
            examples: Vec::new(),
        };
        Self {
            model: None,
            min_confidence: 0.5,
            acknowledgements_per_hour: 3,
            calls_per_sender: 20,
            calls_per_day: 1_000,
            call_each_category: false,
            own_lists: Vec::new(),
            categories: CATEGORIES.map(category).into(),
            rules: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Category {
    pub name: String,
    pub description: String,
    /// For the offline model.
    #[serde(default)]
    pub examples: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SenderRule {
    /// An address, or a domain, which covers its subdomains.
    pub sender: String,
    pub category: String,
    #[serde(default)]
    pub priority: Priority,
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Priority {
    Low,
    #[default]
    Normal,
    High,
    Urgent,
}

impl SenderRule {
    pub(crate) fn matches(&self, from: &Email) -> bool {
        let sender = self.sender.trim_start_matches('@').to_lowercase();
        from.as_str().to_lowercase() == sender
            || format!(".{}", from.domain()).ends_with(&format!(".{sender}"))
    }
}

impl TriageConfig {
    /// A list's id is its address with a dot for the `@`.
    pub(crate) fn is_own_list(&self, name: &str) -> bool {
        let id = |name: &str| name.trim().trim_matches(['<', '>']).replace('@', ".").to_lowercase();
        self.own_lists.iter().any(|own| id(own) == id(name))
    }

    /// The categories that a mail can be put in: the configured ones, and those that code assigns.
    pub fn category_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.categories.iter().map(|category| category.name.as_str()).collect();
        for fixed in [SPAM, AUTOMATIC] {
            if !names.contains(&fixed) {
                names.push(fixed);
            }
        }
        names
    }
}

impl Config {
    pub(super) fn check_triage(&self) -> Checked {
        let triage = &self.triage;
        require(
            (0.0..=1.0).contains(&triage.min_confidence),
            "triage.min_confidence",
            "expected a number from 0 to 1",
        )?;
        require(
            (1..=MAX_CATEGORIES).contains(&triage.categories.len()),
            "triage.categories",
            format!("expected 1 to {MAX_CATEGORIES} categories"),
        )?;
        for (index, category) in triage.categories.iter().enumerate() {
            let is_new = triage.categories[..index].iter().all(|other| other.name != category.name);
            let valid = is_new && category.name.parse::<AgentName>().is_ok();
            require(
                valid,
                format!("triage.categories[{index}].name"),
                "expected a name of its own, of 1 to 32 lower-case letters, digits and underscores",
            )?;
        }
        let names = triage.category_names();
        for (index, rule) in triage.rules.iter().enumerate() {
            let sender = rule.sender.trim_start_matches('@');
            let valid = sender.parse::<Email>().or(format!("a@{sender}").parse()).is_ok();
            require(
                valid,
                format!("triage.rules[{index}].sender"),
                "expected an address or a domain",
            )?;
            require(
                names.contains(&&*rule.category),
                format!("triage.rules[{index}].category"),
                format!("expected one of {}", names.join(", ")),
            )?;
        }
        Ok(())
    }
}
