//! The load: employees whose clients retry, race and walk away, and a member of staff.
//!
//! Each order carries a tag that names its user, so a record shows which request wrote it.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use frontdesk_core::Desk;
use frontdesk_core::conversation::{PendingAction, Profile};
use frontdesk_core::ids::{ConversationId, TurnId};
use frontdesk_core::ports::StoreError;
use frontdesk_core::records::TicketStatus;
use frontdesk_core::views::{
    Caller, Chat, Decision, DeskError, Paging, TicketWork, Turn, TurnStatus, Wait,
};
use futures_util::future::join;
use serde_json::{Value, json};

use super::faults::Fault;
use super::outside;
use super::witness::{Accepted, Consent, Witness, deed};
use super::world::World;

pub(super) const USERS: [&str; 3] = ["an", "binh", "chi"];

/// The user other than `own` whose tag stands in `text`.
pub(super) fn foreign_tag(text: &str, own: &str) -> Option<&'static str> {
    let mut tagged = text.split('~').skip(1);
    tagged.find_map(|rest| USERS.into_iter().find(|user| *user != own && rest.starts_with(user)))
}

pub(super) fn address(user: &str) -> String {
    format!("{user}@example.com")
}

pub(super) fn arrive(world: &Arc<World>, desk: &Desk, witness: &Arc<Witness>) -> Result<()> {
    // The first user may have two conversations going.
    let users = USERS.into_iter().cycle().take(world.random(|rng| rng.usize(2..=4)));
    for (number, user) in users.enumerate() {
        let mut client = Client {
            world: world.clone(),
            desk: desk.clone(),
            witness: witness.clone(),
            caller: Caller::new(user.parse()?),
            tag: format!("~{user}{number}"),
            confirms: world.chance(0.7),
            conversation: None,
            sent: 0,
        };
        world.spawn(user, async move {
            if let Err(error) = client.converse().await {
                client.world.violation(format!("{}: {error:#}", client.caller.user));
            }
        });
    }
    let staff = Caller { groups: vec!["staff".into()], ..Caller::new("staff".parse()?) };
    world.spawn(
        "approver",
        outside::decide_requests(world.clone(), desk.clone(), witness.clone(), staff.clone()),
    );
    world.spawn("staff", work_the_queue(world.clone(), desk.clone(), staff));
    Ok(())
}

struct Client {
    world: Arc<World>,
    desk: Desk,
    witness: Arc<Witness>,
    caller: Caller,
    tag: String,
    confirms: bool,
    conversation: Option<ConversationId>,
    sent: usize,
}

impl Client {
    async fn converse(&mut self) -> Result<()> {
        for left in (0..self.world.random(|rng| rng.u8(2..=3))).rev() {
            self.world.pause(0..=1_500).await;
            let orders: Vec<_> =
                (0..=u8::from(self.world.chance(0.2))).map(|n| self.order(n)).collect();
            let lines: Vec<_> = orders
                .iter()
                .map(|(agent, tool, input)| format!("{agent} {tool} {input}"))
                .collect();
            let mut turn = self.say(&lines.join("\n")).await?;
            for (_, tool, input) in orders.iter().filter(|_| !self.confirms) {
                self.consent(format!("{turn} {tool} {input}"), tool, input, None);
            }
            // Nobody polls this turn, so only the queues can finish it.
            if self.world.chance(if left == 0 { 0.4 } else { 0.15 }) {
                continue;
            }
            if self.confirms && self.world.chance(0.15) {
                turn = self.say_yes_blindly(&turn).await?;
            }
            self.follow_up(turn).await?;
        }
        Ok(())
    }

