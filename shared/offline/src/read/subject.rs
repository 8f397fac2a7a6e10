//! What a request is about: the user's own words, once the details and the asking are taken out.

use std::ops::Range;

use frontdesk_core::language::clip;

use super::Reader;
use crate::text::{Cue, Kind};

const TITLE_LENGTH: usize = 80;
const OPENERS: [Cue; 5] = [Cue::Greeting, Cue::Polite, Cue::Joiner, Cue::Want, Cue::Instead];

impl Reader<'_> {
    /// The stretches that no reader took, also split where `splits` says.
    fn leftovers(&self, splits: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for i in (0..self.text.len()).filter(|i| self.is_free(*i) && !splits(*i)) {
            match runs.last_mut() {
                Some(run) if run.end == i => run.end += 1,
                _ => runs.push(i..i + 1),
            }
        }
        runs
    }

    fn trim(&self, run: Range<usize>, leading: &[Cue], trailing: &[Cue]) -> Range<usize> {
        let text = self.text;
        // A bracket that faces away held a detail that was taken out.
        let is_loose = |i: usize, brackets: [&str; 2]| {
            let sign = text.word(i);
            text.is(i, Kind::Sign)
                && !brackets.contains(&sign)
                && !matches!(sign, "$" | "%" | "<" | ">")
        };
        let Range { mut start, mut end } = run;
        while start < end {
            match text.any_at(start, leading) {
                Some(hit) => start = hit.end.min(end),
                None if is_loose(start, ["(", "["]) => start += 1,
                None => break,
            }
        }
        while start < end {
            match text.before(end, trailing) {
                Some(hit) => end = hit.start.max(start),
                None if is_loose(end - 1, [")", "]"]) => end -= 1,
                None => break,
            }
        }
        // A quotation that lost its opening or closing mark gets it back.
        if text.slice(start..end).matches('"').count() % 2 == 1 {
            if text.word(end) == "\"" {
                end += 1
            } else if text.word(start.wrapping_sub(1)) == "\"" {
                start -= 1
            }
        }
        start..end
    }

    /// Nothing is left but small words and these cues.
    pub(crate) fn is_spent(&self, cues: &[Cue]) -> bool {
        self.leftovers(|_| false).into_iter().all(|run| self.text.content(run, cues).is_empty())
    }

    /// The stretches that say more than that.
    pub(crate) fn unread(&self, cues: &[Cue]) -> Vec<&str> {
        let said = |run| {
            let content = self.text.content(run, cues);
            Some(self.text.slice(*content.first()?..content.last()? + 1))
        };
        self.leftovers(|_| false).into_iter().filter_map(said).collect()
    }

    /// A problem as it was told, without the request for a ticket around it.
    pub(crate) fn problem(&self) -> Option<String> {
        let text = self.text;
        let leading = [&OPENERS[..], &[Cue::Purpose, Cue::Another]].concat();
        let empty = [
            Cue::Vague,
            Cue::Retry,
            Cue::How,
            Cue::Asking,
            Cue::Yes,
            Cue::No,
            Cue::Urgent,
            Cue::NotUrgent,
            Cue::Ticket,
            Cue::Create,
            Cue::Purpose,
        ];
        let parts: Vec<String> = (self.leftovers(|_| false).into_iter())
            .map(|run| {
                // "I need a new mouse" is the problem, but the "I need to" before "open a ticket" is not.
                let keeps_want = text
                    .at(run.start, Cue::Want)
                    .is_some_and(|want| text.at(want.end, Cue::Article).is_some());
                self.trim(
                    run,
                    if keeps_want { &[] } else { &leading },
                    &[Cue::Polite, Cue::Joiner, Cue::Want],
                )
            })
            .filter(|run| !text.content(run.clone(), &empty).is_empty())
            .map(|run| sentence_case(text.slice(run)))
            .collect();
        (!parts.is_empty()).then(|| parts.join(". "))
    }

    /// What follows a label such as "note:" or "title to", up to the end of the sentence.
    pub(crate) fn labelled(&mut self, label: Cue) -> Option<String> {
        let text = self.text;
        let hit = text.all(label).find(|hit| self.is_free(hit.start))?;
        let limit = (hit.end..text.len())
            .find(|i| matches!(text.word(*i), "\n" | ";"))
            .unwrap_or(text.len());
        // In "the title of ticket 7K2M9QX4 to …" the record comes between the label and its value.
        let between = [Cue::Ticket, Cue::Booking, Cue::Own, Cue::Article, Cue::Pronoun];
        let mut start = hit.end;
        while start < limit
            && text.at(start, Cue::Is).is_none_or(|_| text.at(start, Cue::Own).is_some())
        {
            match text.any_at(start, &between) {
                Some(skipped) => start = skipped.end,
                None if text.is(start, Kind::Code)
                    || matches!(text.word(start), "of" | "on" | "for" | "-" | "cua") =>
                {
                    start += 1
                }
                None => break,
            }
        }
        let start = if text.at(start, Cue::Is).is_some() { start } else { hit.end };
        let end = (start..limit).find(|i| !self.is_free(*i) && *i > start).unwrap_or(limit);
        let end = self.quotation_end(text.skip(start, &[Cue::Is])..end).unwrap_or(end);
        let value = self.trim(start..end, &[Cue::Is], &[Cue::Polite, Cue::Joiner]);
        if text.content(value.clone(), &[Cue::Ticket, Cue::Booking]).is_empty() {
            return None;
        }
        self.take(hit.start..end);
        Some(sentence_case(text.slice(value)))
    }

    /// Where the quotation that opens `run` ends, if another clause follows it.
    fn quotation_end(&self, mut run: Range<usize>) -> Option<usize> {
        let is_mark = |i: &usize| self.text.word(*i) == "\"";
        run.next().filter(is_mark)?;
        let end = run.find(is_mark)? + 1;
        matches!(self.text.word(end), "," | "and" | "va").then_some(end)
    }

    fn phrases(&self) -> Vec<Range<usize>> {
        let text = self.text;
        self.leftovers(|i| {
            matches!(text.word(i), "," | "." | ";" | "?" | "!" | "\n") && !text.is_glued(i + 1)
        })
    }

    /// "With a projector", as a note for the booking.
    pub(crate) fn equipment(&mut self) -> Option<String> {
        let text = self.text;
        let wanted: Vec<_> = text
            .all(Cue::Equipment)
            .filter(|hit| self.is_free(hit.start) && text.at(hit.end, Cue::Occasion).is_none())
            .collect();
        wanted.iter().for_each(|hit| self.take(hit.start..hit.end));
        let names: Vec<_> = wanted.iter().map(|hit| text.slice(hit.start..hit.end)).collect();
        (!names.is_empty()).then(|| sentence_case(&names.join(", ")))
    }

    /// What a room is for. Unless it was `asked` for, it must be introduced or name an occasion.
    pub(crate) fn purpose(&self, asked: bool) -> Option<String> {
        let text = self.text;
        let asking = [
            Cue::Filler,
            Cue::Dangling,
            Cue::Create,
            Cue::Change,
            Cue::Article,
            Cue::Pronoun,
            Cue::Yes,
            Cue::No,
            Cue::Free,
            Cue::Vacant,
            Cue::Asking,
        ];
        let asking = [&OPENERS[..], &asking, &[Cue::Purpose]].concat();
        let mut trailing = vec![Cue::Polite, Cue::Joiner, Cue::Dangling, Cue::Instead, Cue::Want];
        // Without diacritics, "dự án" ends in "an".
        trailing.extend(text.is_english().then_some(Cue::Article));
        let is_whole_answer = asked && (0..text.len()).all(|i| self.is_free(i));
        let candidates = self.phrases().into_iter().filter_map(|run| {
            let mut start = run.start;
            let mut introduced = false;
            while start < run.end && !introduced && text.at(start, Cue::Occasion).is_none() {
                let Some(hit) = text.any_at(start, &asking) else { break };
                introduced =
                    text.at(start, Cue::Purpose).is_some_and(|purpose| purpose.end == hit.end);
                // Without diacritics, many words of an answer look like small words.
                if is_whole_answer && !introduced && !text.is_english() && hit.cue != Cue::Want {
                    break;
                }
                start = hit.end.min(run.end);
            }
            let run = self.trim(start..run.end, &[Cue::Article, Cue::Purpose], &trailing);
            let is_occasion = run.clone().any(|i| text.at(i, Cue::Occasion).is_some());
            let empty = [
                Cue::Booking,
                Cue::Skip,
                Cue::Longer,
                Cue::Later,
                Cue::Earlier,
                Cue::Yes,
                Cue::No,
                Cue::Asking,
                Cue::Create,
                Cue::Vacant,
                Cue::Room,
                Cue::Retry,
            ];
            let said = text.content(run.clone(), &empty);
            let has_words = is_occasion || said.iter().any(|i| text.is(*i, Kind::Word));
            (has_words && (asked || introduced || is_occasion)).then_some((
                is_occasion,
                said.len(),
                run,
            ))
        });
        let (.., run) =
            candidates.max_by_key(|(is_occasion, words, _)| (*words > 1, *is_occasion, *words))?;
        Some(clip(&sentence_case(text.slice(run)), 2 * TITLE_LENGTH))
    }
}

pub(crate) fn sentence_case(text: &str) -> String {
    let mut letters = text.chars();
    // "iPhone" and addresses keep their spelling.
    let first_word = text.split_whitespace().next().unwrap_or_default();
    match letters.next() {
        Some(first) if !first_word.contains(|c: char| c.is_uppercase() || c == '@') => {
            first.to_uppercase().chain(letters).collect()
        }
        _ => text.to_owned(),
    }
}

/// The first sentence of a description, short enough for a list.
pub(crate) fn title(description: &str) -> String {
    let line = description.lines().next().unwrap_or_default();
    let mut ends = line.match_indices(". ").map(|(end, _)| end);
    let sentence = ends.find(|end| *end >= 12).map_or(line, |end| &line[..end]);
    clip(&sentence_case(sentence.trim_end_matches(['.', '!', '?'])), TITLE_LENGTH)
}
