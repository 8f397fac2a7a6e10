//! Measures the staff's views and a comment: through the HTTP routes, on SQLite, counting what is
//! asked of the store. `bench/run --only queue` runs it, with a folder and the number of closed tickets.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use async_trait::async_trait;
use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::Request;
use frontdesk_core::config::Config;
use frontdesk_core::ports::{
    Item, Key, Query, Queue, Signal, Store, StoreError, Unavailable, Write,
};
use frontdesk_core::views::Caller;
use frontdesk_core::{Abilities, Engine, Oblivious, Services};
use frontdesk_http::Page;
use frontdesk_local::DataFolder;
use frontdesk_offline::Offline;
use frontdesk_telemetry::{SystemClock, SystemEntropy};
use serde_json::{Value, json};
use tokio::task::JoinSet;
use tower::ServiceExt;

const CLIENTS: usize = 64;
const SAMPLES: usize = 41;
const VIEWS: [&str; 11] = [
    "queue?",
    "queue?assignee=me",
    "queue?overdue=true",
    "queue?team=facilities",
    "queue?status=Finished",
    "queue?q=may+in",
    "tickets?all=true",
    "tickets?all=true&status=Pending",
    "tickets?all=true&team=hr",
    "tickets?all=true&sort=priority",
    "tickets?all=true&q=may+in",
];
const TEXTS: [(&str, &str); 3] = [
    (
        "VPN drops at home",
        "It disconnects every ten minutes since the update, on cable and on Wi-Fi. I restarted twice.",
    ),
    (
        "Máy in tầng 3 kẹt giấy",
        "Cứ in hai mặt là kẹt ở khay số hai, mình đã thử rút giấy ra và khởi động lại rồi.",
    ),
    (
        "Chair is broken",
        "The left armrest came off this morning, and the seat sinks within a minute of sitting down.",
    ),
];

struct Counted {
    store: Arc<dyn Store>,
    requests: AtomicUsize,
    /// As DynamoDB counts them in a transaction: two for each kilobyte of each item.
    write_units: AtomicUsize,
}

#[async_trait]
impl Store for Counted {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        self.requests.fetch_add(1, Relaxed);
        self.store.get(keys).await
    }

    /// DynamoDB answers with at most a megabyte at a time.
    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        let items = self.store.query(query).await?;
        self.requests.fetch_add(1 + items.iter().map(size).sum::<usize>() / (1 << 20), Relaxed);
        Ok(items)
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        let kilobytes = |it: &Write| {
            if let Write::Put { item, .. } = it { size(item).div_ceil(1024) } else { 1 }
        };
        self.write_units.fetch_add(2 * writes.iter().map(kilobytes).sum::<usize>(), Relaxed);
        self.requests.fetch_add(1, Relaxed);
        self.store.commit(writes).await
    }
}

#[async_trait]
impl Queue for Counted {
    async fn send(&self, _: &Signal) -> Result<(), Unavailable> {
        Ok(())
    }
}

/// With the names of its attributes.
fn size(item: &Item) -> usize {
    item.key.partition.len() + item.key.sort.len() + item.body.len() + 30
}

async fn call(desk: &Router, method: &str, path: &str, body: Value) -> Result<Value> {
    let caller = Caller { groups: vec!["staff".into()], ..Caller::new("chi".parse()?) };
    let request = Request::builder().method(method).uri(format!("/v1/{path}")).extension(caller);
    let response = desk.clone().oneshot(request.body(Body::from(body.to_string()))?).await?;
    ensure!(response.status().is_success(), "{method} {path}: {}", response.status());
    Ok(serde_json::from_slice(&to_bytes(response.into_body(), usize::MAX).await?)?)
}

/// Gives the path of a new ticket.
async fn open(desk: &Router, number: usize) -> Result<String> {
    let ((content, description), priorities) =
        (TEXTS[number % 3], ["low", "normal", "normal", "high", "urgent"]);
    let ticket = json!({
        "content": format!("{content} ({number})"), "description": description, "priority": priorities[number % 5],
        "team": if number % 3 == 2 { "facilities" } else { "it" }, "user_id": format!("user-{}", number % 5_000), "name": "Trần Thị An",
    });
    let opened = call(desk, "POST", "tickets", ticket).await?;
    Ok(format!("tickets/{}", opened["ticket_id"].as_str().context("no id")?))
}

