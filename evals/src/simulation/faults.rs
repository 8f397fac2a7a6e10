//! What can go wrong, and how often it does under one seed.

use fastrand::Rng;

use super::world::World;

/// In milliseconds. Afterwards all works, so every run has to come to rest.
const FAULTS_END: u64 = 10 * 60 * 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    CrashBefore,
    CrashAfter,
    Stall,
    Outage,
    TornRead,
    TornCommit,
    FalseTimeout,
    LateCommit,
    LostSignal,
    DelayedSignal,
    DuplicatedSignal,
    TwinRequest,
    Throttled,
    Hang,
    Nonsense,
    LostAnswer,
}

/// Each fault with its name and its highest probability.
const FAULTS: [(Fault, &str, f64); 16] = [
    (Fault::CrashBefore, "fault: crash before a port call", 0.03),
    (Fault::CrashAfter, "fault: crash after a port call", 0.03),
    (Fault::Stall, "fault: a process stalls", 0.01),
    (Fault::Outage, "fault: a service is unavailable", 0.05),
    (Fault::TornRead, "fault: a read is no snapshot", 0.5),
    (Fault::TornCommit, "fault: a commit comes into view in parts", 0.5),
    (Fault::FalseTimeout, "fault: a commit succeeds but times out", 0.15),
    (Fault::LateCommit, "fault: a commit lands after its timeout", 0.05),
    (Fault::LostSignal, "fault: a wake-up is lost", 0.5),
    (Fault::DelayedSignal, "fault: a wake-up is delayed", 0.2),
    (Fault::DuplicatedSignal, "fault: a wake-up is duplicated", 0.4),
    (Fault::TwinRequest, "fault: a client sends twice at once", 0.4),
    (Fault::Throttled, "fault: the model is throttled", 0.8),
    (Fault::Hang, "fault: the model hangs", 0.05),
    (Fault::Nonsense, "fault: the model talks nonsense", 0.3),
    (Fault::LostAnswer, "fault: an outside write gets no answer", 0.5),
];

/// A seed has only some of the faults. With all of them at once, the common ones would end most
/// turns before a rare one could matter.
pub(super) struct FaultRates(Vec<(Fault, &'static str, f64)>);

impl FaultRates {
    pub(super) fn draw(rng: &mut Rng) -> Self {
        let draw = |(fault, name, most)| rng.bool().then(|| (fault, name, most * rng.f64()));
        Self(FAULTS.into_iter().filter_map(draw).collect())
    }
}

impl World {
    /// Whether `fault` strikes now, at `place`.
    pub(super) fn strikes(&self, fault: Fault, place: &str) -> bool {
        let Some(&(_, name, probability)) =
            self.fault_rates.0.iter().find(|(each, ..)| *each == fault)
        else {
            return false;
        };
        let strikes = self.elapsed() < FAULTS_END && self.chance(probability);
        if strikes {
            self.count(name);
            self.note(|| format!("!! {name} ({place})"));
        }
        strikes
    }

    /// A call to a port. Other tasks run, and the caller may die, both before and after its effect.
    pub(super) async fn call<T>(&self, port: &str, effect: impl Future<Output = T>) -> T {
        self.travel(Fault::CrashBefore, port).await;
        let outcome = effect.await;
        self.travel(Fault::CrashAfter, port).await;
        outcome
    }

    async fn travel(&self, crash: Fault, port: &str) {
        self.pause(if self.strikes(Fault::Stall, port) { 1_000..=150_000 } else { 0..=15 }).await;
        if self.strikes(crash, port) {
            self.crash().await;
        }
    }
}
