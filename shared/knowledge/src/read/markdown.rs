//! Reads Markdown by way of HTML, so that the HTML inside it needs no second reader.

use pulldown_cmark::{Event, Options, Parser};
use regex::Captures;

use super::model::Block;
use super::{Cause, html};

/// Anything else in angle brackets within a sentence is a placeholder, such as `<your name>`.
const INLINE_TAGS: &[&str] = &[
    "a", "abbr", "b", "br", "code", "del", "div", "em", "font", "i", "img", "ins", "kbd", "li",
    "mark", "ol", "p", "s", "small", "span", "strike", "strong", "sub", "sup", "table", "tbody",
    "td", "th", "thead", "tr", "u", "ul",
];

pub(super) fn read(text: &str) -> Result<Vec<Block>, Cause> {
    let (title, body) = front_matter(text).unwrap_or((None, text));
    let options =
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_FOOTNOTES;
    let body = as_meant(body);
    let events = Parser::new_ext(&body, options).map(|event| match event {
        Event::InlineHtml(tag) if !is_markup(&tag) => Event::Text(tag),
        other => other,
    });
    let mut page = String::new();
    pulldown_cmark::html::push_html(&mut page, events);
    html::read(&page, title)
}

/// Mends what strict Markdown would read otherwise than its author meant.
fn as_meant(text: &str) -> String {
    // Between "$" and a digit, tildes strike nothing out.
    pattern!(STRUCK = r"(`[^`]*`)|~~([^~\s](?:[^~]*[^~\s])?)~~");
    let mut fenced = false;
    let lines = text.split_inclusive('\n').map(|line| {
        fenced ^= line.starts_with("```") || line.starts_with("~~~");
        if fenced {
            return line.to_owned();
        }
        // People write `##Salary` for a heading. `#general` and `#1` are left alone.
        let name = line.trim_start_matches('#');
        let marks = &line[..line.len() - name.len()];
        let is_heading = !marks.is_empty() && name.starts_with(char::is_uppercase);
        let name = STRUCK.replace_all(name, |found: &Captures<'_>| match found.get(2) {
            Some(struck) => format!("<del>{}</del>", struck.as_str()),
            None => found[0].to_owned(),
        });
        [marks, if is_heading { " " } else { "" }, &name].concat()
    });
    lines.collect()
}

fn is_markup(tag: &str) -> bool {
    let name = tag.trim_start_matches(['<', '/']).split([' ', '\n', '/', '>']).next();
    tag.starts_with("<!--")
        || name.is_some_and(|name| INLINE_TAGS.iter().any(|known| name.eq_ignore_ascii_case(known)))
}

/// Splits off YAML or TOML front matter, of which only the title matters.
fn front_matter(text: &str) -> Option<(Option<&str>, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let fence = Some(first.trim_end()).filter(|fence| ["---", "+++"].contains(fence))?;
    let closes = |line: &str| [fence, "..."].contains(&line.trim_end());
    let length: usize = rest.split_inclusive('\n').take_while(|l| !closes(l)).map(str::len).sum();
    let (matter, rest) = rest.split_at(length);
    let mut fields =
        matter.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    // A page may also open with a rule, and then what follows is prose.
    let (key, _) = fields.next()?.split_once([':', '='])?;
    if rest.is_empty() || key.split_whitespace().count() > 2 {
        return None;
    }
    let title = matter.lines().filter_map(|line| line.split_once([':', '='])).find_map(|(k, v)| {
        k.trim_end().eq_ignore_ascii_case("title").then(|| v.trim().trim_matches(['"', '\'']))
    });
    Some((title, rest.split_once('\n').map_or("", |(_, body)| body)))
}
