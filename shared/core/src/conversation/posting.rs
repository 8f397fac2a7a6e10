//! What a conversation with a reply address owes to the chat there.

use super::{Conversation, TurnStatus};
use crate::ids::{AgentName, TurnId};
use crate::ports::channel::Part;
use crate::posts::{Post, Press, Purpose, from_staff};
use crate::storage::Transaction;
use crate::transcript::{ChatMessage, Entry, Event, Speaker};

impl Conversation {
    /// For the entries that `tx` adds, and the turn that it ends with them, if it does.
    pub(crate) fn post(
        &self,
        tx: &mut Transaction,
        entries: Vec<Entry>,
        ended: Option<(&TurnId, TurnStatus)>,
    ) {
        let Some(to) = &self.head.reply_to else { return };
        let (phrases, id) = (self.phrases(), self.id());
        let mut post = |purpose, parts| Post::new(Some(to), purpose, parts).owe(tx, self.owner());
        // A greeting or a question back is nothing to rate.
        let by_specialist = |it: &Entry| it.agent != AgentName::primary();
        let is_answer = entries
            .iter()
            .any(|it| by_specialist(it) && matches!(it.event, Event::Said { by_model: true, .. }));
        let mut messages = Vec::from_iter(entries.into_iter().filter_map(Entry::into_message));
        // A message of its own, since it is replaced once it has been answered.
        let asks = matches!(ended, Some((_, TurnStatus::NeedsConfirmation)));
        let card = messages.pop_if(|_| asks);
        let is_cited = messages.iter().any(|message| !message.citations.is_empty());
        let mut reply = Vec::new();
        for message in messages {
            match message.speaker {
                Speaker::User => {}
                Speaker::Assistant => reply.extend(self.with_sources(message)),
                Speaker::Staff => {
                    let parts = from_staff(
                        phrases,
                        &message.text,
                        &message.attachments,
                        format!("chat/{id}"),
                    );
                    post(Purpose::FromStaff(id.clone()), parts);
                }
            }
        }
        let is_finished = is_cited || (is_answer && self.head.frames.is_empty());
        if let Some((turn, TurnStatus::Done)) = ended.filter(|_| is_finished) {
            let rate = |up| Press::Rate { conversation: id.clone(), turn: turn.clone(), up };
            let labels = [(true, &phrases.helpful), (false, &phrases.not_helpful)];
            reply.push(Part::Buttons(
                labels.map(|(up, it)| rate(up).button(it.text(), false)).into(),
            ));
        }
        post(Purpose::Reply, reply);
        if let Some(card) = card {
            let actions = || self.pending().iter().map(|action| action.id.clone()).collect();
            let decide =
                |approve| Press::Decide { conversation: id.clone(), actions: actions(), approve };
            let labels = [(true, &phrases.approve), (false, &phrases.decline)];
            let buttons = labels.map(|(yes, label)| decide(yes).button(label.text(), yes));
            // As text, so that what the user has typed is shown to the letter.
            post(
                Purpose::Card(id.clone()),
                vec![Part::Text(card.text), Part::Buttons(buttons.into())],
            );
        }
    }

    fn with_sources(&self, message: ChatMessage) -> Vec<Part> {
        let sources = message.citations.iter().zip(1..).map(|(it, number)| {
            format!("\n[{number}] {} · {}", it.heading, it.url.as_ref().unwrap_or(&it.source))
        });
        let sources = Some(String::from_iter(sources)).filter(|sources| !sources.is_empty());
        let sources =
            sources.map(|it| Part::Text(format!("{}{it}", self.phrases().sources.text())));
        let said = if message.receipt.is_some() { Part::Text } else { Part::Markdown };
        std::iter::once(said(message.text)).chain(sources).collect()
    }
}
