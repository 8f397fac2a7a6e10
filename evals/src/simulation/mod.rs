//! `evals simulate`: the real engine in virtual time, under faults drawn from a seed.
//!
//! [`world`] schedules, and [`faults`] decides what goes wrong. [`store`], [`queue`], [`model`] and
//! [`outside`] are the faulty adapters, [`people`], [`staff`] and [`reminders`] make the load, and [`verdict`] judges
//! what the [`witness`] saw.

mod faults;
mod lag;
mod model;
mod orders;
mod outside;
mod people;
mod queue;
mod reminders;
mod staff;
mod store;
mod verdict;
mod witness;
mod world;

use std::collections::BTreeMap;
use std::num::{NonZeroU64, NonZeroUsize};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use clap::{Args, ValueEnum};
use frontdesk_core::config::Config;
use frontdesk_core::testing::{MemoryFiles, MemoryStore, ObviousWords, SeededEntropy, lock};
use frontdesk_core::{Desk, Engine, Oblivious, Services};

use self::lag::Lagging;
use self::queue::FaultyQueue;
use self::reminders::Reminders;
use self::store::FaultyStore;
use self::witness::Witness;
use self::world::World;
use crate::files;
use crate::report::{progress, table};
use crate::subject::configure;

#[derive(Debug, Args)]
pub(crate) struct Simulate {
    /// How many seeds to run
    #[arg(long, value_name = "N", default_value = "300")]
    seeds: NonZeroU64,
    /// The first of them
    #[arg(long, value_name = "SEED", default_value_t = 0)]
    from: u32,
    /// Run this seed alone, and print its trace
    #[arg(long, conflicts_with_all = ["seeds", "from"])]
    seed: Option<u64>,
    /// Take a safeguard away, to see the checks fail
    #[arg(long, value_enum)]
    without: Option<Safeguard>,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Safeguard {
    /// The store ignores the conditions of writes
    VersionCheck,
    /// What is missing from a commit that is partly in view is not read again.
    Reread,
    /// Nothing sends a stored signal again
    Relay,
    /// No message is taken for a report
    Classifier,
}

/// How often each fault and each kind of result occurred.
type Tally = BTreeMap<&'static str, u64>;

struct Outcome {
    violations: Vec<String>,
    tally: Tally,
    trace: String,
}

impl Simulate {
    /// The text to print, and whether all held.
    pub(crate) fn run(&self) -> Result<(String, bool)> {
        let config = configure(Some(&files::own("company/simulation.toml")))?;
        let (tally, failed) =
            self.seed.map_or_else(|| self.sweep(&config), |seed| (Tally::new(), Some(seed)));
        let Some(seed) = failed else {
            let rows: Vec<_> =
                tally.iter().map(|(what, n)| vec![what.to_string(), n.to_string()]).collect();
            return Ok((format!("{}\n{} seeds, no violation\n", table(&rows), self.seeds), true));
        };
        // Tracing is slow, so only this second run of the seed does it.
        let Outcome { violations, trace, .. } = run_seed(seed, &config, self.without, true);
        if violations.is_empty() {
            let remark =
                if self.seed.is_some() { "no violation" } else { "it failed once, but not again" };
            return Ok((format!("{trace}\nseed {seed}: {remark}\n"), self.seed.is_some()));
        }
        let without = self.without.and_then(|safeguard| safeguard.to_possible_value());
        let without = without.map(|it| format!(" --without {}", it.get_name())).unwrap_or_default();
        let again = format!("cargo run -p evals -- simulate --seed {seed}{without}");
        Ok((
            format!(
                "{trace}\nFAILED seed {seed}\n  {}\nRepeat it with: {again}\n",
                violations.join("\n  ")
            ),
            false,
        ))
    }

    /// Runs seeds until one fails. All below that one are finished, so it is the lowest that does.
    fn sweep(&self, config: &Config) -> (Tally, Option<u64>) {
        let end = u64::from(self.from).saturating_add(self.seeds.get());
        let (next, failed) = (AtomicU64::new(self.from.into()), AtomicU64::new(end));
        let (total, bar) = (Mutex::new(Tally::new()), progress("seeds", self.seeds.get() as usize));
        let work = || {
            let seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for seed in seeds.take_while(|seed| *seed < failed.load(Ordering::Relaxed)) {
                let outcome = run_seed(seed, config, self.without, false);
                if !outcome.violations.is_empty() {
                    failed.fetch_min(seed, Ordering::Relaxed);
                }
                let mut total = lock(&total);
                outcome
                    .tally
                    .into_iter()
                    .for_each(|(what, n)| *total.entry(what).or_default() += n);
                bar.inc(1);
            }
        };
        let jobs =
            self.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        std::thread::scope(|scope| (0..jobs).for_each(|_| drop(scope.spawn(work))));
        bar.finish_and_clear();
        (std::mem::take(&mut lock(&total)), Some(failed.into_inner()).filter(|seed| *seed < end))
    }
}

fn run_seed(seed: u64, config: &Config, without: Option<Safeguard>, traced: bool) -> Outcome {
    let world = World::new(seed, traced);
    let mut config = config.clone();
    if world.chance(0.5) {
        config.models.fallback = "second-model".into();
        config.models.offline_fallback = world.chance(0.5);
    }
    let config = Arc::new(config);
    let items = Arc::new(MemoryStore::default());
    let witness = Arc::new(Witness::new(config.clone(), items.clone()));
    let queue = FaultyQueue::new(world.clone(), witness.clone());
    let store = Arc::new(FaultyStore {
        world: world.clone(),
        witness: witness.clone(),
        view: Arc::new(Lagging::new(world.clone(), items.clone())),
        items,
        relay: (without != Some(Safeguard::Relay)).then(|| queue.clone()),
        checks_versions: without != Some(Safeguard::VersionCheck),
        admits_tearing: without != Some(Safeguard::Reread),
    });
    let entropy = Arc::new(SeededEntropy::new(seed));
    let services = Services {
        config: config.clone(),
        store: store.clone(),
        files: Arc::<MemoryFiles>::default(),
        queue: Arc::new(queue.clone()),
        clock: world.clone(),
        entropy: entropy.clone(),
        classifier: match without {
            Some(Safeguard::Classifier) => Arc::new(Oblivious),
            _ => Arc::new(ObviousWords),
        },
    };
    let desk = Desk::new(services.clone());
    let mut abilities = model::abilities(&world, config, entropy);
    abilities.tool_servers =
        Some(Arc::new(outside::Shop { world: world.clone(), witness: witness.clone() }));
    let reminders = Reminders { world: world.clone(), witness: witness.clone() };
    for number in 0..world.random(|rng| rng.u8(0..=3)) {
        world.spawn("timer", reminders.clone().owe(format!("reminder-{number}"), services.clone()));
    }
    let outbox = desk.outbox().with(Arc::new(queue.clone())).with(Arc::new(reminders));
    // The queue holds these weakly, since they hold the queue.
    let workers = Arc::new(queue::Workers { engine: Engine::new(services, abilities), outbox });
    queue.serve_with(&workers);

    let ran = catch_unwind(AssertUnwindSafe(|| -> Result<()> {
        people::arrive(&world, &desk, &witness)?;
        world.run();
        verdict::judge(&world, &witness)
    }));
    match ran {
        Ok(Ok(())) => {}
        Ok(Err(error)) => world.violation(format!("the run cannot be judged: {error:#}")),
        Err(_) => world.violation("a task panicked".into()),
    }
    world.outcome()
}
