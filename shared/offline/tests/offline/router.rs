//! The router with embeddings, with configured agents, and when it is unsure.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use async_trait::async_trait;
use frontdesk_core::config::{AgentConfig, Config};
use frontdesk_core::ids::AgentName;
use frontdesk_core::ports::{Embedder, TextKind, Unavailable};
use frontdesk_offline::Offline;

use crate::desk::{abilities, desk_with};

/// Knows one thing that no keyword tells: a "Zimmer" is a meeting room.
#[derive(Default)]
struct German {
    embedded: AtomicUsize,
    down: AtomicBool,
}

#[async_trait]
impl Embedder for German {
    fn id(&self) -> &str {
        "german"
    }

    async fn embed(&self, texts: &[String], _: TextKind) -> Result<Vec<Vec<f32>>, Unavailable> {
        if self.down.load(Ordering::Relaxed) {
            return Err(Unavailable("down".into()));
        }
        self.embedded.fetch_add(texts.len(), Ordering::Relaxed);
        let is_room = |text: &String| {
            ["Zimmer", "booking", "a room", "conference room"]
                .iter()
                .any(|word| text.contains(word))
        };
        Ok(texts
            .iter()
            .map(|text| if is_room(text) { vec![1.0, 0.0] } else { vec![0.0, 1.0] })
            .collect())
    }
}

async fn route(model: &Arc<Offline>, config: &Config, text: &str) -> String {
    let desk = desk_with(abilities(model.clone()), config.clone());
    let agents = desk.engine.route(&[], text).await.unwrap().agents;
    agents.first().map_or("none".into(), ToString::to_string)
}

#[tokio::test]
async fn use_embeddings_once_prepared_and_keywords_while_they_are_down() {
    let (config, embedder) = (Config::sample(), Arc::new(German::default()));
    let model = Arc::new(Offline::new(&config, Some(embedder.clone())));
    assert_eq!(route(&model, &config, "Zimmer").await, "none");

    embedder.down.store(true, Ordering::Relaxed);
    assert!(model.prepare(None).await.is_err());
    embedder.down.store(false, Ordering::Relaxed);
    model.prepare(None).await.unwrap();
    assert_eq!(route(&model, &config, "Zimmer").await, "booking");

    embedder.down.store(true, Ordering::Relaxed);
    assert_eq!(route(&model, &config, "my printer is offline").await, "it");
}

#[tokio::test]
async fn embed_the_examples_again_only_if_they_or_the_cache_changed() {
    let cache = tempfile::tempdir().unwrap();
    let embedded = async |config: &Config| {
        let embedder = Arc::new(German::default());
        Offline::new(config, Some(embedder.clone())).prepare(Some(cache.path())).await.unwrap();
        embedder.embedded.load(Ordering::Relaxed)
    };
    let mut config = Config::sample();
    let all = embedded(&config).await;
    assert_eq!(embedded(&config).await, 0);

    for file in cache.path().read_dir().unwrap() {
        std::fs::write(file.unwrap().path(), "{").unwrap();
    }
    assert_eq!(embedded(&config).await, all);

    config.agents.entry(AgentName::faq()).or_default().examples.push("canteen menu".into());
    assert!(embedded(&config).await > 0);
}

#[tokio::test]
async fn follow_the_configuration() {
    let mut config = Config::sample();
    let examples = vec!["what is on the canteen menu".into(), "canteen opening times".into()];
    config.agents.insert(AgentName::faq(), AgentConfig { examples, ..AgentConfig::default() });
    config.agents.insert(AgentName::it(), AgentConfig { enabled: false, ..AgentConfig::default() });
    let model = Arc::new(Offline::new(&config, None));
    assert_eq!(route(&model, &config, "canteen?").await, "faq");
    assert_eq!(route(&model, &config, "my laptop keeps freezing").await, "ticket");
}

#[tokio::test]
async fn ask_when_unsure_and_route_the_first_message_by_the_answer() {
    let mut config = Config::sample();
    for agent in [AgentName::faq(), AgentName::it(), AgentName::ticket()] {
        config.agents.entry(agent).or_default().examples.push("zorblax".into());
    }
    let mut desk = desk_with(abilities(Arc::new(Offline::new(&config, None))), config);
    assert!(desk.say("zorblax").await.reply().contains("Is this about"));
    assert!(desk.say("a support ticket").await.reply().contains("Title: Zorblax"));
}
