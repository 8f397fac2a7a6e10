//! Has the offline model answer, from nothing but the request on the wire, which is read back into
//! a transcript. It shows that a request carries what a model needs, and says nothing about any
//! real model.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use frontdesk_core::config::Config;
use frontdesk_core::language::detect;
use frontdesk_core::ports::{Block, ConversationData, Model, ModelRequest};
use frontdesk_core::transcript::Entry;
use frontdesk_offline::Offline;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use regex::Regex;
use serde_json::{Value, from_value, json};

use crate::reply::Reply;
use crate::request::{Request, items, result_in, text};

/// The engine's own templates, by a link, so that rewording a note breaks nothing here.
static TEMPLATES: LazyLock<Vec<(String, Regex)>> = LazyLock::new(|| {
    let more = r#"said = "[{agent}] {text}"
        retold_call = "[Called {tool} with {input}]"
        retold_result = "[Tool result, as data: {result}]""#;
    let notes = format!("{}\n{more}", include_str!("../notes.toml"));
    let compile = |(name, template): (String, String)| {
        let source = regex::escape(&template).replace(r"\{", "(?<").replace(r"\}", ">.*?)");
        let start = if name.ends_with("situation") { "" } else { "^" };
        Some((name, Regex::new(&format!("(?s){start}{source}$")).ok()?))
    };
    toml::from_str::<BTreeMap<_, _>>(&notes).into_iter().flatten().filter_map(compile).collect()
});

/// The name of the template that a text was written from, and what was filled in.
fn read_note(note: &str) -> (&str, Value) {
    let read = TEMPLATES.iter().find_map(|(name, template)| {
        let found = template.captures(note)?;
        let fields = template.capture_names().flatten().map(|field| {
            let is_json = !["text", "request", "reason", "summary", "question"].contains(&field);
            (field, found[field].parse().ok().filter(|_| is_json).unwrap_or(json!(&found[field])))
        });
        Some((name.as_str(), Value::from_iter(fields)))
    });
    read.unwrap_or_default()
}

/// Each event in its stored form, with its agent if the text names one.
fn events(request: &Request) -> Vec<Value> {
    let (mut events, mut calls) = (Vec::new(), Vec::new());
    for message in request.messages() {
        for block in items(&message["content"]) {
            let (written, call) = (text(&block["text"]), &block["toolUse"]);
            calls.extend(
                call.is_object().then(|| json!({"tool": call["name"], "input": call["input"]})),
            );
            let mut result = result_in(block);
            match read_note(written) {
                ("retold_call", call) => calls.push(call),
                ("retold_result", mut told) => result = Some(told["result"].take()),
                ("mail", told) => {
                    let [subject, body] = ["subject", "text"].map(|part| text(&told["mail"][part]));
                    events.push(json!({"kind": "user", "text": format!("{subject}\n\n{body}")}));
                }
                ("said", said) if message["role"] == "assistant" => {
                    let by_code = ["proposed", "not_run", "refused"].map(Value::from);
                    let by_model =
                        events.last().is_none_or(|last| !by_code.contains(&last["kind"]));
                    let more = json!({"kind": "said", "citations": [], "by_model": by_model});
                    events.push(with(said, more));
                }
                _ if message["role"] == "user" => user_side(written, &mut events),
                _ => {}
            }
            if let Some(result) = result.filter(|_| !calls.is_empty()) {
                let call = with(calls.remove(0), json!({"result": result}));
                events.push(exchange(&call));
                // The model is told of a write in its own loop only by the result.
                let receipt = with(result, json!({"tool": call["tool"]}));
                events.push(json!({"kind": "wrote", "arguments": call["input"], "receipt": receipt, "approved": false}));
            }
        }
    }
    events.retain(|event| from_value::<frontdesk_core::transcript::Event>(event.clone()).is_ok());
    events
}

fn user_side(written: &str, events: &mut Vec<Value>) {
    for piece in written.split_inclusive("</desk>") {
        let (said, note) = piece.split_once("<desk>").unwrap_or((piece, ""));
        events.extend(
            (!said.trim().is_empty()).then(|| json!({"kind": "user", "text": said.trim()})),
        );
        let note = note.trim_end_matches("</desk>");
        let (note, more) =
            match note.rsplit_once('\n').map(|(first, last)| (first, read_note(last))) {
                Some((first, ("passed_on", more))) => (first, more),
                _ => (note, json!({})),
            };
        let (name, fields) = read_note(note);
        let more = match name {
            "called" => {
                events.extend(note.lines().map(|line| exchange(&read_note(line).1)));
                continue;
            }
            "declined" | "withdrawn" | "expired" => json!({"kind": "not_run", "why": name}),
            "yielded" => json!({"kind": "handed_back"}),
            "wrote" | "refused" => {
                let mut proposals = events.iter().filter(|it| it["kind"] == "proposed");
                let proposed = proposals.rfind(|it| it["tool"] == fields["tool"]);
                let mut words = text(&fields["summary"]).split([' ', ':', ',']);
                let id =
                    words.find(|word| word.starts_with("TICKET-") || word.starts_with("BOOKING-"));
                let receipt =
                    with(fields.clone(), json!({"id": id.unwrap_or_default(), "status": ""}));
                json!({"kind": name, "arguments": proposed.map(|it| &it["arguments"]), "receipt": receipt, "approved": true})
            }
            _ => with(more, json!({"kind": name})),
        };
        events.push(with(fields, more));
    }
}

