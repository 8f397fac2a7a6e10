//! A bad request gets a problem document that names the cause, and stores nothing. An untidy one
//! is understood.

use std::io::Cursor;

use frontdesk_tests::{Model, TestApp, assert_has};
use reqwest::blocking::Body;
use serde_json::json;

use crate::ask;

#[test]
fn a_bad_body_is_named_and_stores_nothing() {
    let mut app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let too_long = json!({"message": "é".repeat(10_001)}).to_string();
    let too_deep = format!(r#"{{"context": {}"#, "[".repeat(100_000));
    let utf16: Vec<u8> = "\u{feff}{}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: &[(&[u8], u16, &str)] = &[
        (b"", 400, "empty"),
        (b" \r\n", 400, "empty"),
        (b"{\"message\": \"caf\xe9\"}", 400, "UTF-8"),
        (&utf16, 400, "UTF-8"),
        (b"message=hello", 400, "not valid JSON"),
        (br#"{"message": "hello"#, 400, "line 1 column"),
        (br#"{"message": "hello"} again"#, 400, "trailing"),
        (too_deep.as_bytes(), 400, "not valid JSON"),
        (br#"["hello"]"#, 422, "object"),
        (b"null", 422, "object"),
        (b"{}", 422, "message"),
        (br#"{"message": " \n\u200b"}"#, 422, "message"),
        (br#"{"message": 5}"#, 422, "message: invalid type"),
        (br#"{"mesage": "hello"}"#, 422, "unknown field `mesage`"),
        (br#"{"message": "a", "message": "b"}"#, 422, "duplicate field `message`"),
        (too_long.as_bytes(), 422, "characters"),
        (br#"{"message": "hi", "context": {"email": "an"}}"#, 422, "context.email"),
        (br#"{"message": "hi", "context": {"timezone": "Mars"}}"#, 422, "context.timezone"),
        (br#"{"message": "hi", "context": {"mail": "a@b.c"}}"#, 422, "unknown field `mail`"),
        (br#"{"message": "hi", "require_confirmation": "no"}"#, 422, "require_confirmation"),
        (br#"{"decisions": [{"action_id": "a"}]}"#, 422, "decisions[0]: missing field `approve`"),
        (br#"{"message": "hi", "conversation_id": "../x"}"#, 404, "conversation"),
    ];
    for (body, status, cause) in cases {
        assert_has!(an.send("POST", "/v1/chat", body.to_vec()).problem(*status), cause);
    }
    assert!(an.list("/v1/conversations").is_empty());
    assert_eq!(app.stop(), []);
}

#[test]
fn an_oversized_body_is_refused_whether_or_not_it_states_its_size() {
    let app = TestApp::start(Model::Offline);
    let an = app.user("an");
    let padded = |size: usize| format!(r#"{{"message": "hi"}}{}"#, " ".repeat(size - 17));
    for size in [256 * 1024 + 1, 4 << 20] {
        for body in [Body::from(padded(size)), Body::new(Cursor::new(padded(size)))] {
            assert_has!(an.send("POST", "/v1/chat", body).problem(413), "256 KiB");
        }
    }
    assert!(an.list("/v1/conversations").is_empty());
    an.send("POST", "/v1/chat", padded(256 * 1024)).ok();
}

#[test]
fn a_bad_route_method_or_query_is_named() {
    let app = TestApp::start(Model::Offline);
    let staff = app.staff();
    for (path, status, cause) in [
        ("/v1/ticket", 404, "route"),
        ("/v1/tickets/%FF", 400, "UTF-8"),
        ("/v1/tickets?limit=many", 400, "limit"),
        ("/v1/tickets?limit=0", 422, "limit"),
        ("/v1/tickets?limit=101", 422, "limit"),
        ("/v1/tickets?cursor=%21%21", 422, "cursor"),
        ("/v1/tickets?all=perhaps", 400, "all"),
        ("/v1/tickets?all=true&status=lost", 400, "Resolving"),
        ("/v1/schedule?date=2040-02-30", 400, "date"),
        ("/v1/schedule?timezone=Mars", 400, "IANA"),
        ("/v1/reviews?kind=rude", 400, "downvoted"),
    ] {
        assert_has!(staff.get(path).problem(status), cause);
    }
    for (wait, status) in [("26", 422), ("-1", 422), ("NaN", 422), ("soon", 400)] {
        let answer = staff.post(&format!("/v1/chat?wait={wait}"), json!({"message": "hi"}));
        assert_has!(answer.problem(status), "wait");
    }
    let wrong_method = staff.get("/v1/chat");
    assert_has!(wrong_method.problem(405), "GET");
    assert_eq!(wrong_method.header("allow"), "POST");
    assert!(staff.list("/v1/conversations").is_empty());
}

#[test]
fn an_untidy_request_is_understood() {
    let app = TestApp::start(Model::Offline);
    let as_curl_sends =
        app.user("an").with_header("Content-Type", "application/x-www-form-urlencoded");
    let body = json!({
        "message": format!("  {}\r\n", ask::TICKET),
        "conversation_id": "",
        "decisions": null,
        "context": {"email": " An <an@Example.com> ", "name": "", "phone": " ", "timezone": null},
        "require_confirmation": false,
    });

    let turn = as_curl_sends.send("POST", "/v1/chat?wait=", format!("\u{feff}{body:#}")).ok();

    let id = turn["receipts"][0]["id"].as_str().unwrap();
    let ticket = app.staff().work_ticket(id, json!({"status": "RESOLVING", "comment": ""})).ok();
    assert_eq!((&ticket["email"], &ticket["comments"]), (&json!("an@example.com"), &json!([])));
    let resolving = "/v1/tickets?all=True&status=resolving&cursor=&limit=";
    assert_eq!(app.staff().column(resolving, "ticket_id"), [id]);
}

#[test]
fn the_longest_message_is_answered() {
    let app = TestApp::start(Model::Offline);
    app.user("an").chat().say(&"ế".repeat(10_000)).expect_no_write();
}
