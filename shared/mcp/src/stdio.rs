//! A server that runs as a child process. It is started at first use, and again if it has ended.

use std::process::Stdio;
use std::sync::Arc;

use rmcp::transport::TokioChildProcess;
use tokio::process::Command;
use tokio::sync::Mutex;

use crate::MAX_MESSAGE_BYTES;
use crate::session::{self, Session};

#[derive(Default)]
pub(crate) struct Child(Mutex<Option<Arc<Session>>>);

impl Child {
    pub(crate) async fn open(&self, command: &[String]) -> Result<Arc<Session>, String> {
        let mut kept = self.0.lock().await;
        if let Some(session) = kept.as_ref().filter(|session| !session.is_transport_closed()) {
            return Ok(session.clone());
        }
        let session = Arc::new(session::open(|| spawn(command)).await?);
        Ok(kept.insert(session).clone())
    }
}

fn spawn(command: &[String]) -> Result<TokioChildProcess, String> {
    let (program, arguments) = command.split_first().ok_or("its command is empty")?;
    let mut command = Command::new(program);
    command.args(arguments).kill_on_drop(true);
    TokioChildProcess::builder(command)
        // A server may print its arguments, and those must not end up in the desk's log.
        .stderr(Stdio::null())
        .max_line_length(MAX_MESSAGE_BYTES)
        .spawn()
        .map(|(child, _)| child)
        .map_err(|error| format!("cannot start {program}: {error}"))
}
