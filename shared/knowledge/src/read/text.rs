//! Reads plain text: finds its headings, and joins lines that were wrapped.

use crate::document::Outline;

const HEADING_CHARS: usize = 70;

pub(super) fn read(text: &str, outline: &mut Outline) {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let blocks: Vec<&[&str]> = lines.split(|l| l.is_empty()).filter(|b| !b.is_empty()).collect();
    for (n, block) in blocks.iter().enumerate() {
        let body = match *block {
            [name, rule, body @ ..] if is_rule(rule) => {
                outline.heading(if rule.starts_with('=') { 1 } else { 2 }, name);
                body
            }
            [name, body @ ..] if name.starts_with("# ") || name.starts_with("##") => {
                let level = name.bytes().take(6).take_while(|b| *b == b'#').count();
                outline.heading(level as u8, name.trim_start_matches('#'));
                body
            }
            [name] if n + 1 < blocks.len() && is_heading(name) => {
                outline.heading(if n == 0 { 1 } else { 2 }, name);
                &[]
            }
            [name, body @ ..]
                if !body.is_empty() && is_heading(name) && *name == name.to_uppercase() =>
            {
                outline.heading(2, name);
                body
            }
            body => body,
        };
        for paragraph in body.chunk_by(|line, next| runs_on(line, next)) {
            outline.paragraph(&paragraph.join(" "));
        }
    }
}

fn is_rule(line: &str) -> bool {
    line.len() >= 3 && line.chars().all(|c| c == '=' || c == '-')
}

fn is_heading(line: &str) -> bool {
    line.chars().count() <= HEADING_CHARS
        && line.starts_with(|c: char| c.is_alphanumeric() && !c.is_lowercase())
        && line.chars().any(char::is_alphabetic)
        && !line.ends_with(['.', ',', ';', ':', '!'])
}

/// Whether `next` continues the paragraph of `line`, and is not a list item or a table row.
pub(super) fn runs_on(line: &str, next: &str) -> bool {
    let tabular = |line: &str| line.contains(['\t', '|']) || line.contains("   ");
    let first = next.split(' ').next().unwrap_or_default();
    let numbered = first.len() <= 3 && first.ends_with(['.', ')']);
    let item = numbered || next.starts_with(['-', '*', '•', '+', '–', '◦']);
    let wrapped = line.chars().count() >= 55 || next.starts_with(char::is_lowercase);
    wrapped && !item && !tabular(line) && !tabular(next)
}
