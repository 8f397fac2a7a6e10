//! The ways in which a loopback server can be made to fail.

use std::time::Duration;

use serde::Deserialize;

use crate::request::{Operation, Request};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    Throttle,
    Unavailable,
    UnknownModel,
    AccessDenied,
    /// Streaming is refused, and plain calls work.
    NoStreaming,
    /// A stream sends all its content, then an error in place of its end.
    BreakStream,
    /// A stream sends all its content, then closes without a word.
    CutStream,
    Delay(Duration),
}

/// A fault, and the requests that it strikes. Unless narrowed, that is every call to a model.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Injection {
    fault: Fault,
    share: Option<f64>,
    times: Option<u32>,
    model: Option<String>,
    agent: Option<String>,
}

impl From<Fault> for Injection {
    fn from(fault: Fault) -> Self {
        Self { fault, share: None, times: None, model: None, agent: None }
    }
}

impl Fault {
    pub fn share(self, share: f64) -> Injection {
        Injection::from(self).share(share)
    }

    pub fn times(self, times: u32) -> Injection {
        Injection::from(self).times(times)
    }

    pub fn model(self, id: &str) -> Injection {
        Injection::from(self).model(id)
    }

    pub fn agent(self, name: &str) -> Injection {
        Injection::from(self).agent(name)
    }
}

impl Injection {
    /// From 0 to 1. The draws are seeded, so a sequence of requests always fares the same.
    pub fn share(self, share: f64) -> Self {
        Self { share: Some(share), ..self }
    }

    pub fn times(self, times: u32) -> Self {
        Self { times: Some(times), ..self }
    }

    /// A guardrail is struck only when it is named here.
    pub fn model(self, id: &str) -> Self {
        Self { model: Some(id.to_owned()), ..self }
    }

    pub fn agent(self, name: &str) -> Self {
        Self { agent: Some(name.to_owned()), ..self }
    }

    pub(crate) fn strike(&mut self, request: &Request, dice: &mut fastrand::Rng) -> Option<Fault> {
        let needs_stream =
            matches!(self.fault, Fault::NoStreaming | Fault::BreakStream | Fault::CutStream);
        let aimed = match &self.model {
            Some(model) => *model == request.model,
            None => request.operation != Operation::ApplyGuardrail,
        };
        let struck = aimed
            && (!needs_stream || request.operation == Operation::ConverseStream)
            && self.agent.as_ref().is_none_or(|agent| agent == request.agent())
            && self.times != Some(0)
            && self.share.is_none_or(|share| dice.f64() < share);
        struck.then(|| {
            self.times = self.times.map(|times| times - 1);
            self.fault
        })
    }
}
