//! Derives a model request from the transcript. It is valid by construction, wherever the transcript
//! is cut: only the agent's open loop appears as tool blocks, and each call is stored with its result.

mod notes;

use std::collections::BTreeSet;

use jiff::Timestamp;

pub(crate) use notes::NOTES;

use crate::agents::Agent;
use crate::conversation::{Conversation, OpenLoop};
use crate::ids::AgentName;
use crate::language::Language;
use crate::ports::{ConversationData, Message, ModelRequest, Role};
use crate::services::Services;
use crate::transcript::{Block, Entry, Event};

/// Earlier turns are left out, oldest first, beyond this much text. The task's own entries stay.
const HISTORY_BYTES: usize = 24_000;

impl OpenLoop {
    pub(crate) fn open(conversation: &Conversation, agent: &Agent, now: Timestamp) -> Self {
        let now = now.to_zoned_datetime(conversation.zone().time_zone());
        let mut profile = serde_json::json!(conversation.profile());
        if let Some(details) = profile.as_object_mut() {
            details.retain(|_, value| !value.is_null());
        }
        let language = match conversation.language() {
            Language::English => "English",
            Language::Vietnamese => "Vietnamese",
        };
        // An answer that may be reused must not lean on the hour or the person.
        let is_general = agent.name.behaviour().answers_questions;
        let situation = if is_general { &NOTES.general_situation } else { &NOTES.situation };
        let situation = situation.fill(&[
            ("date", &now.date()),
            ("weekday", &now.strftime("%A")),
            ("time", &now.strftime("%Y-%m-%dT%H:%M%:z")),
            ("zone", &conversation.zone()),
            ("language", &language),
            ("profile", &profile),
        ]);
        Self {
            from: conversation.window_start(),
            start: conversation.next_position(),
            situation,
            fingerprint: agent.fingerprint.clone(),
            records: None,
            saves_as: None,
        }
    }
}

pub(crate) fn build(
    conversation: &Conversation,
    agent: &Agent,
    open: &OpenLoop,
    now: Timestamp,
    deadline: Timestamp,
) -> ModelRequest {
    let entries = visible(conversation, agent, open);
    let (history, own_loop) =
        entries.split_at(entries.partition_point(|entry| entry.position < open.start));

    let mut told: Vec<(Role, String)> = Vec::new();
    let mut room = HISTORY_BYTES;
    for entry in history.iter().rev() {
        let Some((role, text)) = notes::tell(entry, agent, entry.turn == *conversation.last_turn())
        else {
            continue;
        };
        let essential = entry.turn == *conversation.last_turn() || is_pinned(conversation, entry);
        if !essential {
            room = room.saturating_sub(text.len());
        }
        if essential || room > 0 {
            told.push((role, text));
        }
    }
    told.reverse();
    if told.first().is_some_and(|(role, _)| *role == Role::Assistant) {
        told.insert(0, (Role::User, notes::from_desk(NOTES.earlier.text())));
    }
    if told.last().is_none_or(|(role, _)| *role == Role::Assistant) {
        told.push((Role::User, notes::from_desk(NOTES.proceed.text())));
    }
    if let Some(records) = &open.records {
        told.push((Role::User, notes::from_desk(&NOTES.records.fill(&[("records", records)]))));
    }
    let mut messages: Vec<Message> = Vec::new();
    for (role, text) in told {
        match messages.last_mut().filter(|last| last.role == role) {
            Some(last) => last.blocks.push(Block::Text(text)),
            None => messages.push(Message { role, blocks: vec![Block::Text(text)] }),
        }
    }

    let mut loop_model = None;
    for entry in own_loop {
        if let Event::Exchange { model, blocks, results } = &entry.event {
            loop_model = Some(model.clone());
            messages.push(Message { role: Role::Assistant, blocks: blocks.clone() });
            let blocks = results.iter().cloned().map(Block::ToolResult).collect();
            messages.push(Message { role: Role::User, blocks });
        }
    }

    ModelRequest {
        agent: agent.name.clone(),
        instructions: agent.instructions.clone(),
        situation: open.situation.clone(),
        messages,
        images: Vec::new(),
        tools: agent.specs(),
        loop_model,
        deadline,
        data: ConversationData {
            has_article: false,
            language: conversation.language(),
            now: now.to_zoned_datetime(conversation.zone().time_zone()),
            profile: conversation.profile().clone(),
            turn: conversation.last_turn().clone(),
            task: conversation.task(),
            entries,
            records: open.records.clone(),
        },
    }
}

/// A request that belongs to no conversation, for the caller to give instructions, tools and a
/// deadline. `event` says the same as `told`, for the offline model.
pub(crate) fn single(
    services: &Services,
    agent: AgentName,
    language: Language,
    told: String,
    event: Event,
) -> ModelRequest {
    let at = services.now();
    let now = at.to_zoned_datetime(services.config.company.timezone.time_zone());
    let data = ConversationData::blank(language, now, &*services.entropy);
    let entry = Entry {
        position: 0,
        turn: data.turn.clone(),
        at,
        agent: agent.clone(),
        task: None,
        event,
        attachments: Vec::new(),
    };
    ModelRequest {
        agent,
        instructions: String::new(),
        situation: NOTES.today.fill(&[("date", &data.now.date())]),
        messages: vec![Message { role: Role::User, blocks: vec![Block::Text(told)] }],
        images: Vec::new(),
        tools: Vec::new(),
        loop_model: None,
        deadline: at,
        data: ConversationData { entries: vec![entry], ..data },
    }
}

fn is_pinned(conversation: &Conversation, entry: &Entry) -> bool {
    entry.task.is_some() && entry.task == conversation.task()
        || conversation.pinned().contains(&entry.position)
}

/// The entries that this agent may see. Another agent's tool traffic and retrieved text are not
/// among them, nor is anything from a turn that a guardrail stopped.
fn visible(conversation: &Conversation, agent: &Agent, open: &OpenLoop) -> Vec<Entry> {
    let blocks = conversation.entries().iter().filter(|entry| entry.event == Event::Blocked);
    let blocked: BTreeSet<_> = blocks.map(|entry| &entry.turn).collect();
    let pinned = conversation.pinned();
    let in_view = |entry: &&Entry| entry.position >= open.from || pinned.contains(&entry.position);
    let shown = |entry: &Entry| {
        let own = entry.agent == agent.name;
        let event = match &entry.event {
            Event::Wrote { .. } => entry.event.clone(),
            Event::Warned { .. } => return None,
            _ if blocked.contains(&entry.turn) => return None,
            Event::Retrieved { .. } | Event::Exchange { .. } | Event::Consulted { .. } if !own => {
                return None;
            }
            Event::Said { text, citations, by_model } if !own && !citations.is_empty() => {
                let text = notes::without_quotes(text, citations);
                Event::Said { text, citations: Vec::new(), by_model: *by_model }
            }
            // What such an agent passes on goes only to the task that is marked as exposed to it.
            Event::Yielded { outcome, .. } if !own && conversation.is_exposed(&entry.agent) => {
                Event::Yielded { outcome: *outcome, reason: String::new() }
            }
            Event::Assigned { request, .. } if !own => {
                Event::Assigned { request: request.clone(), note: None }
            }
            event => event.clone(),
        };
        let (turn, agent) = (entry.turn.clone(), entry.agent.clone());
        Some(Entry { event, turn, agent, attachments: entry.attachments.clone(), ..*entry })
    };
    conversation.entries().iter().filter(in_view).filter_map(shown).collect()
}
