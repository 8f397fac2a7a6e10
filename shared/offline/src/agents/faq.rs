//! The FAQ agent: it answers by quoting the best passages, or says that none answers.

use frontdesk_core::conversation::Event;
use frontdesk_core::language::clip;
use serde_json::{Value, json};

use super::quote::quote;
use crate::phrases::Phrase;
use crate::scene::{Scene, field, items};
use crate::step::Step;
use crate::text::Text;

pub(super) const SEARCH: &str = "search_policies";

/// Characters quoted from one passage.
const BUDGET: usize = 520;
/// The share of the first passage's score that a second needs: from the same page, or from another.
const CLOSE: f64 = 0.9;
const TIED: f64 = 0.98;

pub(super) fn search(tool: &str, question: &Text) -> Step {
    Step::call(tool, json!({"query": clip(question.as_str(), 400)}))
}

pub(super) async fn step(scene: &Scene<'_>) -> Step {
    let Some(heard) = scene.question() else { return Step::default() };
    let retrieved = scene.since_heard().find_map(|event| match event {
        Event::Retrieved { result, .. } => Some(result),
        _ => None,
    });
    let Some(found) = scene.result(SEARCH).map(|result| &result.content).or(retrieved) else {
        return search(SEARCH, &heard.text);
    };
    let passages = items(found, "passages");
    let Some(first) = passages.first() else {
        return Step::say(found["message"].as_str().unwrap_or(scene.phrase(Phrase::NoAnswer)));
    };
    let score = |passage: &Value| passage["score"].as_f64().unwrap_or_default();
    let second = passages.get(1).filter(|second| {
        score(second) >= CLOSE * score(first)
            && (second["source"] == first["source"] || score(second) >= TIED * score(first))
            && field(second, "text") != field(first, "text")
    });
    let mut quotes = Vec::new();
    for passage in [first].into_iter().chain(second) {
        quotes.push(quote(scene, Phrase::Answer, passage, &heard.text, BUDGET).await);
    }
    Step::say(quotes.join("\n\n"))
}
