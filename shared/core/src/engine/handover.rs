//! Passes a conversation to a person, with a ticket that tells them all that went before.

use super::approval::drop_pending;
use crate::conversation::{Dialog, Entry, Event, Handover, Receipt, Unapproved};
use crate::language::{clip, one_line};
use crate::ports::{Change, StoreError, Subject};
use crate::records::{Contact, Priority, Ticket};
use crate::storage::keys;

use crate::views::{Speaker, TurnStatus};

const TOOL: &str = "ask_human";
const LINE_LIMIT: usize = 1_000;
const TRANSCRIPT_CHARS: usize = 8_000;

pub(super) async fn open(dialog: &mut Dialog, reason: &str) -> Result<(), StoreError> {
    drop_pending(dialog, Unapproved::Withdrawn);
    let earlier = match dialog.head.handover.clone() {
        Some(handover) => dialog.ledger.ticket(&handover.ticket).await?,
        None => None,
    };
    // A conversation has one open handover ticket, however often it goes back and forth.
    let ticket = match earlier.filter(|ticket| ticket.status.is_open()) {
        Some(ticket) => ticket,
        None => {
            let ticket = new_ticket(dialog, reason);
            dialog.ledger.save_ticket(None, &ticket);
            dialog.ledger.notify(Change::Created, Subject::Ticket(ticket.clone()));
            ticket
        }
    };
    let summary = dialog.phrases().handed_over.fill(&[("id", &ticket.id)]);
    let receipt = Receipt {
        tool: TOOL.into(),
        id: ticket.id.to_string(),
        status: ticket.status.to_string(),
        summary,
    };
    dialog.record_write(serde_json::json!({ "reason": reason }), receipt, false);
    let head = &mut dialog.head;
    dialog.ledger.overwrite(keys::handover(&head.id), &head.owner);
    head.handover = Some(Handover { ticket: ticket.id, ended_at: None });
    head.frames.clear();
    head.set_aside.clear();
    dialog.settle(TurnStatus::WithHuman).await
}

fn new_ticket(dialog: &Dialog, reason: &str) -> Ticket {
    let (phrases, profile) = (dialog.phrases(), dialog.head.profile.clone());
    let tried = Some(tried(&dialog.entries)).filter(|tried| !tried.is_empty());
    let description = phrases.handover_description.fill(&[
        ("reason", &reason),
        ("tried", &tried.as_deref().unwrap_or(phrases.nothing.text())),
        ("transcript", &transcript(&dialog.entries)),
    ]);
    let title = clip(
        &one_line(&phrases.handover_title.fill(&[("reason", &reason)])),
        Ticket::MAX_TITLE_CHARS,
    );
    let contact = Contact {
        name: profile.name,
        phone: profile.phone,
        email: profile.email,
        language: dialog.head.language,
        timezone: dialog.zone(),
    };
    let ticket =
        Ticket::open(&dialog.ledger.desk, dialog.head.owner.clone(), title, description, contact);
    Ticket { priority: Priority::High, conversation: Some(dialog.head.id.clone()), ..ticket }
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
