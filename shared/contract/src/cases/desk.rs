//! The desk's promises that rest on the store, through the real engine.

use frontdesk_core::config::{Config, Room};
use frontdesk_core::records::TicketStatus;
use frontdesk_core::views::{Caller, Chat, DeskError, Paging, Speaker, TicketWork, TurnStatus};
use futures_util::future::{join, join_all};
use serde_json::json;

use crate::FAR_FUTURE;
use crate::scene::{Scene, employee, saying, staff};
use crate::trial::Trial;

const OPEN_TICKET: &str = "My mouse is broken";

fn scene(t: &Trial) -> (Scene, Caller) {
    let room = Room { id: t.name.clone(), name: "Lotus".into(), capacity: 8 };
    let config = Config { rooms: vec![room], ..Config::default() };
    let scene = Scene::new(t.store.clone(), config, FAR_FUTURE, fastrand::u64(..));
    let ticket = json!({"content": "Broken mouse", "description": "It does not click."});
    scene.script.teach(OPEN_TICKET, "create_ticket", ticket);
    (scene, employee(&t.name))
}

fn unconfirmed(message: &str) -> Chat {
    Chat { require_confirmation: Some(false), ..saying(message) }
}

pub(super) async fn give_one_room_to_one_of_twenty(t: Trial) {
    let (scene, _) = scene(&t);
    // Across midnight, so that each booking takes two days' items.
    let booking = json!({"reason": "Launch", "time": "2100-01-05T23:30Z", "room": t.name});
    scene.script.teach("Book Lotus", "book_room", booking);
    let users: Vec<Caller> = (0..20).map(|i| employee(&format!("{}-{i}", t.name))).collect();
    let asked =
        join_all(users.iter().map(|user| scene.desk.accept(user, unconfirmed("Book Lotus")))).await;
    scene.settle().await;

    let mut winners = 0;
    for (user, ids) in users.iter().zip(asked) {
        let turn = scene.turn(user, &ids.unwrap()).await;
        let booked = scene.desk.bookings(user, Paging::default()).await.unwrap().items.len();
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
    let (scene, user) = scene(&t);
    let chat = Chat { idempotency_key: Some("once".into()), ..unconfirmed(OPEN_TICKET) };
    let answers = join_all((0..8).map(|_| scene.desk.accept(&user, chat.clone()))).await;
    assert!(answers.iter().all(|answer| answer.is_ok() && *answer == answers[0]), "{answers:?}");
    scene.settle().await;
    assert_eq!(scene.desk.conversations(&user, Paging::default()).await.unwrap().items.len(), 1);
    assert_eq!(scene.desk.tickets(&user, Paging::default()).await.unwrap().items.len(), 1);
}

pub(super) async fn open_one_ticket_though_workers_share_a_step(t: Trial) {
    let (scene, user) = scene(&t);
    let ids = scene.desk.accept(&user, unconfirmed(OPEN_TICKET)).await.unwrap();
    while scene.step(3).await {}
    let turn = scene.turn(&user, &ids).await;
    assert_eq!((turn.status, turn.receipts.len()), (TurnStatus::Done, 1));
    assert_eq!(scene.desk.tickets(&user, Paging::default()).await.unwrap().items.len(), 1);
}

pub(super) async fn let_staff_or_the_owner_close_a_ticket(t: Trial) {
    let ((scene, user), staff) = (scene(&t), staff());
    let id = scene.chat(&user, unconfirmed(OPEN_TICKET)).await.receipts[0].id.parse().unwrap();
    let move_to = |status| {
        let work = TicketWork { status: Some(status), ..TicketWork::default() };
        scene.desk.work_ticket(&staff, &id, work)
    };
    move_to(TicketStatus::Resolving).await.unwrap();
    scene.script.teach("Cancel it", "cancel_ticket", json!({"ticket_id": id}));
    let ids = scene.desk.accept(&user, unconfirmed("Cancel it")).await.unwrap();
    scene.step(1).await;

    let ((), finished) = join(scene.settle(), move_to(TicketStatus::Finished)).await;

    let turn = scene.turn(&user, &ids).await;
    let told = turn.steps.iter().any(|step| step.error.as_deref() == Some("closed"));
    let status = scene.desk.ticket(&user, &id).await.unwrap().status;
    match (status, finished, turn.receipts.len(), told) {
        (TicketStatus::Finished, Ok(_), 0, true) => {}
        (TicketStatus::Canceled, Err(DeskError::Conflict(_)), 1, false) => {}
        other => panic!("one should win and the other be told: {other:?}"),
    }
}

pub(super) async fn settle_messages_that_arrive_together(t: Trial) {
    let (scene, user) = scene(&t);
    let first = scene.desk.accept(&user, saying("Hello")).await.unwrap();
    let send = |i| {
        let chat = Chat { conversation: Some(first.0.clone()), ..saying(&format!("Hello {i}")) };
        scene.desk.accept(&user, chat)
    };
    let (sent, ()) = join(join_all((0..5).map(send)), scene.settle()).await;
    scene.settle().await;

    for ids in sent {
        assert_eq!(scene.turn(&user, &ids.unwrap()).await.status, TurnStatus::Done);
    }
    let messages = scene.desk.messages(&user, &first.0, Paging::default()).await.unwrap().items;
    let speakers: Vec<Speaker> = messages.iter().map(|message| message.speaker).collect();
    assert_eq!(speakers, [Speaker::Assistant, Speaker::User].repeat(6));
}

pub(super) async fn page_through_a_list(t: Trial) {
    let (scene, user) = scene(&t);
    let mut started = Vec::new();
    for _ in 0..5 {
        started.insert(0, scene.chat(&user, saying("Hello")).await.conversation);
    }
    let mut cursor = None;
    for expected in started.chunks(2) {
        let page =
            scene.desk.conversations(&user, Paging { cursor, limit: Some(2) }).await.unwrap();
        assert!(page.items.iter().map(|conversation| &conversation.id).eq(expected));
        cursor = page.next;
    }
    assert_eq!(cursor, None);
}
