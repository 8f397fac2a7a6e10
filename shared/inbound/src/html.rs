//! HTML mail as the plain text that its sender's program would have written, with `>` for quotes.
//!
//! The parser's own conversion runs the lines of Gmail and Outlook together, and building a tree
//! takes quadratic time on deep nesting. One pass over the tags needs neither.

use mail_parser::decoders::html::add_html_token;
use regex::Regex;

/// More marks would say nothing, and would let a small mail give a huge text.
const MAX_QUOTE_MARKS: usize = 5;

pattern!(MARKUP: Regex = concat!(
    r"(?is)<!--.*?(?:-->|\z)|<style\b.*?(?:</style\s*>|\z)|<script\b.*?(?:</script\s*>|\z)",
    r"|<title\b.*?(?:</title\s*>|\z)|</?[a-z!?][^>]*(?:>|\z)",
));

/// How deep the elements lie that need an end tag.
pub(crate) fn depth(html: &str) -> usize {
    pattern!(TAG: Regex = r"(?i)<(/?)(?:div|blockquote|table|span|section|ul|ol|b|i)[\s>]");
    let depths = TAG.find_iter(html).scan(0_usize, |depth, tag| {
        *depth = if tag.as_str().starts_with("</") { depth.saturating_sub(1) } else { *depth + 1 };
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

pub(crate) fn to_text(html: &str) -> String {
    let mut page = Page::default();
    let mut position = 0;
    for markup in MARKUP.find_iter(html) {
        page.write(&unescape(&html[position..markup.start()]));
        page.tag(markup.as_str());
        position = markup.end();
    }
    page.write(&unescape(&html[position..]));
    page.text
}

#[derive(Default)]
struct Page {
    text: String,
    quotes: usize,
    preformatted: bool,
    space_owed: bool,
    /// The open link's address, and where its text begins.
    link: Option<(String, usize)>,
    /// The name of the element that strikes its text out, and how many of that name are open.
    struck: Option<(String, usize)>,
}

impl Page {
    fn tag(&mut self, tag: &str) {
        pattern!(HREF: Regex = r#"(?i)\shref\s*=\s*["']?(https?://[^\s"'>]+)"#);
        let closes = tag.starts_with("</");
        let name =
            tag.trim_start_matches(['<', '/']).split(|c: char| !c.is_ascii_alphanumeric()).next();
        let name = name.unwrap_or_default().to_ascii_lowercase();
        self.strike(tag, &name, closes);
        match &*name {
            "sup" if !closes => self.write(" ^"),
            "br" => self.text.push('\n'),
            "hr" => {
                self.end_line();
                self.write("________");
                self.end_line();
            }
            "p" | "h1" | "h2" | "h3" | "h4" => {
                self.end_line();
                self.text.push('\n');
            }
            "div" | "tr" | "table" | "ul" | "ol" => self.end_line(),
            "td" | "th" if !closes && !self.is_at_line_start() => self.write(" | "),
            "li" if !closes => {
                self.end_line();
                self.write("- ");
            }
            "pre" => {
                self.end_line();
                self.preformatted = !closes;
            }
            "blockquote" => {
                self.end_line();
                self.quotes = if closes { self.quotes.saturating_sub(1) } else { self.quotes + 1 };
            }
            "a" if closes => {
                // Where a link really leads is what staff need to judge it.
                let link = self.link.take().filter(|(url, start)| {
                    !self.text[*start..].contains(url.trim_end_matches('/'))
                });
                link.into_iter().for_each(|(url, _)| self.write(&format!(" <{url}>")));
            }
            "a" => self.link = HREF.captures(tag).map(|href| (unescape(&href[1]), self.text.len())),
            _ => {}
        }
    }

    /// A struck "40" must not run into the "55" after it, and nothing of a mail is dropped.
    fn strike(&mut self, tag: &str, name: &str, closes: bool) {
        let strikes = matches!(name, "s" | "del" | "strike") || tag.contains("line-through");
        match &mut self.struck {
            None if strikes && !closes && !name.is_empty() && name != "style" => {
                self.struck = Some((name.into(), 1))
            }
            Some((open, 1)) if open == name && closes => self.struck = None,
            Some((open, count)) if open == name => {
                *count = if closes { *count - 1 } else { *count + 1 };
                return;
            }
            _ => return,
        }
        self.write("~~");
    }

    fn write(&mut self, text: &str) {
        for c in text.chars() {
            if self.preformatted && c == '\n' {
                self.text.push(c);
            } else if c.is_ascii_whitespace() && !self.preformatted {
                self.space_owed = true;
            } else {
                if self.is_at_line_start() {
                    self.text += &"> ".repeat(self.quotes.min(MAX_QUOTE_MARKS));
                } else if self.space_owed {
                    self.text.push(' ');
                }
                self.space_owed = false;
                self.text.push(c);
            }
        }
    }

    fn end_line(&mut self) {
        if !self.is_at_line_start() {
            self.text.push('\n');
        }
    }

    fn is_at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }
}

fn unescape(text: &str) -> String {
    pattern!(ENTITY: Regex = r"&#?[0-9A-Za-z]{1,32};");
    let character = |entity: &regex::Captures<'_>| {
        let mut character = String::new();
        add_html_token(&mut character, entity[0].as_bytes(), false);
        character
    };
    ENTITY.replace_all(text, character).into_owned()
}
