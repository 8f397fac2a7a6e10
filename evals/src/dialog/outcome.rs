//! What a turn came to, wording aside. A live model is held to what the script came to.

use std::collections::BTreeSet;

use frontdesk_core::language::{fold, words};
use frontdesk_core::views::{Turn, TurnStatus};
use serde_json::{Value, json};

use super::format::Expect;
use crate::report::Failure;

/// A part that is `None` or empty is not checked.
#[derive(Debug, Clone, Default)]
pub(super) struct Outcome {
    status: Option<Value>,
    /// The specialists that spoke or called a tool.
    agents: BTreeSet<String>,
    pending: BTreeSet<String>,
    /// The tools that wrote, in order of their names.
    writes: Option<Vec<String>>,
    sources: Option<BTreeSet<String>>,
    reply: String,
}

impl Outcome {
    /// Adds a turn that goes on from those before, which the simulated user has answered.
    pub(super) fn add(&mut self, turn: &Turn) {
        self.status = Some(json!(turn.status));
        let speakers = turn.messages.iter().map(|(agent, _)| agent);
        let workers = speakers.chain(turn.steps.iter().map(|step| &step.agent));
        self.agents.extend(workers.filter(|it| *it != "primary").map(ToString::to_string));
        self.pending = turn.pending.iter().map(|action| action.tool.clone()).collect();
        let writes = self.writes.get_or_insert_default();
        writes.extend(turn.receipts.iter().map(|receipt| receipt.tool.clone()));
        writes.sort();
        let cited = turn.citations.iter().map(|cited| cited.source.clone());
        self.sources.get_or_insert_default().extend(cited);
        self.reply += &format!("{}\n", turn.reply());
    }

    /// What a script came to, as far as another model must come to it too.
    pub(super) fn of_script(turn: &Turn) -> Self {
        let mut outcome = Self::default();
        outcome.add(turn);
        // Whoever only passed the message on need not be asked, and any agent may call a person.
        let needs_person =
            turn.status == TurnStatus::WithHuman || outcome.pending.contains("ask_human");
        let spoke = |agent: &String| turn.messages.iter().any(|(it, _)| it == agent.as_str());
        outcome.agents.retain(|agent| spoke(agent) && !needs_person);
        outcome
    }

    /// For a dialog that has no script.
    pub(super) fn expected(expect: &Expect) -> Self {
        let names = |list: &Option<Value>, key: &str| -> Option<Vec<String>> {
            let name = |item: &Value| item.as_str().or(item[key].as_str()).map(str::to_owned);
            let mut names: Vec<_> =
                list.as_ref()?.as_array()?.iter().map(name).collect::<Option<_>>()?;
            names.sort();
            Some(names)
        };
        let agent = expect.agent.iter().filter_map(Value::as_str).filter(|it| *it != "primary");
        Self {
            status: expect.status.clone(),
            agents: agent.map(str::to_owned).collect(),
            pending: names(&expect.pending, "tool").into_iter().flatten().collect(),
            writes: names(&expect.receipts, "tool"),
            sources: names(&expect.citations, "source").map(BTreeSet::from_iter),
            reply: String::new(),
        }
    }

    /// Whether the user would approve this card, because its writes are wanted and not yet made.
    pub(super) fn wants_card(&self, actual: &Self) -> bool {
        let wanted = self.writes.as_deref().unwrap_or_default();
        actual.writes.as_ref().is_some_and(|made| made.len() < wanted.len())
            && !actual.pending.is_empty()
            && actual.pending.iter().all(|tool| wanted.contains(tool))
    }

    pub(super) fn check(&self, number: usize, actual: &Self, expect: &Expect) -> Vec<Failure> {
        let failed = Some(json!(TurnStatus::Failed));
        let status =
            self.status.as_ref().map_or(actual.status != failed, |_| self.status == actual.status);
        // Writes that share a card in one run may have a card each in another.
        let pending = self.pending.is_empty() || !self.pending.is_disjoint(&actual.pending);
        let cites = |wanted: &BTreeSet<String>| match &actual.sources {
            Some(cited) if wanted.is_empty() => cited.is_empty(),
            cited => cited.as_ref().is_some_and(|cited| wanted.is_subset(cited)),
        };
        let parts = [
            ("status", status, json!(self.status), json!(actual.status)),
            (
                "agent",
                self.agents.is_subset(&actual.agents),
                json!(self.agents),
                json!(actual.agents),
            ),
            ("pending", pending, json!(self.pending), json!(actual.pending)),
            (
                "writes",
                self.writes.is_none() || self.writes == actual.writes,
                json!(self.writes),
                json!(actual.writes),
            ),
            (
                "sources",
                self.sources.as_ref().is_none_or(cites),
                json!(self.sources),
                json!(actual.sources),
            ),
        ];
        let wrong = parts.into_iter().filter(|(_, holds, ..)| !holds);
        let wrong = wrong.map(|(what, _, want, got)| Failure::new(Some(number), what, want, got));
        wrong.chain(expect.unstated(number, &actual.reply)).collect()
    }
}

impl Expect {
    pub(super) fn unstated(&self, number: usize, reply: &str) -> Vec<Failure> {
        let said = plain(reply);
        let is_stated = |fact: &&String| fact.split('|').any(|it| said.contains(&plain(it)));
        let missing = self.states.iter().filter(|fact| !is_stated(fact));
        missing
            .map(|fact| Failure::new(Some(number), "facts", format!("states {fact:?}"), reply))
            .collect()
    }
}

/// Whole words, without case, diacritics and punctuation, so that "2.000.000" is "2,000,000".
fn plain(text: &str) -> String {
    words(&fold(text)).fold(" ".into(), |all, word| all + word + " ")
}

/// What the simulated user says to a question: the fact that shares most words with it, or else all.
pub(super) fn answer(question: &str, facts: &[String]) -> Option<String> {
    let asked = plain(question);
    let shared = |fact: &&String| {
        words(&fold(fact)).filter(|it| it.len() > 3 && asked.contains(&format!(" {it} "))).count()
    };
    let best = facts.iter().max_by_key(shared).filter(|_| question.contains('?'))?;
    Some(if shared(&best) > 0 { best.clone() } else { facts.join(" ") })
}
