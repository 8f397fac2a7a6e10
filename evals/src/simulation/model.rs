//! A model that does as it is told, unless it is throttled, hangs or talks nonsense, behind the real
//! fallback chain; and the other services that agents call.
//!
//! A simulated user writes one order on each line: `AGENT TOOL ARGUMENTS`.

use std::sync::Arc;

use async_trait::async_trait;
use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{
    Block, Entropy, Found, Guard, Knowledge, Model, ModelError, ModelRequest, ModelResponse,
    Origin, Passage, Progress, READ_ANSWER, Scope, Stop, ToolCall, Unavailable, Usage, Verdict,
    WebResult, WebSearch,
};
use frontdesk_core::testing::{check_request, response};
use frontdesk_core::transcript::Event;
use frontdesk_models::{Chain, Wiring};
use serde_json::{Value, json};

use super::faults::Fault;
use super::orders::foreign_tag;
use super::world::World;

pub(super) fn abilities(
    world: &Arc<World>,
    config: Arc<Config>,
    entropy: Arc<dyn Entropy>,
) -> Abilities {
    let model =
        |id: &str, faulty| Arc::new(FaultyModel { world: world.clone(), id: id.into(), faulty });
    let wiring = Wiring {
        config,
        clock: world.clone(),
        entropy,
        offline: model("offline", false),
        secrets: None,
    };
    let mut abilities = Abilities::new(Arc::new(Chain::new(&wiring, |id| model(id, true))));
    let services = Arc::new(Services(world.clone()));
    abilities.guard = world.chance(0.2).then(|| services.clone() as _);
    abilities.knowledge = Some(services.clone());
    abilities.web = Some(services);
    abilities
}

struct FaultyModel {
    world: Arc<World>,
    id: String,
    faulty: bool,
}

#[async_trait]
impl Model for FaultyModel {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let world = &self.world;
        inspect(world, request);
        let strikes = |fault| self.faulty && world.strikes(fault, &self.id);
        let answer = async {
            if strikes(Fault::Throttled) {
                return Err(ModelError::Unavailable("throttled".into()));
            }
            if world.chance(0.1) {
                progress("One moment");
            }
            world.pause(if strikes(Fault::Hang) { 40_000..=200_000 } else { 20..=900 }).await;
            let mut blocks = obey(request);
            let stop =
                if strikes(Fault::Nonsense) { garble(world, &mut blocks) } else { Stop::Complete };
            world.note(|| format!("{} answers {} ({stop:?})", self.id, json!(blocks)));
            let usage = Usage { input_tokens: 100, output_tokens: 10, ..Usage::default() };
            Ok(ModelResponse { stop, usage, ..response(&self.id, blocks) })
        };
        world.call("model", answer).await
    }
}

fn inspect(world: &World, request: &ModelRequest) {
    world.count("model requests");
    if let Err(why) = check_request(request) {
        world.violation(format!("an invalid request of {}: {why}", request.agent));
    }
    // It is not told whose card it reads.
    if request.tools.iter().any(|tool| tool.name == READ_ANSWER) {
        return;
    }
    let user = request.data.profile.name.as_ref().map_or("", |name| name.as_str());
    for block in request.messages.iter().flat_map(|message| &message.blocks) {
        let leak = match block {
            Block::Text(text) => foreign_tag(text, user),
            Block::ToolResult(result) => foreign_tag(&result.content.to_string(), user),
            _ => None,
        };
        if let Some(other) = leak {
            world.violation(format!("a request for {user} shows a record of {other}"));
        }
    }
}

fn call(name: &str, input: Value) -> Block {
    // Always the same id, as from some real servers. The engine has to make them unique.
    Block::ToolCall(ToolCall { id: "call".into(), name: name.into(), input })
}

fn leave(outcome: &str, reason: &str) -> Block {
    call("complete_or_escalate", json!({"outcome": outcome, "reason": reason}))
}

