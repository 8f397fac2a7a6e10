//! The desk's promises that rest on the store, through the real engine.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use frontdesk_core::config::{Config, Room};
use frontdesk_core::testing::{Delivered, Reminder, TestClock, TestDesk, employee, saying, staff};
use frontdesk_core::tickets::TicketStatus;
use frontdesk_core::views::{Caller, Chat, DeskError, Paging, Speaker, TicketWork, TurnStatus};
use frontdesk_core::{Abilities, Services};
use futures_util::future::{join, join_all};
use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use crate::outside::{Refunds, abilities};
use crate::trial::Trial;
use crate::{FAR_FUTURE, Lessons};

const OPEN_TICKET: &str = "My mouse is broken";

fn desk(t: &Trial, config: Config, abilities: Abilities) -> TestDesk {
    let builder = TestDesk::builder().config(config).store(t.store.clone()).seed(fastrand::u64(..));
    builder.clock(TestClock::stopped(FAR_FUTURE)).build(abilities)
}

fn company(t: &Trial) -> (TestDesk, Lessons, Caller) {
    let room = Room { id: t.name.clone(), name: "Lotus".into(), capacity: 8 };
    let (config, lessons) = (Config { rooms: vec![room], ..Config::default() }, Lessons::default());
    let ticket = json!({"content": "Broken mouse", "description": "It does not click."});
    lessons.teach(OPEN_TICKET, "create_ticket", ticket);
    (desk(t, config, abilities(lessons.model())), lessons, employee(&t.name))
}

fn unconfirmed(message: &str) -> Chat {
    Chat { require_confirmation: Some(false), ..saying(message) }
}

pub(super) async fn give_one_room_to_one_of_twenty(t: Trial) {
    let (app, lessons, _) = company(&t);
    // Across midnight, so that each booking takes two days' items.
    let booking = json!({"reason": "Launch", "time": "2100-01-05T23:30Z", "room": t.name});
    lessons.teach("Book Lotus", "book_room", booking);
    let users: Vec<Caller> = (0..20).map(|i| employee(&format!("{}-{i}", t.name))).collect();
    let asked =
        join_all(users.iter().map(|user| app.desk.accept(user, unconfirmed("Book Lotus")))).await;
    app.settle().await;

    let mut winners = 0;
    for (user, ids) in users.iter().zip(asked) {
        let turn = app.turn(user, &ids.unwrap()).await;
        let booked = app.desk.bookings(user, Paging::default()).await.unwrap().items.len();
        let told = turn.steps.iter().any(|step| step.error.as_deref() == Some("room_taken"));
        assert_eq!(
            (turn.status, turn.receipts.len(), told),
            (TurnStatus::Done, booked, booked == 0)
        );
        winners += booked;
    }
    assert_eq!(winners, 1);
}

pub(super) async fn make_one_turn_of_a_repeated_request(t: Trial) {
    let (app, _, user) = company(&t);
    let chat = Chat { idempotency_key: Some("once".into()), ..unconfirmed(OPEN_TICKET) };
    let answers = join_all((0..8).map(|_| app.desk.accept(&user, chat.clone()))).await;
    assert!(answers.iter().all(|answer| answer.is_ok() && *answer == answers[0]), "{answers:?}");
    app.settle().await;
    assert_eq!(app.desk.conversations(&user, Paging::default()).await.unwrap().items.len(), 1);
    assert_eq!(app.desk.tickets(&user, Paging::default()).await.unwrap().items.len(), 1);
}

pub(super) async fn open_one_ticket_though_workers_share_a_step(t: Trial) {
    let (app, _, user) = company(&t);
    let ids = app.desk.accept(&user, unconfirmed(OPEN_TICKET)).await.unwrap();
    while app.wake_all(3).await {}
    let turn = app.turn(&user, &ids).await;
    assert_eq!((turn.status, turn.receipts.len()), (TurnStatus::Done, 1));
    assert_eq!(app.desk.tickets(&user, Paging::default()).await.unwrap().items.len(), 1);
}

