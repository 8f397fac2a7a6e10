//! Passes a conversation to a person, with a ticket that tells them all that went before.

use crate::change::Change;
use crate::config::Priority;
use crate::conversation::Conversation;
use crate::ids::TicketId;
use crate::language::{clip, one_line};
use crate::notices::{Record, notify};
use crate::ports::StoreError;
use crate::services::Services;
use crate::step::Step;
use crate::storage::keys;
use crate::tickets::Ticket;
use crate::transcript::{Entry, Event, Receipt, Speaker};

const TOOL: &str = "ask_human";
const LINE_LIMIT: usize = 1_000;
const TRANSCRIPT_CHARS: usize = 8_000;

pub(super) async fn open(step: &mut Step, reason: &str) -> Result<(), StoreError> {
    let (now, Step { conversation, tx }) = (step.now(), step);
    conversation.withdraw_pending(now);
    let earlier = match conversation.handover() {
        Some(handover) => Ticket::load(tx, &handover.ticket).await?,
        None => None,
    };
    // A conversation has one open handover ticket, however often it goes back and forth.
    let ticket = match earlier.filter(|ticket| ticket.status.is_open()) {
        Some(ticket) => ticket,
        None => {
            let ticket = new_ticket(conversation, reason, &tx.services);
            ticket.save(tx)?;
            notify(tx, Change::Created, Record::Ticket(ticket.clone()));
            ticket
        }
    };
    let summary = conversation.phrases().handed_over.fill(&[("id", &ticket.id)]);
    let (id, status) = (ticket.id.to_string(), ticket.status.to_string());
    let receipt = Receipt { tool: TOOL.into(), id, status, summary };
    conversation.record_write(serde_json::json!({ "reason": reason }), receipt, false, now);
    tx.overwrite(keys::handover(conversation.id()), conversation.owner());
    conversation.hand_over(ticket.id.clone());
    Ok(())
}

fn new_ticket(conversation: &Conversation, reason: &str, services: &Services) -> Ticket {
    let phrases = conversation.phrases();
    let tried = Some(tried(conversation.entries())).filter(|tried| !tried.is_empty());
    let description = phrases.handover_description.fill(&[
        ("reason", &reason),
        ("tried", &tried.as_deref().unwrap_or(phrases.nothing.text())),
        ("transcript", &transcript(conversation.entries())),
    ]);
    let title = one_line(&phrases.handover_title.fill(&[("reason", &reason)]));
    let (title, contact) = (clip(&title, Ticket::MAX_TITLE_CHARS), conversation.contact());
    let (id, owner) = (TicketId::mint(&*services.entropy), conversation.owner().clone());
    Ticket::open(id, owner, title, description, Priority::High, contact, services.now())
        .for_handover(conversation.id().clone())
}

/// The tools that were called and the sources that were offered, each once.
fn tried(entries: &[Entry]) -> String {
    let mut tried: Vec<&str> = Vec::new();
    for entry in entries.iter().filter(|entry| entry.task.is_some()) {
        let mut found: Vec<&str> =
            entry.event.calls().map(|(call, _)| call.name.as_str()).collect();
        match &entry.event {
            Event::Retrieved { .. } => found.push("search_policies"),
            Event::Said { citations, .. } => {
                found.extend(citations.iter().map(|citation| citation.source.as_str()))
            }
            _ => {}
        }
        for name in found {
            if !tried.contains(&name) && ![TOOL, "complete_or_escalate"].contains(&name) {
                tried.push(name);
            }
        }
    }
    clip(&tried.join(", "), LINE_LIMIT)
}

/// The latest messages. Staff can read the rest in the conversation itself.
fn transcript(entries: &[Entry]) -> String {
    let mut lines = Vec::new();
    let mut room = TRANSCRIPT_CHARS;
    for message in entries.iter().rev().cloned().filter_map(Entry::into_message) {
        let speaker = match (&message.agent, message.speaker) {
            (Some(agent), _) => agent.as_str(),
            (None, Speaker::Staff) => "staff",
            (None, _) => "user",
        };
        let line = format!("{speaker}: {}", clip(&one_line(&message.text), LINE_LIMIT));
        let Some(left) = room.checked_sub(line.chars().count() + 1) else { break };
        room = left;
        lines.push(line);
    }
    lines.reverse();
    lines.join("\n")
}
