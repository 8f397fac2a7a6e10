//! Adding vectors to an index, and going on without them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use frontdesk_core::ports::{Embedder, Knowledge, Scope, TextKind, Unavailable};
use frontdesk_knowledge::{Document, Index, Library};
use tempfile::TempDir;

use crate::best;

const PAGES: [&str; 2] = ["Bicycles go in the basement.", "Soup is served at noon."];

/// Knows two meanings, and a third that is neither.
struct Toy {
    id: &'static str,
    calls_left: AtomicUsize,
    seen: Mutex<Vec<String>>,
}

impl Toy {
    fn new(id: &'static str) -> Arc<Self> {
        Arc::new(Self { id, calls_left: AtomicUsize::new(usize::MAX), seen: Mutex::default() })
    }

    fn library(self: &Arc<Self>, pages: &[impl AsRef<str>]) -> Library {
        let documents: Vec<_> = (pages.iter().enumerate())
            .map(|(n, text)| Document::from_text(format!("{n}.md"), "", text.as_ref()))
            .collect();
        Library::new(Index::build(&documents), Some(self.clone())).unwrap()
    }
}

#[async_trait]
impl Embedder for Toy {
    fn id(&self) -> &str {
        self.id
    }

    async fn embed(&self, texts: &[String], _: TextKind) -> Result<Vec<Vec<f32>>, Unavailable> {
        (self.calls_left.fetch_update(Ordering::SeqCst, Ordering::SeqCst, |n| n.checked_sub(1)))
            .map_err(|_| Unavailable("down".into()))?;
        self.seen.lock().unwrap().extend_from_slice(texts);
        let meanings = [["Bicycles", "tandem"], ["Soup", "hungry"]];
        let vector = |text: &String| {
            let found = meanings.iter().position(|words| words.iter().any(|w| text.contains(w)));
            [Some(0), Some(1), None].map(|meaning| f32::from(meaning == found)).to_vec()
        };
        Ok(texts.iter().map(vector).collect())
    }
}

#[tokio::test]
async fn serves_by_keyword_until_the_vectors_arrive_and_when_the_model_fails() {
    let toy = Toy::new("toy");
    let library = toy.library(&PAGES);
    let by_keyword = library.search("soup", &Scope::default(), 3).await.unwrap();
    assert!(by_keyword.keyword_only);
    assert_eq!(by_keyword.passages[0].text, PAGES[1]);
    assert_eq!(best(&library, "I am hungry").await, None);

    let progress = Mutex::new(Vec::new());
    library.embed(None, |done, total| progress.lock().unwrap().push((done, total))).await.unwrap();
    assert_eq!(progress.into_inner().unwrap(), [(0, 2), (2, 2)]);
    assert!(!library.search("soup", &Scope::default(), 3).await.unwrap().keyword_only);
    assert_eq!(best(&library, "I am hungry").await.unwrap(), "1.md");
    assert_eq!(best(&library, "Who won the match?").await, None);

    toy.calls_left.store(0, Ordering::SeqCst);
    assert_eq!(library.search("soup", &Scope::default(), 3).await.unwrap(), by_keyword);
}

#[tokio::test]
async fn embeds_only_what_changed_and_reuses_no_other_models_vectors() {
    let first = Toy::new("toy").library(&PAGES);
    first.embed(None, |_, _| {}).await.unwrap();
    let previous = Index::from_bytes(&first.index().to_bytes()).unwrap();
    let edited = ["Visitors sign in.", PAGES[0]];

    let second = Toy::new("toy").library(&edited);
    assert_eq!(second.embed(Some(&previous), |_, _| {}).await.unwrap(), 1);
    assert_eq!(best(&second, "my tandem").await.unwrap(), "1.md");

    let other = Toy::new("other").library(&edited);
    assert_eq!(other.embed(Some(&previous), |_, _| {}).await.unwrap(), 2);
}

#[tokio::test]
async fn an_index_is_never_searched_with_another_model() {
    let library = Toy::new("toy").library(&PAGES);
    library.embed(None, |_, _| {}).await.unwrap();
    let loaded = Index::from_bytes(&library.index().to_bytes()).unwrap();
    assert_eq!(loaded.embedder_id(), Some("toy"));

    let same = Library::new(loaded.clone(), Some(Toy::new("toy"))).unwrap();
    assert_eq!(best(&same, "my tandem").await.unwrap(), "0.md");
    let refusal = Library::new(loaded, Some(Toy::new("other"))).err().unwrap();
    assert_eq!(
        refusal.to_string(),
        "the documents were embedded with toy, and cannot be searched with other"
    );
}

#[tokio::test]
async fn the_cache_keeps_the_work_of_a_failed_run_and_survives_damage() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("new/vectors");
    let pages: Vec<String> = (0..100).map(|n| format!("Rule {n}.")).collect();
    let toy = Toy::new("toy");
    let run = async || toy.library(&pages).embed_cached(&file, |_, _| {}).await;

    toy.calls_left.store(1, Ordering::SeqCst);
    assert!(run().await.is_err());
    let done = toy.seen.lock().unwrap().len();
    toy.calls_left.store(usize::MAX, Ordering::SeqCst);
    assert!(done > 0);
    assert_eq!(run().await.unwrap(), 100 - done);
    assert_eq!(run().await.unwrap(), 0);

    std::fs::write(&file, "damaged").unwrap();
    assert_eq!(run().await.unwrap(), 100);
}

#[tokio::test]
async fn vietnamese_is_embedded_with_its_diacritics_restored() {
    let toy = Toy::new("toy");
    let library = toy.library(&["Căng tin phục vụ bữa sáng từ bảy giờ."]);
    library.embed(None, |_, _| {}).await.unwrap();
    best(&library, "Cang tin co phuc vu bua sang khong?").await.unwrap();
    assert_eq!(toy.seen.lock().unwrap().last().unwrap(), "Căng tin có phục vụ bữa sáng không?");
}
