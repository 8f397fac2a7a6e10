//! Reads text as people save and pipe it: in any common encoding, and with any line ends.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};

use anyhow::{Context, Result, ensure};
use frontdesk_core::MAX_MESSAGE_CHARS;
use frontdesk_core::language::{clip, tidy};
use serde::Serialize;

use super::{note, say_json};

/// Decodes a file or a pipe, and says so when its code page had to be guessed.
pub(crate) fn decode(bytes: &[u8], name: &str) -> Result<String> {
    let decoded = frontdesk_knowledge::decode(bytes).with_context(|| name.to_owned())?;
    if let Some(guess) = decoded.guess {
        note(format_args!("warning: {name} is not UTF-8; reading it as {guess}"));
    }
    Ok(with_unix_line_ends(&decoded.text))
}

fn with_unix_line_ends(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// The lines of standard input, tidied, each as soon as it has arrived.
pub(crate) fn lines() -> impl Iterator<Item = Result<String>> {
    let mut ready = VecDeque::new();
    std::iter::from_fn(move || {
        if ready.is_empty() {
            match read_more() {
                Ok(text) => ready.extend(text.lines().map(tidy)),
                Err(error) => return Some(Err(error)),
            }
        }
        ready.pop_front().map(Ok)
    })
}

/// One line of UTF-8. Anything else is read to its end first: UTF-16 cannot be cut at a byte,
/// and a code page is guessed better from more text.
fn read_more() -> Result<String> {
    let unreadable = "cannot read standard input";
    let mut input = io::stdin().lock();
    let mut bytes = Vec::new();
    input.read_until(b'\n', &mut bytes).context(unreadable)?;
    if let (Ok(line), false) = (str::from_utf8(&bytes), bytes.contains(&0)) {
        return Ok(with_unix_line_ends(line));
    }
    if !input.is_terminal() {
        input.read_to_end(&mut bytes).context(unreadable)?;
    }
    decode(&bytes, "standard input")
}

#[derive(Serialize)]
struct Answered<T> {
    #[serde(flatten)]
    answer: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

/// Writes one JSON line for each line of input, so that the two can be joined by position.
/// A blank or overlong line gets `nothing`; an overlong one also fails the command, at its end.
pub(crate) async fn answer_each_line<T: Serialize>(
    answer: impl AsyncFn(String) -> Result<T>,
    nothing: impl Fn(String) -> T,
) -> Result<()> {
    if io::stdin().is_terminal() {
        note("Type one a line. Ctrl-D ends.");
    }
    let too_long = format!("longer than the limit of {MAX_MESSAGE_CHARS} characters");
    let mut refused = Vec::new();
    for (line, number) in lines().zip(1_usize..) {
        let line = line?;
        let (answer, error) = if line.is_empty() {
            (nothing(line), None)
        } else if line.chars().nth(MAX_MESSAGE_CHARS).is_some() {
            refused.push(number.to_string());
            (nothing(clip(&line, 100)), Some(too_long.clone()))
        } else {
            (answer(line).await.with_context(|| format!("line {number}"))?, None)
        };
        say_json(&Answered { answer, error })?;
    }
    ensure!(refused.is_empty(), "line {}: {too_long}", refused.join(", "));
    Ok(())
}
