//! Serves the example shop on loopback, or on standard input and output.

use std::net::Ipv4Addr;
use std::path::PathBuf;

use anyhow::Context;
use clap::Parser;
use shop::Shop;
use tokio::net::TcpListener;

/// The example shop's MCP server. If SHOP_TOKEN is set, HTTP callers must send it as a bearer token.
#[derive(Parser)]
struct Arguments {
    /// 0 picks a free port.
    #[arg(long, default_value_t = 8765)]
    port: u16,
    /// Keep the records in this file. Without it, they last until the process ends.
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Speak on standard input and output instead of HTTP.
    #[arg(long, conflicts_with = "port")]
    stdio: bool,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let Arguments { port, state, stdio } = Arguments::parse();
    let shop = state.map(Shop::open).transpose()?.unwrap_or_default();
    if stdio {
        return shop::serve_stdio(shop).await;
    }
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await;
    let listener = listener.with_context(|| format!("cannot listen on 127.0.0.1:{port}"))?;
    println!("http://{}/mcp", listener.local_addr()?);
    let token = std::env::var("SHOP_TOKEN").ok().filter(|token| !token.is_empty());
    Ok(shop::serve(shop, listener, token).await?)
}
