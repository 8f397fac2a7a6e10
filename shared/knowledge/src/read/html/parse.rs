//! Parses HTML, unless it is nested past the limit.

use html5ever::tendril::TendrilSink;
use scraper::{Html, HtmlTreeSink};

use crate::read::{Cause, NESTING_LIMIT};

const CHUNK_BYTES: usize = 2048;

/// Each tag costs the parser as many steps as it is deep, so depth is checked while it runs.
pub(super) fn parse(mut page: &str) -> Result<Html, Cause> {
    let sink = HtmlTreeSink::new(Html::new_document());
    let mut parser = html5ever::parse_document(sink, Default::default());
    let mut checked = 0;
    while !page.is_empty() {
        let (chunk, rest) = page.split_at(page.floor_char_boundary(CHUNK_BYTES));
        parser.process(chunk.into());
        page = rest;
        let html = parser.tokenizer.sink.sink.0.borrow();
        let count = html.tree.nodes().len();
        let mut new = html.tree.nodes().rev().take(count - checked);
        if new.any(|node| node.ancestors().nth(NESTING_LIMIT).is_some()) {
            return Err(Cause::TooDeep);
        }
        checked = count;
    }
    Ok(parser.finish())
}
