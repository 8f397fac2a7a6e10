//! Calls every route of the OpenAPI document with all that is known about a confidential report,
//! and looks for it in the answers. A new route, parameter or field is tried without being listed.

use std::collections::BTreeSet;

use frontdesk_tests::{Model, TestApp, User, assert_has};
use serde_json::{Map, Value, json};

use crate::attachments::upload;
use crate::confidential::report;
use crate::{TEAMS, ask, raw_mail};

const MARKER: &str = "zqmarkerzq";

struct Call {
    method: String,
    path: String,
    body: String,
}

/// The values worth giving to a parameter or a field.
fn values(schema: &Value, document: &Value, texts: &[String]) -> Vec<Value> {
    if let Some(pointer) = schema["$ref"].as_str() {
        return values(document.pointer(&pointer[1..]).unwrap(), document, texts);
    }
    if let Some(choices) = schema["oneOf"].as_array().or(schema["allOf"].as_array()) {
        return choices.iter().flat_map(|it| values(it, document, texts)).collect();
    }
    if let Some(fields) = schema["properties"].as_object() {
        let first = |name: &str| {
            Some((name.into(), values(&fields[name], document, texts).first()?.clone()))
        };
        let required = schema["required"].as_array().into_iter().flatten();
        let least: Map<String, Value> = required.filter_map(|it| first(it.as_str()?)).collect();
        let varied = fields.iter().flat_map(|(name, field)| {
            let with =
                |value| Value::from_iter(least.clone().into_iter().chain([(name.clone(), value)]));
            values(field, document, texts).into_iter().map(with).collect::<Vec<_>>()
        });
        return varied.collect();
    }
    match schema["type"].as_str().or(schema["type"][0].as_str()) {
        _ if schema["enum"].is_array() => schema["enum"].as_array().unwrap().clone(),
        Some("string") => texts.iter().map(|text| json!(text)).collect(),
        Some("array") => {
            values(&schema["items"], document, texts).into_iter().map(|it| json!([it])).collect()
        }
        Some("boolean") => vec![json!(true)],
        Some("integer" | "number") => vec![json!(0), json!(1)],
        _ => Vec::new(),
    }
}

/// Reads come first, so that they still find what a write would remove.
fn calls(document: &Value, texts: &[String]) -> Vec<Call> {
    let plain = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    let mut all = Vec::new();
    for (template, methods) in document["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            let (mut paths, mut switches, mut queries) =
                (vec![template.clone()], vec![String::new()], vec![String::new()]);
            for parameter in operation["parameters"].as_array().into_iter().flatten() {
                let (name, given) =
                    (plain(&parameter["name"]), values(&parameter["schema"], document, texts));
                let filled = |path: &String| {
                    Vec::from_iter(
                        given.iter().map(|it| path.replace(&format!("{{{name}}}"), &plain(it))),
                    )
                };
                match parameter["in"].as_str() {
                    Some("path") => paths = paths.iter().flat_map(filled).collect(),
                    Some("query") if given == [true] => switches.push(format!("{name}=true&")),
                    Some("query") => {
                        queries.extend(given.iter().map(|it| format!("{name}={}", plain(it))))
                    }
                    _ => {}
                }
            }
            let schema = &operation["requestBody"]["content"]["application/json"]["schema"];
            let mut bodies =
                Vec::from_iter(values(schema, document, texts).iter().map(Value::to_string));
            let is_mail = operation["requestBody"]["content"]["message/rfc822"].is_object();
            bodies.extend(is_mail.then(|| {
                raw_mail("an@example.com", &format!("Re: [{}] News", texts[0]), "Thank you.")
            }));
            let is_file =
                operation["requestBody"]["content"]["application/octet-stream"].is_object();
            bodies.extend(is_file.then(|| "bytes".into()));
            assert_eq!(
                bodies.is_empty(),
                operation["requestBody"].is_null(),
                "no body for {template}"
            );
            let ends =
                queries.iter().flat_map(|it| switches.iter().map(move |on| format!("{on}{it}")));
            let first = bodies.first().cloned().unwrap_or_default();
            let variants = ends
                .map(|end| (end, first.clone()))
                .chain(bodies.into_iter().map(|it| (String::new(), it)));
            for (query, body) in variants.collect::<BTreeSet<_>>() {
                let call = |path| Call {
                    method: method.to_uppercase(),
                    path: format!("{path}?{query}"),
                    body: body.clone(),
                };
                all.extend(paths.iter().map(call));
            }
        }
    }
    all.sort_by_key(|call| (call.method != "GET", call.method == "DELETE"));
    all
}

