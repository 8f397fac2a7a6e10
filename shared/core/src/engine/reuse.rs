//! When a policy question may get the answer that was given before, with no specialist call.

use serde_json::json;

use super::Engine;
use crate::agents::Agent;
use crate::answers::SavedAnswer;
use crate::conversation::Conversation;
use crate::ids::digest;
use crate::language::{gist, is_follow_up, is_personal, is_small_talk};
use crate::step::Step;
use crate::storage::Result;
use crate::tools::searches_in;
use crate::transcript::Event;

impl Engine {
    /// A digest of all that the answer rests on. `None` if it may rest on the person or the
    /// conversation too. The question is taken word for word, since "in Hanoi" is not "in Tokyo".
    pub(super) fn answer_name(&self, conversation: &Conversation, agent: &Agent) -> Option<String> {
        let own: Vec<&Event> = conversation.own_events().collect();
        let [Event::Assigned { request, .. }, search @ Event::Retrieved { .. }] = own[..] else {
            return None;
        };
        let (message, found) = (conversation.message()?, searches_in(search).pop()?);
        let is_only_task = conversation.has_one_task()
            && conversation
                .this_turn()
                .all(|it| it.task.is_none() || it.task == conversation.task());
        let stands_alone = opens_conversation(conversation)
            || (gist(request) == gist(message) && !earlier(conversation).any(is_personal));
        let has_files = conversation.entries().iter().any(|entry| !entry.attachments.is_empty());
        let is_general =
            !has_files && !is_personal(message) && !is_follow_up(message) && stands_alone;
        if !(agent.name.behaviour().answers_questions && is_only_task && is_general) {
            return None;
        }
        let passages = Vec::from_iter(found.sources().map(|it| [it.source, it.heading, it.text]));
        let mut audience = conversation.caller().groups;
        audience.sort();
        let day = self.services.now().to_zoned_datetime(conversation.zone().time_zone()).date();
        let (model, guardrail) = (&self.abilities.model, &self.services.config.guardrail);
        let author = json!([agent.fingerprint, model.is_offline(), guardrail]);
        let all = json!([gist(message), passages, audience, conversation.language(), day, author]);
        (!passages.is_empty()).then(|| digest(all.to_string().as_bytes()))
    }
}

/// What the user wrote before this turn.
fn earlier(conversation: &Conversation) -> impl Iterator<Item = &str> {
    let entries = conversation.entries().iter().filter(|it| it.turn != *conversation.last_turn());
    entries.filter_map(|entry| entry.event.request())
}

/// Only then is an answer saved: its model had nothing else in view.
pub(super) fn opens_conversation(conversation: &Conversation) -> bool {
    conversation.window_start() == 0 && earlier(conversation).all(is_small_talk)
}

/// Saves the answer that is about to be said, if its loop was opened for that.
pub(super) async fn save(Step { conversation, tx }: &mut Step, answer: &SavedAnswer) -> Result<()> {
    let Some(name) = conversation.open_loop().and_then(|open| open.saves_as.as_ref()) else {
        return Ok(());
    };
    let given = json!(conversation.profile());
    let mut given = given.as_object().into_iter().flatten().filter_map(|(_, it)| it.as_str());
    let is_fit = !answer.citations.is_empty()
        && conversation.own_events().flat_map(searches_in).count() == 1
        && conversation.running().is_some_and(|running| !running.degraded)
        && !given.any(|detail| answer.text.contains(detail));
    if is_fit && answer.save(tx, name).await? {
        SavedAnswer::point(tx, name, conversation.owner(), conversation.last_turn());
    }
    Ok(())
}

pub(super) fn say_again(Step { conversation, tx }: &mut Step, name: &str, answer: &SavedAnswer) {
    let SavedAnswer { text, citations } = answer.clone();
    SavedAnswer::point(tx, name, conversation.owner(), conversation.last_turn());
    conversation.record(Event::Said { text, citations, by_model: true }, tx.now());
    conversation.finish_task(&conversation.phrases().task_done, tx.now());
}
