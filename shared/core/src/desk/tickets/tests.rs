//! The staff's desk, where that needs a clock or a store that the test controls.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use jiff::SignedDuration;

use crate::config::{Config, Priority};
use crate::desk::views::*;
use crate::ids::TicketId;
use crate::notices::Change;
use crate::ports::*;
use crate::testing::*;
use crate::tickets::TicketStatus;

/// Counts requests and written bytes, and can lose every commit after the next.
#[derive(Default)]
struct Watched {
    inner: MemoryStore,
    cost: Mutex<(usize, usize)>,
    is_dying: AtomicBool,
    is_dead: AtomicBool,
}

#[async_trait]
impl Store for Watched {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        lock(&self.cost).0 += 1;
        self.inner.get(keys).await
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        lock(&self.cost).0 += 1;
        self.inner.query(query).await
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        if self.is_dead.fetch_or(self.is_dying.load(Ordering::Relaxed), Ordering::Relaxed) {
            return Err(StoreError::Unavailable("down".into()));
        }
        let bytes = writes
            .iter()
            .map(|it| if let Write::Put { item, .. } = it { item.body.len() } else { 0 });
        let (requests, written) = *lock(&self.cost);
        *lock(&self.cost) = (requests + 1, written + bytes.sum::<usize>());
        self.inner.commit(writes).await
    }
}

fn desk(change: impl FnOnce(&mut Config)) -> (TestDesk, Arc<Watched>) {
    let (mut config, store) = (Config::sample(), Arc::<Watched>::default());
    config.teams.get_mut(&"it".parse().unwrap()).unwrap().email = "it@example.com".parse().ok();
    change(&mut config);
    let model = ScriptedModel::new(|_| Scripted::blocks([Block::Text("Hello.".into())]));
    (TestDesk::builder().config(config).store(store.clone()).build(Abilities::new(model)), store)
}

async fn open(app: &TestDesk, user: &str) -> TicketId {
    app.clock.advance(SignedDuration::from_millis(1)).unwrap();
    let email = format!("{user}@example.com").parse().ok();
    let new = NewTicket {
        content: "No network".into(),
        user: user.parse().ok(),
        email,
        ..Default::default()
    };
    app.desk.open_on_behalf(&staff(), new).await.unwrap().id.clone()
}

async fn work(app: &TestDesk, id: &TicketId, set: impl FnOnce(&mut TicketWork)) {
    let mut work = TicketWork::default();
    set(&mut work);
    app.desk.work_ticket(&staff(), id, work).await.unwrap();
}

/// Lets the hours pass and delivers all that is due, as the timer and the relay would.
async fn wait(app: &TestDesk, store: &Watched, hours: i64) {
    app.clock.advance(SignedDuration::from_hours(hours)).unwrap();
    app.outbox.release_due(app.desk.now()).await.unwrap();
    // Twice, since one effect may owe another.
    for _ in 0..2 {
        for item in store.inner.items() {
            if let Some(Signal::Effect(effect)) = item.signal {
                app.outbox.deliver(&effect).await.unwrap();
            }
        }
    }
}

#[tokio::test]
async fn remind_the_team_once_for_each_wait_that_runs_out() {
    let (app, store) = desk(|_| {});
    let [late, answered, raised] =
        [open(&app, "an").await, open(&app, "binh").await, open(&app, "dung").await];
    let reminded = || {
        let reminders = app.mailbox.all().into_iter().filter(|it| it.change == Change::Overdue);
        Vec::from_iter(
            reminders
                .inspect(|it| assert_eq!(it.to.as_str(), "it@example.com"))
                .map(|it| it.record.id().to_owned()),
        )
    };
    work(&app, &answered, |it| it.comment = Some("Which floor?".into())).await;
    wait(&app, &store, 2).await;
    work(&app, &raised, |it| it.priority = Some(Priority::Urgent)).await;
    wait(&app, &store, 5).await;
    assert_eq!(reminded(), [raised.as_str()]);

    wait(&app, &store, 2).await;
    let overdue = Filter { overdue: true, ..Default::default() };
    assert_eq!(
        app.desk.queue(&staff(), overdue, Paging::default()).await.unwrap().0.items.len(),
        2
    );
    work(&app, &late, |it| it.priority = Some(Priority::Low)).await;
    app.desk.comment_on_ticket(&employee("dung"), &raised, "Anyone?", &[], None).await.unwrap();
    wait(&app, &store, 24 * 14).await;
    assert_eq!(reminded(), [raised.as_str(), late.as_str()]);

    app.desk
        .comment_on_ticket(&employee("binh"), &answered, "The third.", &[], None)
        .await
        .unwrap();
    wait(&app, &store, 24).await;
    assert_eq!(reminded()[2..], [answered.as_str()]);
}