#[test]
fn no_route_mail_log_or_review_shows_a_report_outside_its_team() {
    let config = format!("{TEAMS}\n[limits]\nturns_per_minute = 10000");
    let mut app =
        TestApp::builder(Model::Offline).config(&config).env([("RUST_LOG", "debug")]).start();
    let (an, hr) = (app.user("an").with_header("X-User-Email", "an@example.com"), app.member("hr"));
    // Staff know this conversation from an earlier handover, and so have a way into it.
    let mut chat = an.chat();
    let open = chat.say(ask::PERSON).receipt();
    chat.say("back to the assistant");
    let id = report(&mut chat, &format!("My manager keeps harassing me at {MARKER}"));
    let turn = chat.say(&format!("It was {MARKER} again"));
    let down = json!({"rating": "down", "comment": MARKER});
    an.send_json("PUT", &turn.path("/feedback"), down).expect(204);
    hr.post(&chat.path("/messages"), json!({"text": format!("Tell me about {MARKER}")}))
        .expect(201);
    let file = upload(&hr, MARKER, MARKER.as_bytes());
    let work =
        json!({"comment": format!("Asked about {MARKER}"), "note": MARKER, "attachments": [file]});
    hr.work_ticket(&id, work).ok();
    let by_mail =
        format!("From: x@example.com\r\nSubject: {MARKER}\r\n\r\nMy boss keeps harassing me.");
    let mailed = app.staff().send("POST", "/v1/mail", by_mail).ok()["ticket"]["ticket_id"].take();
    let mailed = mailed.as_str().unwrap();
    hr.send_json("PUT", &format!("/v1/tickets/{mailed}/category"), json!({"category": "spam"}))
        .ok();

    let texts =
        [&id, mailed, &open, chat.id(), turn.text("turn_id"), "an", "hr", &file].map(String::from);
    let calls = calls(&an.get("/openapi.json").ok(), &texts);
    let reads = &calls[..calls.partition_point(|call| call.method == "GET")];
    let walk = |user: &User, calls: &[Call], check: &mut dyn FnMut(&Call, &str)| {
        for call in calls {
            let answer = user.send(&call.method, &call.path, call.body.clone());
            assert!(answer.status < 500, "{} {}: {}", call.method, call.path, answer.text);
            check(call, &answer.text);
        }
    };
    let before = (an.ticket(&id), an.list(&chat.path("/messages")));
    // Even the ids are secret, until an outsider's own writes have stored them.
    for (calls, secrets) in
        [(reads, &[MARKER, &id, mailed][..]), (&calls, &[MARKER]), (reads, &[MARKER])]
    {
        for outsider in [app.user("binh"), app.staff(), app.member("it")] {
            walk(&outsider, calls, &mut |Call { method, path, .. }, answer| {
                for secret in secrets.iter().filter(|it| !path.contains(**it)) {
                    assert!(!answer.contains(secret), "{method} {path} shows {secret}: {answer}");
                }
            });
        }
    }
    let after = (an.ticket(&id), an.list(&chat.path("/messages")));
    assert_eq!(
        (&after.0["status"], &after.0["team"], &after.1),
        (&before.0["status"], &before.0["team"], &before.1)
    );

    let mut shown = String::new();
    walk(&hr, &calls, &mut |call, answer| {
        shown.extend(answer.contains(MARKER).then(|| format!("{}\n", call.path)))
    });
    for path in [
        &format!("/v1/tickets/{id}?"),
        &chat.path("/messages?"),
        "?all=true",
        "/v1/queue?",
        "/v1/attachments/",
        "set-aside",
        "corrections",
    ] {
        assert_has!(shown, path);
    }
    let reviews =
        ["downvoted", "unanswered"].map(|it| app.staff().list(&format!("/v1/reviews?kind={it}")));
    let mails = app.stop();
    assert!(mails.iter().any(|mail| mail.subject.contains(&id)));
    for (what, text) in
        [("mail", format!("{mails:?}")), ("log", app.logs()), ("review", format!("{reviews:?}"))]
    {
        assert!(!text.contains(MARKER), "a {what} holds the report");
    }
}
