//! Reduces text to the few styles that both chats have. A link is always shown as its own address.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use reqwest::Url;

/// A longer one stays text, since a link is never split.
const LONGEST_LINK: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    Bold,
    Italic,
    Code,
    Link,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Span {
    pub(crate) style: Style,
    pub(crate) text: String,
}

pub(crate) fn from_text(text: &str) -> Vec<Span> {
    with_links(vec![Span { style: Style::Plain, text: text.into() }])
}

pub(crate) fn from_markdown(markdown: &str) -> Vec<Span> {
    let (mut spans, mut styles, mut lists, mut links) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for event in Parser::new_ext(markdown, Options::empty()) {
        let style = styles.last().copied().unwrap_or(Style::Plain);
        match event {
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                push(&mut spans, style, &text)
            }
            Event::Code(text) => push(&mut spans, Style::Code, &text),
            Event::SoftBreak | Event::HardBreak => push(&mut spans, Style::Plain, "\n"),
            Event::Start(Tag::Strong | Tag::Heading { .. }) => styles.push(Style::Bold),
            Event::Start(Tag::Emphasis) => styles.push(Style::Italic),
            Event::Start(Tag::CodeBlock(_)) => {
                end_lines(&mut spans, 1);
                styles.push(Style::Code);
            }
            Event::Start(Tag::List(first)) => lists.push(first),
            Event::Start(Tag::Item) => {
                end_lines(&mut spans, 1);
                let number = lists.last_mut().and_then(|next| next.replace(next.as_ref()? + 1));
                let mark = number.map_or("•".into(), |number| format!("{number}."));
                push(
                    &mut spans,
                    Style::Plain,
                    &format!("{}{mark} ", "    ".repeat(lists.len() - 1)),
                );
            }
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                links.push(dest_url)
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                let target = links.pop().unwrap_or("".into());
                let target = target.trim_start_matches("mailto:");
                if !spans.last().is_some_and(|label| label.text.ends_with(target)) {
                    push(&mut spans, Style::Plain, &format!(" ({target})"));
                }
            }
            Event::End(TagEnd::Strong | TagEnd::Emphasis) => drop(styles.pop()),
            Event::End(TagEnd::Heading(_) | TagEnd::CodeBlock) => {
                styles.pop();
                end_lines(&mut spans, 1);
            }
            Event::End(end @ (TagEnd::Paragraph | TagEnd::List(_))) => {
                lists.pop_if(|_| end != TagEnd::Paragraph);
                end_lines(&mut spans, if lists.is_empty() { 2 } else { 1 });
            }
            _ => {}
        }
    }
    with_links(spans)
}

fn push(spans: &mut Vec<Span>, style: Style, text: &str) {
    match spans.last_mut() {
        Some(last) if last.style == style => last.text += text,
        _ if text.is_empty() => {}
        _ => spans.push(Span { style, text: text.into() }),
    }
}

fn end_lines(spans: &mut Vec<Span>, count: usize) {
    let Some(last) = spans.last() else { return };
    let ended = last.text.chars().rev().take_while(|c| *c == '\n').count();
    push(spans, Style::Plain, &"\n".repeat(count.saturating_sub(ended)));
}

fn with_links(spans: Vec<Span>) -> Vec<Span> {
    let mut linked = Vec::new();
    for Span { style, text } in spans {
        for word in text.split_inclusive(char::is_whitespace) {
            match address_in(word).filter(|_| style != Style::Code) {
                Some((before, url, after)) => {
                    push(&mut linked, style, before);
                    linked.push(Span { style: Style::Link, text: url });
                    push(&mut linked, style, after);
                }
                None => push(&mut linked, style, word),
            }
        }
    }
    linked
}

/// The address as a browser reads it, so that a look-alike host shows, with what stands around it.
fn address_in(word: &str) -> Option<(&str, String, &str)> {
    let start = ["https://", "http://"].into_iter().filter_map(|scheme| word.find(scheme)).min()?;
    let (before, rest) = word.split_at(start);
    let closes = |c| c == ')' && (before.contains('(') || !rest.contains('('));
    let typed = rest.split(['<', '>', '|', '"']).next()?;
    let typed =
        typed.trim_end_matches(|c: char| c.is_whitespace() || ".,;:!?']".contains(c) || closes(c));
    let url = Url::parse(typed)
        .ok()
        .filter(|url| url.username().is_empty() && url.password().is_none())?;
    (url.as_str().len() <= LONGEST_LINK).then(|| (before, url.into(), &rest[typed.len()..]))
}
