//! ConverseStream: drafts, broken streams, and endpoints that cannot stream.

use frontdesk_core::ports::{ModelError, Stop};
use frontdesk_testkit::{Fault, Operation, Reply};
use serde_json::json;
use tokio::sync::Notify;

use crate::fixture::*;

#[tokio::test]
async fn report_the_text_so_far() {
    let (server, model) = bedrock(no_fallback);
    server.script([Reply::text("Bạn có 15 ngày phép mỗi năm.")]);
    let (response, drafts) = watch(&model).await;
    assert_eq!(drafts, ["Bạn có 15 ", "Bạn có 15 ngày phép mỗi ", "Bạn có 15 ngày phép mỗi năm."]);
    assert_eq!(response.text(), drafts[2]);
    assert!(response.usage.output_tokens > 0);
}

#[tokio::test]
async fn report_the_first_words_before_the_rest_is_sent() {
    let (server, model) = bedrock(no_fallback);
    server.script([Reply::text("One two three four")]);
    let (hold, drafted, request) = (server.hold("ticket"), Notify::new(), request("ticket"));
    let release = async {
        drafted.notified().await;
        hold.release();
    };
    let note = |_: &str| drafted.notify_one();
    let (response, ()) = tokio::join!(model.respond(&request, &note), release);
    assert_eq!(response.unwrap().text(), "One two three four");
}

#[tokio::test]
async fn return_nothing_from_a_stream_without_message_stop() {
    for fault in [Fault::BreakStream, Fault::CutStream] {
        let (server, model) = bedrock(no_fallback);
        server.answer_with(|_| Some(Reply::call("create_ticket", json!({"content": "Mouse"}))));
        server.inject(fault);
        assert!(
            matches!(ask(&model, "ticket").await, Err(ModelError::Unavailable(_))),
            "{fault:?}"
        );
    }
}

#[tokio::test]
async fn start_the_draft_over_after_a_break() {
    let (server, model) = bedrock(no_fallback);
    server.script([Reply::text("First try"), Reply::text("Second try")]);
    server.inject(Fault::BreakStream.times(1));
    let (response, drafts) = watch(&model).await;
    assert_eq!(drafts, ["First try", "", "Second try"]);
    assert!(!response.degraded);
}

#[tokio::test]
async fn run_no_call_when_one_has_half_an_input() {
    let (server, model) = bedrock(no_fallback);
    server.script([Reply::call("a", json!({})).and_call("b", json!(r#"{"content": "Mou"#))]);
    let response = ask(&model, "ticket").await.unwrap();
    assert_eq!((response.stop, response.calls().count()), (Stop::Malformed, 0));
}

#[tokio::test]
async fn go_on_without_streaming_when_the_role_may_not_stream() {
    let (server, model) = bedrock(no_fallback);
    server.inject(Fault::NoStreaming);
    ask(&model, "ticket").await.unwrap();
    ask(&model, "ticket").await.unwrap();
    let operations: Vec<_> = server.requests().iter().map(|sent| sent.operation).collect();
    assert_eq!(operations, [Operation::ConverseStream, Operation::Converse, Operation::Converse]);
}

#[tokio::test]
async fn go_on_without_streaming_when_the_endpoint_has_none() {
    let unsupported = json!({
        "__type": "ValidationException",
        "message": "This model doesn't support tool use in streaming mode.",
    });
    for refusal in [
        Reply::raw(404, "text/html", "<h1>Not found</h1>"),
        Reply::raw(501, "text/plain", ""),
        Reply::raw(200, "application/json", r#"{"stopReason": "end_turn"}"#),
        Reply::raw(400, "application/json", unsupported.to_string()),
    ] {
        let (server, model) = bedrock(no_fallback);
        server.script([refusal.clone(), Reply::text("Hello")]);
        assert_eq!(ask(&model, "ticket").await.unwrap().text(), "Hello");
        assert_eq!(server.requests()[1].operation, Operation::Converse, "{refusal:?}");
    }
}

#[tokio::test]
async fn stream_again_once_access_is_restored() {
    let (server, model) = bedrock(no_fallback);
    server.inject(Fault::AccessDenied);
    ask(&model, "ticket").await.unwrap_err();
    server.heal();
    ask(&model, "ticket").await.unwrap();
    assert_eq!(server.requests().pop().unwrap().operation, Operation::ConverseStream);
}
