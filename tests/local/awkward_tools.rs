//! MCP tools with names, schemas and results that no provider takes as they are.

use frontdesk_testkit::{Controls, Mcp, OpenAi, Reply};
use frontdesk_tests::{Model, TestApp, Turn, assert_has};
use serde_json::{Value, json};

fn call(app: &TestApp, model: &Controls, tool: &str, input: Value) -> Turn {
    let to_lab = Reply::call("to_lab", json!({"request": "Run it"}));
    model.script([to_lab, Reply::call(tool, input), Reply::text("Done.")]);
    let turn = app.user("an").chat().say("Run the centrifuge");
    assert_eq!((&turn["reply"], &turn["degraded"]), (&json!("Done."), &json!(false)));
    turn
}

fn desk(server: &Mcp) -> TestApp {
    TestApp::builder(Model::Bedrock).config(&server.awkward_agent()).start()
}

#[test]
fn each_provider_takes_the_copy_and_the_server_gets_its_own_names() {
    let (server, openai) = (Mcp::start(), OpenAi::start());
    let on_openai = TestApp::builder(Model::Offline).config(&server.awkward_agent());
    let on_openai = on_openai.env(openai.env()).env([("FRONTDESK_MODEL", "openai")]).start();
    let on_bedrock = desk(&server);

    for (app, model) in [(&on_openai, &*openai), (&on_bedrock, &**on_bedrock.bedrock())] {
        call(app, model, "files_search", json!({"code": "x123", "_filter": "new"}));
        let got = server.calls().pop().unwrap();
        assert_eq!(got["tool"], "files.search");
        assert_eq!(got["arguments"], json!({"code": "x123", "$filter": "new"}));
    }
    assert_eq!((openai.refusals(), server.calls().len()), (Vec::new(), 2));
}

#[test]
fn a_call_is_checked_against_the_original_schema() {
    let server = Mcp::start();
    let app = desk(&server);
    for (tool, input, fault) in [
        ("files_search", json!({"code": "12"}), "code"),
        ("assign", json!({"hours": 0.1}), "hours"),
        ("find_person", json!({"by": "id", "name": "An"}), "oneOf"),
    ] {
        call(&app, app.bedrock(), tool, input);
        assert_has!(app.bedrock().requests().pop().unwrap().results()[0]["message"], fault);
    }
    assert!(server.calls().is_empty());
}

#[test]
fn null_is_sent_only_where_the_schema_allows_it() {
    let server = Mcp::start();
    let app = desk(&server);
    call(&app, app.bedrock(), "assign", json!({"owner": null, "due": null, "note": null}));
    assert_eq!(server.calls()[0]["arguments"], json!({"owner": null, "due": null}));
}

#[test]
fn the_model_is_given_embedded_resources_and_links() {
    let server = Mcp::start();
    let app = desk(&server);
    call(&app, app.bedrock(), "report", json!({}));
    let given = app.bedrock().requests().pop().unwrap().results()[0].to_string();
    for part in ["Two files.", "It spun.", "https://lab.example.com/7", "Run 7", "image/png"] {
        assert_has!(given, part);
    }
    assert!(!given.contains("cG5n"));
}

#[test]
fn a_write_with_a_dotted_name_is_confirmed_and_sent() {
    let server = Mcp::start();
    let config = server.awkward_agent().replace("read_only = true", "read_only = false");
    let app = TestApp::builder(Model::Bedrock).config(&config).start();
    let to_lab = Reply::call("to_lab", json!({"request": "Run it"}));
    app.bedrock().script([to_lab, Reply::call("files_search", json!({"code": "123"}))]);
    let mut chat = app.user("an").chat();

    let shown = chat.say("Run the centrifuge").expect("needs_confirmation");
    assert_eq!(chat.approve(&shown).each("receipts", "tool"), ["files.search"]);

    assert_eq!(Vec::from_iter(server.calls().iter().map(|it| &it["tool"])), ["files.search"]);
}