/// Each closed ticket has a comment, and so has every other open one.
async fn fill(desk: &Router, count: usize, closed: bool) -> Result<()> {
    let mut clients = JoinSet::new();
    for client in 0..CLIENTS {
        let desk = desk.clone();
        clients.spawn(async move {
            for number in (client..count).step_by(CLIENTS) {
                let (path, mut work) = (
                    open(&desk, number).await?,
                    json!({"comment": "We have looked into it, thank you."}),
                );
                match number % 10 {
                    0 if closed => work["status"] = json!("Canceled"),
                    _ if closed => work["finish"] = json!(true),
                    _ if number % 2 == 0 => continue,
                    _ => {}
                }
                call(&desk, "PATCH", &path, work).await?;
            }
            anyhow::Ok(())
        });
    }
    clients.join_all().await.into_iter().collect()
}

/// Store requests, write units and milliseconds.
async fn cost(
    store: &Counted,
    work: impl Future<Output = Result<Value>>,
) -> Result<(usize, usize, f64)> {
    let (requests, units, started) =
        (store.requests.load(Relaxed), store.write_units.load(Relaxed), Instant::now());
    work.await?;
    let ms = started.elapsed().as_secs_f64() * 1e3;
    Ok((store.requests.load(Relaxed) - requests, store.write_units.load(Relaxed) - units, ms))
}

#[tokio::main]
async fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let folder = DataFolder::open(arguments.next().context("give a new folder")?)?;
    let closed: usize = arguments.next().context("give the number of closed tickets")?.parse()?;
    let store =
        Arc::new(Counted { store: folder.store(), requests: 0.into(), write_units: 0.into() });
    let config = Arc::new(Config::sample());
    let (abilities, page) =
        (Abilities::new(Arc::new(Offline::new(&config, None))), Page::local(&config));
    let (clock, entropy, classifier) =
        (Arc::new(SystemClock), Arc::new(SystemEntropy), Arc::new(Oblivious));
    let services = Services {
        config,
        store: store.clone(),
        files: folder.files(),
        queue: store.clone(),
        clock,
        entropy,
        classifier,
    };
    let desk = frontdesk_http::router(Engine::new(services, abilities), page);

    fill(&desk, closed, true).await?;
    let mut rows = VIEWS.map(|view| format!("| `/v1/{}` |", view.trim_end_matches('?')));
    for more in [300, 2_700] {
        fill(&desk, more, false).await?;
        for (view, row) in VIEWS.iter().zip(&mut rows) {
            let mut samples = Vec::new();
            for _ in 0..SAMPLES {
                samples.push(cost(&store, call(&desk, "GET", view, Value::Null)).await?);
            }
            samples.sort_by(|a, b| a.2.total_cmp(&b.2));
            *row += &format!(" {} | {:.1} |", samples[SAMPLES / 2].0, samples[SAMPLES / 2].2);
        }
    }
    println!("\nThe staff's views, with {closed} closed tickets\n");
    println!(
        "| First page | 300 open: requests | p50 ms | 3,000 open: requests | p50 ms |\n|---|---|---|---|---|\n{}\n",
        rows.join("\n")
    );

    let mut samples = [Vec::new(), Vec::new()];
    for ticket in 0..11 {
        let path = open(&desk, ticket).await?;
        for number in 1..=200 {
            let work = json!({"comment": format!("Step {number}: we are still looking into it.")});
            let spent = cost(&store, call(&desk, "PATCH", &path, work)).await?;
            [1, 200]
                .iter()
                .zip(&mut samples)
                .filter(|(it, _)| **it == number)
                .for_each(|(_, all)| all.push(spent));
        }
    }
    for (name, mut all) in ["first", "200th"].into_iter().zip(samples) {
        all.sort_by(|a, b| a.2.total_cmp(&b.2));
        let (requests, units, ms) = all[all.len() / 2];
        println!("- The {name} comment: {requests} requests, {units} write units, {ms:.1} ms");
    }
    Ok(())
}
