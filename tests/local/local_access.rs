//! The local desk has no login, so it keeps foreign pages out.

use frontdesk_tests::{Model, TestApp, User, assert_has};
use serde_json::json;

#[test]
fn a_foreign_host_or_origin_is_refused() {
    let app = TestApp::start(Model::Offline);
    let user = User::new(app.url());
    for (header, value) in [
        ("Host", "desk.example"),
        ("Host", "127.0.0.1.desk.example"),
        ("Origin", "https://desk.example"),
        ("Origin", "http://localhost.desk.example"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ] {
        let stranger = user.with_header(header, value);
        let form = stranger.with_header("Content-Type", "text/plain");
        assert_has!(form.send("POST", "/v1/chat", r#"{"message": "hi"}"#).problem(403), header);
        stranger.get("/v1/tickets").problem(403);
        stranger.get("/").problem(403);
    }
    assert!(user.list("/v1/conversations").is_empty());
}

#[test]
fn its_own_page_is_let_in_under_any_loopback_name_or_forwarded_port() {
    let app = TestApp::start(Model::Offline);
    assert!(app.url().starts_with("http://127.0.0.1:"));
    for host in [app.url().trim_start_matches("http://"), "localhost:9000", "[::1]:9000"] {
        let page = app
            .user("an")
            .with_header("Host", host)
            .with_header("Origin", format!("http://{host}"));
        page.post("/v1/chat", json!({"message": "hi"})).ok();
    }
}

#[test]
fn two_headers_say_who_is_asking() {
    let app = TestApp::start(Model::Offline);
    let who = |user: User| {
        let me = user.get("/v1/me").ok();
        json!([me["user_id"], me["staff"]])
    };
    assert_eq!(who(User::new(app.url())), json!(["local", false]));
    assert_eq!(who(app.user("Ân").with_header("X-User-Groups", "staffing")), json!(["Ân", false]));
    assert_eq!(who(app.user("").with_header("X-User-Groups", "it, staff")), json!(["local", true]));
    assert_has!(app.user(&"a".repeat(256)).get("/v1/me").problem(400), "255");
}
