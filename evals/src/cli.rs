//! The command line.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Parser, Subcommand};

use crate::compare::Compare;
use crate::files;
use crate::import::Import;
use crate::options::Options;
use crate::simulation::Simulate;

#[derive(Debug, Parser)]
#[command(name = "evals", args_conflicts_with_subcommands = true)]
#[command(about = "Evaluates Frontdesk: dialogs, snapshots and routing, unless told otherwise", long_about = None)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Put two configurations side by side
    Compare(Box<Compare>),
    /// Turn a conversation from the API into a dialog file
    Import(Import),
    /// Run the engine under injected faults, and check that nothing is lost or done twice
    Simulate(Simulate),
}

#[derive(Debug, Args)]
struct Output {
    /// Also print the transcripts and the misses
    #[arg(long, short)]
    verbose: bool,
    /// Write the report as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write the report as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write the report as one HTML page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Cli {
    /// Whether every check passed.
    pub async fn run(self) -> Result<bool> {
        let (text, passed) = match self.command {
            Some(Command::Compare(compare)) => (compare.run().await?, true),
            Some(Command::Import(import)) => (import.run().await?, true),
            Some(Command::Simulate(simulate)) => simulate.run()?,
            None => {
                let report = self.options.run().await?;
                print(&report.terminal(self.output.verbose))?;
                if let Some(path) = &self.output.json {
                    files::write(path, &(serde_json::to_string_pretty(&report)? + "\n"))?;
                }
                if let Some(path) = &self.output.junit {
                    files::write(path, &report.junit())?;
                }
                if let Some(path) = &self.output.html {
                    files::write(path, &report.html()?)?;
                }
                return Ok(report.passed());
            }
        };
        print(&text)?;
        Ok(passed)
    }
}

/// A reader that stops early, such as `head`, is no error.
fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
