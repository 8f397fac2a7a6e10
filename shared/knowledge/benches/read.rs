//! How long a PDF takes to read, and how that grows with its pages.
//!
//! `cargo bench -p frontdesk-knowledge --bench read`
#![expect(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

#[expect(dead_code, reason = "only PDFs are measured")]
#[path = "../src/read/tests/files.rs"]
mod files;

use std::time::Instant;

use files::{at, cells, pdf};

/// Two columns of 35 lines, a ruled table, one without rules, and a footer.
fn page(number: usize) -> String {
    let line = |n: usize| {
        let text = format!("staff may claim {} dollars for each night that", number + n);
        at(50 + 270 * (n / 35), 750 - 12 * (n % 35), &text)
    };
    let row = |n: usize| (0..5).map(|column| (number * n + column).to_string()).collect();
    let table: Vec<Vec<String>> = (0..6).map(row).collect();
    let footer = at(280, 20, &format!("Page {number}"));
    (0..70).map(line).chain([cells(300, &table, true), cells(170, &table, false), footer]).collect()
}

fn main() {
    for pages in [20, 200, 2_000] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(
            folder.path().join("policy.pdf"),
            pdf(&Vec::from_iter((1..=pages).map(page))),
        )
        .unwrap();
        let mut times = [(); 5].map(|()| {
            let start = Instant::now();
            assert_eq!(frontdesk_knowledge::read_folder(folder.path()).unwrap().documents.len(), 1);
            start.elapsed()
        });
        times.sort();
        println!("{pages} pages: {} ms (median of {})", times[2].as_millis(), times.len());
    }
}
