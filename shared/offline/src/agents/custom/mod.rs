//! A configured specialist, whose tools are known only by name, description and schema.

mod arguments;
mod field;
mod present;

use frontdesk_core::ports::ToolSpec;
use frontdesk_core::transcript::{Event, Outcome};
use serde_json::json;

use super::faq::{self, SEARCH};
use super::{UPDATE_CONTEXT, ask, person};
use crate::next_move::{LEAVE, NextMove};
use crate::phrases::{Phrase, numbered};
use crate::read::{position, sentence_case};
use crate::task::{Heard, TaskEvent, TaskView};
use crate::text::{Cue, Text};
use arguments::Gap;

const DESK_TOOLS: [&str; 5] = [LEAVE, SEARCH, "search_web", UPDATE_CONTEXT, person::ASK_HUMAN];
/// A tool whose name starts so only reads.
const READING: [&str; 9] =
    ["get", "list", "find", "search", "track", "lookup", "look", "show", "check"];

pub(super) async fn step(view: &TaskView<'_>) -> NextMove {
    let tools: Vec<&ToolSpec> =
        view.tools.iter().filter(|tool| !DESK_TOOLS.contains(&&*tool.name)).collect();
    let Some(tool) = chosen(view, &tools) else {
        if view.offers(SEARCH) {
            return faq::step(view).await;
        }
        let is_stage = view
            .config
            .agents
            .values()
            .any(|agent| agent.pipeline.iter().any(|stage| stage == view.agent));
        // A stage that is only a prompt needs a language model, so its input goes on unchanged.
        if let Some(heard) = view.question().filter(|_| tools.is_empty() && is_stage) {
            return NextMove::leave(Outcome::Done, heard.note.unwrap_or(heard.text.as_str()));
        }
        let choices = numbered(tools.iter().map(|tool| sentence_case(&spoken(&tool.name))));
        return if tools.is_empty() {
            NextMove::default()
        } else {
            ask(view, Phrase::AskTask, &[&choices])
        };
    };
    let failure = view.calls().map(|(_, result)| result).find(|result| result.is_error);
    if let Some(result) = failure.or(view.result(&tool.name)) {
        return NextMove::conclude(present::result(view, result));
    }
    match arguments::fill(view, tool) {
        Ok(arguments) => NextMove::call(&tool.name, arguments),
        Err(Gap { choices, .. }) if !choices.is_empty() => {
            ask(view, Phrase::AskOption, &[&numbered(choices)])
        }
        Err(Gap { name, .. }) => match lister(view, &tools, name) {
            Some(lister) => NextMove::call(&lister.name, json!({})),
            None => ask(view, Phrase::AskField, &[&spoken(name)]),
        },
    }
}

/// What the server answered to a write, which its receipt does not hold.
pub(super) fn outcome(view: &TaskView<'_>) -> Option<String> {
    let (call, result) = view.calls().next()?;
    let is_receipted =
        |event: &Event| matches!(event, Event::Wrote { receipt, .. } if receipt.id == call.id);
    view.since_heard().any(is_receipted).then(|| present::result(view, result))
}

/// "order_id" and "orderId" as "order id".
fn spoken(name: &str) -> String {
    let mut words = String::new();
    for c in name.chars() {
        if c.is_uppercase() && words.ends_with(char::is_alphanumeric) && !name.starts_with(c) {
            words.push(' ');
        }
        words.extend(if matches!(c, '_' | '-' | '.') { ' ' } else { c }.to_lowercase());
    }
    words
}

fn reads(tool: &ToolSpec) -> bool {
    spoken(&tool.name).split(' ').any(|word| READING.contains(&word))
}

/// The tool that the latest request names. An answer to a question does not change it.
fn chosen<'a>(view: &TaskView<'_>, tools: &[&'a ToolSpec]) -> Option<&'a ToolSpec> {
    let mut chosen = None;
    for item in &view.events {
        match item {
            TaskEvent::Heard(heard) if heard.answers(Phrase::AskTask) => {
                chosen = position(&heard.text, tools.len())
                    .map(|index| tools[index])
                    .or_else(|| best(view, tools, heard));
            }
            TaskEvent::Heard(heard) if heard.is_request || chosen.is_none() => {
                chosen = best(view, tools, heard)
            }
            TaskEvent::Did(Event::Proposed { tool, .. }) => {
                chosen = tools.iter().copied().find(|own| own.name == ToolSpec::name_for(tool))
            }
            _ => {}
        }
    }
    chosen
}

fn best<'a>(
    view: &TaskView<'_>,
    tools: &[&'a ToolSpec],
    heard: &Heard<'_>,
) -> Option<&'a ToolSpec> {
    let text = &heard.text;
    let said = text.terms(&[]);
    let is_enquiry =
        text.is_question() && !text.has(Cue::Want) || text.has_any(&[Cue::Track, Cue::List]);
    let has_id = arguments::codes(text).next().is_some();
    let is_about_rules =
        text.has(Cue::Rules) || is_enquiry && !text.has(Cue::Own) && !has_id && text.is_question();
    if view.offers(SEARCH) && is_about_rules {
        return None;
    }
    let names: Vec<Text> = tools.iter().map(|tool| Text::new(&spoken(&tool.name))).collect();
    // In another language than the tools', a request to an agent with one job is for that job.
    let jobs: Vec<_> = tools.iter().zip(&names).filter(|(tool, _)| !reads(tool)).collect();
    let is_unnamed = names.iter().all(|name| name.terms(&[]).is_disjoint(&said));
    if let [(tool, name)] = jobs[..]
        && is_unnamed
        && !is_enquiry
        && !name.has(Cue::Cancel)
        && text.len() > 1
    {
        return Some(tool);
    }
    let score = |(tool, name): (&&ToolSpec, &Text)| {
        // A word in every tool's name, such as "order", tells none from another.
        let rarity = |term: &String| {
            3.0 / names.iter().filter(|name| name.terms(&[]).contains(term)).count() as f32
        };
        let by_name: f32 = name.terms(&[]).intersection(&said).map(rarity).sum();
        let by_description =
            Text::new(&tool.description).terms(&[]).intersection(&said).count() as f32;
        let by_verb = [Cue::Cancel, Cue::Change, Cue::List]
            .iter()
            .filter(|cue| name.has(**cue) && text.has(**cue))
            .count() as f32;
        let needs_input = arguments::required(tool).next().is_some();
        let fit = f32::from(reads(tool) == is_enquiry)
            + f32::from(reads(tool) && needs_input == has_id) * 0.75;
        let evidence = by_name
            + 0.5 * by_description
            + 2.0 * by_verb
            + f32::from(has_id && reads(tool)) * 0.25;
        (evidence > 0.0 || tools.len() == 1).then_some(evidence + 1.5 * fit)
    };
    let scored = tools.iter().zip(&names).filter_map(|pair| Some((*pair.0, score(pair)?)));
    scored.rev().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(tool, _)| tool)
}

/// A tool that lists the things of which `field` is the id, and has not been tried.
fn lister<'a>(view: &TaskView<'_>, tools: &[&'a ToolSpec], field: &str) -> Option<&'a ToolSpec> {
    let noun = Text::new(spoken(field).strip_suffix(" id")?).terms(&[]);
    tools.iter().copied().find(|tool| {
        let names_it = !Text::new(&spoken(&tool.name)).terms(&[]).is_disjoint(&noun);
        names_it
            && reads(tool)
            && arguments::required(tool).next().is_none()
            && view.result(&tool.name).is_none()
    })
}
