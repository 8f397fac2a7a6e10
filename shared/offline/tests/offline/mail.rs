//! Mail triage.

use std::sync::Arc;

use frontdesk_core::config::{Category, Config, Priority};
use frontdesk_core::testing::TestDesk;
use frontdesk_core::tickets::Triage;
use frontdesk_core::triage::IncomingMail;
use frontdesk_offline::Offline;

use crate::desk::{abilities, desk_with, offline_desk};

async fn triage(desk: &TestDesk, subject: &str, text: &str) -> Triage {
    let letter =
        IncomingMail { subject: subject.into(), text: text.into(), ..IncomingMail::default() };
    desk.engine.triage(&letter).await.unwrap()
}

#[tokio::test]
async fn sort_mail_into_the_default_categories() {
    let desk = offline_desk();
    for (subject, text, category, priority) in [
        (
            "URGENT",
            "Hi,\n\nThe VPN is down and nobody can work.\n\nLan",
            "support",
            Priority::Urgent,
        ),
        ("Máy in", "Chào anh,\n\nMáy in tầng 4 kẹt giấy, không gấp ạ.", "support", Priority::Low),
        (
            "Enquiry",
            "Dear team,\nWhat would 80 seats cost us? We could start in May.",
            "sales",
            Priority::Normal,
        ),
        ("", "Em xin nghi phep tu thu hai den thu tu a.", "hr", Priority::Normal),
        ("Data analyst role", "I attach my resume and a cover letter.", "hr", Priority::Normal),
        (
            "URGENT!!!",
            "You are our lucky winner. Click the link to get your cash.",
            "spam",
            Priority::Low,
        ),
    ] {
        let triage = triage(&desk, subject, text).await;
        assert_eq!(
            (&*triage.category, triage.priority, triage.needs_human),
            (category, priority, false),
            "{text}"
        );
    }
}

#[tokio::test]
async fn summarise_without_the_greeting() {
    let triage = triage(&offline_desk(), "Mouse", "Dear help desk,\n\nMy mouse\nis dead.").await;
    assert_eq!(triage.summary, "Mouse: My mouse is dead.");
}

#[tokio::test]
async fn leave_a_mail_that_says_nothing_to_a_person() {
    assert!(triage(&offline_desk(), "Tuesday", "As discussed.").await.needs_human);
}

#[tokio::test]
async fn learn_a_configured_category() {
    let mut config = Config::sample();
    config.triage.categories.push(Category {
        name: "press".into(),
        description: "Journalists ask for a statement or an article.".into(),
        examples: vec!["I am a reporter writing a story for our newspaper".into()],
    });
    let desk = desk_with(abilities(Arc::new(Offline::new(&config, None))), config);
    assert_eq!(
        triage(&desk, "Statement", "I am a journalist at a daily newspaper.").await.category,
        "press"
    );
}
