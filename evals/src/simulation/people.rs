//! The load: employees whose clients retry, race and walk away.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use frontdesk_core::Desk;
use frontdesk_core::contact::Profile;
use frontdesk_core::ids::{ConversationId, TurnId};
use frontdesk_core::ports::StoreError;
use frontdesk_core::testing::{employee, member, saying};
use frontdesk_core::transcript::PendingAction;

use frontdesk_core::views::{Caller, Chat, Decision, DeskError, Turn, TurnStatus, Wait};
use futures_util::future::join;
use serde_json::{Value, json};

use super::faults::Fault;
use super::witness::{Accepted, Consent, Witness, deed};
use super::world::World;
use super::{orders, staff};

pub(super) const USERS: [&str; 3] = ["an", "binh", "chi"];

/// Erases their data while they and the staff are still at work.
pub(super) const LEAVER: &str = "dung";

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
    let staff = frontdesk_core::testing::staff();
    world.spawn(
        "approver",
        staff::decide_requests(world.clone(), desk.clone(), witness.clone(), staff.clone()),
    );
    for worker in [staff, member("hr"), member("facilities")] {
        let name = worker.user.to_string();
        world.spawn(&name, staff::work_the_queue(world.clone(), desk.clone(), worker));
    }
    if world.chance(0.3) {
        world.spawn(LEAVER, leave(world.clone(), desk.clone()));
    }
    Ok(())
}

/// Whatever goes wrong meanwhile, the last erasure must leave nothing.
async fn leave(world: Arc<World>, desk: Desk) {
    let (user, mut conversation) = (employee(LEAVER), None);
    for _ in 0..5 {
        world.pause(0..=4_000).await;
        let request = format!("{} ~{LEAVER}, I need a person", orders::matter(&world));
        let chat =
            Chat { conversation, ..saying(if world.chance(0.3) { "yes" } else { &request }) };
        conversation =
            world.process(desk.accept(&user, chat)).await.and_then(|it| Some(it.ok()?.0));
        if world.chance(0.3) {
            let (world, desk, user) = (world.clone(), desk.clone(), user.clone());
            world.clone().spawn("erasure", async move {
                world.pause(0..=3_000).await;
                world.process(desk.erase(&user)).await;
            });
        }
    }
    world.pause(1_800_000..=1_800_000).await;
    match desk.erase(&user).await {
        Ok(()) => world.count("erasures"),
        Err(error) => world.violation(format!("the erasure failed: {error}")),
    }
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
            let tag = |number| format!("{}.{}.{number}", self.tag, self.sent);
            let orders: Vec<_> = (0..=u8::from(self.world.chance(0.2)))
                .map(|n| orders::draw(&self.world, &self.witness, &self.caller.user, tag(n)))
                .collect();
            let lines: Vec<_> = orders
                .iter()
                .map(|(agent, tool, input)| format!("{agent} {tool} {input}"))
                .collect();
            let mut turn = self.say(&lines.join("\n")).await?;
            for (_, tool, input) in orders.iter().filter(|it| !self.confirms && it.1 != "ask_human")
            {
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
                TurnStatus::WithHuman => {
                    self.world.pause(0..=6_000).await;
                    let more = format!("{} {}", orders::matter(&self.world), self.tag);
                    self.say(if self.world.chance(0.3) { &more } else { "back to the assistant" })
                        .await?
                }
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
        let (wait, mut pause) = (Wait::default(), 1_500);
        loop {
            self.world.pause(pause / 2..=pause).await;
            let turn = self.retry(|| self.desk.turn(&self.caller, conversation, id, wait)).await?;
            if turn.status != TurnStatus::Working {
                self.world
                    .note(|| format!("sees turn {id} as {:?}: {}", turn.status, turn.reply()));
                let whole = self.witness.turn(&self.caller, conversation, id)?;
                ensure!(
                    (&turn.messages, &turn.receipts) == (&whole.messages, &whole.receipts),
                    "turn {id} was shown as settled without all that it says"
                );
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
