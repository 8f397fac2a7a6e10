//! Stand-ins for the documents and a tool server, so that what they give rise to gets stored too.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use async_trait::async_trait;
use frontdesk_core::Abilities;
use frontdesk_core::ports::{
    CallError, Model, OutsideCall, OutsideResult, Passage, ToolServers, ToolSpec, Unavailable,
};
use serde_json::{Value, json};

pub(crate) fn abilities(model: Arc<dyn Model>) -> Abilities {
    let mut abilities = Abilities::new(model);
    let (source, heading) = ("equipment.md".into(), "Repairs".into());
    let text = "You can borrow a spare laptop while yours is being repaired.".into();
    abilities.knowledge = Some(Arc::new(Passage {
        source,
        heading,
        text,
        score: 0.75,
        fit: 1.0,
        other_rows: Vec::new(),
    }));
    abilities.tool_servers = Some(Arc::new(Refunds::default()));
    abilities
}

/// A server with one tool, `refund`, which answers with its arguments.
#[derive(Default)]
pub(crate) struct Refunds {
    /// The next call does not reach it.
    pub(crate) is_down: AtomicBool,
    pub(crate) has_paid: AtomicBool,
}

#[async_trait]
impl ToolServers for Refunds {
    async fn tools(&self, _: &str) -> Result<Vec<ToolSpec>, Unavailable> {
        let properties = json!({"amount": {"type": "number"}, "payee": {"type": "string"}});
        let schema = json!({"type": "object", "properties": properties});
        Ok(vec![ToolSpec { name: "refund".into(), description: "Pays back.".into(), schema }])
    }

    fn validate(&self, _: &Value, _: &Value) -> Result<(), String> {
        Ok(())
    }

    async fn call(&self, call: &OutsideCall<'_>) -> Result<OutsideResult, CallError> {
        let is_down = self.is_down.swap(false, Relaxed);
        self.has_paid.fetch_or(!is_down, Relaxed);
        tokio::task::yield_now().await;
        if is_down {
            return Err(CallError::NotSent("refused".into()));
        }
        Ok(OutsideResult { content: call.arguments.clone(), is_error: false })
    }
}
