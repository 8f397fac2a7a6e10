//! Tokens, and servers that are down, slow or answer with too much.

use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use async_trait::async_trait;
use frontdesk_core::ports::Secrets;
use frontdesk_core::ports::Unavailable;
use frontdesk_testkit::{Mcp, Tavily};
use serde_json::json;

use crate::*;

fn both_protocols() -> [Mcp; 2] {
    [Mcp::start(), Mcp::start_stateless()]
}

#[derive(Default)]
struct Vault(AtomicU32);

#[async_trait]
impl Secrets for Vault {
    async fn read(&self, name: &str) -> Result<String, Unavailable> {
        Ok(format!("{name}-{}\n", self.0.fetch_add(1, Ordering::Relaxed)))
    }
}

#[tokio::test]
async fn send_the_arguments_and_the_idempotency_key_once() {
    for server in both_protocols() {
        let servers = servers(at(&server.url()));
        let tools = servers.tools(NAME).await.unwrap();
        assert_eq!((tools[0].name.as_str(), &tools[0].schema["type"]), ("echo", &json!("object")));

        let arguments = json!({"text": "Xin chào"});
        let result = call(&servers, "echo", arguments.clone()).await.unwrap();
        assert_eq!(result, OutsideResult { content: arguments, is_error: false });
        let [sent] = &server.calls()[..] else { panic!("expected one call") };
        assert_eq!(sent["meta"]["frontdesk/idempotency-key"], "key-1");
    }
}

#[tokio::test]
async fn tell_a_refusal_from_a_failure_halfway() {
    for server in both_protocols() {
        let servers = servers(at(&server.url()));
        for (tool, text) in [("refuse", "That is not allowed."), ("gone", "There is no such tool.")]
        {
            let expected = OutsideResult { content: text.into(), is_error: true };
            assert_eq!(call(&servers, tool, json!({})).await, Ok(expected));
        }
        let error = call(&servers, "crash", json!({"text": "private"})).await.unwrap_err();
        assert!(
            matches!(&error, CallError::Unanswered(cause) if !cause.contains("private")),
            "{error}"
        );
    }
}

#[tokio::test]
async fn refuse_ten_megabytes_and_go_on() {
    for server in both_protocols() {
        let servers = servers(at(&server.url()));
        let error = call(&servers, "huge", json!({})).await.unwrap_err();
        assert!(
            matches!(&error, CallError::Unanswered(cause) if cause.contains("1 MiB")),
            "{error}"
        );
        assert!(call(&servers, "echo", json!({})).await.is_ok());
        assert_eq!(server.calls().len(), 2);
    }
}

#[tokio::test]
async fn call_a_slow_tool_unanswered_and_serve_others_meanwhile() {
    let server = Mcp::start();
    let servers = servers(at(&server.url()));
    let meanwhile = async {
        while server.calls().is_empty() {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        assert!(call(&servers, "echo", json!({})).await.is_ok());
        // From here the clock jumps to the next timer.
        tokio::time::pause();
    };
    let (slow, ()) = tokio::join!(call(&servers, "slow", json!({})), meanwhile);
    assert_eq!(slow, Err(CallError::Unanswered("no answer in 300.0s".into())));
}

#[tokio::test]
async fn send_nothing_without_a_handshake_or_after_the_deadline() {
    let (not_mcp, server) = (Tavily::start(), Mcp::start());
    let wrong = servers(at(not_mcp.url()));
    assert!(wrong.tools(NAME).await.unwrap_err().0.starts_with("MCP server lab: no MCP handshake"));
    assert!(matches!(call(&wrong, "echo", json!({})).await, Err(CallError::NotSent(_))));

    let late = OutsideCall { deadline: Timestamp::UNIX_EPOCH, ..write("echo", json!({})) };
    assert!(matches!(servers(at(&server.url())).call(&late).await, Err(CallError::NotSent(_))));
    assert_eq!(server.calls().len(), 0);
}

#[tokio::test]
async fn wait_only_once_for_a_silent_servers_list() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/mcp", silent.local_addr().unwrap());
    let servers = servers(McpServer { timeout_seconds: 1, ..at(&url) });
    tokio::time::pause();
    assert!(servers.tools(NAME).await.unwrap_err().0.ends_with("no answer in 1.0s"));
    let before = tokio::time::Instant::now();
    servers.tools(NAME).await.unwrap_err();
    assert_eq!(before.elapsed(), Duration::ZERO);
    assert!(matches!(call(&servers, "echo", json!({})).await, Err(CallError::NotSent(_))));
}

#[tokio::test]
async fn read_a_secret_once_while_it_works() {
    let server = Mcp::start();
    let settings = McpServer { token_secret: Some("shop".into()), ..at(&server.url()) };
    let servers = servers(settings).with_secrets(Arc::<Vault>::default());
    for _ in 0..2 {
        call(&servers, "echo", json!({})).await.unwrap();
        assert_eq!(server.calls().pop().unwrap()["authorization"], "Bearer shop-0");
    }
}

#[tokio::test]
async fn read_a_secret_again_after_a_failed_handshake() {
    let (not_mcp, vault) = (Tavily::start(), Arc::<Vault>::default());
    let settings = McpServer { token_secret: Some("shop".into()), ..at(not_mcp.url()) };
    let servers = servers(settings).with_secrets(vault.clone());
    for reads in 1..=2 {
        servers.tools(NAME).await.unwrap_err();
        assert_eq!(vault.0.load(Ordering::Relaxed), reads);
    }
}

#[tokio::test]
async fn take_a_token_from_the_environment_or_name_the_variable() {
    let server = Mcp::start();
    let from =
        |name: &str| servers(McpServer { token_env: Some(name.into()), ..at(&server.url()) });
    // Cargo sets this one for every test.
    call(&from("CARGO_PKG_NAME"), "echo", json!({})).await.unwrap();
    assert_eq!(server.calls()[0]["authorization"], "Bearer frontdesk-mcp");
    assert!(from("UNSET_TOKEN").tools(NAME).await.unwrap_err().0.contains("UNSET_TOKEN"));
}
