//! The desk that these tests talk to: its date and its documents.

use std::sync::Arc;

use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::ports::Model;
use frontdesk_core::testing::{TestClock, TestDesk};
use frontdesk_knowledge::{Document, Index, Library};
use frontdesk_offline::{KeywordClassifier, Offline};

/// A Monday, at 10:00 in the sample company's zone.
const START: &str = "2027-01-04T03:00:00Z";

const PAGES: [(&str, &str, &str); 4] = [
    (
        "leave.md",
        "Annual leave",
        "Full-time employees get 15 days of annual leave a year. Part-timers get leave in proportion to their hours.",
    ),
    ("luong.md", "Lương", "Công ty trả lương vào ngày 25 hằng tháng."),
    (
        "conduct.md",
        "Harassment policy",
        "Harassment is never tolerated. Can I report it anonymously? Yes.",
    ),
    ("it/vpn.md", "The VPN does not connect", "1. Quit the VPN client.\n2. Choose another server."),
];

pub(crate) fn abilities(model: Arc<dyn Model>) -> Abilities {
    let pages = PAGES.map(|(source, heading, text)| Document::from_text(source, heading, text));
    let mut abilities = Abilities::new(model);
    abilities.knowledge = Some(Arc::new(Library::by_keyword(Index::build(&pages))));
    abilities
}

pub(crate) fn offline_desk() -> TestDesk {
    let config = Config::sample();
    desk_with(abilities(Arc::new(Offline::new(&config, None))), config)
}

pub(crate) fn desk_with(abilities: Abilities, config: Config) -> TestDesk {
    let clock = TestClock::stopped(START.parse().unwrap());
    TestDesk::builder().config(config).clock(clock).classifier(KeywordClassifier).build(abilities)
}
