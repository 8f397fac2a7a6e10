//! The stand-in as the judge of one category of mail.

use serde_json::json;

use super::{find, says};
use crate::reply::Reply;
use crate::request::Request;

const WORDS: [(&str, &str); 4] = [
    ("assess_support", r"\b(broken|error|help|cannot|laptop|vpn|printer)"),
    ("assess_sales", r"\b(price|pricing|quote|demo)"),
    ("assess_hr", r"\b(leave|salary|payslip|job)"),
    ("assess_spam", r"\b(winner|lottery|prize)"),
];

pub(super) fn answer(request: &Request) -> Reply {
    let (tool, mail) = (request.tools().concat(), request.last_text());
    let fits = WORDS.iter().any(|(name, words)| *name == tool && says(&mail, words));
    let (confidence, reason) =
        if fits { (0.9, "It has a keyword.") } else { (0.1, "It has no keyword.") };
    let summary = find(&mail, r#""subject":"([^"]+)"#).unwrap_or("A mail without a subject");
    Reply::call(tool, json!({"confidence": confidence, "reason": reason, "summary": summary}))
}
