//! Lays a post out as messages that fit in either chat.

use frontdesk_core::ports::channel::{Button, Part};

use crate::markdown::{Span, Style, from_markdown, from_text};

/// In [`weight`]. Slack takes 3,000 characters in a section. Teams takes more, but needs it for JSON.
const ROOM: usize = 2_900;
/// What marks a span or a line costs.
const MARKUP: usize = 12;

#[derive(Debug, PartialEq)]
pub(crate) enum Block {
    Text(Vec<Span>),
    /// To the desk's own page. No one else's link gets a label.
    Link {
        label: String,
        url: String,
    },
    Buttons(Vec<Button>),
}

pub(crate) fn messages(parts: &[Part], page: &str) -> Vec<Vec<Block>> {
    let mut layout = Layout { done: Vec::new(), blocks: Vec::new(), spans: Vec::new(), room: ROOM };
    for part in parts {
        match part {
            Part::Markdown(text) => layout.text(from_markdown(text)),
            Part::Text(text) => layout.text(from_text(text)),
            Part::Link { label, place } => {
                layout
                    .blocks
                    .push(Block::Link { label: label.clone(), url: format!("{page}#/{place}") });
            }
            Part::Buttons(buttons) => layout.blocks.push(Block::Buttons(buttons.clone())),
        }
    }
    layout.end_message();
    layout.done
}

/// For notifications and screen readers.
pub(crate) fn plain(blocks: &[Block]) -> String {
    let texts = blocks.iter().filter_map(|block| match block {
        Block::Text(spans) => Some(spans.iter().map(|span| span.text.as_str()).collect()),
        Block::Link { label, .. } => Some(label.clone()),
        Block::Buttons(_) => None,
    });
    Vec::from_iter(texts).join("\n")
}

struct Layout {
    done: Vec<Vec<Block>>,
    blocks: Vec<Block>,
    spans: Vec<Span>,
    room: usize,
}

impl Layout {
    fn text(&mut self, spans: Vec<Span>) {
        for Span { style, text } in spans {
            let mut rest = text.as_str();
            while !rest.is_empty() {
                let (now, later) = rest.split_at(self.fitting(rest, style));
                self.room =
                    self.room.saturating_sub(MARKUP + now.chars().map(weight).sum::<usize>());
                self.spans.extend((!now.is_empty()).then(|| Span { style, text: now.into() }));
                if !later.is_empty() {
                    self.end_message();
                }
                rest = later;
            }
        }
        self.end_block();
    }

    /// How many bytes go into this message: up to a line's end if it can be, or else a word's.
    fn fitting(&self, text: &str, style: Style) -> usize {
        let mut used = MARKUP;
        let too_far = text.char_indices().find(|(_, c)| {
            used += weight(*c);
            used > self.room
        });
        let Some((end, _)) = too_far else { return text.len() };
        let gap = ['\n', ' '].into_iter().find_map(|gap| text[..end].rfind(gap));
        gap.map_or(if self.room == ROOM && style != Style::Link { end } else { 0 }, |gap| gap + 1)
    }

    fn end_block(&mut self) {
        while self.spans.pop_if(|span| span.text.trim().is_empty()).is_some() {}
        if let Some(last) = self.spans.last_mut() {
            last.text.truncate(last.text.trim_end().len());
            self.blocks.push(Block::Text(std::mem::take(&mut self.spans)));
        }
    }

    fn end_message(&mut self) {
        self.end_block();
        self.done.extend(Some(std::mem::take(&mut self.blocks)).filter(|it| !it.is_empty()));
        self.room = ROOM;
    }
}

/// The most that a character takes in either chat.
fn weight(c: char) -> usize {
    match c {
        '\n' => MARKUP,
        '&' | '<' | '>' => "&amp;".len(),
        c => c.len_utf16(),
    }
}
