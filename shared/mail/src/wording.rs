//! The mails' words in each language, from the files in `assets`.

use std::sync::LazyLock;

use frontdesk_core::language::Language;
use serde::Deserialize;

#[derive(Deserialize)]
pub(crate) struct Wording {
    pub code: String,
    pub greeting: String,
    pub greeting_by_name: String,
    pub footer: String,
    pub team_footer: String,
    pub date: String,
    /// From Monday.
    pub weekdays: [String; 7],
    pub labels: Labels,
    pub statuses: Statuses,
    pub priorities: Priorities,
    pub ticket: TicketNews,
    pub booking: BookingNews,
}

#[derive(Deserialize)]
pub(crate) struct Labels {
    pub status: String,
    pub priority: String,
    pub description: String,
    pub opened: String,
    pub due: String,
    pub name: String,
    pub phone: String,
    pub when: String,
    pub room: String,
    pub attendees: String,
    pub note: String,
    pub comment: String,
}

#[derive(Deserialize)]
pub(crate) struct Statuses {
    pub pending: String,
    pub resolving: String,
    pub scheduled: String,
    pub finished: String,
    pub canceled: String,
}

#[derive(Deserialize)]
pub(crate) struct Priorities {
    pub low: String,
    pub normal: String,
    pub high: String,
    pub urgent: String,
}

#[derive(Deserialize)]
pub(crate) struct TicketNews {
    pub created: News,
    pub updated: News,
    pub resolving: News,
    pub commented: News,
    pub finished: News,
    pub replied: News,
    pub discreet: News,
    pub created_with_secret: News,
    pub commented_with_secret: News,
    pub for_team: News,
    pub handed_over: News,
    pub overdue: News,
    pub canceled: News,
}

#[derive(Deserialize)]
pub(crate) struct BookingNews {
    pub created: News,
    pub updated: News,
    pub canceled: News,
}

/// What has happened, and what the reader can do next.
#[derive(Deserialize)]
pub(crate) struct News {
    pub headline: String,
    pub lead: String,
    pub next: String,
}

impl Wording {
    pub(crate) fn of(language: Language) -> &'static Self {
        static ENGLISH: LazyLock<Wording> =
            LazyLock::new(|| read(include_str!("../assets/en.toml")));
        static VIETNAMESE: LazyLock<Wording> =
            LazyLock::new(|| read(include_str!("../assets/vi.toml")));
        match language {
            Language::English => &ENGLISH,
            Language::Vietnamese => &VIETNAMESE,
        }
    }
}

#[expect(clippy::expect_used, reason = "the files are part of the build, and tests read both")]
fn read(file: &str) -> Wording {
    toml::from_str(file).expect("the wording is complete")
}
