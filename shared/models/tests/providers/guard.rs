//! The guard on ApplyGuardrail.

use frontdesk_core::config::Guardrail;
use frontdesk_core::ports::{Guard, Origin, Verdict};
use frontdesk_models::BedrockGuard;
use frontdesk_testkit::{Bedrock, Fault};

use crate::logs;

fn guard() -> (Bedrock, BedrockGuard) {
    let server = Bedrock::start();
    let guardrail = Guardrail { id: "abc123".into(), version: "DRAFT".into() };
    let guard = BedrockGuard::new(&server.sdk_config(), &guardrail);
    (server, guard)
}

#[tokio::test]
async fn tell_masking_from_blocking() {
    let (server, guard) = guard();
    server.block("lottery");
    server.mask("Linh");
    for (text, verdict) in [
        ("Hello", Verdict::Allowed),
        (" ", Verdict::Allowed),
        ("Ask Linh", Verdict::Masked("Ask {NAME}".into())),
        ("Lottery tips", Verdict::Blocked),
        ("Ask Linh for lottery tips", Verdict::Blocked),
    ] {
        assert_eq!(guard.check(text, Origin::User).await, Ok(verdict), "{text}");
    }
}

#[tokio::test]
async fn check_web_results_as_input() {
    let (server, guard) = guard();
    for (origin, source) in
        [(Origin::User, "INPUT"), (Origin::Web, "INPUT"), (Origin::Model, "OUTPUT")]
    {
        guard.check("Hello", origin).await.unwrap();
        assert_eq!(server.requests().pop().unwrap().body["source"], source);
    }
}

#[tokio::test]
async fn give_no_verdict_when_the_guardrail_cannot_be_used() {
    let (server, guard) = guard();
    server.inject(Fault::AccessDenied.model("abc123"));
    let (outcome, log) = logs::during(guard.check("Hello", Origin::User)).await;
    assert!(outcome.is_err());
    assert!(
        log.contains("guardrail abc123:DRAFT") && log.contains("model_misconfigured=1"),
        "{log}"
    );
}
