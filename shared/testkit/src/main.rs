//! Serves the loopback services until it is killed, for tests that are not in Rust.

use clap::Parser;
use frontdesk_testkit::{Bedrock, OpenAi, Tavily};
use serde_json::json;

/// Serves stand-ins for Bedrock, Tavily and OpenAI on 127.0.0.1, and prints their addresses as JSON.
///
/// Bedrock's address also takes:
///   GET /_requests, /_refusals
///   POST /_config "the frontdesk.toml whose agents the offline model is to play"
///   POST /_script ["a reply", ...]
///   POST /_faults {"fault": "throttle", "share": 0.6}; DELETE removes all
///   POST /_hold {"agent": "faq"}; DELETE releases all
#[derive(Parser)]
#[command(verbatim_doc_comment)]
struct Arguments {
    /// 0 picks a free port.
    #[arg(long, default_value_t = 0)]
    bedrock_port: u16,
    /// 0 picks a free port.
    #[arg(long, default_value_t = 0)]
    tavily_port: u16,
}

fn main() {
    let arguments = Arguments::parse();
    let bedrock = Bedrock::start_on(arguments.bedrock_port);
    let tavily = Tavily::start_on(arguments.tavily_port);
    let openai = OpenAi::start();
    let addresses = json!({
        "bedrock": bedrock.url(),
        "openai": openai.url(),
        "tavily": tavily.url(),
        "tavily_key": Tavily::KEY,
    });
    println!("{addresses}");
    loop {
        std::thread::park();
    }
}
