//! Downloads against a loopback hub, and the real model.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{self, Receiver};

use tempfile::TempDir;

use super::*;
use crate::hub::Snapshot;

const TINY: Snapshot = Snapshot { repository: "acme/tiny", commit: "abc", files: &[("w.bin", 10)] };
const WHOLE: &str = "HTTP/1.1 200 OK\r\ncontent-length: 10\r\n\r\n0123456789";
const HALF: &str = "HTTP/1.1 200 OK\r\ncontent-length: 10\r\n\r\n01234";

struct Loopback {
    home: TempDir,
    url: String,
    requests: Receiver<String>,
}

impl Loopback {
    /// Gives each connection the next answer, and then leaves it open.
    fn answering(answers: &'static [&'static str]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (sender, requests) = mpsc::channel();
        std::thread::spawn(move || {
            let mut open = Vec::new();
            for (stream, answer) in listener.incoming().flatten().zip(answers) {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                sender.send(lines.take_while(|line| !line.is_empty()).collect()).ok();
                (&stream).write_all(answer.as_bytes()).unwrap();
                open.push(stream);
            }
        });
        Self { home: TempDir::new().unwrap(), url, requests }
    }

    fn hub(&self, extra: &[(&str, &str)]) -> Hub {
        let usual = [
            ("HF_HOME", self.home.path().to_str().unwrap()),
            ("HF_ENDPOINT", &self.url),
            ("HF_HUB_DOWNLOAD_TIMEOUT", "120"),
        ];
        Hub::from_variables(|name| {
            extra.iter().chain(&usual).find(|(key, _)| *key == name).map(|(_, v)| (*v).to_owned())
        })
    }

    fn file(&self) -> PathBuf {
        self.home.path().join("hub/models--acme--tiny/snapshots/abc/w.bin")
    }
}

#[test]
fn desks_that_start_together_download_once() {
    let server = Loopback::answering(&[WHOLE, WHOLE]);
    std::thread::scope(|scope| {
        for hub in [server.hub(&[]), server.hub(&[])] {
            scope.spawn(move || hub.fetch(&TINY).unwrap());
        }
    });
    server.hub(&[("HF_HUB_OFFLINE", "1")]).fetch(&TINY).unwrap();
    assert_eq!(fs::read_to_string(server.file()).unwrap(), "0123456789");
    let requests: Vec<String> = server.requests.try_iter().collect();
    assert_eq!(requests.len(), 1);
    assert!(requests[0].starts_with("GET /acme/tiny/resolve/abc/w.bin "));
}

#[test]
fn a_stalled_download_times_out_and_leaves_no_file() {
    let server = Loopback::answering(&[HALF]);
    let error = server.hub(&[("HF_HUB_DOWNLOAD_TIMEOUT", "1")]).fetch(&TINY).unwrap_err();
    assert!(error.to_string().contains("timed out"), "{error}");
    assert!(!server.file().exists());
}

#[test]
fn an_interrupted_download_resumes_or_starts_again_as_the_server_allows() {
    const REST: &str = "HTTP/1.1 206 Partial Content\r\ncontent-length: 5\r\n\r\n56789";
    for answers in [&[REST], &[WHOLE]] {
        let server = Loopback::answering(answers);
        fs::create_dir_all(server.file().parent().unwrap()).unwrap();
        fs::write(server.file().with_extension("incomplete"), "01234").unwrap();
        server.hub(&[]).fetch(&TINY).unwrap();
        assert!(server.requests.recv().unwrap().contains("range: bytes=5-"));
        assert_eq!(fs::read_to_string(server.file()).unwrap(), "0123456789");
    }
}

#[test]
fn an_error_page_is_not_kept_as_the_model() {
    let server = Loopback::answering(&[
        "HTTP/1.1 200 OK\r\ncontent-length: 6\r\n\r\nlog in",
        "HTTP/1.1 403 Forbidden\r\ncontent-length: 0\r\n\r\n",
    ]);
    for cause in ["not the expected 10 bytes", "403 Forbidden"] {
        let error = server.hub(&[]).fetch(&TINY).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert!(!server.file().exists());
    }
}

#[tokio::test]
async fn offline_with_an_empty_cache_fails_without_a_request() {
    let server = Loopback::answering(&[WHOLE]);
    let embedder = LocalEmbedder::start_from(server.hub(&[("HF_HUB_OFFLINE", "true")]));
    assert!(matches!(embedder.ready().await, Err(LoadError::Offline(_))));
    let error = embedder.embed(&["leave".to_owned()], TextKind::Query).await.unwrap_err();
    assert!(error.0.contains("HF_HUB_OFFLINE"));
    assert!(server.requests.try_recv().is_err());
}

#[tokio::test]
async fn embedding_does_not_wait_for_the_download() {
    let server = Loopback::answering(&[""]);
    let embedder = LocalEmbedder::start_from(server.hub(&[]));
    let error = embedder.embed(&["leave".to_owned()], TextKind::Query).await.unwrap_err();
    assert!(error.0.contains("still loading"));
}

#[tokio::test]
#[ignore = "downloads the 480 MB model; run with --include-ignored"]
async fn the_real_model_matches_meaning_across_languages() {
    let embedder = LocalEmbedder::start();
    embedder.ready().await.unwrap();
    let long = "The printer on the third floor is out of toner again. ".repeat(40);
    let texts = ["I forgot my password", &long, "Tôi quên mật khẩu", ""].map(str::to_owned);
    let vectors = embedder.embed(&texts, TextKind::Document).await.unwrap();
    let alone = embedder.embed(&texts[..1], TextKind::Query).await.unwrap().remove(0);
    let cosine = |n: usize| vectors[n].iter().zip(&alone).map(|(a, b)| a * b).sum::<f32>();
    assert!((cosine(0) - 1.0).abs() < 1e-3, "padding or order changed a vector");
    assert!(cosine(2) > 0.8 && cosine(1) < 0.3 && cosine(3) < 0.5);
}
