//! Plays the agents by English keywords, from nothing but the request on the wire.
//! It shows that a request carries what a model needs, and says nothing about any real model.
//!
//! | Agent | Understands |
//! |---|---|
//! | primary | Each clause around " and ": `ticket`; `book`, `room`; `wifi`, `printer` and the like; `person`; a greeting; `my email is …`. Anything else goes to the FAQ |
//! | ticket | `open a ticket …`, `status of ID`, `update ID: text`, `cancel ID`, `list my tickets` |
//! | booking | `book [the Orchid room] tomorrow at 3pm [for 4 people] [for 30 minutes] for planning`, `move ID to 2027-01-05 15:00`, `which rooms are free`, and as for tickets |
//! | faq, it | Quotes and cites the first source. IT passes `still …` on to a ticket |
//! | The example shop | `List my orders`, `Where is my order ORD-1001`, `return ORD-1001 because …`, `Refund 180 for ORD-1001`, `Cancel order ORD-1003`, `Change my address to …` |
//! | triage | A few words for each default category |
//!
//! Without an id, the last one in the conversation is meant.

mod booking;
mod records;
mod router;
mod sources;
mod specialist;
mod story;
mod triage;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use regex::Regex;
use serde_json::json;

use self::story::{Beat, Story};
use crate::reply::Reply;
use crate::request::Request;
use crate::server::lock;

pub(crate) fn answer(request: &Request) -> Reply {
    let (agent, story) = (request.agent(), Story::read(request));
    if agent == "triage" {
        return triage::answer(request);
    }
    if let Some(Beat::User(text)) = story.last() {
        if says(text, r"\b(a person|human|real person|harass\w*)\b") {
            return Reply::call("ask_human", json!({"reason": text}));
        }
        if agent != "primary" && says(text, r"never ?mind|forget it") {
            return hand_back("cancelled", "No longer wanted");
        }
        let elsewhere = router::keyword_topic(text).or(text.ends_with('?').then_some("faq"));
        if agent != "primary" && elsewhere.is_some_and(|topic| topic != agent) {
            return hand_back("other_topic", text);
        }
    }
    match agent {
        "primary" => router::answer(request, &story),
        "ticket" | "booking" => records::answer(request, &story),
        "faq" => sources::faq(&story),
        "it" => sources::it(&story),
        _ => specialist::answer(request, &story),
    }
}

fn hand_back(outcome: &str, reason: &str) -> Reply {
    Reply::call("complete_or_escalate", json!({"outcome": outcome, "reason": reason}))
}

/// Case-insensitive, and compiled once.
fn pattern(source: &str) -> Arc<Regex> {
    static COMPILED: Mutex<BTreeMap<String, Arc<Regex>>> = Mutex::new(BTreeMap::new());
    let compile =
        || Regex::new(&format!("(?is){source}")).unwrap_or_else(|error| panic!("{error}")).into();
    lock(&COMPILED).entry(source.to_owned()).or_insert_with(compile).clone()
}

fn says(text: &str, source: &str) -> bool {
    pattern(source).is_match(text)
}

/// The first group of the last match, since a later word corrects an earlier one.
fn find<'t>(text: &'t str, source: &str) -> Option<&'t str> {
    Some(pattern(source).captures_iter(text).last()?.get(1)?.as_str())
}

fn email(text: &str) -> Option<&str> {
    find(text, r"([a-z0-9.+_-]+@[a-z0-9-]+(?:\.[a-z0-9-]+)+)")
}
