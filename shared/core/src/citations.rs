//! Checks a reply's citations. A model writes `[[id]]` or `[[id: quote]]`; the user gets `[1]`, and a
//! citation whose quote really stands in a passage that really was retrieved.

use std::collections::BTreeSet;

use crate::language::{fold, words};
use crate::transcript::Citation;

const QUOTE_LIMIT: usize = 400;
/// A reply without marks is taken to rest on a passage if it repeats this many of its words in a row.
const SHARED_RUN: usize = 5;

/// A search hit that may be cited.
pub(crate) struct Source {
    pub(crate) id: u64,
    pub(crate) source: String,
    pub(crate) heading: String,
    pub(crate) text: String,
    pub(crate) url: Option<String>,
}

impl Source {
    /// `claim` is what the reply says, for when the model's quote is missing or is not in the passage.
    fn cite(&self, quote: Option<&str>, claim: &str) -> Citation {
        let quote =
            quote.and_then(|quote| self.locate(quote)).unwrap_or_else(|| self.nearest(claim));
        Citation {
            source: self.source.clone(),
            heading: self.heading.clone(),
            quote: quote.to_owned(),
            passage: self.text.clone(),
            url: self.url.clone(),
        }
    }

    /// The passage's own spelling of a quote, whatever the model did to case, spacing and punctuation.
    fn locate(&self, quote: &str) -> Option<&str> {
        if let Some(start) = self.text.find(quote).filter(|_| words(quote).next().is_some()) {
            return Some(&self.text[start..start + quote.len()]);
        }
        let wanted = folded_words(quote);
        let offset = |word: &str| word.as_ptr().addr() - self.text.as_ptr().addr();
        let own: Vec<&str> = words(&self.text).collect();
        let run = own
            .windows(wanted.len().max(1))
            .find(|run| run.iter().map(|word| fold(word)).eq(wanted.iter().cloned()))?;
        let (first, last) = (run.first()?, run.last()?);
        Some(&self.text[offset(first)..offset(last) + last.len()])
    }

    /// The sentence that shares most words with the claim.
    fn nearest(&self, claim: &str) -> &str {
        let claim: BTreeSet<String> = folded_words(claim).into_iter().collect();
        let shared = |sentence: &&str| {
            folded_words(sentence).into_iter().collect::<BTreeSet<_>>().intersection(&claim).count()
        };
        let sentences =
            self.text.lines().flat_map(|line| line.split_inclusive(". ")).map(str::trim);
        let mut sentences: Vec<&str> = sentences.filter(|sentence| !sentence.is_empty()).collect();
        // `max_by_key` takes the last of equals, and the first is wanted.
        sentences.reverse();
        let best = sentences.into_iter().max_by_key(shared).unwrap_or_default();
        &best[..best.char_indices().nth(QUOTE_LIMIT).map_or(best.len(), |(end, _)| end)]
    }

    fn is_used_by(&self, reply: &str, reply_words: &[String]) -> bool {
        let own = folded_words(&self.text);
        let runs: BTreeSet<&[String]> = own.windows(SHARED_RUN).collect();
        reply.contains(&self.source)
            || reply_words.windows(SHARED_RUN).any(|run| runs.contains(run))
    }
}

fn folded_words(text: &str) -> Vec<String> {
    words(text).map(fold).collect()
}

/// The text before a mark, the mark's id and quote, and the text after it.
fn next_mark(text: &str) -> Option<(&str, u64, Option<&str>, &str)> {
    text.match_indices("[[").find_map(|(start, _)| {
        let (inside, rest) = text[start + 2..].split_once("]]")?;
        let (id, quote) =
            inside.split_once(':').map_or((inside, None), |(id, quote)| (id, Some(quote)));
        let quote = quote.map(|quote| quote.trim().trim_matches(['"', '“', '”']));
        // A quote that ends in a bracket leaves one behind.
        Some((
            &text[..start],
            id.trim().parse().ok()?,
            quote,
            rest.strip_prefix(']').unwrap_or(rest),
        ))
    })
}

pub(crate) fn resolve(reply: &str, sources: &[Source]) -> (String, Vec<Citation>) {
    let mut text = String::new();
    let mut cited: Vec<(u64, Citation)> = Vec::new();
    let mut rest = reply;
    while let Some((before, id, quote, after)) = next_mark(rest) {
        text += before;
        rest = after;
        let Some(source) = sources.iter().rev().find(|source| source.id == id) else {
            text.truncate(text.trim_end_matches(' ').len());
            continue;
        };
        let number = cited.iter().position(|(cited, _)| *cited == id).unwrap_or_else(|| {
            let claim = before.trim_end().rsplit("\n\n").next().unwrap_or(before);
            cited.push((id, source.cite(quote, if claim.is_empty() { reply } else { claim })));
            cited.len() - 1
        });
        text += &format!("[{}]", number + 1);
    }
    text += rest;
    let mut citations: Vec<Citation> = cited.into_iter().map(|(_, citation)| citation).collect();
    if citations.is_empty() {
        let reply_words = folded_words(&text);
        for source in sources.iter().filter(|source| source.is_used_by(&text, &reply_words)) {
            if citations.iter().all(|citation| citation.passage != source.text) {
                citations.push(source.cite(None, &text));
            }
        }
    }
    (text.trim().to_owned(), citations)
}

