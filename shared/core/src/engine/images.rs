//! Shows a model the user's screenshots, or tells the user that the model cannot see them.

use futures_util::future::try_join_all;

use super::Engine;
use crate::conversation::sent_in;
use crate::ports::{Image, ModelRequest, ModelResponse, OFFLINE_MODEL, StoreError};
use crate::step::Step;
use crate::transcript::Event;

/// Each is sent again with every request of its task.
const MAX_IMAGES: usize = 4;

impl Engine {
    /// Those of this turn, and of the task in hand. The primary assistant has no task.
    pub(super) async fn images(
        &self,
        step: &Step,
        request: &ModelRequest,
    ) -> Result<Vec<Image>, StoreError> {
        let (data, from) = (&request.data, step.conversation.pinned().first());
        let entries = data
            .entries
            .iter()
            .filter(|it| it.turn == data.turn || from.is_some_and(|from| it.position >= *from));
        let mut files = sent_in(entries);
        files.retain(|file| file.fits_model && !self.model().is_offline());
        let files = &files[files.len().saturating_sub(MAX_IMAGES)..];
        let bytes =
            try_join_all(files.iter().map(|file| self.services.files.get(&file.id))).await?;
        let found =
            files.iter().zip(bytes).filter_map(|(file, bytes)| Some((file.kind, bytes?.into())));
        Ok(found.map(|(kind, bytes)| Image { kind, bytes }).collect())
    }
}

/// Once in a turn that brought files. A language model is told to say so itself.
pub(super) fn admit_blindness(step: &mut Step, response: &ModelResponse) {
    let (now, conversation) = (step.now(), &mut step.conversation);
    let told = conversation.phrases().cannot_see.text();
    if response.model == OFFLINE_MODEL
        && !conversation.files_of_turn().is_empty()
        && conversation
            .this_turn()
            .all(|entry| !matches!(&entry.event, Event::Warned { text } if text == told))
    {
        conversation.warn(told, now);
    }
}
