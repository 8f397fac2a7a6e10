//! The `frontdesk` program: the whole desk in one process, and the commands around it.
//! Results go to standard output; logs and progress go to standard error.

mod access;
mod arguments;
mod cache;
mod channels;
mod client;
mod commands;
mod console;
mod demo;
mod documents;
mod embeddings;
mod settings;
mod watching;
mod wiring;

use std::process::ExitCode;

use frontdesk_telemetry::Telemetry;
use tracing::Level;

use arguments::{Arguments, Command};
use console::{ReaderGone, note};

fn main() -> ExitCode {
    match run(Arguments::read()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<ReaderGone>() => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(Arguments { command, common }: Arguments) -> anyhow::Result<()> {
    let command = command.unwrap_or(Command::Serve);
    let level = if matches!(command, Command::Serve) { Level::INFO } else { Level::WARN };
    let _telemetry = Telemetry::for_terminal(level)?;
    let runtime = tokio::runtime::Runtime::new()?;
    let result = runtime.block_on(async {
        match command {
            Command::Serve => commands::serve::run(&common).await,
            Command::Chat(options) => commands::chat::run(&common, *options).await,
            Command::Search { limit, groups } => {
                commands::search::run(&common, limit.into(), &groups).await
            }
            Command::Route => commands::route::run(&common).await,
            Command::Triage { files, url } => commands::triage::run(&common, &files, url).await,
            Command::Init => commands::init::run(&common),
            Command::Manifest { app } => commands::manifest::run(app),
            Command::Doctor { stack, local } => {
                commands::doctor::run(&common, stack.as_deref(), local).await
            }
            Command::Publish { stack } => commands::publish::run(&common, stack.as_deref()).await,
        }
    });
    // A download or a batch of embeddings may still be running, and is not worth waiting for.
    runtime.shutdown_background();
    result
}