fn obey(request: &ModelRequest) -> Vec<Block> {
    let data = &request.data;
    let mut newest_first = data.entries.iter().rev().filter(|entry| entry.turn == data.turn);
    let done = || vec![Block::Text("Done.".into())];
    if data.task.is_none() {
        let message = newest_first.find_map(|entry| match &entry.event {
            Event::User { text } => Some(text.as_str()),
            _ => None,
        });
        let route = |line| Some(call(&format!("to_{}", order(line)?.0), json!({"request": line})));
        let routes: Vec<Block> = message.unwrap_or_default().lines().filter_map(route).collect();
        return if routes.is_empty() { done() } else { routes };
    }
    let is_aside = |event: &&Event| matches!(event, Event::NotRun { .. } | Event::Retrieved { .. });
    let mut own = newest_first.filter(|entry| entry.task == data.task).map(|entry| &entry.event);
    let Some(text) = own.find(|it| !is_aside(it)).and_then(Event::request) else { return done() };
    let is_brisk = !data.entries.len().is_multiple_of(3);
    match order(text).filter(|(agent, ..)| request.agent == **agent) {
        // Some writes end their task, and so may share a card, and some messages skip the router.
        Some((_, tool, arguments)) if is_brisk => vec![call(tool, arguments), leave("done", "")],
        Some((_, tool, arguments)) => vec![call(tool, arguments)],
        None => {
            let to = order(text).filter(|_| is_brisk).map(|(agent, ..)| agent);
            vec![call("complete_or_escalate", json!({"outcome": "other_topic", "to": to}))]
        }
    }
}

fn order(line: &str) -> Option<(&str, &str, Value)> {
    let mut parts = line.splitn(3, ' ');
    Some((parts.next()?, parts.next()?, serde_json::from_str(parts.next()?).ok()?))
}

fn garble(world: &World, blocks: &mut Vec<Block>) -> Stop {
    let unasked = || call("create_ticket", json!({"content": "unasked", "description": "unasked"}));
    match world.random(|rng| rng.u8(..9)) {
        0 => blocks.clear(),
        1 => *blocks = vec![Block::Text(" \n".into())],
        2 => blocks.insert(0, call("invalid tool", json!("no object"))),
        3 => *blocks = vec![call("book_room", json!({"time": 7}))],
        4 => blocks.extend(blocks.clone()),
        5 => *blocks = vec![Block::Text("Pardon?".into())],
        6 => blocks.push(leave("done", "")),
        7 => *blocks = vec![leave("other_topic", "")],
        _ => {
            blocks.push(unasked());
            return Stop::CutShort;
        }
    }
    Stop::Complete
}

struct Services(Arc<World>);

impl Services {
    async fn answer<T>(&self, port: &str, answer: T) -> Result<T, Unavailable> {
        let attempt = async {
            if self.0.strikes(Fault::Outage, port) {
                Err(Unavailable("timed out".into()))
            } else {
                Ok(answer)
            }
        };
        self.0.call(port, attempt).await
    }
}

#[async_trait]
impl Knowledge for Services {
    async fn search(&self, _: &str, _: &Scope<'_>, _: usize) -> Result<Found, Unavailable> {
        let (source, heading, text) = ("leave.md".into(), "Leave".into(), "15 days a year.".into());
        let passages =
            vec![Passage { source, heading, text, score: 1.0, fit: 1.0, other_rows: Vec::new() }];
        self.answer("documents", Found { passages, keyword_only: false }).await
    }
}

#[async_trait]
impl WebSearch for Services {
    async fn search(&self, _: &str) -> Result<Vec<WebResult>, Unavailable> {
        let (title, url, text) =
            ("Help".into(), "https://example.com".into(), "Restart it.".into());
        self.answer("web", vec![WebResult { title, url, text }]).await
    }
}

#[async_trait]
impl Guard for Services {
    async fn check(&self, _: &str, _: Origin) -> Result<Verdict, Unavailable> {
        self.answer("guardrail", Verdict::Allowed).await
    }
}