/// A link beside a citation looks like the company's word, so one that a model made up keeps only
/// its label.
pub(crate) fn with_links_only_to(reply: &str, is_known: impl Fn(&str) -> bool) -> String {
    let mut parts = reply.split("](");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |mut kept, part| match (kept.rfind('['), part.split_once(')')) {
        (Some(open), Some((address, rest))) if address.contains(':') && !is_known(address) => {
            kept.remove(open);
            kept + rest
        }
        _ => kept + "](" + part,
    })
}

/// Models copy the `[1]` of earlier replies and of web pages, which would pass for a checked source.
pub(crate) fn without_false_numbers(
    reply: &str,
    sources: usize,
    is_given: impl Fn(&str) -> bool,
) -> String {
    let is_false = |inside: &str, _: &str| {
        // A longer number is a year, or an error's code.
        let number = |it: &str| it.trim().parse::<usize>().ok().filter(|n| (1..100).contains(n));
        let numbers: Option<Vec<usize>> =
            inside.trim_start_matches('^').split([',', '-', '–']).map(number).collect();
        numbers.is_some_and(|numbers| numbers.iter().any(|number| *number > sources))
    };
    without_brackets(reply, is_false, is_given)
}

/// Drops each `[…]` that `is_stray`, by what is in it and what is before it. Code and links stay,
/// and so does one that `is_given`: which, with a word beside it, is a user's own text.
pub(crate) fn without_brackets(
    text: &str,
    is_stray: impl Fn(&str, &str) -> bool,
    is_given: impl Fn(&str) -> bool,
) -> String {
    let (mut kept, mut rest, mut in_code) = (String::new(), text, false);
    while let Some((before, opened)) = rest.split_once('[') {
        kept += before;
        in_code ^= before.matches('`').count() % 2 == 1;
        let stray = opened.split_once(']').filter(|(inside, after)| {
            let last = kept.trim_end().rfind(char::is_whitespace).map_or(&*kept, |at| &kept[at..]);
            let next = &after[..after.len()
                - after.trim_start().trim_start_matches(char::is_alphanumeric).len()];
            let beside = [format!("{}[{inside}]", last.trim_start()), format!("[{inside}]{next}")];
            let is_quoted = |it: &String| it.trim().len() > inside.len() + 2 && is_given(it);
            !in_code
                && !after.starts_with('(')
                && is_stray(inside, &kept)
                && !beside.iter().any(is_quoted)
        });
        rest = match stray {
            Some((_, after)) if kept.is_empty() || kept.ends_with('\n') => {
                after.trim_start_matches([':', ' '])
            }
            Some((_, after)) => {
                kept.truncate(kept.trim_end_matches(' ').len());
                after
            }
            None => {
                kept.push('[');
                opened
            }
        };
    }
    (kept + rest).trim().to_owned()
}

/// A reply that is still being written, without its marks, finished or not.
pub(crate) fn without_marks(draft: &str) -> String {
    let text = without_false_numbers(&resolve(draft, &[]).0, 0, |_| false);
    text.rfind("[[")
        .map_or(text.trim_end_matches('['), |start| &text[..start])
        .trim_end()
        .to_owned()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn leave() -> Vec<Source> {
        let text =
            "Leave is paid. Everyone gets **15 days** of leave a year.\nĐược chuyển 5 ngày.".into();
        vec![Source { id: 7, source: "leave.md".into(), heading: "Leave".into(), text, url: None }]
    }

    fn check(reply: &str, text: &str, quotes: &[&str]) {
        let (shown, citations) = resolve(reply, &leave());
        assert_eq!(shown, text);
        assert_eq!(citations.iter().map(|citation| &citation.quote).collect::<Vec<_>>(), quotes);
    }

    #[test]
    fn keep_a_true_quote_in_the_passage_s_spelling() {
        check(
            "15 days [[7: \"gets 15 days of leave\"]].",
            "15 days [1].",
            &["gets **15 days** of leave"],
        );
    }

    #[test]
    fn replace_an_invented_quote() {
        check(
            "You get 15 days a year [[7: thirty days off]]",
            "You get 15 days a year [1]",
            &["Everyone gets **15 days** of leave a year."],
        );
    }

    #[test]
    fn drop_a_source_that_was_not_retrieved() {
        check("You get a pony [[3: a pony]].", "You get a pony.", &[]);
    }

    #[test]
    fn cite_a_passage_that_the_reply_repeats_without_a_mark() {
        check(
            "It is 15 days of leave a year.",
            "It is 15 days of leave a year.",
            &["Everyone gets **15 days** of leave a year."],
        );
    }

    #[test]
    fn drop_a_number_that_has_no_source_and_nothing_that_looks_like_one() {
        let shown = |reply| without_false_numbers(reply, 1, |it| "Printer [7] jams".contains(it));
        for (reply, expected) in [
            ("Paid [1], and carried over [2].", "Paid [1], and carried over."),
            ("Được 15 ngày[3][4] mỗi năm [1, 2]", "Được 15 ngày mỗi năm"),
            ("[2] See HR [^5].", "See HR."),
        ] {
            assert_eq!(shown(reply), expected);
        }
        for reply in
            ["Run `a[2]`", "See [2](https://example.com)", "Error [404]", "Printer [7]", "["]
        {
            assert_eq!(shown(reply), reply);
        }
    }

    #[test]
    fn hide_marks_from_a_draft() {
        assert_eq!(without_marks("Yes [[1: a]], and [[2: unfini"), "Yes, and");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_quote_stands_in_its_passage(reply in "(\\[\\[7:?|\\]\\]|leave|ngày| |\\PC){0,20}") {
            for citation in resolve(&reply, &leave()).1 {
                prop_assert!(!citation.quote.is_empty() && citation.passage.contains(&citation.quote));
            }
        }
    }
}
