//! Stand-ins for the documents and a tool server, so that what they give rise to gets stored too.

use async_trait::async_trait;
use frontdesk_core::ports::{
    CallError, Found, Knowledge, OutsideCall, OutsideResult, Passage, ToolServers, ToolSpec,
    Unavailable,
};
use serde_json::{Value, json};

/// A handbook with one passage, which every search finds.
pub(crate) struct OnePage;

#[async_trait]
impl Knowledge for OnePage {
    async fn search(&self, _: &str, _: Option<&str>, _: usize) -> Result<Found, Unavailable> {
        let passage = Passage {
            source: "equipment.md".into(),
            heading: "Repairs".into(),
            text: "You can borrow a spare laptop while yours is being repaired.".into(),
            score: 0.75,
        };
        Ok(Found { passages: vec![passage], keyword_only: false })
    }
}

/// A server with one tool, `refund`, which answers with its arguments.
pub(crate) struct Refunds;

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
        Ok(OutsideResult { content: call.arguments.clone(), is_error: false })
    }
}
