//! The stand-in as the primary assistant.

use serde_json::json;

use super::story::{Beat, Story};
use super::{email, says};
use crate::reply::Reply;
use crate::request::Request;

const TOPICS: [(&str, &str); 3] = [
    ("ticket", r"\btickets?\b"),
    ("booking", r"\b(book|bookings?|rooms?|reserve)\b"),
    ("it", r"\b(wi-?fi|vpn|printer|laptop|password|bluetooth|outlook|computer|screen|mouse)\b"),
];
/// These count only where the agent is on offer.
const SHOP_TOPICS: [(&str, &str); 4] = [
    ("billing", r"\brefund(s|ed)?\b"),
    ("returns", r"\breturn\b"),
    ("orders", r"\b(orders?|ORD-\d+)\b"),
    ("account", r"\b(account|address)\b"),
];
const SMALL_TALK: &str = r"^(hi|hello|hey|good morning|thanks|thank you|ok|yes|no)\b[^?]{0,12}$";

pub(super) fn keyword_topic(text: &str) -> Option<&'static str> {
    TOPICS.into_iter().find_map(|(agent, words)| says(text, words).then_some(agent))
}

pub(super) fn answer(request: &Request, story: &Story) -> Reply {
    let (text, returned_by) = match story.last() {
        Some(Beat::User(text)) => (text, ""),
        // The stand-in's specialists give the request to pass on as their reason.
        Some(Beat::HandedBack { agent, reason }) => (reason, agent.as_str()),
        _ => return Reply::text("Noted."),
    };
    if keyword_topic(text).is_none() {
        if let Some(email) = email(text) {
            return Reply::call("update_context", json!({"email": email}));
        }
        if says(text, SMALL_TALK) {
            return Reply::text("Hello. I can help with policies, IT, tickets and rooms.");
        }
    }
    let offered = request.tools();
    let mut reply = Reply::default();
    for (agent, task) in tasks(text, &offered) {
        let tool = format!("to_{agent}");
        if agent != returned_by && offered.contains(&tool.as_str()) {
            reply = reply.and_call(tool, json!({"request": task}));
        }
    }
    if reply.parts.is_empty() { Reply::text("What would you like me to do?") } else { reply }
}

/// A clause starts a task of its own when it asks for something to be done, or is a question.
fn tasks(text: &str, offered: &[&str]) -> Vec<(&'static str, String)> {
    let mut tasks: Vec<(&str, String)> = Vec::new();
    for clause in text.split(" and ") {
        let shop = SHOP_TOPICS.into_iter().find_map(|(agent, words)| {
            let fits = offered.contains(&format!("to_{agent}").as_str()) && says(clause, words);
            (fits && !says(clause, r"\b(policy|ticket)\b")).then_some(agent)
        });
        let topic = shop.or(keyword_topic(clause)).unwrap_or("faq");
        let is_new = shop.is_some()
            || matches!(topic, "ticket" | "booking")
            || says(clause, r"^(how|what)\b");
        match tasks.last_mut() {
            Some((agent, task)) if *agent == topic || !is_new => *task += &format!(" and {clause}"),
            _ => tasks.push((topic, clause.to_owned())),
        }
    }
    tasks
}
