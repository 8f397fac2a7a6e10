//! Search over a large synthetic index: `cargo bench -p frontdesk-knowledge [-- PASSAGES DIMENSIONS]`.
//!
//! The index is built in this process and measured in a fresh one, as a Lambda would load it.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use async_trait::async_trait;
use fastrand::Rng;
use frontdesk_core::ports::{Embedder, Knowledge, Scope, TextKind, Unavailable};
use frontdesk_knowledge::{Document, Index, Library};

type Outcome = Result<(), Box<dyn Error>>;

const INDEX_VARIABLE: &str = "BENCH_INDEX";
const VOCABULARY: f64 = 50_000.0;
const QUESTIONS: usize = 1000;

/// Vectors that cost nothing to make, and as much as real ones to search.
struct Noise(usize);

#[async_trait]
impl Embedder for Noise {
    fn id(&self) -> &str {
        "noise"
    }

    async fn embed(&self, texts: &[String], _: TextKind) -> Result<Vec<Vec<f32>>, Unavailable> {
        let size = (self.0 as f32).sqrt().recip();
        let vector = |text: &String| {
            let mut rng = Rng::with_seed(crc32fast::hash(text.as_bytes()).into());
            (0..self.0).map(|_| if rng.bool() { size } else { -size }).collect()
        };
        Ok(texts.iter().map(vector).collect())
    }
}

/// Words by Zipf's law, the commoner the shorter. Drawn independently, they form more different
/// pairs than a language does, which makes the index larger than a real one.
fn sentence(rng: &mut Rng, words: usize) -> String {
    let mut text = String::from("The");
    for _ in 1..words {
        let mut rank = VOCABULARY.powf(rng.f64()) as usize;
        text.push(' ');
        while rank > 0 {
            text.push(char::from(b"bdfghklmnprt"[rank % 12]));
            text.push(char::from(b"aiou"[rank / 12 % 4]));
            rank /= 48;
        }
    }
    text + ". "
}

async fn build(passages: usize, dimensions: usize) -> Outcome {
    let mut rng = Rng::with_seed(1);
    let documents: Vec<Document> = (0..passages)
        .map(|n| {
            let text: String = (0..5).map(|_| sentence(&mut rng, 20)).collect();
            Document::from_text(format!("policies/{}.md", n / 10), &sentence(&mut rng, 4), &text)
        })
        .collect();
    let started = Instant::now();
    let index = Index::build(&documents);
    println!("{} passages, {dimensions} dimensions", index.len());
    println!("keyword indexing: {:.1?}", started.elapsed());
    let library = Library::new(index, Some(Arc::new(Noise(dimensions))))?;
    println!("vectors: {}", library.embed(None, |_, _| {}).await?);
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, library.index().to_bytes())?;
    let mut child = Command::new(std::env::current_exe()?);
    let status = child.args(std::env::args().skip(1)).env(INDEX_VARIABLE, file.path()).status()?;
    if status.success() { Ok(()) } else { Err(status.to_string().into()) }
}

async fn measure(file: &Path, dimensions: usize) -> Outcome {
    let bytes = std::fs::read(file)?;
    let started = Instant::now();
    let index = Index::from_bytes(&bytes)?;
    println!("load: {:.0?} for {} MB", started.elapsed(), bytes.len() / 1_000_000);
    drop(bytes);
    let library = Library::new(index, Some(Arc::new(Noise(dimensions))))?;
    let mut rng = Rng::with_seed(2);
    let mut times = Vec::new();
    let cpu_before = cpu_time();
    for _ in 0..QUESTIONS {
        let question = sentence(&mut rng, 12);
        let started = Instant::now();
        let found = library.search(&question, &Scope::default(), 5).await?;
        times.push(started.elapsed());
        assert!(!found.keyword_only);
    }
    times.sort();
    println!("search: p50 {:.1?}, p95 {:.1?}", times[QUESTIONS / 2], times[QUESTIONS * 95 / 100]);
    if let Some((after, before)) = cpu_time().zip(cpu_before) {
        println!("CPU time a search: {:.1?}", (after - before) / QUESTIONS as u32);
    }
    if let Some((resident, peak)) = megabytes("VmRSS:").zip(megabytes("VmHWM:")) {
        println!("memory: {resident} MB, and {peak} MB at the peak of loading");
    }
    Ok(())
}

/// On Linux only, like [`megabytes`].
fn cpu_time() -> Option<Duration> {
    let line = std::fs::read_to_string("/proc/self/schedstat").ok()?;
    line.split(' ').next()?.parse().ok().map(Duration::from_nanos)
}

fn megabytes(field: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 = status.split_once(field)?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024 / 1_000_000)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Outcome {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse().ok());
    let (passages, dimensions) = (numbers.next().unwrap_or(50_000), numbers.next().unwrap_or(384));
    match std::env::var_os(INDEX_VARIABLE) {
        Some(file) => measure(Path::new(&file), dimensions).await,
        None => build(passages, dimensions).await,
    }
}
