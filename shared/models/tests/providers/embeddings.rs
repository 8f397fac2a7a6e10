//! The Bedrock embedder.

use frontdesk_core::ports::{Embedder, TextKind};
use frontdesk_models::{BedrockEmbedder, SetupError};
use frontdesk_testkit::{Bedrock, Fault};

use crate::logs;

const COHERE: &str = "cohere.embed-multilingual-v3";
const MODELS: [&str; 3] = [COHERE, "global.cohere.embed-v4:0", "amazon.titan-embed-text-v2:0"];

fn embedder(model: &str) -> (Bedrock, BedrockEmbedder) {
    let server = Bedrock::start();
    let embedder = BedrockEmbedder::new(&server.sdk_config(), model).unwrap();
    (server, embedder)
}

#[tokio::test]
async fn return_a_unit_vector_for_each_text_in_order() {
    for (model, calls) in MODELS.into_iter().zip([2, 2, 100]) {
        let (server, embedder) = embedder(model);
        let texts: Vec<String> = (0..100).map(|n| format!("page{n} about leave")).collect();
        let vectors = embedder.embed(&texts, TextKind::Document).await.unwrap();
        assert_eq!((vectors.len(), server.requests().len()), (100, calls), "{model}");
        assert!((vectors[97].iter().map(|x| x * x).sum::<f32>() - 1.0).abs() < 1e-5);
        assert_ne!(vectors[96], vectors[97]);
        assert_eq!(
            embedder.embed(&texts[97..98], TextKind::Document).await.unwrap()[0],
            vectors[97]
        );
    }
}

#[tokio::test]
async fn fit_blank_and_overlong_texts_to_the_models_limits() {
    for model in MODELS {
        let (_server, embedder) = embedder(model);
        let texts = [String::new(), "nghỉ phép ".repeat(60_000)];
        assert_eq!(embedder.embed(&texts, TextKind::Document).await.unwrap().len(), 2, "{model}");
    }
}

#[tokio::test]
async fn tell_cohere_whether_a_text_is_a_query() {
    let (server, embedder) = embedder(COHERE);
    for (kind, sent) in [(TextKind::Query, "search_query"), (TextKind::Document, "search_document")]
    {
        embedder.embed(&["leave".into()], kind).await.unwrap();
        assert_eq!(server.requests().pop().unwrap().body["input_type"], sent);
    }
}

#[tokio::test]
async fn retry_when_throttled() {
    let (server, embedder) = embedder(COHERE);
    server.inject(Fault::Throttle.times(1));
    embedder.embed(&["leave".into()], TextKind::Document).await.unwrap();
    assert_eq!(server.requests().len(), 2);
}

#[tokio::test]
async fn report_missing_access_by_name() {
    let (server, embedder) = embedder(COHERE);
    server.inject(Fault::AccessDenied);
    let (outcome, log) = logs::during(embedder.embed(&["leave".into()], TextKind::Document)).await;
    assert!(outcome.unwrap_err().0.contains(COHERE));
    assert!(log.contains("ERROR") && log.contains("model_misconfigured=1"), "{log}");
}

#[test]
fn refuse_a_model_whose_format_is_unknown() {
    let error = BedrockEmbedder::new(&Bedrock::start().sdk_config(), "acme.embed").err();
    assert_eq!(error, Some(SetupError::UnknownEmbedding("acme.embed".into())));
}
