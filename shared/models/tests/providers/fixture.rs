//! Requests and wiring for the tests.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use frontdesk_core::config::Config;
use frontdesk_core::contact::Profile;
use frontdesk_core::language::Language;
use frontdesk_core::ports::{
    Block, ConversationData, Entropy, Message, Model, ModelError, ModelRequest, ModelResponse,
    Role, ToolCall, ToolResult, ToolSpec,
};
use frontdesk_core::testing::{Scripted, ScriptedModel, TestClock, response};
use frontdesk_models::{Provider, Wiring};
use frontdesk_testkit::Bedrock;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::json;

pub(crate) const NOVA: &str = "global.amazon.nova-2-lite-v1:0";
pub(crate) const SONNET: &str = "global.anthropic.claude-sonnet-5-5";
pub(crate) const HAIKU: &str = "global.anthropic.claude-haiku-5-5";
pub(crate) const START: Timestamp = Timestamp::UNIX_EPOCH;

pub(crate) struct Constant(pub(crate) u64);

impl Entropy for Constant {
    fn next_u64(&self) -> u64 {
        self.0
    }
}

pub(crate) fn answer(model: &str) -> Scripted {
    Scripted::Answers(response(model, [Block::Text("Hello".into())]))
}

/// Retries do not pause, and no call times out on a slow machine.
pub(crate) fn wiring(adjust: impl FnOnce(&mut Config)) -> Wiring {
    let mut config = Config::default();
    config.models.timeout_seconds = 600;
    adjust(&mut config);
    Wiring {
        config: Arc::new(config),
        clock: TestClock::running(START),
        entropy: Arc::new(Constant(0)),
        offline: ScriptedModel::new(|_| answer("offline")),
        secrets: None,
    }
}

pub(crate) fn no_fallback(config: &mut Config) {
    config.models.fallback.clear();
    config.models.offline_fallback = false;
}

pub(crate) fn bedrock(adjust: impl FnOnce(&mut Config)) -> (Bedrock, Arc<dyn Model>) {
    let server = Bedrock::start();
    let model = Provider::Bedrock.connect(&wiring(adjust), Some(&server.sdk_config())).unwrap();
    (server, model)
}

/// From `primary`, which is not streamed, or from a specialist, which is.
pub(crate) fn request(agent: &str) -> ModelRequest {
    let fields = ["content", "description", "email", "name", "phone", "priority"];
    let properties = json!(
        fields
            .map(|field| (field.to_owned(), json!({"type": "string"})))
            .into_iter()
            .collect::<serde_json::Map<_, _>>()
    );
    let tool = ToolSpec {
        name: if agent == "primary" { "to_ticket" } else { "create_ticket" }.into(),
        description: "Opens a ticket.".into(),
        schema: json!({"type": "object", "properties": properties}),
    };
    ModelRequest {
        images: Vec::new(),
        agent: agent.parse().unwrap(),
        instructions: "You work at a help desk.".into(),
        situation: "It is Monday.".into(),
        messages: vec![Message {
            role: Role::User,
            blocks: vec![Block::Text("My mouse broke".into())],
        }],
        tools: vec![tool],
        loop_model: None,
        deadline: START + Duration::from_secs(3600),
        data: ConversationData {
            has_article: false,
            records: None,
            language: Language::English,
            now: START.to_zoned_datetime(TimeZone::UTC),
            profile: Profile::default(),
            turn: "turn".parse().unwrap(),
            task: None,
            entries: Vec::new(),
        },
    }
}

pub(crate) async fn ask(model: &Arc<dyn Model>, agent: &str) -> Result<ModelResponse, ModelError> {
    model.respond(&request(agent), &|_| {}).await
}

/// Also returns each draft that was reported.
pub(crate) async fn watch(model: &Arc<dyn Model>) -> (ModelResponse, Vec<String>) {
    let drafts = Mutex::new(Vec::new());
    let note = |draft: &str| drafts.lock().unwrap().push(draft.to_owned());
    let response = model.respond(&request("ticket"), &note).await.unwrap();
    (response, drafts.into_inner().unwrap())
}

/// The next request of a tool loop, in which every call of `response` failed.
pub(crate) fn continued(mut request: ModelRequest, response: &ModelResponse) -> ModelRequest {
    let failed = |call: &ToolCall| {
        let content = json!({"error": "not_found", "message": "No such ticket"});
        Block::ToolResult(ToolResult { call_id: call.id.clone(), content, is_error: true })
    };
    let results = response.calls().map(failed).collect();
    request.messages.push(Message { role: Role::Assistant, blocks: response.blocks.clone() });
    request.messages.push(Message { role: Role::User, blocks: results });
    ModelRequest { loop_model: Some(response.model.clone()), ..request }
}
