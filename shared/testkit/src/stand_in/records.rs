//! The stand-in as the ticket agent, and what the booking agent does alike.

use serde_json::{Value, json};

use super::story::{Beat, Story};
use super::{booking, email, find, hand_back, says};
use crate::reply::Reply;
use crate::request::{Request, items, text};

pub(super) fn answer(request: &Request, story: &Story) -> Reply {
    let kind = request.agent();
    match story.last() {
        Some(Beat::Settled) => return hand_back("done", "Done"),
        Some(Beat::Result(result)) => return report(result),
        _ => {}
    }
    let task = story.task(kind);
    let said = task.iter().map(|(_, line)| *line).collect::<Vec<_>>().join("\n");
    let id_pattern = format!(r"\b({kind}-[0-9a-z]{{8}})\b");
    let named = find(&said, &id_pattern);
    let action = if says(&said, r"\bcancel\b") {
        "cancel"
    } else if says(&said, r"\b(update|change|move|reschedule) (the|my|it|that|ticket|booking)\b") {
        "update"
    } else if named.is_some() || says(&said, r"\b(status|track)\b") {
        "track"
    } else if says(&said, r"\b(list|my tickets|my bookings)\b") {
        return Reply::call(format!("list_{kind}s"), json!({}));
    } else if kind == "booking" {
        return booking::book(request, &task);
    } else {
        return open_ticket(&said);
    };
    let history = request.body["messages"].to_string();
    let Some(id) = named.or_else(|| find(&history, &id_pattern)) else {
        return Reply::text(format!("Which {kind} do you mean?"));
    };
    let mut input = match (action, kind) {
        ("update", "booking") => booking::details(request, &task),
        ("update", _) => ticket_change(&said),
        _ => json!({}),
    };
    input[format!("{kind}_id")] = id.into();
    Reply::call(format!("{action}_{kind}"), without_nulls(input))
}

fn open_ticket(said: &str) -> Reply {
    let problem = find(said, r"^[^\n]*?\bticket\b(?: for| about)?[\s:,.]*(\w.*)")
        .or_else(|| find(said, r"^(.+?)[\s,.]+(?:please )?(?:open|create|file|raise) a ticket"));
    let Some(problem) = problem else { return Reply::text("What is the problem?") };
    let title: String = problem.lines().next().unwrap_or(problem).chars().take(80).collect();
    let input = json!({"content": title, "description": problem, "email": email(said)});
    Reply::call("create_ticket", without_nulls(input))
}

fn ticket_change(said: &str) -> Value {
    match email(said) {
        Some(email) => json!({"email": email}),
        None => json!({"description": find(said, r"(?::|\bto\b)\s*(.+)")}),
    }
}

fn report(result: &Value) -> Reply {
    if let Some(message) = result["message"].as_str() {
        let is_final =
            ["not_found", "closed", "nothing_to_change"].contains(&text(&result["error"]));
        let question = if is_final { "" } else { " What would you like instead?" };
        return Reply::text(format!("{message}{question}"));
    }
    if result.get("id").is_some() {
        return hand_back("done", "Done");
    }
    let records =
        [result].into_iter().chain(items(&result["tickets"])).chain(items(&result["bookings"]));
    let summaries: Vec<&str> = records.filter_map(|record| record["summary"].as_str()).collect();
    Reply::text(if summaries.is_empty() { "There are none.".into() } else { summaries.join("\n") })
}

pub(super) fn without_nulls(mut input: Value) -> Value {
    if let Some(fields) = input.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    input
}
