//! Answers from the company's documents and from the web, with their sources.

use frontdesk_testkit::Tavily;
use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::ask;

with_each_model!(
    a_policy_answer_quotes_its_file,
    an_unanswerable_question_gets_no_citation,
    it_support_links_its_web_sources,
    it_support_falls_back_on_the_company_pages,
);

fn a_policy_answer_quotes_its_file(model: Model) {
    let app = TestApp::builder(model)
        .document("hr/pets.md", "# Pets\n\n## Dogs\n\nDogs are allowed in the office on Fridays.")
        .document("travel.txt", "Train tickets are refunded within ten days.")
        .start();

    let turn =
        app.user("an").chat().say("What is the policy on dogs in the office?").expect("done");

    assert_has!(turn["reply"], "on Fridays");
    assert_eq!(turn.each("citations", "source"), ["hr/pets.md"]);
    let citation = &turn["citations"][0];
    assert_has!(citation["heading"], "Dogs");
    assert_has!(citation["passage"], citation["quote"].as_str().unwrap());
    assert_eq!((&turn["agent"], &turn["stack"]), (&json!("faq"), &json!(["primary"])));
}

fn an_unanswerable_question_gets_no_citation(model: Model) {
    let app = TestApp::builder(model).document("dogs.md", "Dogs may come on Fridays.").start();
    let turn = app.user("an").chat().say("What is the policy on llamas?").expect_no_write();
    assert_eq!((&turn["agent"], &turn["citations"]), (&json!("faq"), &json!([])), "{turn}");
    assert_has!(app.staff().column("/v1/reviews?kind=unanswered", "question")[0], "llamas");
}

fn it_support_links_its_web_sources(model: Model) {
    let tavily = Tavily::start();
    let app = TestApp::builder(model).env(tavily.env()).start();

    let turn = app.user("an").chat().say(ask::VPN).expect("done");

    assert_eq!(turn["agent"], "it");
    assert!(turn.each("citations", "url").iter().any(|url| url.is_string()), "{turn}");
    assert_has!(tavily.queries()[0], "VPN");
}

fn it_support_falls_back_on_the_company_pages(model: Model) {
    let failing = Tavily::start();
    failing.fail(500);
    // That there is no key is for the operator to know.
    for (env, is_told) in [(Vec::new(), false), (failing.env(), true)] {
        let app = TestApp::builder(model).env(env).start();
        let turn = app.user("an").chat().say(ask::VPN).expect("done");
        assert_eq!(turn["reply"].to_string().contains("Web search is not"), is_told, "{turn}");
        assert_eq!(turn["citations"][0]["source"], "it/vpn.md", "{turn}");
    }
}
