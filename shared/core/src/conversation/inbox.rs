//! What the user has sent, and the line in which it waits.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::DecidedApproval;
use crate::attachment::Attachment;
use crate::caller::Caller;
use crate::contact::{Profile, ReplyAddress};
use crate::error::DeskError;
use crate::ids::{ActionId, TurnId};
use crate::transcript::PendingAction;

const MAX_WAITING: usize = 10;

/// Messages that wait for their turn. It has a version of its own, so accepting one does not abort
/// the running step, and a turn cannot settle without seeing it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Inbox {
    busy: bool,
    pub(super) waiting: Vec<TurnId>,
    /// The actions that have been shown, and that no accepted input has answered yet.
    decidable: Vec<ActionId>,
    /// Staff have written since the user last read the messages.
    #[serde(default)]
    pub(crate) unread: bool,
}

impl Inbox {
    /// Checks that there is room for an input, and takes out the actions that it may answer.
    pub(crate) fn admit(&mut self, input: &mut Input) -> Result<(), DeskError> {
        let unknown = |decision: &&Decision| !self.decidable.contains(&decision.action);
        if let Some(Decision { action, .. }) = input.decisions.iter().flatten().find(unknown) {
            let cause = format!("action {action} is unknown or already decided");
            return Err(DeskError::Conflict(cause));
        }
        if input.message.is_none() && self.decidable.is_empty() {
            return Err(DeskError::Conflict("no action is waiting for a decision".into()));
        }
        if self.waiting.len() >= MAX_WAITING {
            return Err(DeskError::TooMany {
                reason: format!("{MAX_WAITING} messages are already waiting in this conversation"),
                retry_after: Duration::from_secs(2),
            });
        }
        input.shown = std::mem::take(&mut self.decidable);
        Ok(())
    }

    /// Whether the turn begins at once. If not, it waits in line.
    pub(crate) fn join(&mut self, turn: &TurnId) -> bool {
        let was_busy = std::mem::replace(&mut self.busy, true);
        self.waiting.extend(was_busy.then(|| turn.clone()));
        !was_busy
    }

    /// Takes out the turn that follows one which has settled with these actions pending.
    pub(crate) fn next(&mut self, pending: &[PendingAction]) -> Option<TurnId> {
        self.decidable = pending.iter().map(|action| action.id.clone()).collect();
        self.busy = !self.waiting.is_empty();
        self.busy.then(|| self.waiting.remove(0))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    pub action: ActionId,
    pub approve: bool,
}

/// What the user sent, checked.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Input {
    pub(crate) caller: Caller,
    pub(crate) message: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) attachments: Vec<Attachment>,
    pub(crate) decisions: Option<Vec<Decision>>,
    pub(crate) shown: Vec<ActionId>,
    pub(crate) context: Profile,
    pub(crate) require_confirmation: Option<bool>,
    pub(crate) trace_id: String,
    #[serde(default)]
    pub(crate) for_person: bool,
    /// A secret was taken out of the message.
    #[serde(default)]
    pub(crate) had_secret: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reply_to: Option<ReplyAddress>,
    /// Set, in place of a message and decisions, when staff have started the turn.
    #[serde(rename = "errand")]
    pub(crate) decided: Option<DecidedApproval>,
}

impl Input {
    pub(crate) fn new(caller: Caller, trace_id: String) -> Self {
        Self {
            caller,
            message: None,
            attachments: Vec::new(),
            decisions: None,
            shown: Vec::new(),
            context: Profile::default(),
            require_confirmation: None,
            trace_id,
            for_person: false,
            had_secret: false,
            reply_to: None,
            decided: None,
        }
    }
}
