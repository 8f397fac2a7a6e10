//! `kill -9` at random moments under load loses no acknowledged turn and doubles no ticket.

use std::hash::{BuildHasher, RandomState};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use frontdesk_tests::{Model, TestApp, Turn, User, eventually};
use serde_json::json;

use crate::ask;

const KILLS: usize = 50;
const CLIENTS: usize = 8;

/// What the clients share with the one who kills.
#[derive(Default)]
struct Load {
    /// `None` while the desk is down: by then its port may be another test's.
    url: Mutex<Option<String>>,
    answered: AtomicUsize,
    cut_off: AtomicUsize,
    over: AtomicBool,
}

impl Load {
    /// Opens tickets until the end, every other one with a confirmation, and gives their ids.
    fn client(&self, name: &str) -> Vec<String> {
        let mut tickets = Vec::new();
        while !self.over.load(SeqCst) {
            let (number, confirms) = (tickets.len(), tickets.len() % 2 == 0);
            let context = json!({"email": format!("{name}@example.com")});
            let request = json!({"message": ask::TICKET, "context": context, "require_confirmation": confirms});
            let mut turn = self.turn(name, &format!("ask-{number}"), &request.to_string());
            if confirms {
                let approval = turn.decision(true).to_string();
                turn = self.turn(name, &format!("approve-{number}"), &approval);
            }
            tickets.push(turn.expect("done").receipt());
        }
        tickets
    }

    /// Once the turn is acknowledged it is only asked after, so a lost one would give a 404.
    fn turn(&self, name: &str, key: &str, body: &str) -> Turn {
        let mut turn = self.insist(name, key, "POST", "/v1/chat?wait=0", body);
        while turn["status"] == "working" {
            turn = self.insist(name, key, "GET", &turn.path("?wait=25"), "");
        }
        turn
    }

    /// Repeats a request until it is answered. The only failure allowed is a broken connection.
    fn insist(&self, name: &str, key: &str, method: &str, path: &str, body: &str) -> Turn {
        let answer = eventually("an answer", || {
            let url = self.url.lock().unwrap().clone()?;
            let user = User::new(&url)
                .with_header("X-User-Id", name)
                .with_header("Idempotency-Key", key)
                .with_header("Content-Type", "application/json");
            let answer = user.try_send(method, path, body.to_owned()).ok();
            let counter = if answer.is_some() { &self.answered } else { &self.cut_off };
            counter.fetch_add(1, SeqCst);
            answer
        });
        Turn(answer.expect(if answer.status == 202 { 202 } else { 200 }))
    }

    fn kill_repeatedly(&self, app: &mut TestApp) {
        let random = |below: u64| RandomState::new().hash_one(()) % below;
        for _ in 0..KILLS {
            *self.url.lock().unwrap() = Some(app.url().to_owned());
            // Counting answers keeps the kills in the thick of the work on any machine.
            let enough = self.answered.load(SeqCst) + random(24) as usize;
            eventually("progress", || (self.answered.load(SeqCst) >= enough).then_some(()));
            thread::sleep(Duration::from_micros(random(20_000)));
            *self.url.lock().unwrap() = None;
            app.restart();
        }
        self.over.store(true, SeqCst);
        *self.url.lock().unwrap() = Some(app.url().to_owned());
    }
}

#[test]
fn lose_nothing_and_double_nothing_when_killed_under_load() {
    let no_limit = [("FRONTDESK_TURNS_PER_MINUTE", 1_000_000)];
    let mut app = TestApp::builder(Model::Offline).env(no_limit).start();
    let load = Load::default();
    let names: Vec<String> = (0..CLIENTS).map(|client| format!("client-{client}")).collect();

    let receipts: Vec<Vec<String>> = thread::scope(|scope| {
        let clients: Vec<_> = names.iter().map(|name| scope.spawn(|| load.client(name))).collect();
        load.kill_repeatedly(&mut app);
        clients.into_iter().map(|client| client.join().unwrap()).collect()
    });

    for (name, receipts) in names.iter().zip(&receipts) {
        let user = app.user(name);
        let stored = user.column("/v1/tickets", "ticket_id");
        assert!(stored.iter().rev().eq(receipts), "{name} has {stored:?} for {receipts:?}");
        assert_eq!(user.list("/v1/conversations").len(), receipts.len());
    }
    let (mails, tickets) = (app.stop(), receipts.concat());
    for id in &tickets {
        assert_eq!(mails.iter().filter(|mail| mail.subject.contains(id)).count(), 1, "{id}");
    }
    assert_eq!(mails.len(), tickets.len());

    let resumed = app.logs().matches("resuming an interrupted turn").count();
    let cut_off = load.cut_off.into_inner();
    println!("{} tickets, {resumed} turns resumed, {cut_off} requests cut off", tickets.len());
    assert!(resumed > 0 && cut_off > 0, "the kills must have interrupted something");
}
