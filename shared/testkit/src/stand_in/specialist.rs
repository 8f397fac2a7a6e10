//! The stand-in as a configured specialist. It knows the example shop's tools, and calls any other
//! tool that the request names, with the JSON object that follows the name.

use serde_json::{Value, json};

use super::records::without_nulls;
use super::story::{Beat, Story};
use super::{find, hand_back, says};
use crate::reply::Reply;
use crate::request::Request;

/// The first tool that is on offer and whose words are said is called.
const SHOP_TOOLS: [(&str, &str); 8] = [
    ("cancel_order", r"\bcancel\b"),
    ("start_return", r"\breturn\b"),
    ("list_refunds", r"\brefunds\b"),
    ("issue_refund", r"\brefund\b"),
    ("update_address", r"\b(change|update)\b"),
    ("get_account", ""),
    ("get_order", r"\bORD-\d"),
    ("list_orders", ""),
];

pub(super) fn answer(request: &Request, story: &Story) -> Reply {
    match story.last() {
        Some(Beat::Settled) => return hand_back("done", "Done"),
        Some(Beat::Result(result)) => {
            let content = result.get("message").unwrap_or(&result["result"]);
            let shown = content.get("summary").unwrap_or(content);
            return Reply::text(shown.as_str().map_or_else(|| shown.to_string(), str::to_owned));
        }
        _ => {}
    }
    let said = story.beats.iter().rev().find_map(|beat| match beat {
        Beat::Assigned { request, .. } => Some(request.as_str()),
        _ => None,
    });
    let (said, offered) = (said.unwrap_or_default(), request.tools());
    if let Some(tool) = offered.iter().find(|tool| said.contains(**tool)) {
        let input = find(said, r"(\{.*\})").and_then(|json| json.parse().ok());
        return Reply::call(*tool, input.unwrap_or(json!({})));
    }
    match SHOP_TOOLS.iter().find(|(tool, words)| offered.contains(tool) && says(said, words)) {
        Some((tool, _)) => Reply::call(*tool, shop_arguments(tool, said, request)),
        None => Reply::text("I have no tool for that."),
    }
}

fn shop_arguments(tool: &str, said: &str, request: &Request) -> Value {
    let history = request.body["messages"].to_string();
    let order = find(said, r"(ORD-\d+)").or_else(|| find(&history, r"(ORD-\d+)"));
    without_nulls(match tool {
        "get_order" | "cancel_order" => json!({"order_id": order}),
        "start_return" => {
            json!({"order_id": order, "reason": find(said, "because (.+)").unwrap_or(said)})
        }
        "issue_refund" => {
            let amount = find(said, r"[ $](\d+(?:\.\d+)?)").and_then(|n| n.parse::<Value>().ok());
            json!({"order_id": order, "amount": amount})
        }
        "update_address" => json!({"address": find(said, r"address to (.+)")}),
        _ => json!({}),
    })
}
