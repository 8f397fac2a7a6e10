//! The chain's timing and order, in virtual time.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use frontdesk_core::config::Config;
use frontdesk_core::ports::{Model, ModelError, ModelRequest};
use frontdesk_core::testing::{Scripted, ScriptedModel};
use frontdesk_models::{Chain, Wiring};
use tokio::time::{Instant, sleep};

use crate::fixture::*;

#[derive(Clone, Copy)]
enum Health {
    Up,
    Throttled,
    Silent,
    Denied,
}

struct World {
    started: Instant,
    /// Of the agent's own model, and of the second one.
    health: Mutex<[Health; 2]>,
    /// Which of the two was called, and at which millisecond.
    calls: Mutex<Vec<(usize, u128)>>,
}

impl World {
    fn model(self: Arc<Self>, id: String) -> Arc<ScriptedModel> {
        let which = usize::from(id == HAIKU);
        ScriptedModel::new(move |_| {
            self.calls.lock().unwrap().push((which, self.started.elapsed().as_millis()));
            let denied = ModelError::Misconfigured { model: id.clone(), cause: "denied".into() };
            match self.health.lock().unwrap()[which] {
                Health::Up => answer(&id),
                Health::Throttled => Scripted::Fails(ModelError::Unavailable("throttled".into())),
                Health::Silent => Scripted::Hangs,
                Health::Denied => Scripted::Fails(denied),
            }
        })
    }

    fn take_calls(&self) -> Vec<(usize, u128)> {
        std::mem::take(&mut self.calls.lock().unwrap())
    }
}

fn chain(health: [Health; 2], adjust: impl FnOnce(&mut Config)) -> (Arc<World>, Arc<dyn Model>) {
    let world =
        Arc::new(World { started: Instant::now(), health: health.into(), calls: Mutex::default() });
    let wiring = wiring(|config| {
        config.models.timeout_seconds = 30;
        adjust(config);
    });
    let wiring = Wiring { entropy: Arc::new(Constant(400)), ..wiring };
    let chain = Chain::new(&wiring, |id| world.clone().model(id.into()));
    (world, Arc::new(chain))
}

async fn answerer(model: &Arc<dyn Model>) -> String {
    ask(model, "ticket").await.unwrap().model
}

#[tokio::test(start_paused = true)]
async fn retry_with_jitter_then_try_each_fallback() {
    let (world, model) = chain([Health::Throttled; 2], |_| {});
    let response = ask(&model, "ticket").await.unwrap();
    assert_eq!((response.model.as_str(), response.degraded), ("offline", true));
    assert_eq!(world.take_calls(), [(0, 0), (0, 150), (0, 550), (1, 550), (1, 700), (1, 1100)]);
}

#[tokio::test(start_paused = true)]
async fn move_on_from_a_silent_model_after_one_timeout() {
    let (world, model) = chain([Health::Silent, Health::Up], |_| {});
    assert_eq!(answerer(&model).await, HAIKU);
    assert_eq!(world.take_calls(), [(0, 0), (1, 30_000)]);
}

#[tokio::test(start_paused = true)]
async fn leave_each_fallback_time_before_the_deadline() {
    let (world, model) = chain([Health::Silent; 2], |_| {});
    let request = ModelRequest { deadline: START + Duration::from_secs(20), ..request("ticket") };
    assert_eq!(model.respond(&request, &|_| {}).await.unwrap().model, "offline");
    assert_eq!(world.take_calls(), [(0, 0), (1, 9_000)]);
    assert_eq!(world.started.elapsed(), Duration::from_secs(18));
}

#[tokio::test(start_paused = true)]
async fn call_no_language_model_after_the_deadline() {
    let (world, model) = chain([Health::Up; 2], |_| {});
    sleep(Duration::from_secs(3601)).await;
    assert_eq!(answerer(&model).await, "offline");
    assert_eq!(world.take_calls(), []);
}

#[tokio::test(start_paused = true)]
async fn rest_a_failing_model_and_take_it_back_when_it_recovers() {
    let (world, model) = chain([Health::Throttled, Health::Up], |_| {});
    for _ in 0..3 {
        answerer(&model).await;
    }
    assert_eq!(world.take_calls().len(), 3 * 4);

    world.health.lock().unwrap()[0] = Health::Up;
    sleep(Duration::from_secs(14)).await;
    assert_eq!(answerer(&model).await, HAIKU);
    sleep(Duration::from_secs(1)).await;
    assert_eq!([answerer(&model).await, answerer(&model).await], [SONNET, SONNET]);
}

#[tokio::test(start_paused = true)]
async fn let_one_call_at_a_time_try_a_resting_model() {
    let (world, model) = chain([Health::Silent, Health::Up], |_| {});
    for _ in 0..3 {
        answerer(&model).await;
    }
    sleep(Duration::from_secs(15)).await;
    world.take_calls();
    tokio::join!(answerer(&model), answerer(&model), answerer(&model));
    assert_eq!(world.take_calls().iter().filter(|(which, _)| *which == 0).count(), 1);
}

#[tokio::test(start_paused = true)]
async fn keep_trying_a_model_that_has_no_fallback() {
    let (world, model) = chain([Health::Throttled, Health::Up], no_fallback);
    for _ in 0..5 {
        ask(&model, "ticket").await.unwrap_err();
    }
    world.health.lock().unwrap()[0] = Health::Up;
    assert_eq!(answerer(&model).await, SONNET);
}

#[tokio::test(start_paused = true)]
async fn try_a_model_once_when_it_is_its_own_fallback() {
    let (world, model) =
        chain([Health::Denied; 2], |config| config.models.fallback = SONNET.into());
    assert_eq!(answerer(&model).await, "offline");
    assert_eq!(world.take_calls(), [(0, 0)]);
}

#[tokio::test(start_paused = true)]
async fn ask_for_another_try_only_while_a_model_may_recover() {
    for (second, retry) in [(Health::Throttled, true), (Health::Denied, false)] {
        let (_, model) =
            chain([Health::Denied, second], |config| config.models.offline_fallback = false);
        let error = ask(&model, "ticket").await.unwrap_err();
        assert_eq!(matches!(error, ModelError::Unavailable(_)), retry, "{error}");
    }
}