#[tokio::test]
async fn answer_each_joined_ticket_once_though_the_request_dies_after_the_first() {
    let (app, store) = desk(|_| {});
    let lead = open(&app, "lead").await;
    let mut all = vec![("lead".to_owned(), lead.clone())];
    for number in 0..20 {
        let (user, to) = (format!("user{number}"), all[number].1.clone());
        let id = open(&app, &user).await;
        work(&app, &id, |it| it.joined_to = Some(Some(to))).await;
        all.push((user, id));
    }
    let rows =
        app.desk.queue(&staff(), Filter::default(), Paging::default()).await.unwrap().0.items;
    assert_eq!(Vec::from_iter(rows.iter().map(|it| (&it.row.id, it.joined))), [(&lead, 20)]);

    store.is_dying.store(true, Ordering::Relaxed);
    work(&app, &lead, |it| {
        (it.comment, it.finish, it.all_joined) = (Some("It is back.".into()), true, true)
    })
    .await;
    store.is_dying.store(false, Ordering::Relaxed);
    store.is_dead.store(false, Ordering::Relaxed);
    assert_eq!(
        app.desk.queue(&staff(), Filter::default(), Paging::default()).await.unwrap().1.open,
        20
    );
    wait(&app, &store, 24 * 7).await;

    for (user, id) in all {
        let own = app.desk.tickets(&employee(&user), Paging::default()).await.unwrap().items;
        assert_eq!(
            Vec::from_iter(own.iter().map(|it| (&it.id, it.status, it.comments.len()))),
            [(&id, TicketStatus::Finished, 1)]
        );
        let mails = app.mailbox.all().into_iter().filter(|it| it.record.id() == id.as_str());
        assert_eq!(
            mails.filter(|it| matches!(it.change, Change::Worked { .. } | Change::Overdue)).count(),
            1
        );
    }
}

#[tokio::test]
async fn cost_the_same_for_the_two_hundredth_comment_and_few_requests_for_any_view() {
    let (app, store) = desk(|_| {});
    let (id, mut costs) = (open(&app, "an").await, Vec::new());
    for _ in 0..200 {
        *lock(&store.cost) = (0, 0);
        work(&app, &id, |it| it.comment = Some("We are still on it.".into())).await;
        costs.push(*lock(&store.cost));
    }
    // The counters in the record grow by a few digits.
    assert!(costs[199].0 == costs[0].0 && costs[199].1 <= costs[0].1 + 20, "{costs:?}");

    for number in 0..150 {
        let id = open(&app, "binh").await;
        work(&app, &id, |it| (it.comment, it.finish) = (Some("Seen.".into()), number % 2 == 0))
            .await;
    }
    app.desk.queue(&staff(), Filter::default(), Paging::default()).await.unwrap();
    let views: [fn(&mut Filter); 5] = [
        |_| {},
        |it| it.q = Some("network".into()),
        |it| it.team = Some("facilities".into()),
        |it| it.status = Some(TicketStatus::Finished),
        |it| (it.sort, it.assignee) = (Some(Order::Priority), Some("me".into())),
    ];
    for view in views {
        let mut filter = Filter::default();
        view(&mut filter);
        *lock(&store.cost) = (0, 0);
        app.desk.queue(&staff(), filter.clone(), Paging::default()).await.unwrap();
        let of_rows = std::mem::take(&mut *lock(&store.cost)).0;
        app.desk.ticket_queue(&staff(), filter.clone(), Paging::default()).await.unwrap();
        assert!(of_rows <= 4 && lock(&store.cost).0 <= 7, "{filter:?}");
    }
}

#[tokio::test]
async fn keep_a_file_as_long_as_the_place_that_it_was_sent_to() {
    let (app, store) = desk(|config| config.limits.conversation_days = 30);
    let (an, mut files) = (employee("an"), Vec::new());
    for name in ["unused", "in a chat", "handed over"] {
        files.push(app.upload(&an, name, &png(8, 8)).await);
    }
    app.chat(&an, Chat { attachments: vec![files[1].clone()], ..saying("Look") }).await;
    app.chat(&an, Chat { attachments: vec![files[2].clone()], ..saying("I need a person") }).await;
    for (hours, kept) in
        [(23, [true; 3]), (2, [false, true, true]), (24 * 30, [false, false, true])]
    {
        wait(&app, &store, hours).await;
        for (file, kept) in files.iter().zip(kept) {
            assert_eq!(
                app.desk.services().files.get(file).await.unwrap().is_some(),
                kept,
                "after {hours} hours"
            );
        }
    }
    app.desk.download(&staff(), &files[2]).await.unwrap();
    app.desk.erase(&an).await.unwrap();
    assert_eq!(app.desk.services().files.get(&files[2]).await.unwrap(), None);
    assert!(store.inner.items().iter().all(|item| item.key.partition.starts_with("usage#")));
}

#[tokio::test]
async fn report_times_by_the_companys_days() {
    let (app, store) = desk(|_| {});
    for minutes in [10, 30, 200] {
        let id = open(&app, "an").await;
        app.clock.advance(SignedDuration::from_mins(minutes)).unwrap();
        work(&app, &id, |it| it.comment = Some("Which floor?".into())).await;
        app.clock.advance(SignedDuration::from_mins(60)).unwrap();
        work(&app, &id, |it| (it.finish, it.note) = (minutes < 100, Some("Seen".into()))).await;
    }
    // Tuesday has begun in Ho Chi Minh City, and not yet in UTC.
    wait(&app, &store, 9).await;
    open(&app, "binh").await;
    let monday = "2027-03-01".parse().ok();
    let figures = app.desk.report(&staff(), monday, monday).await.unwrap().tickets;
    assert_eq!((figures.open, figures.finished), (1, 2));
    assert_eq!((figures.first_reply_minutes, figures.finish_minutes), (Some(30.0), Some(80.0)));
    let days = app.desk.report(&staff(), monday, None).await.unwrap().days;
    assert_eq!(Vec::from_iter(days.values().map(|day| day.tickets)), [3, 1]);
}
