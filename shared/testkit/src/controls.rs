//! What a test tells a loopback model to do, and what it can ask afterwards.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use frontdesk_core::config::Config;
use frontdesk_core::testing::lock;
use frontdesk_offline::Offline;

use crate::fault::{Fault, Injection};
use crate::hold::{Gate, Hold};
use crate::reply::Reply;
use crate::request::Request;
use crate::unscripted;

type Answerer = Arc<dyn Fn(&Request) -> Option<Reply> + Send + Sync>;

/// An answer comes from the script while that lasts, then from the closure, then from the
/// offline model.
pub struct Controls(Mutex<State>);

struct State {
    script: VecDeque<Reply>,
    answerer: Option<Answerer>,
    offline: Option<Arc<Offline>>,
    faults: Vec<Injection>,
    dice: fastrand::Rng,
    gates: Vec<(String, Gate)>,
    requests: Vec<Request>,
    refusals: Vec<String>,
}

impl Default for Controls {
    fn default() -> Self {
        Self(Mutex::new(State {
            script: VecDeque::new(),
            answerer: None,
            offline: None,
            faults: Vec::new(),
            dice: fastrand::Rng::with_seed(1),
            gates: Vec::new(),
            requests: Vec::new(),
            refusals: Vec::new(),
        }))
    }
}

impl Controls {
    /// Adds to the script. A request that is refused, or fails before it is answered, uses none.
    pub fn script(&self, replies: impl IntoIterator<Item = Reply>) {
        lock(&self.0).script.extend(replies);
    }

    /// `None` leaves a request to the offline model.
    pub fn answer_with(&self, answer: impl Fn(&Request) -> Option<Reply> + Send + Sync + 'static) {
        lock(&self.0).answerer = Some(Arc::new(answer));
    }

    /// Has the offline model learn the agents of this `frontdesk.toml`, in place of the sample's.
    pub fn configure(&self, toml: &str) {
        let config =
            Config::parse(toml, "frontdesk.toml").unwrap_or_else(|error| panic!("{error}"));
        lock(&self.0).offline = Some(Arc::new(Offline::new(&config, None)));
    }

    /// Where several faults could strike a request, the oldest does.
    pub fn inject(&self, fault: impl Into<Injection>) {
        lock(&self.0).faults.push(fault.into());
    }

    /// Removes every fault.
    pub fn heal(&self) {
        lock(&self.0).faults.clear();
    }

    /// Holds every answer to an agent, as [`Request::agent`] names it.
    pub fn hold(&self, agent: &str) -> Hold {
        let (hold, gate) = Hold::new();
        lock(&self.0).gates.push((agent.to_owned(), gate));
        hold
    }

    /// Oldest first, failed ones included.
    pub fn requests(&self) -> Vec<Request> {
        lock(&self.0).requests.clone()
    }

    /// Why requests were refused as malformed. Faults and unknown models are not listed.
    pub fn refusals(&self) -> Vec<String> {
        lock(&self.0).refusals.clone()
    }

    /// Records a request and checks it, so that a malformed one is noticed even under a fault.
    /// Waits out a delay, and returns any other fault.
    pub(crate) async fn admit(
        &self,
        request: &Request,
        check: impl FnOnce(&Request) -> Result<(), String>,
    ) -> Result<Option<Fault>, String> {
        let checked = check(request);
        let fault = {
            let State { requests, refusals, faults, dice, .. } = &mut *lock(&self.0);
            requests.push(request.clone());
            checked.inspect_err(|reason| refusals.push(format!("{}: {reason}", request.model)))?;
            faults.iter_mut().find_map(|injection| injection.strike(request, dice))
        };
        let Some(Fault::Delay(delay)) = fault else { return Ok(fault) };
        tokio::time::sleep(delay).await;
        Ok(None)
    }

    pub(crate) async fn answer(&self, request: &Request) -> Reply {
        let (scripted, answerer, offline) = {
            let mut state = lock(&self.0);
            (state.script.pop_front(), state.answerer.clone(), state.offline.clone())
        };
        match scripted.or_else(|| answerer?(request)) {
            Some(reply) => reply,
            None => unscripted::answer(offline.as_deref(), request).await,
        }
    }

    pub(crate) fn gate(&self, request: &Request) -> Option<Gate> {
        let state = lock(&self.0);
        let mut gates = state.gates.iter().filter(|(agent, _)| agent == request.agent());
        gates.find_map(|(_, gate)| gate.is_closed().then(|| gate.clone()))
    }
}
