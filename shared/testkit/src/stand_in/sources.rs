//! The stand-in as the FAQ and IT agents, which answer by quoting a source.

use serde_json::{Value, json};

use super::story::{Beat, Story};
use super::{hand_back, says};
use crate::reply::Reply;
use crate::request::{items, text};

const DID_IT_HELP: &str = "Did that help?";

pub(super) fn faq(story: &Story) -> Reply {
    match story.last() {
        Some(Beat::Result(result)) => {
            Reply::text(quote(result).unwrap_or("The documents do not answer that.".into()))
        }
        _ => search("search_policies", &story.task("faq")),
    }
}

pub(super) fn it(story: &Story) -> Reply {
    let task = story.task("it");
    match story.last() {
        Some(Beat::Result(result)) => {
            let steps = quote(result).unwrap_or("I found nothing on that.".into());
            Reply::text(format!("{steps}\n\n{DID_IT_HELP}"))
        }
        Some(Beat::User(text)) if says(text, r"\b(still|no|not|didn't)\b") => {
            let problem = task.first().map_or("", |(_, problem)| problem);
            hand_back("other_topic", &format!("Open a ticket: {problem} The first steps failed."))
        }
        Some(Beat::User(text)) if says(text, r"\b(yes|thanks|works|worked)\b") => {
            Reply::text("Glad that it works.")
        }
        Some(Beat::Resumed { .. }) => Reply::text(DID_IT_HELP),
        _ => search("search_web", &task),
    }
}

fn search(tool: &str, task: &[(&str, &str)]) -> Reply {
    Reply::call(tool, json!({"query": task.last().map_or("help", |(_, line)| line)}))
}

/// The first source's text, cited by its opening words.
fn quote(result: &Value) -> Option<String> {
    let source = items(&result["results"]).iter().chain(items(&result["passages"])).next()?;
    let id = source["id"].as_str().map_or_else(|| source["id"].to_string(), str::to_owned);
    let passage = text(&source["text"]).replace('?', ".");
    let opening = passage.split(['\n', '.', '[', ']']).next()?;
    Some(format!("{passage} [[{id}: {opening}]]"))
}
