//! Saves a live model's responses, and plays them back to requests that have not drifted.

use std::path::Path;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, ensure};
use async_trait::async_trait;
use frontdesk_core::config::Config;
use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::{
    Message, Model, ModelError, ModelRequest, ModelResponse, Progress, ToolSpec,
};
use frontdesk_core::testing::{Scripted, ScriptedModel, lock};
use frontdesk_core::views::Spent;
use serde::{Deserialize, Serialize};

use crate::files;
use crate::report::{Spending, diff};

#[derive(Serialize, Deserialize)]
struct Recording {
    /// Who answered.
    model: String,
    calls: Vec<Call>,
}

#[derive(Serialize, Deserialize)]
struct Call {
    request: Request,
    response: ModelResponse,
}

/// All of a request that reaches a language model.
#[derive(PartialEq, Serialize, Deserialize)]
struct Request {
    agent: AgentName,
    model_id: String,
    instructions: String,
    situation: String,
    tools: Vec<ToolSpec>,
    messages: Vec<Message>,
}

impl Request {
    fn new(request: &ModelRequest, config: &Config) -> Self {
        Self {
            agent: request.agent.clone(),
            model_id: config.model_for(&request.agent).to_owned(),
            instructions: request.instructions.clone(),
            situation: request.situation.clone(),
            tools: request.tools.clone(),
            messages: request.messages.clone(),
        }
    }

    /// Names each part that is not as it was recorded, with the lines that differ.
    fn drift_from(&self, recorded: &Self) -> String {
        if self.agent != recorded.agent {
            return format!("the agent changed from {} to {}", recorded.agent, self.agent);
        }
        let parts = |request: &Self| {
            [
                ("model", request.model_id.clone()),
                ("prompt", request.instructions.clone()),
                ("situation", request.situation.clone()),
                ("tools", format!("{:#}", serde_json::json!(request.tools))),
                ("messages", format!("{:#}", serde_json::json!(request.messages))),
            ]
        };
        let changed = parts(recorded).into_iter().zip(parts(self)).filter(|(old, new)| old != new);
        let describe = |((part, old), (_, new)): ((&str, String), (&str, String))| {
            format!("the {part} of the {} agent changed:\n{}", self.agent, diff(&old, &new))
        };
        changed.map(describe).collect()
    }
}

/// Passes requests to a live model, and keeps what it answers and how it fails.
pub(crate) struct Recorder {
    live: Arc<dyn Model>,
    config: Arc<Config>,
    calls: Mutex<Vec<Call>>,
    error: Mutex<Option<ModelError>>,
}

impl Recorder {
    pub(crate) fn new(live: Arc<dyn Model>, config: Arc<Config>) -> Arc<Self> {
        Arc::new(Self { live, config, calls: Mutex::default(), error: Mutex::default() })
    }

    /// The model's last failure, unless it has answered since.
    pub(crate) fn error(&self) -> Option<ModelError> {
        lock(&self.error).clone()
    }

    pub(crate) fn spent(&self) -> Spending {
        let spent = |call: &Call| Spending::from(&Spent::on(&call.response, &self.config.models));
        lock(&self.calls).iter().map(spent).sum()
    }

    pub(crate) fn save(&self, path: &Path, model: String) -> Result<()> {
        let recording = Recording { model, calls: std::mem::take(&mut lock(&self.calls)) };
        files::write(path, &(serde_json::to_string_pretty(&recording)? + "\n"))
    }
}

#[async_trait]
impl Model for Recorder {
    async fn respond(
        &self,
        request: &ModelRequest,
        progress: Progress<'_>,
    ) -> Result<ModelResponse, ModelError> {
        let outcome = self.live.respond(request, progress).await;
        *lock(&self.error) = outcome.as_ref().err().cloned();
        let response = outcome?;
        let request = Request::new(request, &self.config);
        lock(&self.calls).push(Call { request, response: response.clone() });
        Ok(response)
    }
}

pub(crate) struct Replayer {
    pub(crate) model: String,
    config: Arc<Config>,
    unused: Mutex<Vec<Call>>,
    first_drift: Mutex<Option<String>>,
}

impl Replayer {
    pub(crate) fn open(path: &Path, config: Arc<Config>) -> Result<Arc<Self>> {
        ensure!(path.exists(), "there is no recording {}: make it with --record", path.display());
        // Not through `files::read`, which tidies text: a signed block must stay as it was.
        let recording: Recording = std::fs::read(path)
            .map_err(anyhow::Error::from)
            .and_then(|bytes| Ok(serde_json::from_slice(&bytes)?))
            .with_context(|| format!("cannot read the recording {}", path.display()))?;
        let Recording { model, calls } = recording;
        let model = format!("a recording of {model}");
        Ok(Arc::new(Self { model, config, unused: calls.into(), first_drift: Mutex::default() }))
    }

    /// How the run departed from the recording, if it did.
    pub(crate) fn drift(&self) -> Option<String> {
        let unused = lock(&self.unused).first().map(|call| call.request.agent.clone());
        let never_made = unused.map(|agent| format!("a recorded request of {agent} was not made"));
        lock(&self.first_drift).clone().or(never_made)
    }

    pub(crate) fn play(self: &Arc<Self>) -> Arc<ScriptedModel> {
        let replayer = self.clone();
        ScriptedModel::new(move |request| replayer.answer(request))
    }

    fn answer(&self, request: &ModelRequest) -> Scripted {
        let request = Request::new(request, &self.config);
        let mut unused = lock(&self.unused);
        if let Some(at) = unused.iter().position(|call| call.request == request) {
            return Scripted::Answers(unused.remove(at).response);
        }
        // Routing is recorded concurrently, so the counterpart need not be the first.
        let counterpart = unused.iter().find(|call| call.request.messages == request.messages);
        let drift = match counterpart.or(unused.first()) {
            Some(call) => request.drift_from(&call.request),
            None => format!("{} made a request after the recording's end", request.agent),
        };
        lock(&self.first_drift).get_or_insert(drift.clone());
        Scripted::Fails(ModelError::Rejected(format!("it has drifted from its recording: {drift}")))
    }
}
