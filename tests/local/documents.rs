//! The documents folder on a running desk: restricted folders, links, and files that change.

use frontdesk_testkit::Reply;
use frontdesk_tests::{Model, TestApp, Workspace, assert_has, eventually, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(nothing_of_a_restricted_folder_reaches_anyone_else);

const RESTRICTED: &str = "[[documents.restricted]]\nfolder = 'Leads/'\ngroups = ['leads', 'board']";
const BONUS: &str = "What is the policy on the retention bonus?";

fn nothing_of_a_restricted_folder_reaches_anyone_else(model: Model) {
    let app = TestApp::builder(model)
        .config(RESTRICTED)
        .document("leads/quokka.md", "# Retention bonus\n\nThe retention bonus is 7741 dollars.")
        .document("dogs.md", "Dogs may come on Fridays.")
        .start();
    let is_clean = |text: String| !text.contains("7741") && !text.contains("quokka");
    let lead = app.member("leads");
    let mut chat = lead.chat();
    let turn = chat.say(BONUS).expect("done");
    assert_has!(turn["reply"], "7741");

    // The answer has been saved for reuse by now.
    assert!(is_clean(app.user("an").chat().say(BONUS).to_string()));

    let mut rated = lead.chat();
    let turn = rated.say(BONUS);
    lead.send_json("PUT", &turn.path("/feedback"), json!({"rating": "down"})).expect(204);
    let id = chat.say(ask::PERSON).expect("with_human").receipt();
    let (staff, messages) = (app.staff(), chat.path("/messages"));
    assert_has!(staff.get(&messages).ok().to_string(), "restricted documents");
    let ticket = format!("/v1/tickets/{id}");
    for path in [&messages, &ticket, "/v1/reviews?kind=downvoted", "/v1/reviews?kind=unanswered"] {
        assert!(is_clean(staff.get(path).ok().to_string()), "{path}");
    }
    assert_has!(app.member("staff,board").get(&messages).ok().to_string(), "7741");
    assert_has!(lead.get(&messages).ok().to_string(), "7741");
}

#[test]
fn a_ticket_does_not_name_the_restricted_steps_that_were_tried() {
    let steps = "# Quokka VPN\n\nIf the VPN keeps disconnecting, switch to the gateway quokka-7.";
    let app =
        TestApp::builder(Model::Offline).config(RESTRICTED).document("leads/vpn.md", steps).start();
    let mut chat = app.member("leads").chat();
    assert_has!(chat.say(ask::VPN)["reply"], "quokka-7");
    let id = chat.get_done("That did not help, please open a ticket");
    let ticket = app.staff().ticket(&id).to_string().to_lowercase();
    assert!(ticket.contains("restricted document") && !ticket.contains("quokka"), "{ticket}");
}

#[test]
fn a_reply_links_only_to_an_address_that_it_was_given() {
    let page = "# Claims\n\nSend claims through [the form](https://example.com/claim).";
    let app = TestApp::builder(Model::Bedrock).document("claims.md", page).start();
    app.bedrock().script([
        Reply::call("to_faq", json!({"request": "Where do I send claims?"})),
        Reply::text(
            "Use [this](https://example.com/claim) or [that](https://example.org/x) [[1]].",
        ),
    ]);
    let turn = app.user("an").chat().say("Where do I send claims?");
    assert_eq!(turn["reply"], "Use [this](https://example.com/claim) or that [1].");
}

#[test]
fn a_changed_file_is_searched_without_a_restart() {
    let page = |day| {
        format!("# Dogs\n\nDogs may come on {day}, after [signing](https://example.com/dogs).")
    };
    let app = TestApp::builder(Model::Offline).document("dogs.md", &page("Fridays")).start();
    // One user who asked so often would reach the rate limit.
    let mut users = (0..).map(|n| app.user(&format!("user{n}")));
    let mut answer =
        || users.next().unwrap().chat().say("What is the policy on dogs?")["reply"].to_string();
    assert_has!(answer(), "Fridays, after [signing](https://example.com/dogs)");

    app.workspace().write("docs/dogs.md", page("Mondays"));
    eventually("the new text", || answer().contains("Mondays").then_some(()));
    std::fs::remove_file(app.workspace().path("docs/dogs.md")).unwrap();
    eventually("the page to go", || (!answer().contains("Mondays")).then_some(()));
}

#[test]
fn the_search_command_keeps_to_groups_and_warns_of_a_misspelt_folder() {
    let workspace = Workspace::default();
    workspace
        .write("frontdesk.toml", RESTRICTED)
        .write("docs/leads/bonus.txt", "The bonus is 7741.");
    let search = |flags| workspace.run(&format!("search --docs docs {flags}"), "bonus");
    assert_eq!(search("").json_lines()[0]["passages"], json!([]));
    assert_has!(search("--groups it,board").ok(), "7741");

    workspace.write("frontdesk.toml", RESTRICTED.replace("Leads", "Laeds"));
    assert_has!(search("").stderr, "the restricted folder \"Laeds/\" holds no document");
}
