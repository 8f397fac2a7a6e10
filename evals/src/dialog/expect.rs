//! Checks a settled turn against its `expect`.

use frontdesk_core::views::{Turn, TurnStatus};
use serde_json::{Value, json};

use super::cast::Aliases;
use super::format::Expect;
use super::matching::mismatch;
use crate::report::Failure;

impl Expect {
    pub(super) fn check(&self, turn_number: usize, turn: &Turn, aliases: &Aliases) -> Vec<Failure> {
        let number = Some(turn_number);
        let observed = aliases.hide_in(&observe(turn));
        let went_wrong = matches!(turn.status, TurnStatus::Failed | TurnStatus::Working);
        let status = self.status.clone().or(went_wrong.then(|| json!("a turn that does not fail")));
        let by_tool = |name: &str| json!({"tool": name});
        let expected = [
            ("status", status),
            ("agent", self.agent.clone()),
            ("stack", self.stack.clone()),
            ("speakers", self.speakers.clone()),
            ("tools", spell_out(&self.tools, |name| json!({"tool": name, "error": null}))),
            ("pending", spell_out(&self.pending, by_tool)),
            ("receipts", spell_out(&self.receipts, by_tool)),
            ("citations", spell_out(&self.citations, |name| json!({"source": name}))),
            ("degraded", self.degraded.clone()),
        ];
        let differs =
            |(key, want): (&str, Option<Value>)| mismatch(number, key, &want?, &observed[key]);
        let mut failures: Vec<Failure> = expected.into_iter().filter_map(differs).collect();

        let reply = aliases.hide(&turn.reply());
        let missing = self.reply.iter().filter(|fragment| !reply.contains(*fragment));
        let unwanted = self.not_in_reply.iter().filter(|fragment| reply.contains(*fragment));
        let wishes = (missing.map(|fragment| format!("holds {fragment:?}")))
            .chain(unwanted.map(|fragment| format!("does not hold {fragment:?}")));
        failures.extend(wishes.map(|wish| Failure::new(number, "reply", wish, &reply)));
        failures.extend(self.unstated(turn_number, &reply));
        failures
    }
}

/// In a list, a bare name is short for a map.
fn spell_out(list: &Option<Value>, long_form: impl Fn(&str) -> Value) -> Option<Value> {
    let Some(Value::Array(items)) = list else { return list.clone() };
    Some(items.iter().map(|item| item.as_str().map_or_else(|| item.clone(), &long_form)).collect())
}

fn observe(turn: &Turn) -> Value {
    let tools = turn.steps.iter().map(|step| {
        json!({"agent": step.agent, "tool": step.tool, "arguments": step.input, "error": step.error})
    });
    let pending = turn.pending.iter().map(|action| {
        json!({"tool": action.tool, "summary": action.summary, "arguments": action.arguments})
    });
    let citations = turn.citations.iter().map(|cited| {
        json!({"source": cited.source, "heading": cited.heading, "quote": cited.quote, "url": cited.url})
    });
    json!({
        "status": turn.status,
        "agent": turn.agent,
        "stack": turn.stack,
        "speakers": Value::from_iter(turn.messages.iter().map(|(agent, _)| agent.as_str())),
        "tools": Value::from_iter(tools),
        "pending": Value::from_iter(pending),
        "receipts": turn.receipts,
        "citations": Value::from_iter(citations),
        "degraded": turn.degraded,
    })
}
