//! The shop's rules, and its fit with its own configuration.

use std::time::Duration;

use frontdesk_core::config::Config;
use frontdesk_core::ports::{OutsideCall, ToolServers};
use frontdesk_mcp::Servers;
use serde_json::{Value, json};
use shop::Shop;

const CONFIG: &str = include_str!("../frontdesk.toml");

fn write(shop: &Shop, tool: &str, key: &str, amount: f64) -> Result<Value, String> {
    let arguments = json!({"customer": "an", "key": key, "order_id": "ORD-1001", "reason": "Small", "amount": amount});
    shop.call(tool, arguments)
}

#[test]
fn refund_a_returned_order_once_and_no_more_than_was_paid() {
    let shop = Shop::default();
    assert!(write(&shop, "issue_refund", "a", 90.0).unwrap_err().contains("must be returned"));
    assert!(write(&shop, "cancel_order", "b", 0.0).unwrap_err().contains("is delivered"));
    write(&shop, "start_return", "c", 0.0).unwrap();
    for amount in [180.01, -5.0] {
        assert!(write(&shop, "issue_refund", "d", amount).unwrap_err().contains("up to $180.00"));
    }
    assert_eq!(write(&shop, "issue_refund", "e", 90.0).unwrap()["refunded"], 90.0);
    assert!(write(&shop, "issue_refund", "f", 90.0).unwrap_err().contains("refunded already"));
}

#[test]
fn keep_each_customer_to_their_own_orders() {
    let shop = Shop::default();
    write(&shop, "get_order", "", 0.0).unwrap();
    for tool in ["get_order", "cancel_order", "start_return", "issue_refund"] {
        let arguments = json!({"customer": "eve", "key": "a", "order_id": "ORD-1001", "reason": "", "amount": 1});
        assert_eq!(shop.call(tool, arguments), Err("There is no order ORD-1001.".into()));
    }
}

#[test]
fn repeat_the_first_result_for_a_key_after_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Shop::open(folder.path().join("shop.json")).unwrap();
    let first = write(&open(), "start_return", "a", 0.0).unwrap();
    assert_eq!(write(&open(), "start_return", "a", 0.0), Ok(first));
    assert!(write(&open(), "start_return", "b", 0.0).unwrap_err().contains("is returned"));
}

#[tokio::test]
async fn serve_every_configured_tool_to_a_desk_with_the_token() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let text = CONFIG.replace("127.0.0.1:8765", &listener.local_addr().unwrap().to_string());
    let mut config = Config::parse(&text, "frontdesk.toml").unwrap();
    config.mcp.get_mut("shop").unwrap().timeout_seconds = 300;
    tokio::spawn(shop::serve(Shop::default(), listener, Some("shop".into())));
    assert!(Servers::new(&config).tools("shop").await.unwrap_err().0.contains("refused the token"));

    // Cargo sets this variable to the package's name.
    config.mcp.get_mut("shop").unwrap().token_env = Some("CARGO_PKG_NAME".into());
    let servers = Servers::new(&config);
    let offered = servers.tools("shop").await.unwrap();
    for (name, tool) in config.agents.values().flat_map(|agent| &agent.tools) {
        let schema = &offered.iter().find(|spec| spec.name == *name).unwrap().schema;
        assert_eq!(tool.bind["customer"], "sub", "{name}");
        assert_eq!(schema["properties"].get("key").is_none(), tool.read_only, "{name}");
    }
    let call = OutsideCall {
        server: "shop",
        tool: "get_order",
        arguments: json!({"customer": "an", "order_id": "ORD-1002"}),
        idempotency_key: None,
        deadline: jiff::Timestamp::now() + Duration::from_secs(3600),
    };
    let result = servers.call(&call).await.unwrap();
    assert_eq!(result.content["summary"], "ORD-1002: Wool socks, $24.00, delivered");
}

#[test]
fn accept_the_guides_configuration() {
    let guide = include_str!("../../../docs/extending.md");
    let blocks = guide.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let additions: Vec<&str> = blocks.filter(|block| !CONFIG.contains(block)).collect();
    assert!(!additions.is_empty());
    Config::parse(&format!("{CONFIG}\n{}", additions.join("\n")), "extending.md").unwrap();
}
