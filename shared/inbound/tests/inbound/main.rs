//! Mail in the forms in which it arrives, read and then sorted and filed by the real engine.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

mod filing;
mod forms;
mod headers;
mod history;
mod limits;
mod threads;

const SAMPLE: &str = include_str!("../../samples/vpn.eml");

/// A mail from An with these further headers.
fn mail(headers: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    let head = format!("From: An Le <an@example.com>\n{headers}");
    [head.trim_end().replace('\n', "\r\n").as_bytes(), b"\r\n\r\n", body.as_ref()].concat()
}
