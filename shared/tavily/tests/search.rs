//! The real client against a loopback Tavily.
#![expect(clippy::unwrap_used, reason = "a fixture that cannot be built should fail its test")]

use frontdesk_core::ports::{WebResult, WebSearch};
use frontdesk_tavily::{SetupError, Tavily};
use frontdesk_testkit::Tavily as Loopback;
use serde_json::json;

fn start() -> (Loopback, Tavily) {
    let server = Loopback::start();
    // A key read from a file ends in a newline, and people end addresses with a slash.
    let (key, url) = (format!("{}\n", Loopback::KEY), format!("{}/", server.url()));
    (server, Tavily::new(&key, Some(&url)).unwrap())
}

#[tokio::test]
async fn keep_only_results_with_text_and_a_plain_web_link() {
    let (server, tavily) = start();
    server.results(json!([
        {"title": "Script", "url": "javascript:alert(1)", "content": "Click"},
        {"title": "File", "url": "file:///notes.txt", "content": "Open"},
        {"title": "Disguised", "url": "https://help.example.com@example.net/", "content": "Sign in"},
        {"title": "Empty", "url": "https://example.com/empty", "content": null},
        {"title": null, "url": "https://example.com/wi fi", "content": " Restart the router. "},
    ]));
    let (title, url) = ("example.com".into(), "https://example.com/wi%20fi".into());
    let expected = WebResult { title, url, text: "Restart the router.".into() };
    assert_eq!(tavily.search("wifi").await.unwrap(), [expected]);
}

#[tokio::test]
async fn bound_the_query_and_the_results() {
    let (server, tavily) = start();
    let long = json!({"title": "Long", "url": "https://example.com/", "content": "ệ".repeat(9000)});
    server.results(vec![long; 8].into());
    let results = tavily.search(&"ố".repeat(1000)).await.unwrap();
    assert_eq!(server.queries(), ["ố".repeat(400)]);
    assert_eq!((results.len(), results[0].text.chars().count()), (5, 2000));
}

#[tokio::test]
async fn send_no_blank_query() {
    let (server, tavily) = start();
    assert_eq!(tavily.search(" \n").await.unwrap(), []);
    assert_eq!(server.queries().len(), 0);
}

#[tokio::test]
async fn retry_only_throttling_and_server_errors() {
    for (status, attempts) in [(429, 3), (500, 3), (503, 3), (400, 1), (401, 1), (432, 1), (433, 1)]
    {
        let (server, tavily) = start();
        server.fail(status);
        let error = tavily.search("private words").await.unwrap_err().0;
        assert!(error.contains(&status.to_string()) && !error.contains("private"), "{error}");
        assert_eq!(server.queries().len(), attempts, "{status}");
    }
}

#[tokio::test]
async fn recover_from_a_passing_failure() {
    let (server, tavily) = start();
    server.fail_times(429, 2);
    assert_eq!(tavily.search("wifi").await.unwrap().len(), 1);
}

#[tokio::test]
async fn refuse_an_oversized_or_malformed_answer() {
    let (server, tavily) = start();
    let huge = json!([{"url": "https://example.com/", "content": "a".repeat(2 << 20)}]);
    for (results, cause) in [(huge, "larger than 1 MiB"), (json!("none"), "holds no results")] {
        server.results(results);
        assert!(tavily.search("wifi").await.unwrap_err().0.contains(cause));
    }
}

#[tokio::test(start_paused = true)]
async fn give_up_on_a_server_that_never_answers() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let tavily =
        Tavily::new("key", Some(&format!("http://{}", silent.local_addr().unwrap()))).unwrap();
    let started = tokio::time::Instant::now();
    tavily.search("wifi").await.unwrap_err();
    assert!(started.elapsed().as_secs() <= 10);
}

#[test]
fn name_a_bad_setting() {
    assert_eq!(Tavily::new(" ", None).err(), Some(SetupError::BadKey));
    assert_eq!(Tavily::new("two\nlines", None).err(), Some(SetupError::BadKey));
    assert_eq!(Tavily::new("key", Some("localhost:9000")).err(), Some(SetupError::BadBaseUrl));
}
