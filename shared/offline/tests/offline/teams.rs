//! Configured agents that answer from documents, alone, in a panel and in a pipeline.

use std::sync::Arc;

use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::views::TurnStatus;
use frontdesk_knowledge::{Document, Index, Library};
use frontdesk_offline::Offline;

use crate::desk::TestDesk;

const AGENTS: &str = r#"
[agents.north]
description = "The northern warehouse's rules."
documents = "north"
routable = false

[agents.south]
description = "The southern warehouse's rules."
documents = "south"
routable = false

[agents.editor]
description = "Shortens a text."
routable = false

[agents.warehouses]
description = "Warehouse rules: pallets and forklifts."
examples = ["how high may pallets be stacked", "who may drive a forklift"]
panel = ["north", "south"]

[agents.spills]
description = "Chemical spills."
examples = ["there is a spill in the aisle", "acid spill"]
pipeline = ["north", "editor", "ticket"]
"#;

fn desk() -> TestDesk {
    let pages = [
        ("north/pallets.md", "Pallets", "Pallets may be stacked 3 high."),
        ("south/pallets.md", "Pallets", "Pallets may be stacked 5 high."),
        ("north/spills.md", "Spills", "Cover a spill with sand."),
        ("south/forklifts.md", "Forklifts", "Only licensed staff may drive a forklift."),
    ];
    let index = Index::build(
        &pages.map(|(source, heading, text)| Document::from_text(source, heading, text)),
    );
    let config = Config::parse(AGENTS, "agents").unwrap();
    let mut abilities = Abilities::new(Arc::new(Offline::new(&config, None)));
    abilities.knowledge = Some(Arc::new(Library::by_keyword(index)));
    TestDesk::new(abilities, config)
}

#[tokio::test]
async fn give_the_answer_of_the_member_that_has_one() {
    let turn = desk().say("can I drive the forklift?").await;
    assert_eq!(turn.citations[0].source, "south/forklifts.md");
    assert!(!turn.reply().contains("do not answer"));
}

#[tokio::test]
async fn hand_over_when_members_give_different_figures() {
    assert_eq!(desk().say("how high can pallets be stacked?").await.status, TurnStatus::WithHuman);
}

#[tokio::test]
async fn pass_a_stage_s_output_down_the_pipeline() {
    let turn = desk().say("we have a spill").await;
    let description = turn.pending[0].arguments["description"].as_str().unwrap();
    assert!(
        description.starts_with("We have a spill") && description.contains("with sand"),
        "{description}"
    );
}
