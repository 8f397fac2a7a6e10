//! Writes that cannot join the desk's transaction: an MCP server whose answers get lost, and the
//! check that every outcome reached the user or staff.

use std::sync::Arc;

use async_trait::async_trait;

use frontdesk_core::approvals::ApprovalStatus;
use frontdesk_core::ports::{
    CallError, OutsideCall, OutsideResult, ToolServers, ToolSpec, Unavailable,
};
use frontdesk_core::testing::lock;
use frontdesk_core::views::{Caller, Export};
use serde_json::{Value, json};

use super::faults::Fault;
use super::witness::{Seen, Witness, deed};
use super::world::World;

/// As in `company/simulation.toml`: the tool that acts on every call, the one that acts once for a
/// key, and the highest amount that needs no staff.
pub(super) const FINAL: &str = "refund";
pub(super) const REPEATABLE: &str = "credit";
pub(super) const LIMIT: u64 = 100;
/// In what the desk says when it could not reach the server.
pub(super) const NOT_SENT: &str = "could not be reached";

pub(super) struct Shop {
    pub(super) world: Arc<World>,
    pub(super) witness: Arc<Witness>,
}

impl Shop {
    fn carry_out(&self, call: &OutsideCall<'_>) {
        let (world, mut seen) = (&self.world, lock(&self.witness.seen));
        let key = call.idempotency_key.unwrap_or_default();
        if call.tool == REPEATABLE && seen.outside.iter().any(|(known, _)| known == key) {
            return world.count("outside writes repeated under their key");
        }
        let Some(customer) = call.arguments["customer"].as_str().and_then(|id| id.parse().ok())
        else {
            return world.violation(format!("{} was sent without its customer", call.tool));
        };
        let deed = deed(&customer, call.tool, &call.arguments);
        world.count("outside writes");
        world.note(|| format!("=> {deed} (key {key})"));
        if call.arguments["amount"].as_u64() > Some(LIMIT) {
            world.count("outside writes approved by staff");
            if !seen.staff_approved.contains(key) {
                world.violation(format!("done without staff's approval: {deed}"));
            }
        }
        seen.outside.push((key.into(), deed));
    }
}

#[async_trait]
impl ToolServers for Shop {
    async fn tools(&self, _: &str) -> Result<Vec<ToolSpec>, Unavailable> {
        let list = async {
            if self.world.strikes(Fault::Outage, "tool list") {
                return Err(Unavailable("refused".into()));
            }
            let spec = |name: &str| ToolSpec {
                name: name.into(),
                description: name.into(),
                schema: json!({}),
            };
            Ok([FINAL, REPEATABLE].map(spec).into())
        };
        self.world.call("tool list", list).await
    }

    fn validate(&self, _: &Value, _: &Value) -> Result<(), String> {
        Ok(())
    }

    async fn call(&self, call: &OutsideCall<'_>) -> Result<OutsideResult, CallError> {
        let send = async {
            if self.world.strikes(Fault::Outage, call.tool) {
                return Err(CallError::NotSent("refused".into()));
            }
            let answered = !self.world.strikes(Fault::LostAnswer, call.tool);
            if answered || self.world.chance(0.5) {
                self.carry_out(call);
            }
            let result = OutsideResult { content: json!("done"), is_error: false };
            answered.then_some(result).ok_or(CallError::Unanswered("timed out".into()))
        };
        self.world.call(call.tool, send).await
    }
}

/// A write that happened has one receipt, or is with staff as unknown. No other has a receipt.
pub(super) fn outcomes_were_told(world: &World, seen: &Seen, caller: &Caller, export: &Export) {
    let messages = export.conversations.iter().flat_map(|it| &it.messages);
    let receipts = messages.filter_map(|message| message.receipt.as_ref());
    let done =
        receipts.filter(|it| [FINAL, REPEATABLE].contains(&&*it.tool) && it.status == "Done");
    let mut told: Vec<&str> = done.map(|receipt| &*receipt.id).collect();
    let own =
        seen.outside.iter().filter(|(_, deed)| deed.starts_with(&format!("{}:", caller.user)));
    for (key, deed) in own {
        let status = export.approvals.iter().find(|it| it.id.as_str() == key).map(|it| it.status);
        match (told.iter().position(|id| id == key), status) {
            (Some(at), None | Some(ApprovalStatus::Done)) => drop(told.remove(at)),
            (None, Some(ApprovalStatus::Unknown)) => {}
            _ => world.violation(format!("done, but not reported as done or unknown: {deed}")),
        }
    }
    for id in told {
        world.violation(format!("{id} has a receipt too many"));
    }
    for approval in &export.approvals {
        match approval.status {
            ApprovalStatus::Approved => {
                world.violation(format!("{} was approved, and then forgotten", approval.id))
            }
            ApprovalStatus::Unknown => world.count("unknown outcomes passed to staff"),
            _ => {}
        }
    }
}
