//! Ranks passages for a question.

use std::collections::HashSet;

use frontdesk_core::language::{fold, tidy, words};
use frontdesk_core::ports::Passage;

use crate::Index;
use crate::terms::{Term, Vocabulary, pairs};

const STOP_WORDS: [&str; 2] = [
    include_str!("../../assets/stop-words.en.txt"),
    include_str!("../../assets/stop-words.vi.txt"),
];

pub(crate) fn search(
    index: &Index,
    query: &str,
    cosines: Option<&[f32]>,
    folder: Option<&str>,
    limit: usize,
) -> Vec<Passage> {
    let query = tidy(query).to_lowercase();
    let lists = STOP_WORDS.iter().flat_map(|list| list.lines().skip_while(|l| l.starts_with('#')));
    let stop: HashSet<String> =
        lists.flat_map(words).flat_map(|w| [w.to_owned(), fold(w)]).collect();
    let subject: Vec<Term> = words(&query).filter(|w| !stop.contains(*w)).map(Term::of).collect();
    let mut scores = vec![0.0; index.len()];
    subject.iter().for_each(|term| index.keywords.score(*term, 1.0, &mut scores));
    let ideal: f32 = subject.iter().map(|term| index.keywords.rarity(*term)).sum();
    pairs(&Vocabulary::default().terms(&query))
        .for_each(|pair| index.keywords.score(pair, 0.3, &mut scores));
    let below = folder.map(|folder| format!("{}/", folder.trim_end_matches('/')));
    let mut passages: Vec<Passage> = (index.entries.iter().zip(scores).enumerate())
        .filter(|(_, (entry, _))| {
            below.as_ref().is_none_or(|below| entry.source.starts_with(below))
        })
        .filter_map(|(n, (entry, score))| {
            let keyword = score / (score + ideal.max(1.0));
            let score = cosines.map_or(keyword, |cosines| (keyword + cosines[n]) / 2.0);
            (score > 0.27).then(|| Passage {
                source: entry.source.clone(),
                heading: entry.excerpt.place(),
                text: entry.excerpt.text.clone(),
                score,
            })
        })
        .collect();
    passages.sort_by(|a, b| b.score.total_cmp(&a.score));
    passages.truncate(limit);
    passages
}
