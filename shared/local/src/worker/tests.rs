//! The queue's behaviour, in virtual time.

use std::sync::Mutex;
use std::time::Duration;

use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::{EffectRef, Wake};
use tokio::time::{Instant, sleep};

use super::*;

/// Takes a second for each signal, and acts as its group's name says.
struct Scripted {
    started: Instant,
    calls: Mutex<Vec<String>>,
}

impl Scripted {
    fn note(&self, call: String) -> Duration {
        let now = self.started.elapsed();
        self.calls.lock().unwrap().push(format!("{}ms {call}", now.as_millis()));
        now
    }
}

#[async_trait]
impl Consumer for Scripted {
    async fn handle(&self, signal: &Signal) -> Result<(), String> {
        let now = self.note(signal.deduplication_id());
        sleep(Duration::from_secs(1)).await;
        match &*signal.group() {
            "panics" => panic!("as scripted"),
            "fails" => Err("as scripted".into()),
            "mail#recovers" if now < Duration::from_secs(300) => Err("as scripted".into()),
            _ => Ok(()),
        }
    }

    async fn abandon(&self, wake: &Wake) -> Result<(), String> {
        self.note(format!("abandon {}", wake.conversation));
        Ok(())
    }
}

fn wake(conversation: &str, hop: u64) -> Signal {
    let (user, conversation) = ("an".parse().unwrap(), conversation.parse().unwrap());
    Signal::Wake(Wake { agent: AgentName::faq(), user, conversation, hop, trace_id: "t".into() })
}

/// The consumer's calls, from sending these until the queue has drained.
async fn calls(signals: impl IntoIterator<Item = Signal>) -> Vec<String> {
    let consumer = Arc::new(Scripted { started: Instant::now(), calls: Mutex::default() });
    let (queue, worker) = queue();
    tokio::spawn(worker.run(consumer.clone(), std::future::pending::<()>()));
    for signal in signals {
        queue.send(&signal).await.unwrap();
    }
    queue.drained().await;
    consumer.calls.lock().unwrap().clone()
}

#[tokio::test(start_paused = true)]
async fn take_a_group_in_order_and_groups_together() {
    let calls = calls([wake("a", 1), wake("a", 2), wake("b", 1), wake("a", 3)]).await;
    assert_eq!(calls, ["0ms a-1", "0ms b-1", "1000ms a-2", "2000ms a-3"]);
}

#[tokio::test(start_paused = true)]
async fn drop_a_copy_of_a_signal_that_is_there() {
    let calls = calls([wake("a", 1), wake("a", 2), wake("a", 1), wake("a", 2)]).await;
    assert_eq!(calls, ["0ms a-1", "1000ms a-2"]);
}

#[tokio::test(start_paused = true)]
async fn cap_the_work_in_hand() {
    let calls = calls((0..100).map(|group| wake(&format!("c{group}"), 1))).await;
    let at_once = calls.iter().filter(|call| call.starts_with("0ms")).count();
    assert_eq!((at_once, calls.len()), (CONCURRENCY, 100));
}

#[tokio::test(start_paused = true)]
async fn abandon_a_turn_that_keeps_failing() {
    let expected = [
        "0ms fails-1",
        "1250ms fails-1",
        "2750ms fails-1",
        "4750ms fails-1",
        "7750ms abandon fails",
    ];
    assert_eq!(calls([wake("fails", 1)]).await, expected);
}

#[tokio::test(start_paused = true)]
async fn abandon_a_turn_that_panics_and_go_on_with_its_group() {
    let calls = calls([wake("panics", 1), wake("panics", 2)]).await;
    assert_eq!(calls[..3], ["0ms panics-1", "1250ms abandon panics", "1250ms panics-2"]);
}

#[tokio::test(start_paused = true)]
async fn try_a_mail_until_it_goes() {
    let (kind, user, record) = ("mail".into(), "an".parse().unwrap(), "recovers".into());
    let calls = calls([Signal::Effect(EffectRef {
        kind,
        user,
        record,
        sequence: 0,
        trace_id: "t".into(),
    })])
    .await;
    assert_eq!((calls.len(), calls[12].as_str()), (13, "315750ms mail#recovers-0"));
}
