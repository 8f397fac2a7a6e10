//! Tells what a reply adds from the history that it quotes, as mail programs mark that in English
//! and Vietnamese. When in doubt a line is kept: a comment may be too long, but must not be short.

use frontdesk_core::language::fold;
use regex::Regex;

use crate::body;

/// The line that introduces a forwarded message, which is new to the desk and so is kept.
pub(crate) const FORWARD: &str = "---------- Forwarded message ----------";

// All of these match folded text: in lower case, and without diacritics.
pattern!(FORWARDED: Regex = r"^(?:-+ ?(?:forwarded message|(?:thu|tin nhan) (?:da )?(?:duoc )?chuyen tiep) ?-+|begin forwarded message:)$");
pattern!(ORIGINAL: Regex = r"^-+ ?(?:original message|(?:thu|tin nhan) goc) ?-+$");
pattern!(HEADERS: Regex = r"^(?:_{8,}\n+)?\*?(?:from|tu) ?:.*\n(?:.*\n)?\*?(?:sent|date|da gui|gui|ngay) ?:.*\d(?s:.*)\n\*?(?:subject|chu de|tieu de) ?:");
pattern!(ATTRIBUTION: Regex = r"^(?:on|vao) .*\d.*(?:wrote|da viet|viet) ?:$");
pattern!(PRECISE: Regex = r"@|\d:\d\d");

pub(crate) fn remove(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let folded: Vec<String> = lines.iter().map(|line| fold(line.trim())).collect();
    let mut kept: Vec<&str> = Vec::new();
    let mut index = 0;
    while let Some(rest @ [line, ..]) = folded.get(index..) {
        if FORWARDED.is_match(line) {
            kept.extend(&lines[index..]);
            break;
        }
        if ORIGINAL.is_match(line) || HEADERS.is_match(&rest[..rest.len().min(10)].join("\n")) {
            break;
        }
        match attribution(rest) {
            // The reply may go on between or below the quoted lines.
            Some((length, true)) => index += length,
            Some((_, false)) => break,
            None => {
                kept.extend((!line.starts_with('>')).then_some(lines[index]));
                index += 1;
            }
        }
    }
    body::clipped(&kept.join("\n"))
}

/// If the lines begin with "On …, … wrote:": how many it takes, and whether marked quotes follow.
fn attribution(lines: &[String]) -> Option<(usize, bool)> {
    // A long one is wrapped.
    (1..=lines.len().min(3)).find_map(|length| {
        let (own, after) = lines.split_at(length);
        let (last, earlier) = own.split_last()?;
        if !last.ends_with(':') || earlier.iter().any(|line| line.is_empty() || line.ends_with('.'))
        {
            return None;
        }
        let text = own.join(" ");
        let marked =
            after.iter().find(|line| !line.is_empty()).is_some_and(|line| line.starts_with('>'));
        let known = ATTRIBUTION.is_match(&text) && (marked || PRECISE.is_match(&text));
        // In any other language, it still has an address and comes just before the quote.
        let foreign = marked && length == 1 && text.contains('@') && !text.starts_with('>');
        (known || foreign).then_some((length, marked))
    })
}