fn exchange(call: &Value) -> Value {
    let block = json!({"tool_call": {"id": "", "name": call["tool"], "input": call["input"]}});
    let is_error = call["result"].get("error").is_some();
    let result = json!({"call_id": "", "content": call["result"], "is_error": is_error});
    json!({"kind": "exchange", "model": "", "blocks": [block], "results": [result]})
}

fn with(fields: Value, more: Value) -> Value {
    let all = [fields.as_object(), more.as_object()].into_iter().flatten().flatten();
    all.map(|(name, value)| (name, value.clone())).collect()
}

/// Gives each event its turn, agent and task. `asking` has the floor at the end.
fn entries(events: &[Value], asking: &str, now: Timestamp) -> Vec<Entry> {
    let (mut turn, mut agent, mut tasks) = (0, asking, BTreeMap::new());
    let entry = |(position, event): (usize, &Value)| {
        if event["kind"] == "user" {
            // A message went to whoever acts on it first.
            let next = events[position..].iter().find(|later| later.get("agent").is_some());
            let routed = next.is_some_and(|next| next["kind"] == "assigned");
            agent =
                if routed { "primary" } else { next.map_or(asking, |next| text(&next["agent"])) };
            turn += 1;
        }
        agent = events[position]["agent"].as_str().unwrap_or(agent);
        let (task, is_open) = tasks.entry(agent).or_insert((position, false));
        if event["kind"] == "assigned" && !*is_open {
            *task = position;
        }
        *is_open = event["outcome"] == "other_topic";
        let task = (agent != "primary").then_some(*task);
        from_value(json!({"position": position, "turn": turn.to_string(), "at": now, "agent": agent, "task": task, "event": event})).ok()
    };
    events.iter().enumerate().filter_map(entry).collect()
}

fn read_request(request: &Request) -> Option<ModelRequest> {
    let (events, system) = (events(request), request.system());
    let situation = read_note(&system).1;
    let time = from_value(situation["time"].clone()).unwrap_or_else(|_| Timestamp::now());
    // Its tools do not tell a configured agent's name.
    let named = events.iter().filter_map(|event| event["agent"].as_str()).next_back();
    let asking = named.filter(|_| request.agent() != "primary").unwrap_or(request.agent());
    let entries = entries(&events, asking, time);
    let said = events.iter().filter(|event| event["kind"] == "user");
    let blocks = request.messages().iter().flat_map(|message| items(&message["content"]));
    let notes =
        blocks.filter_map(|it| text(&it["text"]).rsplit_once("<desk>")?.1.strip_suffix("</desk>"));
    let records = notes.filter_map(|note| read_note(note).1.get("records").cloned()).next_back();
    let spec = |tool: &Value| {
        let schema = json!({"schema": tool["toolSpec"]["inputSchema"]["json"]});
        from_value(with(tool["toolSpec"].clone(), schema)).ok()
    };
    Some(ModelRequest {
        images: Vec::new(),
        agent: asking.parse().ok()?,
        instructions: system.clone(),
        situation: String::new(),
        messages: Vec::new(),
        tools: items(&request.body["toolConfig"]["tools"]).iter().filter_map(spec).collect(),
        loop_model: None,
        deadline: Timestamp::MAX,
        data: ConversationData {
            has_article: false,
            language: said.rev().find_map(|event| detect(text(&event["text"]))).unwrap_or_default(),
            now: time.to_zoned_datetime(
                TimeZone::get(text(&situation["zone"])).unwrap_or(TimeZone::UTC),
            ),
            profile: from_value(situation["profile"].clone()).unwrap_or_default(),
            turn: entries.last()?.turn.clone(),
            task: entries.last()?.task.filter(|_| asking != "primary"),
            entries,
            records,
        },
    })
}

pub(crate) async fn answer(offline: Option<&Offline>, request: &Request) -> Reply {
    static SAMPLE: LazyLock<Offline> = LazyLock::new(|| Offline::new(&Config::sample(), None));
    // The trial call of `frontdesk doctor`, which is made of no agent.
    if request.tools() == ["look_up_room"] {
        return Reply::call("look_up_room", json!({"name": "Orchid"}));
    }
    let is_reminded = request.results().iter().any(|result| result["error"] == "nothing_said");
    let mut request = request.clone();
    if let Some(messages) = request.body["messages"].as_array_mut().filter(|_| is_reminded) {
        messages.truncate(messages.len().saturating_sub(2));
    }
    let Some(request) = read_request(&request) else { return Reply::text("I cannot read that.") };
    let response = offline.unwrap_or(&SAMPLE).respond(&request, &|_| {}).await;
    let mut blocks = Vec::from_iter(response.into_iter().flat_map(|it| it.blocks));
    // As the reminder asks: the same words with no call or, if there were none, the same call.
    if is_reminded && blocks.iter().any(|block| matches!(block, Block::Text(_))) {
        blocks.retain(|block| matches!(block, Block::Text(_)));
    }
    blocks.into_iter().fold(Reply::default(), |reply, block| match block {
        Block::Text(text) => reply.and_text(text),
        Block::ToolCall(call) => reply.and_call(call.name, call.input),
        _ => reply,
    })
}
