//! Which of Bedrock's errors are retried, and what the operator is told.

use aws_credential_types::provider::error::CredentialsError;
use aws_credential_types::provider::{ProvideCredentials, SharedCredentialsProvider, future};
use aws_types::SdkConfig;
use frontdesk_core::ports::{ModelError, Stop};
use frontdesk_models::{Provider, SetupError};
use frontdesk_testkit::{Bedrock, Fault, Reply};
use serde_json::json;

use crate::fixture::*;
use crate::logs;

fn exception(status: u16, code: &str, message: &str) -> Reply {
    Reply::raw(status, "application/json", json!({"__type": code, "message": message}).to_string())
}

#[tokio::test]
async fn retry_only_what_may_pass() {
    for (status, code, attempts) in [
        (429, "ThrottlingException", 3),
        (429, "ModelNotReadyException", 3),
        (500, "InternalServerException", 3),
        (503, "ServiceUnavailableException", 3),
        (502, "BadGateway", 3),
        (400, "ValidationException", 1),
        (403, "AccessDeniedException", 1),
        (403, "ExpiredTokenException", 1),
        (404, "ResourceNotFoundException", 1),
        (408, "ModelTimeoutException", 1),
        (424, "ModelErrorException", 1),
    ] {
        let (server, model) = bedrock(no_fallback);
        server.answer_with(move |_| Some(exception(status, code, "No")));
        let error = ask(&model, "primary").await.unwrap_err();
        assert!(error.to_string().contains(code), "{error}");
        assert_eq!(server.requests().len(), attempts, "{code}");
    }
}

#[tokio::test]
async fn answer_every_call_while_most_are_throttled() {
    let (server, model) = bedrock(|_| {});
    server.inject(Fault::Throttle.share(0.6));
    let mut own = 0;
    for _ in 0..20 {
        let response = ask(&model, "ticket").await.unwrap();
        assert_eq!(response.degraded, response.model != SONNET);
        own += usize::from(!response.degraded);
    }
    assert!((1..20).contains(&own), "{own}");
}

#[tokio::test]
async fn name_a_wrong_model_even_though_the_fallback_answers() {
    for (id, advice) in [
        ("global.anthropic.claude-sonet-5-5", "no such model id"),
        ("anthropic.claude-sonnet-5-5", "needs an inference profile"),
    ] {
        let (_server, model) = bedrock(|config| config.models.specialist = id.into());
        // More calls than would open the breaker.
        for _ in 0..5 {
            let (response, log) = logs::during(ask(&model, "ticket")).await;
            assert!(response.unwrap().degraded);
            let error = log.lines().find(|line| line.contains("ERROR")).unwrap();
            assert!(error.contains(id) && error.contains(advice), "{error}");
            assert!(
                log.contains(r#"frontdesk::metric: agent="ticket" model_misconfigured=1"#),
                "{log}"
            );
        }
    }
}

#[tokio::test]
async fn name_the_missing_permission() {
    let (server, model) = bedrock(no_fallback);
    server.inject(Fault::AccessDenied);
    let error = ask(&model, "ticket").await.unwrap_err();
    let ModelError::Misconfigured { model, cause } = error else { panic!("{error}") };
    assert_eq!(model, SONNET);
    assert!(cause.contains("bedrock:InvokeModel"), "{cause}");
}

#[tokio::test]
async fn name_missing_credentials() {
    let server = Bedrock::start();
    let mut sdk = server.sdk_config().into_builder();
    sdk.set_credentials_provider(Some(SharedCredentialsProvider::new(NoKeys)));
    let model = Provider::Bedrock.connect(&wiring(no_fallback), Some(&sdk.build())).unwrap();
    let error = ask(&model, "ticket").await.unwrap_err();
    assert_eq!(
        error.to_string(),
        format!("model {SONNET} cannot be used: no AWS credentials could be loaded")
    );
}

#[derive(Debug)]
struct NoKeys;

impl ProvideCredentials for NoKeys {
    fn provide_credentials<'a>(&'a self) -> future::ProvideCredentials<'a>
    where
        Self: 'a,
    {
        future::ProvideCredentials::ready(Err(CredentialsError::not_loaded_no_source()))
    }
}

#[tokio::test]
async fn refuse_to_start_without_a_region() {
    let error =
        Provider::Bedrock.connect(&wiring(|_| {}), Some(&SdkConfig::builder().build())).err();
    assert_eq!(error, Some(SetupError::NoRegion));
}

#[tokio::test]
async fn log_nothing_that_the_service_quotes() {
    let quoted = "Value 'an@example.com' at 'messages.2.member.content' is wrong";
    for (status, code, logged) in [
        (400, "ValidationException", "at messages.2.member.content"),
        (403, "InvalidSignatureException", "credentials were refused"),
        (424, "ModelErrorException", "ModelErrorException"),
        (500, "InternalServerException", "InternalServerException"),
    ] {
        let (server, model) = bedrock(|_| {});
        server.answer_with(move |_| Some(exception(status, code, quoted)));
        let (response, log) = logs::during(ask(&model, "ticket")).await;
        assert_eq!(response.unwrap().model, "offline");
        assert!(log.contains(logged), "{log}");
        assert!(!log.contains("example.com") && !log.contains("mouse"), "{log}");
    }
}

#[tokio::test]
async fn move_down_the_chain_from_malformed_output_or_a_refusal_and_not_from_a_guardrail() {
    let (server, model) = bedrock(|_| {});
    for (reason, logged) in [
        ("malformed_tool_use", "malformed"),
        ("malformed_model_output", "malformed"),
        ("content_filtered", "refusal"),
        ("refusal", "refusal"),
    ] {
        server.script([Reply::text("Well").stopped_by(reason), Reply::text("Hello")]);
        let ((response, drafts), log) = logs::during(watch(&model)).await;
        assert_eq!((response.model.as_str(), response.degraded), (HAIKU, true), "{reason}");
        assert_eq!(drafts, ["Well", "", "Hello"]);
        assert!(log.contains(logged) && log.contains(SONNET), "{log}");
    }
    server.script([Reply::text("Well").stopped_by("guardrail_intervened")]);
    let blocked = ask(&model, "ticket").await.unwrap();
    assert_eq!((blocked.model.as_str(), blocked.stop), (SONNET, Stop::Blocked));
}
