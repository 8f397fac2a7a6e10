//! `--demo`: a month at the desk, played through the real engine and the offline model on a clock
//! that is set back.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;
use async_trait::async_trait;
use frontdesk_core::articles::ArticleDraft;
use frontdesk_core::config::{Config, Priority};
use frontdesk_core::contact::Profile;
use frontdesk_core::ids::{ConversationId, TicketId};
use frontdesk_core::language::{Language, detect};
use frontdesk_core::ports::{Clock, Queue, Signal, Unavailable};
use frontdesk_core::tickets::TicketStatus;
use frontdesk_core::views::{Caller, Chat, Rating, TicketWork, Turn, Wait};
use frontdesk_core::{Abilities, Desk, Engine, Services};
use frontdesk_knowledge::{Index, Library};
use frontdesk_local::DataFolder;
use frontdesk_offline::{KeywordClassifier, Offline};
use frontdesk_telemetry::SystemEntropy;
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;

/// The first two are those of the page's switch.
const STAFF: [(&str, &str); 3] = [
    ("local-staff", "Chi Nguyễn"),
    ("local-staff-2", "Bình Trần"),
    ("local-staff-3", "Hugo Martin"),
];

#[derive(Deserialize)]
struct Script {
    people: Vec<String>,
    questions: Vec<String>,
    tickets: Vec<Story>,
    open: Vec<Story>,
    today: Today,
}

#[derive(Deserialize)]
struct Story {
    says: String,
    by: Option<String>,
    #[serde(default)]
    hours: f64,
    priority: Option<Priority>,
    /// Staff move it here, if the desk has such a team.
    team: Option<String>,
    #[serde(default)]
    steps: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Step {
    Reply(String),
    Note(String),
    Answer(String),
    Finish(String),
}

#[derive(Deserialize)]
struct Today {
    outage: Vec<String>,
    handover: Vec<String>,
    article: ArticleDraft,
}

/// The clock and the queue of the play.
struct Stage {
    time: Mutex<Timestamp>,
    signals: Mutex<Vec<Signal>>,
}

impl Stage {
    fn set(&self, time: Timestamp) {
        *self.time.lock().unwrap_or_else(PoisonError::into_inner) = time;
    }

    fn next_signal(&self) -> Option<Signal> {
        self.signals.lock().unwrap_or_else(PoisonError::into_inner).pop()
    }
}

#[async_trait]
impl Clock for Stage {
    fn now(&self) -> Timestamp {
        *self.time.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn sleep(&self, duration: Duration) {
        tokio::time::sleep(duration).await;
    }
}

#[async_trait]
impl Queue for Stage {
    async fn send(&self, signal: &Signal) -> Result<(), Unavailable> {
        self.signals.lock().unwrap_or_else(PoisonError::into_inner).push(signal.clone());
        Ok(())
    }
}

struct Play {
    desk: Desk,
    engine: Engine,
    stage: Arc<Stage>,
    script: Script,
    /// Nothing happens after this.
    end: Timestamp,
}

pub(crate) async fn fill(folder: &DataFolder, config: &Arc<Config>, index: Index) -> Result<()> {
    let end = Timestamp::now();
    let stage = Arc::new(Stage { time: Mutex::new(end), signals: Mutex::default() });
    let services = Services {
        config: config.clone(),
        store: folder.store(),
        files: folder.files(),
        queue: stage.clone(),
        clock: stage.clone(),
        entropy: Arc::new(SystemEntropy),
        classifier: Arc::new(KeywordClassifier),
    };
    let mut abilities = Abilities::new(Arc::new(Offline::new(config, None)));
    abilities.knowledge = Some(Arc::new(Library::by_keyword(index)));
    let (desk, engine) = (Desk::new(services.clone()), Engine::new(services, abilities));
    let play = Play {
        desk,
        engine,
        stage,
        script: toml::from_str(include_str!("../assets/demo.toml"))?,
        end,
    };
    play.month().await?;
    play.today().await
}

impl Play {
    async fn month(&self) -> Result<()> {
        let (zone, Script { questions, tickets, .. }) =
            (self.desk.config().company.timezone.time_zone(), &self.script);
        let (mut asked, mut opened) = (0, 0);
        for back in (0..30).rev() {
            let day = zone.to_datetime(self.end - SignedDuration::from_hours(24 * back)).date();
            let morning = zone.to_timestamp(day.at(9, 0, 0, 0))?;
            let busy =
                if day.weekday().to_monday_zero_offset() < 5 { 4 + back * 7 % 5 } else { back % 2 };
            for number in 0..busy {
                let time = morning + SignedDuration::from_mins(55 * number + back);
                if time + SignedDuration::from_mins(10) > self.end {
                    break;
                }
                self.stage.set(time);
                if number % 3 == 1 {
                    opened += 1;
                    self.ticket(&tickets[opened % tickets.len()], opened).await?;
                } else {
                    asked += 1;
                    self.question(&questions[asked % questions.len()], asked).await?;
                }
            }
        }
        Ok(())
    }

