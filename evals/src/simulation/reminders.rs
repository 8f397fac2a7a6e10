//! Effects that are owed for later, and the timers that release them.

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::Services;
use frontdesk_core::outbox::{DeliveryError, Handler, Outbox};
use frontdesk_core::ports::Clock;
use frontdesk_core::testing::{Reminder, employee, lock};

use super::faults::Fault;
use super::witness::Witness;
use super::world::World;

#[derive(Clone)]
pub(super) struct Reminders {
    pub(super) world: Arc<World>,
    pub(super) witness: Arc<Witness>,
}

impl Reminders {
    /// Owes one, then runs a timer until it has looked once after the due time. Timers overlap.
    pub(super) async fn owe(self, about: String, services: Services) {
        let Self { world, witness } = self;
        world.pause(0..=20_000).await;
        let due = world.now() + Duration::from_millis(world.random(|rng| rng.u64(..90_000)));
        let reminder = Reminder { user: employee("an").user, about, due };
        // After a crash or a timeout it may be stored or not. If it is, none may be left at the end.
        if world.process(reminder.owe(&services)).await == Some(Ok(())) {
            lock(&witness.seen).owed.insert(reminder.about, 1);
        }
        let outbox = Outbox::new(services.store);
        loop {
            // Longer than a commit can be late.
            world.pause(6_000..=60_000).await;
            let now = world.now();
            if world.process(outbox.release_due(now)).await == Some(Ok(())) && now >= due {
                return;
            }
        }
    }
}

#[async_trait]
impl Handler<Reminder> for Reminders {
    async fn handle(&self, Reminder { about, due, .. }: &Reminder) -> Result<(), DeliveryError> {
        let Self { world, witness } = self;
        if world.now() < *due {
            world.violation(format!("{about} came before it was due"));
        }
        let remind = async {
            if world.strikes(Fault::Outage, "reminder") {
                return Err(DeliveryError::Unavailable("throttled".into()));
            }
            world.count("delayed effects");
            *lock(&witness.seen).delivered.entry((about.clone(), 0)).or_default() += 1;
            Ok(())
        };
        world.call("reminder", remind).await
    }
}