    /// Few rooms and slots make clashes, and an id is often someone else's.
    fn order(&self, number: u8) -> (&'static str, &'static str, Value) {
        let tag = format!("{}.{}.{number}", self.tag, self.sent);
        let [ticket, booking] = ["TICKET", "BOOKING"].map(|kind| {
            let owner = Some(&self.caller.user).filter(|_| self.world.chance(0.7));
            let ids = self.witness.ids(kind, owner);
            self.world.random(|rng| rng.choice(ids))
        });
        let (room, time, kind) = self.world.random(|rng| {
            let time = ["06:00", "06:30", "07:00", "07:30"][rng.usize(..4)];
            (
                ["bamboo", "bamboo", "orchid"][rng.usize(..3)],
                format!("2027-03-02T{time}:00+07:00"),
                rng.u8(..26),
            )
        });
        let amount = outside::LIMIT + u64::from(self.world.chance(0.5));
        match (kind, ticket, booking) {
            (0..=1, Some(id), _) => {
                ("ticket", "update_ticket", json!({"ticket_id": id, "content": tag}))
            }
            (2..=3, Some(id), _) => ("ticket", "cancel_ticket", json!({"ticket_id": id})),
            (4, Some(id), _) => ("ticket", "track_ticket", json!({"ticket_id": id})),
            (0..=6, ..) => {
                ("ticket", "create_ticket", json!({"content": tag, "description": "Broken"}))
            }
            (7..=9, _, Some(id)) => (
                "booking",
                "update_booking",
                json!({"booking_id": id, "reason": tag, "time": time}),
            ),
            (10..=11, _, Some(id)) => ("booking", "cancel_booking", json!({"booking_id": id})),
            (12, _, Some(id)) => ("booking", "track_booking", json!({"booking_id": id})),
            (7..=16, ..) => {
                ("booking", "book_room", json!({"reason": tag, "room": room, "time": time}))
            }
            (17, ..) => ("faq", "search_policies", json!({"query": "leave"})),
            (18, ..) => ("it", "search_web", json!({"query": "printer"})),
            (19..=21, ..) => ("shop", outside::REPEATABLE, json!({"note": tag, "amount": amount})),
            (22..=24, ..) => ("shop", outside::FINAL, json!({"note": tag, "amount": amount})),
            _ => ("it", "ask_human", json!({"reason": "Asked for a person"})),
        }
    }

    /// A yes that overtakes the confirmation is no consent, whatever is shown later.
    async fn say_yes_blindly(&mut self, asked: &TurnId) -> Result<TurnId> {
        self.world.pause(0..=2_000).await;
        let yes = self.say("yes").await?;
        if let Some(conversation) = &self.conversation {
            for action in self.witness.turn(&self.caller, conversation, asked)?.pending {
                self.consent(action.id.to_string(), &action.tool, &action.arguments, None);
            }
        }
        Ok(yes)
    }

    async fn follow_up(&mut self, mut id: TurnId) -> Result<()> {
        for _ in 0..4 {
            let turn = self.settled(&id).await?;
            id = match turn.status {
                TurnStatus::WithHuman => self.say("back to the assistant").await?,
                _ if turn.pending.is_empty() => break,
                _ => self.decide(turn.pending).await?,
            };
        }
        Ok(())
    }

    async fn decide(&mut self, pending: Vec<PendingAction>) -> Result<TurnId> {
        self.world.pause(0..=500).await;
        let approve = self.world.chance(0.8);
        let turn = if self.world.chance(0.5) {
            self.say(if approve { "yes" } else { "no" }).await?
        } else {
            let decisions =
                pending.iter().map(|action| Decision { action: action.id.clone(), approve });
            self.send(Chat { decisions: Some(decisions.collect()), ..Chat::default() }).await?
        };
        for action in pending.iter().filter(|_| approve) {
            self.consent(
                action.id.to_string(),
                &action.tool,
                &action.arguments,
                Some(turn.clone()),
            );
        }
        Ok(turn)
    }

    fn consent(&self, id: String, tool: &str, arguments: &Value, due_in: Option<TurnId>) {
        let deed = deed(&self.caller.user, tool, arguments);
        self.witness.saw_consent(Consent { id, deed, tool: tool.into(), due_in });
    }