    async fn today(&self) -> Result<()> {
        let Script { open, today, .. } = &self.script;
        let ago =
            |hours: f64| self.stage.set(self.end - SignedDuration::from_secs_f64(hours * 3_600.0));
        for (number, story) in open.iter().enumerate() {
            ago(story.hours);
            self.ticket(story, number).await?;
        }
        let (chi, mut lead) = (self.staff(0)?, None);
        for (number, says) in today.outage.iter().enumerate() {
            ago(0.7 - 0.1 * number as f64);
            let story = Story {
                says: says.clone(),
                by: None,
                hours: 0.0,
                priority: Some(Priority::High),
                team: None,
                steps: Vec::new(),
            };
            let Some(id) = self.ticket(&story, open.len() + number).await? else { continue };
            if *lead.get_or_insert_with(|| id.clone()) != id {
                self.desk
                    .work_ticket(
                        &chi,
                        &id,
                        TicketWork { joined_to: Some(lead.clone()), ..Default::default() },
                    )
                    .await?;
            }
        }
        ago(0.05);
        let mut conversation = None;
        for message in &today.handover {
            conversation =
                Some(self.say(&self.person(5)?, conversation, message).await?.conversation);
        }
        self.desk.save_article(&chi, None, None, today.article.clone()).await?;
        for number in 0..STAFF.len() {
            self.desk.staff(&self.staff(number)?).await?;
        }
        Ok(())
    }

    /// Some thank the desk, some rate its answer, and most just leave.
    async fn question(&self, text: &str, number: usize) -> Result<()> {
        let person = self.person(number)?;
        let turn = self.say(&person, None, text).await?;
        let rate =
            |rating| self.desk.rate(&person, &turn.conversation, &turn.id, Some(rating), None);
        match (turn.citations.is_empty(), number % 7) {
            (false, 0 | 3) => drop(
                self.say(&person, Some(turn.conversation.clone()), "Thanks, that helped").await?,
            ),
            (false, 1) => rate(Rating::Up).await?,
            (true, 2) => rate(Rating::Down).await?,
            _ => {}
        }
        Ok(())
    }

    /// Plays as much of it as there is time for. `None` if this desk opens no tickets.
    async fn ticket(&self, story: &Story, number: usize) -> Result<Option<TicketId>> {
        let person = match &story.by {
            Some(id) => named(id, "An Trịnh", "employees")?,
            None => self.person(number)?,
        };
        let ask = if detect(&story.says) == Some(Language::Vietnamese) {
            "Tạo phiếu"
        } else {
            "Open a ticket"
        };
        let turn = self.say(&person, None, &format!("{ask}: {}", story.says)).await?;
        let Some(id) = turn.receipts.first().and_then(|receipt| receipt.id.parse().ok()) else {
            return Ok(None);
        };
        let (config, ticket) = (self.desk.config(), self.desk.ticket(&person, &id).await?);
        let worker = match ticket.confidential {
            true => {
                named(&format!("local-{}", ticket.team), "Hạnh Lý", config.group_of(&ticket.team))?
            }
            false => self.staff(number)?,
        };
        let team = story
            .team
            .clone()
            .filter(|name| config.team_names().iter().any(|it| it.as_str() == name));
        if story.priority.is_some() || team.is_some() {
            self.desk
                .work_ticket(
                    &worker,
                    &id,
                    TicketWork { priority: story.priority, team, ..Default::default() },
                )
                .await?;
        }
        for (place, step) in story.steps.iter().enumerate() {
            let pause = 10 + (number * 37 + place * 91) % 170;
            self.stage.set(self.stage.now() + SignedDuration::from_mins(pause.try_into()?));
            let (comment, status) =
                (|text: &String| Some(text.clone()), Some(TicketStatus::Resolving));
            let work = match step {
                _ if self.stage.now() > self.end => break,
                Step::Reply(text) => {
                    TicketWork { comment: comment(text), status, ..Default::default() }
                }
                Step::Note(text) => TicketWork { note: comment(text), ..Default::default() },
                Step::Finish(text) => {
                    TicketWork { comment: comment(text), finish: true, ..Default::default() }
                }
                Step::Answer(text) => {
                    self.desk.comment_on_ticket(&person, &id, text, &[], None).await?;
                    continue;
                }
            };
            self.desk.work_ticket(&worker, &id, work).await?;
        }
        Ok(Some(id))
    }

    async fn say(
        &self,
        person: &Caller,
        conversation: Option<ConversationId>,
        text: &str,
    ) -> Result<Turn> {
        let context = Profile {
            name: person.claims.get("name").and_then(|it| it.parse().ok()),
            ..Default::default()
        };
        let chat = Chat {
            conversation,
            message: Some(text.into()),
            context,
            require_confirmation: Some(false),
            ..Default::default()
        };
        let (conversation, turn) = self.desk.accept(person, chat).await?;
        // Effects stay owed, for the desk to carry out once it runs.
        while let Some(signal) = self.stage.next_signal() {
            if let Signal::Wake(wake) = signal {
                self.engine.wake(&wake, None).await?;
            }
        }
        Ok(self.desk.turn(person, &conversation, &turn, Wait::default()).await?)
    }

    fn person(&self, number: usize) -> Result<Caller> {
        let number = number % self.script.people.len();
        named(&format!("demo-{number}"), &self.script.people[number], "employees")
    }

    fn staff(&self, number: usize) -> Result<Caller> {
        let (id, name) = STAFF[number % STAFF.len()];
        named(id, name, "staff")
    }
}

fn named(id: &str, name: &str, group: &str) -> Result<Caller> {
    Ok(Caller {
        groups: vec![group.into()],
        claims: [("name".into(), name.into())].into(),
        ..Caller::new(id.parse()?)
    })
}
