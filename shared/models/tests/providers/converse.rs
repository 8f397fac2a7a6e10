//! What goes to Converse, and what is made of its answer.

use frontdesk_core::config::{AgentConfig, Effort};
use frontdesk_core::ports::{Block, Stop};
use frontdesk_testkit::{Fault, Operation, Reply};
use serde_json::json;

use crate::fixture::*;

const BOTH_OPERATIONS: [&str; 2] = ["primary", "ticket"];

#[tokio::test]
async fn give_each_agent_its_own_model() {
    let (server, model) = bedrock(|config| {
        let own = AgentConfig { model: Some(HAIKU.into()), ..AgentConfig::default() };
        config.agents.insert("it".parse().unwrap(), own);
        config.triage.model = Some("us.amazon.nova-2-lite-v1:0".into());
    });
    for (agent, id) in [("primary", NOVA), ("ticket", SONNET), ("it", HAIKU)] {
        let response = ask(&model, agent).await.unwrap();
        assert_eq!((response.model.as_str(), response.degraded), (id, false));
    }
    let operations: Vec<_> = server.requests().iter().map(|sent| sent.operation).collect();
    assert_eq!(
        operations,
        [Operation::Converse, Operation::ConverseStream, Operation::ConverseStream]
    );
    assert_eq!(ask(&model, "triage").await.unwrap().model, "us.amazon.nova-2-lite-v1:0");
}

#[tokio::test]
async fn carry_a_tool_loop_through_every_family() {
    let input =
        json!({"content": "Chuột hỏng", "nested": [{"a": -1, "b": 2.5, "c": null, "d": true}]});
    let others = ["us.anthropic.claude-sonnet-4-6", "mistral.mistral-large-2407-v1:0"];
    for id in [NOVA, SONNET, HAIKU].into_iter().chain(others) {
        let (server, model) = bedrock(|config| {
            no_fallback(config);
            (config.models.router, config.models.specialist) = (id.into(), id.into());
        });
        for agent in BOTH_OPERATIONS {
            let first =
                Reply::text("One moment.").and_redacted_reasoning().and_call("a", input.clone());
            server.script([
                first.and_call("b", json!({})),
                Reply::call("c", json!({})),
                Reply::text("Done"),
            ]);
            let mut request = request(agent);
            let response = model.respond(&request, &|_| {}).await.unwrap();
            let inputs: Vec<_> = response.calls().map(|call| &call.input).collect();
            assert_eq!(inputs, [&input, &json!({})], "{id} for {agent}");

            request = continued(request, &response);
            let response = model.respond(&request, &|_| {}).await.unwrap();
            let response = model.respond(&continued(request, &response), &|_| {}).await.unwrap();
            assert_eq!(response.text(), "Done");
        }
        assert_eq!(server.refusals(), [""; 0]);
        assert_eq!(server.requests()[1].results()[0]["error"], "not_found");
    }
}

#[tokio::test]
async fn send_effort_to_claude_and_a_temperature_to_nova() {
    let (server, model) = bedrock(|config| config.models.effort = Effort::Medium);
    ask(&model, "primary").await.unwrap();
    ask(&model, "ticket").await.unwrap();
    let [nova, claude] = &server.requests()[..] else { panic!("expected two requests") };
    assert_eq!(nova.body["inferenceConfig"], json!({"maxTokens": 4096, "temperature": 0.0}));
    assert_eq!(claude.body["inferenceConfig"], json!({"maxTokens": 4096}));
    assert_eq!(claude.body["outputConfig"], json!({"effort": "medium"}));
}

#[tokio::test]
async fn send_effort_to_every_model_that_thinks_by_default() {
    for (id, thinks) in
        [("sonnet-5", true), ("opus-5", true), ("haiku-5-5", true), ("sonnet-4-6", false)]
    {
        let (server, model) =
            bedrock(|it| it.models.specialist = format!("us.anthropic.claude-{id}"));
        assert!(!ask(&model, "ticket").await.unwrap().degraded, "{id}");
        assert_eq!(server.requests()[0].body["outputConfig"]["effort"] == "low", thinks, "{id}");
    }
}

