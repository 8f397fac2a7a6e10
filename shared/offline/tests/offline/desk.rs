//! The real engine on in-memory adapters, with the offline model and a clock that the test sets.

use std::sync::Arc;

use frontdesk_core::config::Config;
use frontdesk_core::ids::ConversationId;
use frontdesk_core::ports::{Model, Signal};
use frontdesk_core::testing::{ManualClock, MemoryQueue, MemoryStore, SeededEntropy};
use frontdesk_core::views::{Caller, Chat, Turn, Wait};
use frontdesk_core::{Abilities, Desk, Engine, Infrastructure};
use frontdesk_knowledge::{Document, Index, Library};
use frontdesk_offline::Offline;

/// A Monday, at 10:00 in the sample company's zone.
const START: &str = "2027-01-04T03:00:00Z";

const PAGES: [(&str, &str, &str); 4] = [
    (
        "leave.md",
        "Annual leave",
        "Full-time employees get 15 days of annual leave a year. Part-timers get leave in proportion to their hours.",
    ),
    ("luong.md", "Lương", "Công ty trả lương vào ngày 25 hằng tháng."),
    (
        "conduct.md",
        "Harassment policy",
        "Harassment is never tolerated. Can I report it anonymously? Yes.",
    ),
    ("it/vpn.md", "The VPN does not connect", "1. Quit the VPN client.\n2. Choose another server."),
];

pub(crate) fn abilities(model: Arc<dyn Model>) -> Abilities {
    let pages = PAGES.map(|(source, heading, text)| Document::from_text(source, heading, text));
    let mut abilities = Abilities::new(model);
    abilities.knowledge = Some(Arc::new(Library::by_keyword(Index::build(&pages))));
    abilities
}

pub(crate) struct TestDesk {
    pub engine: Engine,
    pub clock: Arc<ManualClock>,
    queue: Arc<MemoryQueue>,
    /// What the next message is sent with.
    pub chat: Chat,
    pub conversation: Option<ConversationId>,
}

impl TestDesk {
    pub(crate) fn offline() -> Self {
        let config = Config::sample();
        Self::new(abilities(Arc::new(Offline::new(&config, None))), config)
    }

    pub(crate) fn new(abilities: Abilities, config: Config) -> Self {
        let clock = Arc::new(ManualClock::new(START.parse().unwrap()));
        let queue = Arc::new(MemoryQueue::default());
        let ports = Infrastructure {
            store: Arc::new(MemoryStore::default()),
            queue: queue.clone(),
            clock: clock.clone(),
            entropy: Arc::new(SeededEntropy::new(1)),
        };
        let engine = Engine::new(Desk::new(Arc::new(config), ports), abilities);
        Self { engine, clock, queue, chat: Chat::default(), conversation: None }
    }

    pub(crate) async fn say(&mut self, message: &str) -> Turn {
        let (desk, caller) = (self.engine.desk(), Caller::new("an".parse().unwrap()));
        self.clock.advance(std::time::Duration::from_secs(2));
        let chat = Chat {
            conversation: self.conversation.clone(),
            message: Some(message.into()),
            ..self.chat.clone()
        };
        let (conversation, turn) = desk.accept(&caller, chat).await.unwrap();
        while let Some(signal) = self.queue.pop() {
            if let Signal::Wake(wake) = signal {
                self.engine.wake(&wake, None).await.unwrap();
            }
        }
        self.conversation = Some(conversation.clone());
        desk.turn(&caller, &conversation, &turn, Wait::default()).await.unwrap()
    }
}
