//! Stores the conversations that the events in `infra/events` refer to, each stopped where its
//! function has work to do. `python -m infra.emulator` runs it with a function's environment.

use std::sync::Arc;

use frontdesk_core::config::Config;
use frontdesk_core::contact::Profile;
use frontdesk_core::ports::{Entropy, Wake};
use frontdesk_core::testing::MemoryQueue;
use frontdesk_core::views::{Caller, Chat};
use frontdesk_core::{Abilities, Desk, Engine, Services};
use frontdesk_functions::{Error, Function};
use frontdesk_offline::Offline;

const TICKET: &str = "Please open a ticket: my monitor has a crack across the screen";

/// A first message, and the agents that have had their move. The first conversation's id is all
/// ones, the second's all twos, and so on.
const CONVERSATIONS: [(&str, &[&str]); 8] = [
    (TICKET, &[]),
    ("How many days of annual leave do I get?", &["primary"]),
    (TICKET, &["primary"]),
    ("My VPN keeps disconnecting", &["primary"]),
    ("Book the Orchid room tomorrow at 3pm for 4 people for the design review", &["primary"]),
    ("Hello", &[]),
    (TICKET, &["primary", "ticket"]),
    ("What is the daily meal allowance on a business trip?", &["primary"]),
];

/// Makes every base-32 digit of an id the same.
struct Digit(u64);

impl Entropy for Digit {
    fn next_u64(&self) -> u64 {
        (0..12).fold(0, |bits, _| bits << 5 | self.0)
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let function = Function::start().await?;
    let mut config =
        Config::parse(include_str!("../../infra/frontdesk.toml"), "infra/frontdesk.toml")?;
    // The turns wait for a developer, and must not be overdue by then.
    config.limits.turn_seconds = 7 * 24 * 3600;
    let config = Arc::new(config);
    let model = Arc::new(Offline::new(&config, None));
    let caller = Caller::new("sample-user".parse()?);

    for (digit, (message, moves)) in (1..).zip(CONVERSATIONS) {
        let services = Services {
            config: config.clone(),
            queue: Arc::new(MemoryQueue::default()),
            entropy: Arc::new(Digit(digit)),
            ..function.services()?
        };
        let desk = Desk::new(services.clone());
        let chat = Chat {
            message: Some(message.to_owned()),
            context: Profile { email: Some("an@example.com".parse()?), ..Profile::default() },
            require_confirmation: Some(false),
            ..Chat::default()
        };
        let (conversation, _) = desk.accept(&caller, chat).await?;
        let engine = Engine::new(services, Abilities::new(model.clone()));
        for (hop, agent) in (1..).zip(moves) {
            let (user, conversation) = (caller.user.clone(), conversation.clone());
            let wake =
                Wake { agent: agent.parse()?, user, conversation, hop, trace_id: "0".repeat(32) };
            engine.wake(&wake, None).await?;
        }
    }
    Ok(())
}
