//! A single-threaded scheduler with virtual time. Which task runs next depends on the seed alone.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::future::poll_fn;
use std::ops::RangeInclusive;
use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use async_trait::async_trait;
use fastrand::Rng;
use frontdesk_core::ports::Clock;
use frontdesk_core::testing::{MONDAY_MORNING, lock};
use futures_util::future::BoxFuture;
use jiff::Timestamp;

use super::faults::FaultRates;
use super::{Outcome, Tally};

/// In milliseconds. Faults end long before, so work that goes on until now would never end.
const END_OF_TIME: u64 = 2 * 60 * 60 * 1000;
/// Catches a task that spins without letting time pass.
const MAX_POLLS: usize = 500_000;

pub(super) struct World {
    pub(super) fault_rates: FaultRates,
    traced: bool,
    state: Mutex<State>,
    ready: Arc<Mutex<BTreeSet<usize>>>,
}

#[derive(Default)]
struct State {
    rng: Rng,
    /// Milliseconds since the start.
    now: u64,
    timers: BTreeMap<u64, Vec<Waker>>,
    tasks: Vec<(String, Option<BoxFuture<'static, ()>>)>,
    current: usize,
    crashed: bool,
    violations: Vec<String>,
    tally: Tally,
    trace: String,
}

struct Alarm {
    task: usize,
    ready: Arc<Mutex<BTreeSet<usize>>>,
}

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        lock(&self.ready).insert(self.task);
    }
}

impl World {
    pub(super) fn new(seed: u64, traced: bool) -> Arc<Self> {
        let mut rng = Rng::with_seed(seed);
        let fault_rates = FaultRates::draw(&mut rng);
        let state = Mutex::new(State { rng, ..State::default() });
        Arc::new(Self { fault_rates, traced, state, ready: Arc::default() })
    }

    pub(super) fn spawn(&self, name: &str, task: impl Future<Output = ()> + Send + 'static) {
        let tasks = &mut lock(&self.state).tasks;
        lock(&self.ready).insert(tasks.len());
        tasks.push((format!("{name}/{}", tasks.len()), Some(Box::pin(task))));
    }

    /// Runs until no task has anything left to wait for.
    pub(super) fn run(&self) {
        for _ in 0..MAX_POLLS {
            if self.elapsed() > END_OF_TIME {
                break;
            }
            let Some(task) = self.next_task() else { return };
            let Some(mut future) = lock(&self.state).tasks[task].1.take() else { continue };
            let waker = Waker::from(Arc::new(Alarm { task, ready: self.ready.clone() }));
            if future.as_mut().poll(&mut Context::from_waker(&waker)).is_pending() {
                lock(&self.state).tasks[task].1 = Some(future);
            }
        }
        self.violation("the desk never came to rest".into());
    }

    fn next_task(&self) -> Option<usize> {
        let mut state = lock(&self.state);
        if lock(&self.ready).is_empty() {
            let (at, wakers) = state.timers.pop_first()?;
            state.now = at;
            wakers.into_iter().for_each(Waker::wake);
        }
        let mut ready = lock(&self.ready);
        state.current = *ready.iter().nth(state.rng.usize(..ready.len()))?;
        ready.take(&state.current)
    }

    /// Runs `work` as a process of its own. `None` if it crashed, which drops it where it stood.
    pub(super) async fn process<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        let mut work = pin!(work);
        poll_fn(|context| {
            let poll = work.as_mut().poll(context).map(Some);
            if std::mem::take(&mut lock(&self.state).crashed) { Poll::Ready(None) } else { poll }
        })
        .await
    }

    /// Ends the enclosing [`process`](Self::process).
    pub(super) async fn crash(&self) {
        lock(&self.state).crashed = true;
        std::future::pending().await
    }

    pub(super) fn elapsed(&self) -> u64 {
        lock(&self.state).now
    }

    pub(super) async fn pause(&self, milliseconds: RangeInclusive<u64>) {
        let until = self.elapsed() + self.random(|rng| rng.u64(milliseconds));
        let mut set = false;
        poll_fn(|context| {
            let mut state = lock(&self.state);
            if !std::mem::replace(&mut set, true) {
                state.timers.entry(until).or_default().push(context.waker().clone());
            } else if state.now >= until {
                return Poll::Ready(());
            }
            Poll::Pending
        })
        .await;
    }

    pub(super) fn random<T>(&self, draw: impl FnOnce(&mut Rng) -> T) -> T {
        draw(&mut lock(&self.state).rng)
    }

    pub(super) fn chance(&self, probability: f64) -> bool {
        self.random(Rng::f64) < probability
    }

    pub(super) fn count(&self, what: &'static str) {
        *lock(&self.state).tally.entry(what).or_default() += 1;
    }

    pub(super) fn note(&self, line: impl FnOnce() -> String) {
        if self.traced {
            let line = line().replace('\n', " ⏎ ");
            let State { now, tasks, current, trace, .. } = &mut *lock(&self.state);
            let _ = writeln!(
                trace,
                "{:>4}.{:03}s {:<14} {line}",
                *now / 1000,
                *now % 1000,
                tasks[*current].0
            );
        }
    }

    pub(super) fn violation(&self, what: String) {
        lock(&self.state).violations.push(what);
    }

    /// Also drops the tasks that never finished, which hold the world.
    pub(super) fn outcome(&self) -> Outcome {
        let State { violations, tally, trace, .. } = std::mem::take(&mut *lock(&self.state));
        Outcome { violations, tally, trace }
    }
}

#[async_trait]
impl Clock for World {
    fn now(&self) -> Timestamp {
        MONDAY_MORNING + Duration::from_millis(self.elapsed())
    }

    async fn sleep(&self, duration: Duration) {
        let milliseconds = duration.as_micros().div_ceil(1000) as u64;
        self.pause(milliseconds..=milliseconds).await;
    }
}
