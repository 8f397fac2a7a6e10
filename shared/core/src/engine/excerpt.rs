//! What an escalation is about, and so which part of the transcript its team gets.

use crate::attachment::Attachment;
use crate::conversation::{ASK_HUMAN, Conversation, Escalation, sent_in};
use crate::language::{clip, one_line};
use crate::ports::Concern;
use crate::step::Step;
use crate::storage::Result;
use crate::transcript::{Entry, Event, Speaker};

/// How far back a range can start. All of it is checked for reports first.
const REACH: u64 = 300;
const LINE_LIMIT: usize = 1_000;
const TRANSCRIPT_CHARS: usize = 8_000;

pub(super) struct Excerpt {
    pub(super) concern: Concern,
    pub(super) from: u64,
    /// The user's messages in it, one to a line.
    pub(super) said: String,
    pub(super) files: Vec<Attachment>,
}

impl Excerpt {
    /// A report starts where the user began to tell it. Anything else comes with what went before:
    /// all of that in a conversation that has nothing to hide, and otherwise the matter in hand.
    pub(super) async fn choose(step: &Step, why: &Escalation) -> Result<Self> {
        let (conversation, services) = (&step.conversation, &step.tx.services);
        let this_turn = conversation.running().map_or(0, |running| running.first);
        let floor = match conversation.with_human() {
            Some(_) => Some(this_turn),
            None => conversation.floor(),
        };
        let oldest = floor.unwrap_or(0).max(this_turn.saturating_sub(REACH));
        let first_read = conversation.report_from().unwrap_or(oldest).min(oldest);
        let entries = Step::entries(services, &conversation.keys(), first_read..this_turn).await?;
        let messages = entries.iter().chain(conversation.this_turn()).filter_map(|entry| {
            let Event::User { text } = &entry.event else { return None };
            Some((entry.position, text.as_str()))
        });
        // Newest first.
        let earlier = messages.clone().rev().filter(|(at, _)| (oldest..this_turn).contains(at));
        let earlier: Vec<_> =
            earlier.map(|(at, it)| (at, services.classifier.concern(it))).collect();

        let mut concern = why.concern.and(step.concern());
        let shown = conversation.report_from().filter(|_| concern < Concern::Danger);
        let follows_report = earlier.first().is_some_and(|(_, it)| it.is_sensitive())
            || services.classifier.concern(&why.reason).is_sensitive();
        if shown.is_some() || (concern < Concern::Danger && follows_report) {
            concern = Concern::Report;
        }
        let from = if concern.is_sensitive() {
            let told = earlier.iter().take_while(|(_, it)| *it > Concern::None).last();
            shown.or(told.map(|(at, _)| *at)).unwrap_or(this_turn)
        } else {
            let harmless = earlier.iter().take_while(|(_, it)| *it == Concern::None);
            let is_whole = floor.is_none() && harmless.clone().count() == earlier.len();
            let in_hand = harmless.enumerate().take_while(|(back, (at, _))| {
                is_whole
                    || *back < usize::from(why.turns_back)
                    || conversation.oldest_pinned().is_some_and(|pinned| pinned <= *at)
            });
            in_hand.last().map_or(this_turn, |(_, (at, _))| *at).max(oldest)
        };
        let said: Vec<&str> = messages.filter(|(at, _)| *at >= from).map(|(_, it)| it).collect();
        let files = sent_in(
            entries.iter().chain(conversation.this_turn()).filter(|it| it.position >= from),
        );
        Ok(Self { concern, from, said: said.join("\n"), files })
    }

    /// For the ticket.
    pub(super) fn describe(&self, conversation: &Conversation, reason: &str) -> String {
        let (phrases, all) = (conversation.phrases(), conversation.entries());
        let own = all.iter().filter(|entry| entry.position >= self.from);
        let entries = &Vec::from_iter(own.map(|entry| conversation.shown_to(None, entry.clone())));
        let tried = Some(tried(entries)).filter(|tried| !tried.is_empty());
        phrases.handover_description.fill(&[
            ("reason", &reason),
            ("tried", &tried.as_deref().unwrap_or(phrases.nothing.text())),
            ("transcript", &transcript(entries)),
        ])
    }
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
            if !tried.contains(&name) && ![ASK_HUMAN, "complete_or_escalate"].contains(&name) {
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