#[tokio::test]
async fn trim_a_schemas_root_only_for_nova() {
    let (server, model) = bedrock(no_fallback);
    let bare = json!({"type": "object", "properties": {"title": {}}, "required": ["title"]});
    let mut full = bare.clone();
    full["additionalProperties"] = false.into();
    for (agent, sent) in [("primary", &bare), ("ticket", &full)] {
        let mut request = request(agent);
        request.tools[0].schema = full.clone();
        model.respond(&request, &|_| {}).await.unwrap();
        let body = server.requests().pop().unwrap().body;
        assert_eq!(body.pointer("/toolConfig/tools/0/toolSpec/inputSchema/json"), Some(sent));
    }
}

#[tokio::test]
async fn send_the_same_bytes_for_the_same_request() {
    let (server, model) = bedrock(no_fallback);
    for _ in 0..5 {
        ask(&model, "ticket").await.unwrap();
    }
    let sent = server.requests();
    assert!(sent.iter().all(|request| request.raw == sent[0].raw));
}

#[tokio::test]
async fn share_the_cached_prompt_between_situations() {
    let (server, model) = bedrock(no_fallback);
    let first = ask(&model, "ticket").await.unwrap().usage;
    let mut later = request("ticket");
    later.situation = "It is Friday.".into();
    let second = model.respond(&later, &|_| {}).await.unwrap().usage;

    assert!(first.cache_write_tokens > 0);
    assert_eq!(
        (second.cache_read_tokens, second.cache_write_tokens),
        (first.cache_write_tokens, 0)
    );
    assert_eq!(second.input_tokens, server.requests()[1].raw.len().div_ceil(4) as u64);
}

#[tokio::test]
async fn send_no_cache_point_when_caching_is_off() {
    let (server, model) = bedrock(|config| config.models.prompt_caching = false);
    ask(&model, "ticket").await.unwrap();
    assert!(!server.requests()[0].raw.contains("cachePoint"));
}

#[tokio::test]
async fn keep_tool_calls_only_from_a_finished_reply() {
    let (server, model) = bedrock(no_fallback);
    for (reason, stop) in [
        ("tool_use", Stop::Complete),
        ("end_turn", Stop::Complete),
        ("stop_sequence", Stop::Complete),
        ("max_tokens", Stop::CutShort),
        ("malformed_model_output", Stop::Malformed),
        ("malformed_tool_use", Stop::Malformed),
        ("model_context_window_exceeded", Stop::CutShort),
        ("a_reason_from_the_future", Stop::CutShort),
        ("guardrail_intervened", Stop::Blocked),
        ("content_filtered", Stop::Refused),
    ] {
        for agent in BOTH_OPERATIONS {
            server.script([Reply::call("create_ticket", json!({})).stopped_by(reason)]);
            let response = ask(&model, agent).await.unwrap();
            let expected = (stop, usize::from(stop == Stop::Complete));
            assert_eq!((response.stop, response.calls().count()), expected, "{reason} for {agent}");
        }
    }
}

#[tokio::test]
async fn drop_blank_text_and_written_out_thoughts() {
    let (server, model) = bedrock(no_fallback);
    for agent in BOTH_OPERATIONS {
        server.script([Reply::text(" \n").and_text("<thinking>A mouse.</thinking>\nWhich mouse?")]);
        let response = ask(&model, agent).await.unwrap();
        assert_eq!(response.blocks[1..], [Block::Text("Which mouse?".into())]);
    }
}

#[tokio::test]
async fn keep_one_models_reasoning_from_the_fallback() {
    let (server, model) = bedrock(|_| {});
    server.script([Reply::call("create_ticket", json!({}))]);
    let first = ask(&model, "ticket").await.unwrap();
    server.inject(Fault::Throttle.model(SONNET));
    let second = model.respond(&continued(request("ticket"), &first), &|_| {}).await.unwrap();

    assert_eq!((second.model.as_str(), second.degraded), (HAIKU, true));
    assert!(!server.requests().pop().unwrap().raw.contains("reasoningContent"));
    assert_eq!(server.refusals(), [""; 0]);
}

#[tokio::test]
async fn leave_out_reasoning_that_the_service_no_longer_accepts() {
    let (server, model) = bedrock(no_fallback);
    server.script([Reply::call("create_ticket", json!({})), Reply::text("Done")]);
    let mut edited = continued(request("ticket"), &ask(&model, "ticket").await.unwrap());
    edited.situation = "It is Friday.".into();

    assert_eq!(model.respond(&edited, &|_| {}).await.unwrap().text(), "Done");
    assert_eq!(server.refusals().len(), 1);
}
