//! The transitions, driven directly: no store, no model and no clock.

use jiff::SignedDuration;
use serde_json::json;

use super::*;
use crate::testing::{MONDAY_MORNING as NOW, employee};
use crate::transcript::Outcome;

fn idle() -> Conversation {
    let refunds = "mcp.shop.url = 'http://127.0.0.1/mcp'
        agents.expenses.description = 'Refunds.'
        agents.expenses.tools.refund.server = 'shop'
        agents.expenses.tools.refund.staff_approval = { argument = 'amount', above = 100.0 }";
    let (config, owner) = (Config::parse(refunds, "test").unwrap(), employee("an").user);
    Conversation::new(config.into(), "c".parse().unwrap(), owner, "t".parse().unwrap(), NOW)
}

impl Conversation {
    /// Begins a turn, and has the primary assistant pass it to these agents.
    fn asked(mut self, agents: &[&str]) -> Self {
        let (at, message) = (self.next_position(), Some("Help".into()));
        let input = Input { message, ..Input::new(employee("an"), String::new()) };
        self.begin_turn(format!("t{at}").parse().unwrap(), input, NOW);
        self.enter(Phase::Work);
        let task = |agent: &&str| Task::new(agent.parse().unwrap(), "Help".into(), at);
        self.delegate(agents.iter().map(task).collect(), NOW);
        self
    }

    fn agents(&self) -> String {
        self.stack().iter().map(AgentName::as_str).collect::<Vec<_>>().join(" ")
    }

    /// All that is owed, but for entries and tallies.
    fn debts(&mut self) -> Vec<String> {
        let told = |owed| match owed {
            Owed::Entry(_) | Owed::Counted(_) => None,
            Owed::Audit { action, .. } => Some(action),
            Owed::Approval(approval) => Some(format!("new {:?}", approval.status)),
            Owed::ApprovalMoved(_, status) => Some(format!("now {status:?}")),
            Owed::Settled(_, status) => Some(format!("{status:?}")),
        };
        std::iter::from_fn(|| self.next_owed()).filter_map(told).collect()
    }
}

#[test]
fn work_through_an_agenda_then_resume_the_task_below() {
    let mut it = idle().asked(&["booking"]).asked(&["faq", "ticket"]);
    for expected in ["primary booking faq", "primary booking ticket", "primary booking"] {
        assert_eq!((it.agents(), it.debts()), (expected.into(), vec![]));
        it.finish_task(&it.phrases().task_done, NOW);
    }
    assert_eq!((it.agents(), it.debts()), ("primary".into(), vec!["Done".into()]));
    assert!(matches!(it.entries().last().unwrap().event, Event::Said { .. }), "a reply is owed");
}

#[test]
fn end_a_task_only_for_the_agent_that_it_escalates_to() {
    for (from, stack, note) in
        [("it", "primary ticket", true), ("faq", "primary faq ticket", false)]
    {
        let mut it = idle().asked(&[from]);
        it.record(Event::Yielded { outcome: Outcome::OtherTopic, reason: "Tried".into() }, NOW);
        it.route_again(false);
        it.delegate(vec![Task::new(AgentName::ticket(), "Help".into(), 0)], NOW);
        let assigned =
            Event::Assigned { request: "Help".into(), note: note.then(|| "Tried".into()) };
        assert_eq!((it.agents(), &it.entries().last().unwrap().event), (stack.into(), &assigned));
    }
}

#[test]
fn ask_for_a_person_at_the_third_failure_with_time_to_do_so() {
    let (mut it, late) = (idle(), NOW + SignedDuration::from_mins(2));
    for settled in [&["Failed"][..], &["Failed"], &[]] {
        it = it.asked(&["faq"]);
        assert!(it.is_overdue(late) && !it.is_overdue(NOW));
        it.fail(Failure::Broken, late);
        assert_eq!(it.debts(), settled);
    }
    assert_eq!((it.mover(), it.is_overdue(late)), (Some(AgentName::ticket()), false));
}

#[test]
fn run_only_what_was_approved_in_time() {
    let (id, expires_at) = ("a".parse().unwrap(), NOW + SignedDuration::from_hours(1));
    let (tool, summary, arguments) = ("create_ticket".into(), "Open".into(), json!({}));
    let action = PendingAction { id, tool, summary, arguments, expires_at };
    for (approved, at, audit) in
        [(true, NOW, "approve"), (false, NOW, "decline"), (true, expires_at, "")]
    {
        let mut it = idle().asked(&["ticket"]);
        it.propose(vec![action.clone()], NOW);
        assert_eq!(it.debts(), ["NeedsConfirmation"]);
        assert_eq!(it.decide(&action, approved, true, at), audit == "approve");
        assert_eq!((it.debts().concat(), it.pending()), (audit.into(), &[][..]));
    }
}

#[test]
fn leave_to_staff_a_write_that_is_large_or_may_have_happened() {
    let refund = |amount: u32| {
        let (id, tool, summary) = ("a".parse().unwrap(), "refund".into(), "Refund".into());
        OutsideWrite { id, tool, arguments: json!({ "amount": amount }), summary, sent_at: None }
    };
    let mut it = idle().asked(&["expenses"]);
    it.take_on(vec![refund(500), refund(5)], NOW);
    assert_eq!(it.debts(), ["new Waiting", "refund"]);
    it.mark_sent(NOW);
    it.record_sent(&Sent::Maybe, NOW);
    assert_eq!(it.debts(), ["new Unknown", "outcome_unknown", "Done"]);
}

#[test]
fn begin_waiting_turns_in_order() {
    let (mut inbox, turns) = (Inbox::default(), ["a", "b", "c"].map(|id| id.parse().unwrap()));
    assert_eq!(turns.each_ref().map(|turn| inbox.join(turn)), [true, false, false]);
    assert_eq!(Vec::from_iter(std::iter::from_fn(|| inbox.next(&[]))), turns[1..]);
    assert!(inbox.join(&turns[0]));
}
