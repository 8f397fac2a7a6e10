//! What needs a clock, a guardrail or a store that the test controls.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use jiff::SignedDuration;

use super::views::*;
use crate::config::{Config, Priority};
use crate::ports::*;
use crate::testing::*;

fn answering(reply: impl Into<String>) -> Abilities {
    let (reply, usage) = (reply.into(), Usage { input_tokens: 100, ..Usage::default() });
    Abilities::new(ScriptedModel::new(move |_| {
        Scripted::Answers(ModelResponse { usage, ..response("test", [Block::Text(reply.clone())]) })
    }))
}

fn sample(change: impl FnOnce(&mut Config)) -> Config {
    let mut config = Config::sample();
    change(&mut config);
    config
}

struct Guardrail(Result<Verdict, Unavailable>);

#[async_trait]
impl Guard for Guardrail {
    async fn check(&self, _: &str, origin: Origin) -> Result<Verdict, Unavailable> {
        if origin == Origin::User { self.0.clone() } else { Ok(Verdict::Allowed) }
    }
}

fn guarded(verdict: Result<Verdict, Unavailable>) -> TestDesk {
    let abilities = Abilities { guard: Some(Arc::new(Guardrail(verdict))), ..answering("Hello.") };
    TestDesk::builder().build(abilities)
}

#[tokio::test]
async fn reach_a_person_when_the_guardrail_blocks_or_is_down() {
    for verdict in [Ok(Verdict::Blocked), Err(Unavailable("down".into()))] {
        let mut app = guarded(verdict);
        let turn = app.say("he will kill me, I need a person").await;
        assert_eq!((turn.status, turn.spent.model_calls), (TurnStatus::WithHuman, 0));
        assert!(turn.reply().contains("1900 0000"));
        assert_eq!(app.say("he is at the door").await.messages, []);

        let (hr, page) = (member("hr"), Paging::default);
        let ticket =
            app.desk.ticket_queue(&hr, Default::default(), page()).await.unwrap().items.remove(0);
        assert_eq!((ticket.priority, ticket.confidential), (Priority::Urgent, true));
        let read = app.desk.messages(&hr, &turn.conversation, page()).await.unwrap();
        assert_eq!(read.items[0].text, "he is at the door");
    }
}

#[tokio::test]
async fn title_a_conversation_with_what_the_guardrail_has_masked() {
    let mut app = guarded(Ok(Verdict::Masked("my card is {CARD}".into())));
    let id = app.say("my card is four one one one").await.conversation;
    assert_eq!(
        app.desk.conversation(&employee("an"), &id).await.unwrap().title,
        "my card is {CARD}"
    );
}

#[tokio::test]
async fn reach_a_person_when_the_budget_is_spent() {
    for (message, status) in [
        ("let me talk to a human", TurnStatus::WithHuman),
        ("he harassed me", TurnStatus::NeedsConfirmation),
    ] {
        let config = sample(|config| config.limits.tokens_per_day = 100);
        let mut app = TestDesk::builder().config(config).build(answering("Hello."));
        app.say("Hi").await;
        let refused = app.desk.accept(&employee("an"), saying("Hi again")).await.unwrap_err();
        assert!(refused.to_string().contains("ask for a person"), "{refused}");

        let turn = app.say(message).await;
        assert_eq!((turn.status, turn.spent.model_calls), (status, 0));
        for more in ["yes", "are you there?"] {
            assert_eq!(app.say(more).await.status, TurnStatus::WithHuman);
        }
    }
}

#[tokio::test]
async fn offer_a_report_when_no_model_answers() {
    let down = ScriptedModel::new(|_| Scripted::Fails(ModelError::Unavailable("down".into())));
    let (app, an) = (TestDesk::builder().build(Abilities::new(down)), employee("an"));
    let ids = app.desk.accept(&an, saying("he harassed me")).await.unwrap();
    app.work().await.unwrap();
    assert_eq!(app.turn(&an, &ids).await.pending[0].tool, "ask_human");
}

#[tokio::test]
async fn erase_entries_that_were_written_before_retention_was_shortened() {
    let (store, clock) = (Arc::<MemoryStore>::default(), TestClock::stopped(MONDAY_MORNING));
    let keeping = |days| {
        let config = sample(|config| config.limits.conversation_days = days);
        let builder = TestDesk::builder().config(config).store(store.clone()).clock(clock.clone());
        builder.seed(days.into()).build(answering("Hello."))
    };
    let (an, app) = (employee("an"), keeping(30));
    let conversation = Some(keeping(0).say("From before").await.conversation);
    app.chat(&an, Chat { conversation, ..saying("From after") }).await;

    clock.advance(SignedDuration::from_hours(24 * 60)).unwrap();
    let expired = store.items().into_iter().filter(|item| item.expires_at.is_some());
    let purge = expired.map(|item| Write::Delete { key: item.key, expect: Expect::Any });
    store.commit(purge.collect()).await.unwrap();
    assert!(store.items().iter().any(|item| item.body.contains("From before")));
    app.desk.erase(&an).await.unwrap();
    assert_eq!(store.items(), []);
}

