//! Picks the sentences of a passage that answer a question, and quotes them with a citation.

use std::collections::BTreeSet;

use frontdesk_core::language::{clip, spaces_outside_brackets};
use frontdesk_core::ports::TextKind;
use serde_json::Value;

use crate::phrases::Phrase;
use crate::task::{TaskView, field, items};
use crate::text::Text;

/// A wrong quote misleads, and a missed one only leads to a ticket.
const FIT: f64 = 0.4;
const NEAR: f64 = 0.2;
/// No more sentences of a passage than this are weighed.
const SENTENCES: usize = 40;

struct Sentence<'a> {
    text: &'a str,
    line: usize,
    /// For a row: its table's line of names, and the rule below that.
    header: Option<[&'a str; 2]>,
}

/// The passages of a search that are likely enough to answer.
pub(super) fn answering(found: &Value) -> Vec<&Value> {
    let answers = |passage: &&Value| passage["fit"].as_f64().is_none_or(|fit| fit >= FIT);
    items(found, "passages").iter().filter(answers).collect()
}

/// Names the best passage of a search that has no answer, if that is a near miss.
pub(super) fn nearest(view: &TaskView<'_>, found: &Value) -> Option<String> {
    let best = items(found, "passages").first()?;
    (best["fit"].as_f64()? >= NEAR).then(|| view.fill(Phrase::Nearest, &[&name(best)]))
}

/// The passage's name, up to `budget` characters of it, and its citation. Also for web results.
pub(super) async fn quote(
    view: &TaskView<'_>,
    lead: Phrase,
    passage: &Value,
    question: &Text,
    budget: usize,
) -> String {
    let mut sentences = sentences(field(passage, "text"));
    sentences.retain(|it| !items(passage, "other_rows").contains(&it.line.into()));
    sentences.truncate(SENTENCES);
    let fits =
        sentences.iter().map(|sentence| sentence.text.chars().count()).sum::<usize>() <= budget;
    let mut scores = overlaps(&sentences, question);
    if !fits && let Some(likenesses) = likenesses(view, &sentences, question).await {
        scores.iter_mut().zip(likenesses).for_each(|(score, likeness)| *score += 2.0 * likeness);
    }
    let best =
        (0..sentences.len()).rev().max_by(|a, b| scores[*a].total_cmp(&scores[*b])).unwrap_or(0);

    let mut excerpt = String::new();
    let chosen = &sentences[window(&sentences, &scores, best, budget)];
    for (i, sentence) in chosen.iter().enumerate() {
        let last = i.checked_sub(1).map(|i| &chosen[i]);
        let is_next_row =
            sentence.header.is_some() && last.is_some_and(|it| it.header == sentence.header);
        excerpt += match last {
            None => "",
            Some(last) if last.line == sentence.line => " ",
            Some(last) if is_next_row || is_item(sentence.text) && last.header.is_none() => "\n",
            Some(_) => "\n\n",
        };
        if let Some([names, rule]) = sentence.header.filter(|_| !is_next_row) {
            excerpt += &format!("{names}\n{rule}\n");
        }
        // Cutting could part an amount from its note, or break a link.
        let is_whole = sentence.header.is_some() || sentence.text.contains('[');
        excerpt += &if is_whole { sentence.text.into() } else { clip(sentence.text, budget) };
    }
    let id = &passage["id"];
    let citation = match sentences.get(best).filter(|best| !best.text.contains(['[', ']'])) {
        Some(best) => format!("[[{id}: {}]]", best.text),
        None => format!("[[{id}]]"),
    };
    format!("{} {citation}\n\n{}", view.fill(lead, &[&name(passage)]), blockquote(&excerpt))
}

/// The heading or title. A question mark in it would look like a question to the user.
pub(super) fn name(passage: &Value) -> String {
    let names = ["heading", "title", "source"].map(|name| field(passage, name));
    let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or_default();
    clip(&name.replace(['?', '*', '[', ']', '\n'], ""), 120)
}

/// Quoted text cannot forge a citation.
pub(super) fn blockquote(text: &str) -> String {
    let text = text.replace("[[", "[ [");
    text.lines()
        .map(|line| format!("> {line}").trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

fn is_item(line: &str) -> bool {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    line.starts_with("- ") || rest.len() < line.len() && rest.starts_with(". ")
}

/// A list item or a table row stays whole, and a sentence keeps its links and notes.
fn sentences(passage: &str) -> Vec<Sentence<'_>> {
    let (mut sentences, mut header) = (Vec::new(), None);
    let mut lines = passage.lines().map(str::trim).enumerate().peekable();
    while let Some((line, text)) = lines.next() {
        if let Some((_, rule)) = lines.next_if(|(_, next)| next.starts_with("|---|")) {
            header = Some([text, rule]);
            continue;
        }
        header = header.filter(|_| text.starts_with('|'));
        let is_whole = is_item(text) || text.contains(" | ") || header.is_some();
        let mut start = 0;
        let ends = spaces_outside_brackets(text).filter(|end| {
            let has_stop = text[..*end].trim_end_matches(']').ends_with(['.', '!', '?']);
            !is_whole && has_stop && text[end + 1..].starts_with(char::is_uppercase)
        });
        for end in ends.chain([text.len()]) {
            // So short a piece is an abbreviation, or makes no sense alone.
            if end - start > 12 || end == text.len() && end > start {
                sentences.push(Sentence { text: text[start..end].trim(), line, header });
                start = end;
            }
        }
    }
    sentences
}

/// The share of the question's words in each sentence, where a word that all have counts least.
fn overlaps(sentences: &[Sentence<'_>], question: &Text) -> Vec<f32> {
    let asked = question.terms(&[]);
    let terms: Vec<BTreeSet<String>> =
        sentences.iter().map(|sentence| Text::new(sentence.text).terms(&[])).collect();
    let rarity = |term: &String| {
        (terms.iter().filter(|own| own.contains(term)).count() as f32).sqrt().recip()
    };
    let share = |own: &BTreeSet<String>| {
        own.intersection(&asked).map(rarity).sum::<f32>() / asked.len().max(1) as f32
    };
    terms.iter().map(share).collect()
}

async fn likenesses(
    view: &TaskView<'_>,
    sentences: &[Sentence<'_>],
    question: &Text,
) -> Option<Vec<f32>> {
    if question.is_vietnamese_without_diacritics() {
        return None;
    }
    let asked = view.router.embed(&[clip(question.as_str(), 500)], TextKind::Query).await?.pop()?;
    let texts: Vec<String> = sentences.iter().map(|sentence| clip(sentence.text, 500)).collect();
    let vectors = view.router.embed(&texts, TextKind::Document).await?;
    Some(vectors.iter().map(|vector| vector.iter().zip(&asked).map(|(a, b)| a * b).sum()).collect())
}

/// The run of sentences around the best that fits the budget, grown towards the better neighbour.
fn window(
    sentences: &[Sentence<'_>],
    scores: &[f32],
    best: usize,
    budget: usize,
) -> std::ops::Range<usize> {
    let length = |i: usize| sentences[i].text.chars().count();
    let mut window = best..sentences.len().min(best + 1);
    let mut used: usize = window.clone().map(length).sum();
    loop {
        let neighbours =
            [window.start.checked_sub(1), Some(window.end).filter(|end| *end < sentences.len())];
        let fitting = neighbours.into_iter().flatten().filter(|i| used + length(*i) <= budget);
        let Some(next) = fitting.max_by(|a, b| scores[*a].total_cmp(&scores[*b])) else {
            return window;
        };
        used += length(next);
        window = window.start.min(next)..window.end.max(next + 1);
    }
}