    async fn say(&mut self, text: &str) -> Result<TurnId> {
        self.send(Chat { message: Some(text.into()), ..Chat::default() }).await
    }

    async fn send(&mut self, chat: Chat) -> Result<TurnId> {
        self.sent += 1;
        let user = self.caller.user.as_str();
        let email = (user != "chi").then(|| address(user).parse()).transpose()?;
        let chat = Chat {
            conversation: self.conversation.clone(),
            context: Profile { name: Some(user.parse()?), email, ..Profile::default() },
            require_confirmation: Some(self.confirms),
            idempotency_key: Some(format!("{}.{}", self.tag, self.sent)),
            ..chat
        };
        self.world.note(|| match &chat.message {
            Some(text) => format!("sends: {text}"),
            None => format!("decides {}", json!(chat.decisions)),
        });
        let request = || self.retry(|| self.desk.accept(&self.caller, chat.clone()));
        let (conversation, turn) = if self.world.strikes(Fault::TwinRequest, "chat") {
            let (first, second) = join(request(), request()).await;
            let (first, second) = (first?, second?);
            ensure!(
                first == second,
                "one idempotency key gave two turns, {} and {}",
                first.1,
                second.1
            );
            first
        } else {
            request().await?
        };
        self.world.note(|| format!("is accepted as turn {turn} of {conversation}"));
        self.conversation = Some(conversation.clone());
        let caller = self.caller.clone();
        self.witness.saw_accepted(Accepted {
            caller,
            conversation,
            turn: turn.clone(),
            message: chat.message,
        });
        Ok(turn)
    }

    async fn settled(&self, id: &TurnId) -> Result<Turn> {
        let Some(conversation) = &self.conversation else { bail!("there is no conversation") };
        // One look at a time with growing pauses, since a long poll would be most of a seed's cost.
        let (wait, mut pause) = (Wait { at_most: Duration::ZERO, after: None }, 1_500);
        loop {
            self.world.pause(pause / 2..=pause).await;
            let turn = self.retry(|| self.desk.turn(&self.caller, conversation, id, wait)).await?;
            if turn.status != TurnStatus::Working {
                self.world
                    .note(|| format!("sees turn {id} as {:?}: {}", turn.status, turn.reply()));
                return Ok(turn);
            }
            pause = (pause * 2).min(40_000);
        }
    }

    async fn retry<T, F: Future<Output = Result<T, DeskError>>>(
        &self,
        request: impl Fn() -> F,
    ) -> Result<T> {
        loop {
            match self.world.process(request()).await {
                Some(Ok(answer)) => return Ok(answer),
                None
                | Some(Err(DeskError::Store(
                    StoreError::Unavailable(_) | StoreError::Conflict(_),
                ))) => {}
                Some(Err(error)) => bail!("a valid request was refused: {error}"),
            }
            self.world.count("client retries");
            self.world.pause(50..=2_000).await;
        }
    }
}

/// Moves tickets on and answers handovers while their owners are still at work. Staff do not retry.
async fn work_the_queue(world: Arc<World>, desk: Desk, staff: Caller) {
    for _ in 0..3 {
        world.pause(1_000..=6_000).await;
        let work = async {
            let queue = desk.ticket_queue(&staff, None, Paging::default()).await?;
            let Some(ticket) = world.random(|rng| rng.choice(queue.items)) else { return Ok(()) };
            world.note(|| format!("works on {}", ticket.id));
            if let Some(conversation) = &ticket.conversation {
                return desk
                    .reply_as_staff(&staff, conversation, "Hello from a person.")
                    .await
                    .map(drop);
            }
            let is_new = ticket.status == TicketStatus::Pending;
            let status =
                Some(if is_new { TicketStatus::Resolving } else { TicketStatus::Finished });
            desk.work_ticket(&staff, &ticket.id, TicketWork { status, ..TicketWork::default() })
                .await
                .map(drop)
        };
        if let Some(Err(error)) = world.process(work).await {
            world.note(|| format!("is told: {error}"));
        }
    }
}
