//! A server built on the official Python package, over both transports.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use serde_json::json;

use crate::*;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/python");

/// The program and its first argument.
static SERVER: LazyLock<[String; 2]> = LazyLock::new(|| {
    let output = Command::new(format!("{FOLDER}/install")).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "cannot install the Python mcp package: {errors}");
    [String::from_utf8(output.stdout).unwrap().trim().into(), format!("{FOLDER}/server.py")]
});

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

async fn exercise(servers: &Servers) {
    let tools = servers.tools(NAME).await.unwrap();
    let order = tools.iter().find(|tool| tool.name == "order").unwrap();
    assert_eq!(order.description, "Order an item.");
    assert!(servers.validate(&order.schema, &json!({"item": "pen", "count": "two"})).is_err());

    let ordered = call(servers, "order", json!({"item": "bút", "count": 2})).await.unwrap();
    assert_eq!(ordered.content, json!({"item": "bút", "count": 2, "key": "key-1"}));
    assert_eq!(call(servers, "items", json!({})).await.unwrap().content, json!(["bút"]));

    let refused = call(servers, "order", json!({"item": "pen", "count": 0})).await.unwrap();
    assert!(refused.is_error && refused.content.as_str().unwrap().contains("at least one"));
    let huge = call(servers, "huge", json!({})).await.unwrap_err();
    assert!(matches!(&huge, CallError::Unanswered(cause) if cause.contains("1 MiB")), "{huge}");
}

#[tokio::test]
async fn work_over_http_and_notice_when_the_server_is_gone() {
    let [python, script] = &*SERVER;
    let child = Command::new(python).args([script, "http"]).stdout(Stdio::piped()).spawn();
    let (mut running, mut url) = (Running(child.unwrap()), String::new());
    BufReader::new(running.0.stdout.as_mut().unwrap()).read_line(&mut url).unwrap();
    let servers = servers(at(url.trim()));
    exercise(&servers).await;

    drop(running);
    assert!(matches!(call(&servers, "items", json!({})).await, Err(CallError::NotSent(_))));
}

#[cfg(feature = "stdio")]
#[tokio::test]
async fn work_over_stdio_and_restart_a_server_that_died() {
    let servers = servers(McpServer { url: None, command: SERVER.to_vec(), ..at("") });
    exercise(&servers).await;

    assert!(matches!(call(&servers, "die", json!({})).await, Err(CallError::Unanswered(_))));
    assert_eq!(call(&servers, "items", json!({})).await.unwrap().content, json!([]));
}

#[cfg(feature = "stdio")]
#[tokio::test]
async fn name_a_command_that_cannot_be_started() {
    let command = vec![format!("{FOLDER}/missing")];
    let error = servers(McpServer { url: None, command, ..at("") }).tools(NAME).await.unwrap_err();
    assert!(error.0.contains("cannot start") && error.0.contains("missing"), "{error}");
}
