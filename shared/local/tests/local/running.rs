//! Stopping and starting loses nothing and repeats nothing.

use std::fs;
use std::path::Path;
use std::time::Duration;

use frontdesk_contract::Lessons;
use frontdesk_core::Abilities;
use frontdesk_core::config::Config;
use frontdesk_core::contact::Profile;
use frontdesk_core::outbox::Outbox;
use frontdesk_core::testing::{Delivered, Reminder, ScriptedModel, TestClock, TestDesk, employee};
use frontdesk_core::views::{Chat, Paging, Turn, TurnStatus, Wait};
use frontdesk_local::{DataFolder, RunningDesk};
use futures_util::FutureExt;
use jiff::Timestamp;
use serde_json::json;
use tempfile::tempdir;
use tokio::time::{sleep, timeout};

const PATIENCE: Duration = Duration::from_secs(120);

fn panicking() -> Abilities {
    Abilities::new(ScriptedModel::new(|_| panic!("as planned")))
}

fn script() -> Abilities {
    let (lessons, ticket) =
        (Lessons::default(), json!({"content": "No sound", "description": "None."}));
    lessons.teach("No sound", "create_ticket", ticket);
    Abilities::new(lessons.model())
}

async fn start(data: &Path, abilities: Abilities) -> RunningDesk {
    DataFolder::open(data)
        .unwrap()
        .start(Config::sample().into(), abilities, None, None)
        .await
        .unwrap()
}

fn ticket_request() -> Chat {
    Chat {
        message: Some("No sound".into()),
        context: Profile { email: "an@example.com".parse().ok(), ..Profile::default() },
        require_confirmation: Some(false),
        idempotency_key: Some("once".into()),
        ..Chat::default()
    }
}

/// Sends the request, or sends it again, and waits for its turn.
async fn ask(running: &RunningDesk) -> Turn {
    let (conversation, turn) =
        running.desk().accept(&employee("an"), ticket_request()).await.unwrap();
    let wait = Wait { at_most: PATIENCE, ..Wait::default() };
    running.desk().turn(&employee("an"), &conversation, &turn, wait).await.unwrap()
}

fn mails(data: &Path) -> Vec<String> {
    let files = fs::read_dir(data.join("mail")).unwrap();
    files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn finish_the_turn_and_its_mail_before_stopping() {
    let data = tempdir().unwrap();
    let running = start(data.path(), script()).await;
    running.desk().accept(&employee("an"), ticket_request()).await.unwrap();
    running.shutdown(PATIENCE).await;

    let [name] = &mails(data.path())[..] else { panic!("one mail is written") };
    let mail = fs::read_to_string(data.path().join("mail").join(name)).unwrap();
    let id = ask(&start(data.path(), panicking()).await).await.receipts.remove(0).id;
    assert!(name.ends_with(&format!("Z-{id}-0.eml")), "{name}");
    assert!(mail.contains(&format!("Subject: [{id}] Ticket opened: No sound\r\n")), "{mail}");
}

#[tokio::test]
async fn resume_a_turn_whose_deadline_passed_while_nothing_ran() {
    let data = tempdir().unwrap();
    let long_ago = TestClock::stopped(Timestamp::now() - Duration::from_secs(3600));
    let earlier = TestDesk::builder().store(DataFolder::open(data.path()).unwrap().store());
    earlier
        .clock(long_ago)
        .build(script())
        .desk
        .accept(&employee("an"), ticket_request())
        .await
        .unwrap();

    let turn = ask(&start(data.path(), script()).await).await;
    assert_eq!((turn.status, turn.receipts.len()), (TurnStatus::Done, 1));
}

#[tokio::test]
async fn finish_a_turn_whose_client_hung_up_during_the_commit() {
    let data = tempdir().unwrap();
    let running = start(data.path(), script()).await;
    let (desk, an) = (running.desk(), employee("an"));
    // The first wait is for the writer, so this drops the request before it wakes an agent.
    let _ = desk.accept(&an, ticket_request()).now_or_never();
    let opened = async {
        while desk.tickets(&an, Paging::default()).await.unwrap().items.is_empty() {
            sleep(Duration::from_millis(20)).await;
        }
    };
    timeout(PATIENCE, opened).await.unwrap();
}

#[tokio::test]
async fn keep_a_mail_owed_until_it_can_be_written() {
    let data = tempdir().unwrap();
    let running = start(data.path(), script()).await;
    let mail_dir = data.path().join("mail");
    fs::remove_dir(&mail_dir).unwrap();
    fs::write(&mail_dir, "in the way").unwrap();
    assert_eq!(ask(&running).await.status, TurnStatus::Done);
    running.shutdown(Duration::ZERO).await;

    fs::remove_file(&mail_dir).unwrap();
    start(data.path(), script()).await.shutdown(PATIENCE).await;
    assert_eq!(mails(data.path()).len(), 1);
}

#[tokio::test]
async fn replace_a_mail_that_is_sent_again() {
    let run_on_the_fixture = async |data: &Path| {
        fs::write(data.join("frontdesk.db"), crate::store::FORMAT_1).unwrap();
        start(data, script()).await.shutdown(PATIENCE).await;
        assert_eq!(mails(data).len(), 3);
    };
    let (original, restored) = (tempdir().unwrap(), tempdir().unwrap());
    run_on_the_fixture(original.path()).await;
    fs::rename(original.path().join("mail"), restored.path().join("mail")).unwrap();
    run_on_the_fixture(restored.path()).await;
}

#[tokio::test]
async fn end_a_turn_that_panics_with_an_apology() {
    let data = tempdir().unwrap();
    let turn = ask(&start(data.path(), panicking()).await).await;
    assert_eq!(turn.status, TurnStatus::Failed);
    assert!(!turn.reply().is_empty());
}

#[tokio::test]
async fn release_an_effect_that_falls_due_while_it_runs() {
    let (data, due) = (tempdir().unwrap(), Timestamp::now() + Duration::from_secs(1));
    let running = start(data.path(), script()).await;
    let services = running.desk().services();
    let (delivered, tea) =
        (Delivered::new(), Reminder { user: employee("an").user, about: "tea".into(), due });
    tea.owe(services).await.unwrap();
    let outbox = Outbox::new(services.store.clone()).with::<Reminder>(delivered.clone());
    let released = async {
        while delivered.all().is_empty() {
            sleep(Duration::from_millis(20)).await;
            outbox.deliver(&tea.reference()).await.unwrap();
        }
    };
    timeout(PATIENCE, released).await.unwrap();
    assert!(Timestamp::now() >= due);
}
