//! A write that a model asks for: a repeat, a proposal, or something to do now.

use serde_json::{Value, json};

use crate::agents::Agent;
use crate::conversation::{APPROVAL_LIFETIME, Conversation, OutsideWrite};
use crate::ids::ActionId;
use crate::ports::StoreError;
use crate::storage::Transaction;
use crate::tools::{Action, Outside, ToolContext, ToolError, Writer, Written};
use crate::transcript::{Event, PendingAction, Receipt};

pub(super) const MAX_WRITES: usize = 10;

/// The writes of one response.
#[derive(Default)]
pub(super) struct Writes {
    pub(super) written: Vec<Written>,
    pub(super) proposed: Vec<PendingAction>,
    /// Outside writes that need no approval.
    pub(super) outside: Vec<OutsideWrite>,
    pub(super) too_many: bool,
    /// Where proposals are tried out, so that each one sees those before it.
    rehearsal: Option<Transaction>,
    /// Each call as it was asked, before code filled anything in, with its result.
    asked: Vec<(String, Value, Value)>,
}

impl Writes {
    pub(super) fn is_empty(&self) -> bool {
        self.asked.is_empty()
    }

    /// Lets this response's proposals see the agent's own that are already on the card.
    pub(super) async fn rehearse_gathered(
        &mut self,
        context: &mut ToolContext<'_>,
        agent: &Agent,
    ) -> Result<(), StoreError> {
        for PendingAction { tool, arguments, .. } in context.conversation.gathered().to_vec() {
            let Some(Action::Write(writer)) = agent.tool(&tool).map(|it| &it.action) else {
                continue;
            };
            let tx = self.rehearsal.get_or_insert_with(|| context.tx.clone());
            let conversation = &mut *context.conversation;
            let mut rehearsal = ToolContext { tx, conversation, approved: true, ..*context };
            if let Err(ToolError::Store(error)) = (writer.run)(arguments, &mut rehearsal).await {
                return Err(error);
            }
        }
        Ok(())
    }

    fn remember(&mut self, tool: &str, arguments: Value, result: Value) -> Value {
        self.asked.push((tool.into(), arguments, result.clone()));
        result
    }

    /// The result that the call already has, if it repeats an earlier one.
    fn admit(
        &mut self,
        conversation: &Conversation,
        tool: &str,
        arguments: &Value,
    ) -> Result<Option<Value>, ToolError> {
        // Within a response, a call that leaves a detail out asks for another record.
        let last = self.asked.iter().rfind(|(name, asked, _)| name == tool && asked == arguments);
        if let Some((.., result)) = last {
            return Ok(Some(result.clone()));
        }
        if let Some(receipt) = repeated(conversation, tool, arguments) {
            return Ok(Some(receipt_result(receipt)));
        }
        if conversation.gathered().iter().any(|it| it.tool == tool && it.arguments == *arguments) {
            return Ok(Some(waiting()));
        }
        if self.asked.len() + conversation.gathered().len() >= MAX_WRITES {
            self.too_many = true;
            let told = conversation.phrases().too_many_writes.fill(&[("limit", &MAX_WRITES)]);
            return Err(ToolError::new("too_many_writes", told));
        }
        Ok(None)
    }

    fn propose(&mut self, tx: &Transaction, tool: &str, summary: String, input: Value) {
        let (id, expires_at) =
            (ActionId::mint(&*tx.services.entropy), tx.now() + APPROVAL_LIFETIME);
        let tool = tool.into();
        self.proposed.push(PendingAction { id, tool, summary, arguments: input, expires_at });
    }

    pub(super) async fn write(
        &mut self,
        context: &mut ToolContext<'_>,
        tool: &str,
        writer: Writer,
        input: Value,
    ) -> Result<Value, ToolError> {
        let arguments = (writer.standardize)(input, context)?;
        if let Some(result) = self.admit(context.conversation, tool, &arguments)? {
            return Ok(result);
        }
        if !context.conversation.needs_approval(tool) && !(writer.confides)(&arguments, context) {
            let written = (writer.run)(arguments.clone(), context).await?;
            let result = receipt_result(&written.receipt);
            self.written.push(written);
            return Ok(self.remember(tool, arguments, result));
        }
        let tx = self.rehearsal.get_or_insert_with(|| context.tx.clone());
        let mut rehearsal = ToolContext { tx, conversation: context.conversation, ..*context };
        let written = (writer.run)(arguments.clone(), &mut rehearsal).await?;
        self.propose(context.tx, tool, written.proposal, written.arguments);
        Ok(self.remember(tool, arguments, waiting()))
    }

    pub(super) fn write_outside(
        &mut self,
        context: &ToolContext<'_>,
        outside: &Outside,
        input: Value,
    ) -> Result<Value, ToolError> {
        let (tool, arguments) = (&*outside.name, outside.checked(input, context)?);
        if let Some(result) = self.admit(context.conversation, tool, &arguments)? {
            return Ok(result);
        }
        let summary = outside.config.proposal(tool, &arguments);
        if context.conversation.needs_approval(tool) {
            self.propose(context.tx, tool, summary, arguments.clone());
            return Ok(self.remember(tool, arguments, waiting()));
        }
        self.remember(tool, arguments.clone(), started());
        let (id, tool) = (ActionId::mint(&*context.tx.services.entropy), tool.into());
        self.outside.push(OutsideWrite { id, tool, arguments, summary, sent_at: None });
        Ok(started())
    }
}

fn waiting() -> Value {
    json!({ "status": "waiting_for_approval" })
}

fn started() -> Value {
    json!({ "status": "started" })
}

fn receipt_result(receipt: &Receipt) -> Value {
    json!({ "id": receipt.id, "status": receipt.status, "summary": receipt.summary })
}

/// Whether every argument that is asked for now was among those of an earlier call.
fn covers(earlier: &Value, asked: &Value) -> bool {
    asked
        .as_object()
        .is_some_and(|asked| asked.iter().all(|(name, value)| earlier.get(name) == Some(value)))
}

/// The receipt of the same write, made earlier in this turn and not changed since.
fn repeated<'a>(conversation: &'a Conversation, tool: &str, asked: &Value) -> Option<&'a Receipt> {
    let recorded = conversation.this_turn().filter_map(|entry| match &entry.event {
        Event::Wrote { arguments, receipt, .. } => Some((arguments, receipt)),
        _ => None,
    });
    let writes: Vec<_> = recorded.collect();
    let index = writes.iter().rposition(|(given, it)| it.tool == tool && covers(given, asked))?;
    let receipt = writes[index].1;
    // Only an update can be wanted twice: to go back to an earlier value.
    let undone =
        writes[index + 1..].iter().any(|(_, later)| later.id == receipt.id && later.tool == tool);
    (!undone).then_some(receipt)
}
