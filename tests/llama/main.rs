//! The desk against a real llama.cpp: `tests/llama/run`.
//!
//! Its model is too small to call a tool, so it cannot reach the specialists by itself. Their requests
//! are first recorded on the loopback server, and then sent to the real one as they are.

#![expect(clippy::unwrap_used, clippy::print_stdout, reason = "a test that reports as it goes")]

use std::collections::BTreeMap;
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use frontdesk_testkit::{Mcp, OpenAi, Reply, Request, Tavily};
use frontdesk_tests::{Model, TestApp, Workspace, assert_has, eventually};
use serde_json::{Value, json};

const WITH_TOOLS: [&str; 2] =
    ["--chat-template-file", concat!(env!("CARGO_MANIFEST_DIR"), "/llama/tools.jinja")];
const PATIENT: &str =
    "[models]\ntimeout_seconds = 300\nmax_output_tokens = 24\n[limits]\nturn_seconds = 900";

struct Llama {
    process: Child,
    url: String,
}

impl Llama {
    fn start(window: &str, template: [&str; 2]) -> Self {
        let model = std::env::args().nth(1).expect("the path of a GGUF file");
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let mut command = Command::new("llama-server");
        command.args(["-m", &model, "-c", window, "--parallel", "1", "--jinja"]).args(template);
        command.args(["--host", "127.0.0.1", "--port", &address.port().to_string()]);
        let process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let llama = Self { process, url: format!("http://{address}") };
        let health = || client().get(format!("{}/health", llama.url)).send();
        eventually("llama-server", || health().ok().filter(|it| it.status().is_success()));
        llama
    }

    fn env(&self) -> [(&'static str, String); 2] {
        [("FRONTDESK_MODEL", "openai".into()), ("OPENAI_BASE_URL", self.url.clone())]
    }

    /// Why it refuses a request, if it does. A forced call makes it use the schemas' grammar.
    fn refusal(&self, mut body: Value) -> Option<String> {
        (body["max_tokens"], body["tool_choice"]) = (8.into(), "required".into());
        let url = format!("{}/v1/chat/completions", self.url);
        let response = client().post(url).json(&body).send().unwrap();
        let (status, text) = (response.status(), response.text().unwrap());
        (!status.is_success() || text.contains(r#"{"error":"#)).then_some(text)
    }

    fn doctor(&self) -> String {
        let workspace = Workspace::default();
        workspace.write("frontdesk.toml", PATIENT);
        workspace.finish(workspace.command("doctor").envs(self.env()), "").stdout
    }
}

impl Drop for Llama {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

fn client() -> reqwest::blocking::Client {
    let builder = reqwest::blocking::Client::builder().no_proxy();
    builder.timeout(Duration::from_secs(600)).build().unwrap()
}

/// The latest request with each set of tools, from a desk that is asked for everything.
fn recorded() -> BTreeMap<String, Request> {
    let (server, mcp, tavily) = (OpenAi::start(), Mcp::start(), Tavily::start());
    let variables =
        [server.env(), tavily.env(), vec![("FRONTDESK_MODEL", "openai".into())]].concat();
    let app = TestApp::builder(Model::Offline).config(&mcp.awkward_agent());
    let app =
        app.document("leave.md", "# Leave\n\nYou get 15 days.").env(variables.clone()).start();
    let ticket = app.user("an").chat().get_done("Please open a ticket: my monitor flickers");
    app.staff().post(&format!("/v1/tickets/{ticket}/suggestion"), json!({})).ok();
    for agent in ["faq", "it", "booking", "lab"] {
        let handoff = Reply::call(format!("to_{agent}"), json!({"request": "Help"}));
        server.script([handoff, Reply::call("unknown", json!({})), Reply::text("Sorry.")]);
        app.user(agent).chat().say("Xin giúp tôi việc này");
    }
    let mail = Workspace::default();
    mail.write("a.eml", "From: an@example.com\r\nSubject: Printer\r\n\r\nIt is broken.\r\n");
    mail.finish(mail.command("triage a.eml").envs(variables), "").ok();
    server.requests().into_iter().map(|request| (request.tools().join(" "), request)).collect()
}

fn main() {
    let llama = Llama::start("8192", WITH_TOOLS);
    let requests = recorded();
    for agent in ["primary", "faq", "it", "ticket", "booking", "custom", "triage"] {
        assert!(requests.values().any(|request| request.agent() == agent), "{agent} was not asked");
    }
    for (tools, request) in &requests {
        assert_eq!(llama.refusal(request.raw.parse().unwrap()), None, "{tools}");
        println!("ok  accepted: {}", if tools.is_empty() { "no tools" } else { tools });
    }

    let refused = Mcp::awkward_schemas().iter().filter(|(_, schema)| {
        let tool = json!({"type": "function", "function": {"name": "a", "parameters": schema}});
        let body = json!({"messages": [{"role": "user", "content": "Hello"}], "tools": [tool]});
        llama.refusal(body).is_some()
    });
    let refused = Vec::from_iter(refused.map(|(name, _)| name));
    assert!(!refused.is_empty(), "no awkward schema needs cleaning, so the above shows little");
    println!("ok  refused as their server gives them: {refused:?}");

    let app = TestApp::builder(Model::Offline).config(PATIENT).env(llama.env()).start();
    let turn = app.user("an").chat().say("Hello");
    assert!(
        turn["degraded"] == false && turn["usage"]["input_tokens"].as_u64() > Some(0),
        "{turn}"
    );
    println!("ok  a turn is answered, with its usage");
    assert!(!llama.doctor().contains("ignores tools"));
    drop(llama);

    assert_has!(
        Llama::start("8192", ["--chat-template", "chatml"]).doctor(),
        "the server ignores tools"
    );
    println!("ok  doctor tells a template without tools from one with them");

    let cramped = Llama::start("512", WITH_TOOLS);
    let app = TestApp::builder(Model::Offline).config(PATIENT).env(cramped.env()).start();
    assert_eq!(app.user("an").chat().say("Hello")["degraded"], true);
    assert_has!(app.logs(), "its context window is too small");
    println!("ok  a window that is too small is named, and the offline model answers");
}