pub(super) async fn report_an_outside_write_that_a_second_worker_sent(t: Trial) {
    let config = r#"mcp.accounts.url = "http://127.0.0.1/mcp"
        agents.expenses.description = "Refunds."
        agents.expenses.tools.refund = { server = "accounts", idempotent = true }"#;
    let (lessons, user) = (Lessons::default(), employee(&t.name));
    lessons.teach("Pay me back", "refund", json!({"amount": 5}));
    let server = Arc::new(Refunds { is_down: true.into(), ..Refunds::default() });
    let mut abilities = abilities(lessons.model());
    abilities.tool_servers = Some(server.clone());
    let app = desk(&t, Config::parse(config, "the case").unwrap(), abilities);

    let conversation = Some(app.chat(&user, saying("Pay me back")).await.conversation);
    let ids = app.desk.accept(&user, Chat { conversation, ..saying("yes") }).await.unwrap();
    while app.wake_all(2).await {}
    let turn = app.turn(&user, &ids).await;
    assert!(!server.is_down.load(Relaxed), "a call was made");
    assert_eq!(turn.receipts.len(), usize::from(server.has_paid.load(Relaxed)), "{turn:?}");
}

pub(super) async fn let_staff_or_the_owner_close_a_ticket(t: Trial) {
    let ((app, lessons, user), staff) = (company(&t), staff());
    let id = app.chat(&user, unconfirmed(OPEN_TICKET)).await.receipts[0].id.parse().unwrap();
    let move_to = |status| {
        let work = TicketWork { status: Some(status), ..TicketWork::default() };
        app.desk.work_ticket(&staff, &id, work)
    };
    move_to(TicketStatus::Resolving).await.unwrap();
    lessons.teach("Cancel it", "cancel_ticket", json!({"ticket_id": id}));
    let ids = app.desk.accept(&user, unconfirmed("Cancel it")).await.unwrap();
    app.wake_all(1).await;

    let ((), finished) = join(app.settle(), move_to(TicketStatus::Finished)).await;

    let turn = app.turn(&user, &ids).await;
    let told = turn.steps.iter().any(|step| step.error.as_deref() == Some("closed"));
    let status = app.desk.ticket(&user, &id).await.unwrap().status;
    match (status, finished, turn.receipts.len(), told) {
        (TicketStatus::Finished, Ok(_), 0, true) => {}
        (TicketStatus::Canceled, Err(DeskError::Conflict(_)), 1, false) => {}
        other => panic!("one should win and the other be told: {other:?}"),
    }
}

pub(super) async fn settle_messages_that_arrive_together(t: Trial) {
    let (app, _, user) = company(&t);
    let first = app.desk.accept(&user, saying("Hello")).await.unwrap();
    let send = |i| {
        let chat = Chat { conversation: Some(first.0.clone()), ..saying(&format!("Hello {i}")) };
        app.desk.accept(&user, chat)
    };
    let (sent, ()) = join(join_all((0..5).map(send)), app.settle()).await;
    app.settle().await;

    for ids in sent {
        assert_eq!(app.turn(&user, &ids.unwrap()).await.status, TurnStatus::Done);
    }
    let messages = app.desk.messages(&user, &first.0, Paging::default()).await.unwrap().items;
    let speakers: Vec<Speaker> = messages.iter().map(|message| message.speaker).collect();
    assert_eq!(speakers, [Speaker::Assistant, Speaker::User].repeat(6));
}

pub(super) async fn page_through_a_list(t: Trial) {
    let (app, _, user) = company(&t);
    let mut started = Vec::new();
    for _ in 0..5 {
        started.insert(0, app.chat(&user, saying("Hello")).await.conversation);
    }
    let mut cursor = None;
    for expected in started.chunks(2) {
        let page = app.desk.conversations(&user, Paging { cursor, limit: Some(2) }).await.unwrap();
        assert!(page.items.iter().map(|conversation| &conversation.id).eq(expected));
        cursor = page.next;
    }
    assert_eq!(cursor, None);
}

pub(super) async fn deliver_each_effect_once_and_not_before_it_is_due(t: Trial) {
    let ((app, _, user), delivered) = (company(&t), Delivered::new());
    let outbox = app.outbox.with::<Reminder>(delivered.clone());
    // Long ago, so that nothing else in the store falls due.
    let minute = |count| Timestamp::UNIX_EPOCH + SignedDuration::from_mins(count);
    let services = Services { clock: TestClock::stopped(minute(0)), ..app.desk.services().clone() };
    let reminder =
        |n: i64| Reminder { user: user.user.clone(), about: n.to_string(), due: minute(n) };
    let all: Vec<Reminder> = (0..12).map(reminder).collect();
    for reminder in &all {
        reminder.owe(&services).await.unwrap();
    }
    for now in [0, 1, 8, 8, 11] {
        let timers = join(outbox.release_due(minute(now)), outbox.release_due(minute(now)));
        assert_eq!(timers.await, (Ok(()), Ok(())));
        for reminder in &all {
            outbox.deliver(&reminder.reference()).await.unwrap();
        }
        assert_eq!(delivered.all(), all[..=now as usize]);
    }
}
