//! A configured specialist, with tools that the model knows only by their schemas.

use frontdesk_core::config::Config;
use frontdesk_core::conversation::{Entry, Event, Profile, TaskId};
use frontdesk_core::language::Language;
use frontdesk_core::ports::{Block, Brief, Model, ModelRequest, ToolResult, ToolSpec};
use frontdesk_offline::Offline;
use jiff::Timestamp;
use serde_json::{Value, json};

fn tool(name: &str, description: &str, properties: Value) -> ToolSpec {
    let required: Vec<_> = properties.as_object().unwrap().keys().collect();
    let schema = json!({"type": "object", "properties": properties, "required": required});
    ToolSpec { name: name.into(), description: description.into(), schema }
}

/// Stands in for the engine and the shop's server.
struct Shop(ModelRequest);

impl Shop {
    fn new() -> Self {
        let text = json!({"type": "string"});
        let tools = vec![
            tool("list_orders", "List the customer's orders.", json!({})),
            tool("get_order", "Look up an order and where it is.", json!({"order_id": text})),
            tool("start_return", "Send an order back.", json!({"order_id": text, "reason": text})),
            tool(
                "refund",
                "Pay money back.",
                json!({"order_id": text, "amount": {"type": "number"}, "method": {"enum": ["card", "store_credit"]}}),
            ),
            tool("complete_or_escalate", "", json!({})),
        ];
        let brief = Brief {
            language: Language::English,
            now: Timestamp::UNIX_EPOCH.in_tz("UTC").unwrap(),
            profile: Profile::default(),
            turn: "turn".parse().unwrap(),
            task: Some(TaskId(0)),
            entries: Vec::new(),
        };
        Self(ModelRequest {
            agent: "orders".parse().unwrap(),
            instructions: String::new(),
            situation: String::new(),
            messages: Vec::new(),
            tools,
            loop_model: None,
            deadline: Timestamp::MAX,
            brief,
        })
    }

    fn record(&mut self, event: Event) {
        let ModelRequest { agent, brief, .. } = &mut self.0;
        let position = brief.entries.len() as u64;
        let (turn, agent) = (brief.turn.clone(), agent.clone());
        brief.entries.push(Entry {
            position,
            turn,
            at: Timestamp::UNIX_EPOCH,
            agent,
            task: brief.task,
            event,
        });
    }

    /// The reply. The tools that do not look up orders answer with the arguments that they got.
    async fn say(&mut self, text: &str) -> String {
        self.record(match self.0.brief.entries.is_empty() {
            true => Event::Assigned { request: text.into(), note: None },
            false => Event::User { text: text.into() },
        });
        for _ in 0..4 {
            let blocks = Offline::new(&Config::sample(), None)
                .respond(&self.0, &|_| {})
                .await
                .unwrap()
                .blocks;
            let call = match &blocks[0] {
                Block::ToolCall(call) => call,
                Block::Text(text) => {
                    self.record(Event::Said {
                        text: text.clone(),
                        citations: Vec::new(),
                        by_model: true,
                    });
                    return text.clone();
                }
                other => panic!("{other:?}"),
            };
            let content = match call.name.as_str() {
                "list_orders" => {
                    json!({"orders": [{"id": "A-1001", "item": "Kettle"}, {"id": "A-1002", "item": "Blue lamp"}]})
                }
                "get_order" => {
                    json!({"text": json!({"orderId": call.input["order_id"], "status": "shipped"}).to_string()})
                }
                name => json!({"summary": format!("{name} {}", call.input)}),
            };
            let results = vec![ToolResult { call_id: call.id.clone(), content, is_error: false }];
            self.record(Event::Exchange { model: "offline".into(), blocks, results });
        }
        panic!("no reply to {text}");
    }
}

#[tokio::test]
async fn choose_the_tool_and_show_its_result() {
    assert_eq!(
        Shop::new().say("where is order A-1001?").await,
        "- Order id: A-1001\n- Status: shipped"
    );
    assert_eq!(
        Shop::new().say("show my orders").await,
        "- id A-1001, item Kettle\n- id A-1002, item Blue lamp"
    );
}

#[tokio::test]
async fn find_an_id_in_a_list_and_ask_for_the_rest() {
    let mut shop = Shop::new();
    assert_eq!(shop.say("I want to return the lamp").await, "Could you give me the reason?");
    assert_eq!(
        shop.say("it is broken").await,
        r#"start_return {"order_id":"A-1002","reason":"it is broken"}"#
    );

    let mut shop = Shop::new();
    assert!(shop.say("return my order because it came late").await.contains("2. id A-1002"));
    assert_eq!(
        shop.say("the first").await,
        r#"start_return {"order_id":"A-1001","reason":"it came late"}"#
    );
}

#[tokio::test]
async fn fill_numbers_and_enums() {
    let mut shop = Shop::new();
    assert!(shop.say("refund $120.50 for A-1001").await.contains("2. store credit"));
    assert_eq!(
        shop.say("credit please").await,
        r#"refund {"amount":120.5,"method":"store_credit","order_id":"A-1001"}"#
    );
}