/// Each request takes as long as a slow one to DynamoDB.
struct Distant(Arc<MemoryStore>);

impl Distant {
    async fn reach(&self) -> &MemoryStore {
        tokio::time::sleep(Duration::from_millis(50)).await;
        &self.0
    }
}

#[async_trait]
impl Store for Distant {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, StoreError> {
        self.reach().await.get(keys).await
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, StoreError> {
        self.reach().await.query(query).await
    }

    async fn commit(&self, writes: Vec<Write>) -> Result<(), StoreError> {
        self.reach().await.commit(writes).await
    }

    fn shows_commits_whole(&self) -> bool {
        self.0.shows_commits_whole()
    }
}

/// The time is Tokio's paused one, so the test measures nothing of this machine.
#[tokio::test(start_paused = true)]
async fn export_and_erase_five_thousand_conversations_in_requests_that_a_lambda_can_answer() {
    let (store, an) = (Arc::<MemoryStore>::default(), employee("an"));
    let config = Arc::new(sample(|config| config.limits.turns_per_minute = 100_000));
    let builder = || TestDesk::builder().config(config.clone());
    let mut writer = builder().store(store.clone()).build(answering("Hello."));
    // One is longer than a part.
    for number in 0..300 {
        writer.say(&format!("{number} {}", "long ".repeat(1_900))).await;
    }
    for number in 1..5_000 {
        writer.desk.accept(&an, saying(&format!("Question {number}"))).await.unwrap();
    }
    let clock = TestClock::running(MONDAY_MORNING);
    let desk =
        builder().store(Arc::new(Distant(store.clone()))).clock(clock).build(answering("")).desk;
    let in_time = |started| desk.now().duration_since(started) < SignedDuration::from_secs(25);

    let (mut cursor, mut messages) = (None::<String>, BTreeSet::new());
    loop {
        let started = desk.now();
        let part = desk.export(&an, cursor.as_deref()).await.unwrap();
        assert!(in_time(started) && format!("{part:?}").len() < 5_000_000);
        for WholeConversation { summary, messages: some } in part.conversations {
            assert!(some.iter().all(|it| messages.insert((summary.id.clone(), it.position))));
        }
        cursor = part.next;
        if cursor.is_none() {
            break;
        }
    }
    assert_eq!(messages.len(), 2 * 300 + 4_999);

    for requests in 1.. {
        let (started, outcome) = (desk.now(), desk.erase(&an).await);
        assert!(in_time(started) && requests < 10);
        if !matches!(outcome, Err(DeskError::Unfinished(_))) {
            assert_eq!((outcome, requests > 1), (Ok(()), true));
            break;
        }
    }
    assert!(store.items().iter().all(|item| item.key.partition.starts_with("usage#")));
}

#[tokio::test]
async fn page_past_any_number_of_tickets_that_the_reader_may_not_see() {
    let config = sample(|config| config.limits.turns_per_minute = 100_000);
    let (app, an) = (TestDesk::builder().config(config).build(answering("")), employee("an"));
    let oldest = app.chat(&an, saying("I need a person, @facilities")).await.receipts.remove(0).id;
    for _ in 0..1_100 {
        app.chat(&an, saying("I need a person")).await;
    }
    let (reader, limit) = (member("facilities"), Some(1));
    let page =
        |cursor| app.desk.ticket_queue(&reader, Default::default(), Paging { cursor, limit });
    let first = page(None).await.unwrap();
    assert!(first.items.is_empty() && !first.next.as_ref().unwrap().contains("TICKET"));
    let second = page(first.next).await.unwrap();
    assert_eq!((second.items[0].id.as_str(), second.next), (&*oldest, None));
}

#[tokio::test]
async fn an_answer_is_not_reused_after_a_thumb_down_or_an_erasure() {
    for erases in [false, true] {
        let mut abilities = Abilities::new(ScriptedModel::new(|request| match request.data.task {
            None => Scripted::blocks([call("to_faq", serde_json::json!({}))]),
            Some(_) => Scripted::blocks([Block::Text("Fifteen [[1]].".into())]),
        }));
        let [source, heading, text] = ["leave.md", "Leave", "15 days."].map(String::from);
        let passage = Passage { source, heading, text, score: 1.0, fit: 1.0, other_rows: vec![] };
        abilities.knowledge = Some(Arc::new(passage));
        let app = TestDesk::builder().build(abilities);
        let ask = async |name| app.chat(&employee(name), saying("How much leave is there?")).await;

        assert_eq!(ask("an").await.spent.model_calls, 2);
        let (again, binh) = (ask("binh").await, employee("binh"));
        assert_eq!((again.spent.model_calls, again.citations.len()), (1, 1));
        match erases {
            true => app.desk.erase(&employee("an")).await.unwrap(),
            false => {
                let (conversation, down) = (&again.conversation, Some(Rating::Down));
                app.desk.rate(&binh, conversation, &again.id, down, None).await.unwrap()
            }
        }
        assert_eq!(ask("chi").await.spent.model_calls, 2);
    }
}
