//! The sentences that the offline model says, from `assets/phrases.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use frontdesk_core::language::Language;
use jiff::civil::{Date, DateTime};
use serde::Deserialize;

macro_rules! phrases {
    ($($name:ident),* $(,)?) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum Phrase { $($name),* }

        #[cfg(test)]
        const ALL: &[Phrase] = &[$(Phrase::$name),*];
    };
}

phrases! {
    Weekdays, DateFormat, Or, CannotDo,
    Greeting, Welcome, Goodbye, Acknowledged, Identity, Abilities, OutOfScope, Noted, AskMeant,
    AboutFaq, AboutIt, AboutTicket, AboutBooking, NoPerson,
    Resuming, AskOption,
    Answer, NoAnswer, ItPages, ItWeb, AskSymptom, AskHelped, AskTicket, NoSteps, Solved, NoTicket,
    Tried, TriedNothing, Nearest, OfferTicket, TicketFor, AskUrgentTicket, Urgent, NoEstimate, NoDetails,
    Awaited, SeeFiles, AskMessage, AskProblem, AskTicketChange, AskWhichTicket, NoTickets, NoOpenTickets, YourTickets, Comment,
    Passed, AskWhen, AskDay, AskTime, AskRealTime, AskPurpose, AskPeople, AskLength, AskRoom,
    AskAlternative, AskToBook, AskBookingChange, AskWhichBooking, NoBookings, NoOpenBookings,
    YourBookings, OtherRoom, DefaultPurpose, More, AskContact,
    AskField, AskTask, NothingFound, ToolFailed, ReasonDisagreement,
 MailFits, MailDoesNotFit, ActSupport, ActSales, ActHr, ActSpam, ActOther, ActUrgent,
}

#[expect(clippy::expect_used, reason = "the file is part of the build, and a test reads it")]
static PHRASES: LazyLock<BTreeMap<Phrase, BTreeMap<Language, String>>> = LazyLock::new(|| {
    toml::from_str(include_str!("../assets/phrases.toml")).expect("a valid phrase file")
});

impl Phrase {
    pub(crate) fn text(self, language: Language) -> &'static str {
        PHRASES.get(&self).and_then(|texts| texts.get(&language)).map_or("", String::as_str)
    }

    /// Puts the values in place of each `{}`, in order.
    pub(crate) fn fill(self, language: Language, values: &[&str]) -> String {
        let parts = self.text(language).split("{}");
        parts.zip(values.iter().copied().chain([""])).flat_map(<[&str; 2]>::from).collect()
    }

    /// Whether this phrase, in either language, is part of what was said.
    pub(crate) fn is_in(self, said: &str) -> bool {
        let mut texts = PHRASES.get(&self).into_iter().flat_map(BTreeMap::values);
        texts.any(|text| text.split("{}").all(|part| said.contains(part)))
    }
}

/// "Tue 22 Dec".
pub(crate) fn day(date: Date, language: Language) -> String {
    let index = date.weekday().to_monday_zero_offset().unsigned_abs();
    let weekday = Phrase::Weekdays.text(language).split(',').nth(index.into()).unwrap_or_default();
    format!("{weekday} {}", date.strftime(Phrase::DateFormat.text(language)))
}

/// "Tue 22 Dec, 15:00".
pub(crate) fn moment(at: DateTime, language: Language) -> String {
    format!("{}, {}", day(at.date(), language), at.strftime("%H:%M"))
}

pub(crate) fn bulleted(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    lines.into_iter().map(|line| format!("- {}", line.as_ref())).collect::<Vec<_>>().join("\n")
}

pub(crate) fn numbered(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let lines = lines.into_iter().zip(1..).map(|(line, n)| format!("{n}. {}", line.as_ref()));
    lines.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_phrase_takes_the_same_values_in_both_languages() {
        for phrase in ALL {
            let [english, vietnamese] =
                [Language::English, Language::Vietnamese].map(|l| phrase.text(l));
            assert!(!english.is_empty() && !vietnamese.is_empty(), "{phrase:?}");
            assert_eq!(
                english.matches("{}").count(),
                vietnamese.matches("{}").count(),
                "{phrase:?}"
            );
        }
    }

    /// The next step finds out from the transcript which question was asked.
    #[test]
    fn no_question_is_mistaken_for_another() {
        let questions = ALL.iter().filter(|phrase| format!("{phrase:?}").starts_with("Ask"));
        for question in questions.clone() {
            for language in [Language::English, Language::Vietnamese] {
                let said = question
                    .fill(language, &["x", "y"][..question.text(language).matches("{}").count()]);
                assert!(said.contains('?'), "{question:?} would end its task");
                let found: Vec<_> = questions.clone().filter(|other| other.is_in(&said)).collect();
                assert_eq!(found, [question]);
            }
        }
    }
}
