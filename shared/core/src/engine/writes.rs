//! A write that a model asks for: a repeat, a proposal, or something to do now.

use jiff::SignedDuration;
use serde_json::{Value, json};

use super::Engine;
use crate::config::Confirmation;
use crate::conversation::{Dialog, Event, Intent, PendingAction, Receipt};
use crate::ids::ActionId;
use crate::storage::Ledger;
use crate::tools::{Outside, Scene, ToolError, Writer, Written};

pub(super) const MAX_WRITES: usize = 10;
const APPROVAL_LIFETIME: SignedDuration = SignedDuration::from_hours(24);

/// The writes of one response.
#[derive(Default)]
pub(super) struct Writes {
    pub(super) written: Vec<Written>,
    pub(super) proposed: Vec<PendingAction>,
    /// Outside writes that need no approval.
    pub(super) intents: Vec<Intent>,
    pub(super) too_many: bool,
    /// Where proposals are tried out, so that each one sees those before it.
    rehearsal: Option<Ledger>,
}

impl Writes {
    /// The result that the call already has, if it repeats an earlier one.
    fn admit(
        &mut self,
        dialog: &Dialog,
        tool: &str,
        arguments: &Value,
    ) -> Result<Option<Value>, ToolError> {
        if let Some(receipt) = repeated(dialog, &self.written, tool, arguments) {
            return Ok(Some(receipt_result(receipt)));
        }
        if self
            .proposed
            .iter()
            .any(|action| action.tool == tool && covers(&action.arguments, arguments))
        {
            return Ok(Some(waiting()));
        }
        if self
            .intents
            .iter()
            .any(|intent| intent.tool == tool && covers(&intent.arguments, arguments))
        {
            return Ok(Some(started()));
        }
        if self.written.len() + self.proposed.len() + self.intents.len() == MAX_WRITES {
            self.too_many = true;
            return Err(ToolError::new(
                "too_many_writes",
                dialog.phrases().too_many_writes.fill(&[("limit", &MAX_WRITES)]),
            ));
        }
        Ok(None)
    }

    fn propose(&mut self, dialog: &Dialog, tool: &str, summary: String, arguments: Value) -> Value {
        let desk = &dialog.ledger.desk;
        let (id, expires_at) = (ActionId::mint(desk.entropy()), desk.now() + APPROVAL_LIFETIME);
        self.proposed.push(PendingAction { id, tool: tool.into(), summary, arguments, expires_at });
        waiting()
    }
}

impl Engine {
    pub(super) async fn write(
        &self,
        dialog: &mut Dialog,
        tool: &str,
        writer: Writer,
        input: Value,
        writes: &mut Writes,
    ) -> Result<Value, ToolError> {
        let arguments = (writer.standardize)(input, dialog)?;
        if let Some(result) = writes.admit(dialog, tool, &arguments)? {
            return Ok(result);
        }
        if !needs_approval(dialog, tool) {
            let written = (writer.run)(arguments, &mut self.scene(dialog)).await?;
            let result = receipt_result(&written.receipt);
            writes.written.push(written);
            return Ok(result);
        }
        let rehearsal = writes.rehearsal.get_or_insert_with(|| dialog.ledger.clone());
        std::mem::swap(&mut dialog.ledger, rehearsal);
        let outcome = (writer.run)(arguments, &mut self.scene(dialog)).await;
        std::mem::swap(&mut dialog.ledger, rehearsal);
        let Written { arguments, proposal, .. } = outcome?;
        Ok(writes.propose(dialog, tool, proposal, arguments))
    }

    pub(super) fn write_outside(
        &self,
        dialog: &mut Dialog,
        tool: &str,
        outside: &Outside,
        input: Value,
        writes: &mut Writes,
    ) -> Result<Value, ToolError> {
        let arguments = outside.checked(input, &self.scene(dialog))?;
        if let Some(result) = writes.admit(dialog, tool, &arguments)? {
            return Ok(result);
        }
        let summary = outside.config.proposal(tool, &arguments);
        if needs_approval(dialog, tool) {
            return Ok(writes.propose(dialog, tool, summary, arguments));
        }
        writes.intents.push(Intent {
            id: ActionId::mint(self.desk.entropy()),
            tool: tool.into(),
            arguments,
            summary,
            sent_at: None,
        });
        Ok(started())
    }

    pub(super) fn scene<'a>(&'a self, dialog: &'a mut Dialog) -> Scene<'a> {
        Scene { dialog, abilities: &self.abilities, approved: false }
    }
}

fn needs_approval(dialog: &Dialog, tool: &str) -> bool {
    let (config, agent) = (dialog.config(), dialog.head.floor().0);
    let in_stage = dialog.head.frames.last().is_some_and(|frame| frame.stage_of.is_some());
    let exposed = (in_stage || !agent.is_built_in()) && config.is_exposed(&agent);
    match config.confirmation.get(tool).copied().unwrap_or_default() {
        Confirmation::Always => true,
        Confirmation::Default => exposed || dialog.head.require_confirmation,
        Confirmation::Never => exposed,
    }
}

fn waiting() -> Value {
    json!({ "status": "waiting_for_approval" })
}

fn started() -> Value {
    json!({ "status": "started" })
}

impl Dialog {
    pub(super) fn record_write(&mut self, arguments: Value, receipt: Receipt, approved: bool) {
        self.ledger.audit(&self.head.owner, &self.head.owner, &receipt.tool, &receipt.id);
        self.head.dead_ends = 0;
        self.record(Event::Wrote { arguments, receipt, approved });
    }
}

fn receipt_result(receipt: &Receipt) -> Value {
    json!({ "id": receipt.id, "status": receipt.status, "summary": receipt.summary })
}

/// Whether every argument that is asked for now was among those of an earlier call.
fn covers(earlier: &Value, asked: &Value) -> bool {
    asked.as_object().is_some_and(|asked| asked.iter().all(|(name, value)| earlier[name] == *value))
}

/// The receipt of the same write, made earlier in this turn and not changed since.
fn repeated<'a>(
    dialog: &'a Dialog,
    unrecorded: &'a [Written],
    tool: &str,
    asked: &Value,
) -> Option<&'a Receipt> {
    let recorded = dialog.this_turn().filter_map(|entry| match &entry.event {
        Event::Wrote { arguments, receipt, .. } => Some((arguments, receipt)),
        _ => None,
    });
    let writes: Vec<_> = recorded
        .chain(unrecorded.iter().map(|written| (&written.arguments, &written.receipt)))
        .collect();
    let index = writes
        .iter()
        .rposition(|(arguments, receipt)| receipt.tool == tool && covers(arguments, asked))?;
    let receipt = writes[index].1;
    // Only an update can be wanted twice: to go back to an earlier value.
    let undone =
        writes[index + 1..].iter().any(|(_, later)| later.id == receipt.id && later.tool == tool);
    (!undone).then_some(receipt)
}
