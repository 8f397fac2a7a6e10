//! `evals import`, against the real HTTP routes with the offline model behind them.

use std::sync::Arc;

use axum::Extension;
use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::contact::Profile;
use frontdesk_core::ids::ConversationId;
use frontdesk_core::testing::{TestClock, TestDesk};
use frontdesk_core::views::{Caller, Chat};
use frontdesk_http::Page;
use frontdesk_knowledge::{Index, Library};
use frontdesk_offline::Offline;
use jiff::SignedDuration;
use tokio::net::TcpListener;

use crate::Bench;

/// A served desk's address, and the last of the conversations that it has had.
async fn desk_after(conversations: &[&[&str]]) -> (String, ConversationId) {
    let config = Config::sample();
    let mut abilities = Abilities::new(Arc::new(Offline::new(&config, None)));
    abilities.knowledge =
        Some(Arc::new(Library::by_keyword(Index::build(&frontdesk_knowledge::sample()))));
    let clock = TestClock::stopped("2026-11-03T03:00:00Z".parse().unwrap());
    let app = TestDesk::builder().clock(clock).seed(7).build(abilities);
    let caller = Caller::new("real-user-id".parse().unwrap());
    let context = Profile {
        email: "thuy.pham@corp.example".parse().ok(),
        name: "Phạm Thu Thủy".parse().ok(),
        ..Profile::default()
    };
    let mut conversation = None;
    for messages in conversations {
        conversation = None;
        for message in *messages {
            let chat = Chat {
                conversation,
                message: Some(message.to_string()),
                context: context.clone(),
                ..Chat::default()
            };
            conversation = Some(app.desk.accept(&caller, chat).await.unwrap().0);
            app.settle().await;
            app.clock.advance(SignedDuration::from_secs(90)).unwrap();
        }
    }
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let routes = frontdesk_http::router(app.engine, Page::local(&Default::default()))
        .layer(Extension(caller));
    tokio::spawn(axum::serve(listener, routes).into_future());
    (url, conversation.unwrap())
}

#[tokio::test(flavor = "multi_thread")]
async fn import_a_conversation_that_then_passes_as_a_dialog() {
    let earlier: &[&str] = &["Book a room tomorrow at 9am for a standup", "yes"];
    let complaint: &[&str] = &[
        "Hello",
        "Open a ticket: my mouse is broken, call Thủy on 0912 345 678",
        "yes",
        "Book a room for a demo",
        "How many days of annual leave do I get?",
        "tomorrow at 3pm",
        "no",
        "Cancel my booking",
        "yes",
        "I want to talk to a person",
    ];
    let (url, id) = desk_after(&[earlier, complaint]).await;
    let bench = Bench::new();
    let import = format!("import {id} --url {url} --out complaint.yaml");
    let ran = bench.run(&import).exits(0);
    let dialog = bench.read("complaint.yaml");
    assert!(!ran.text.contains("warning"), "{}\n{dialog}", ran.text);
    for detail in ["thuy", "corp.example", "Thủy", "Phạm", "345 678", "real-user-id"] {
        assert!(!dialog.contains(detail), "{detail} is in:\n{dialog}");
    }
    (bench.run("--dialogs complaint.yaml -v").exits(0))
        .says("Opened $TICKET1")
        .says("Canceled BOOKING-")
        .says("    [1] ")
        .says("with_human");

    bench.run(&import).exits(2).says("exists already");
    bench.run(&format!("import unknown --url {url}")).exits(2).says("no such conversation");
}
