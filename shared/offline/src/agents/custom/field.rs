//! One argument of a configured tool, and the ways to find its value.

use frontdesk_core::transcript::Event;
use serde_json::{Map, Value, json};

use super::arguments::codes;
use super::{present, spoken};
use crate::phrases::Phrase;
use crate::read::{Bare, Reader, Slot, answer, position};
use crate::task::{Heard, TaskView, items};
use crate::text::{Cue, Kind, Text};

/// Fields that take the user's message as it stands.
const PROSE: [&str; 9] = [
    "query",
    "question",
    "text",
    "message",
    "description",
    "details",
    "summary",
    "input",
    "request",
];
pub(super) const IDS: [&str; 5] = ["id", "number", "code", "sku", "reference"];

pub(super) struct Field<'a> {
    pub name: &'a str,
    words: String,
    pub schema: &'a Value,
    pub is_required: bool,
}

impl<'a> Field<'a> {
    pub(super) fn new(name: &'a str, schema: &'a Value, is_required: bool) -> Self {
        Self { name, words: spoken(name), schema, is_required }
    }

    pub(super) fn is_named(&self, names: &[&str]) -> bool {
        self.words.split(' ').any(|word| names.contains(&word))
    }

    fn has_type(&self, name: &str) -> bool {
        self.schema["type"] == name || items(self.schema, "type").iter().any(|own| own == name)
    }

    /// The schema's values, or the records in this task's latest result that have this id.
    pub(super) fn choices(&self, view: &TaskView<'_>) -> Vec<(Value, String)> {
        let listed = items(self.schema, "enum");
        if !listed.is_empty() || !self.is_named(&IDS) {
            return listed
                .iter()
                .map(|value| (value.clone(), spoken(&present::line(value))))
                .collect();
        }
        let own = view.recent().filter(|entry| entry.task == view.data.task);
        let results = own
            .flat_map(|entry| entry.event.calls())
            .map(|(_, result)| present::payload(&result.content));
        let found = results.map(|result| {
            let mut found = Vec::new();
            self.collect(&result, &mut found);
            found
        });
        found.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn collect(&self, value: &Value, found: &mut Vec<(Value, String)>) {
        match value {
            Value::Object(fields) => match fields.get(self.name).or(fields.get("id")) {
                Some(id) => {
                    found.push((id.clone(), present::line(fields.get("summary").unwrap_or(value))))
                }
                None => fields.values().for_each(|value| self.collect(value, found)),
            },
            Value::Array(values) => {
                values.iter().take(10).for_each(|value| self.collect(value, found))
            }
            _ => {}
        }
    }

    /// The choice that a message picks by its number, or describes better than any other.
    pub(super) fn pick(&self, heard: &Heard<'_>, choices: &[(Value, String)]) -> Option<Value> {
        let was_offered = heard.answers(Phrase::AskOption)
            && choices.first().is_some_and(|(_, label)| heard.after.contains(label));
        if let Some(index) = position(&heard.text, choices.len()).filter(|_| was_offered) {
            return Some(choices[index].0.clone());
        }
        let said = heard.text.terms(&[]);
        let scores: Vec<usize> = choices
            .iter()
            .map(|(_, label)| Text::new(label).terms(&[]).intersection(&said).count())
            .collect();
        let best = scores.iter().max().filter(|best| **best > 0)?;
        let mut picked = choices.iter().zip(&scores).filter(|(_, score)| *score == best);
        let gives_other_id = self.is_named(&IDS) && codes(&heard.text).next().is_some();
        picked
            .next()
            .filter(|_| picked.next().is_none() && !gives_other_id)
            .map(|((value, _), _)| value.clone())
    }

    /// The id in the last stage's output or, for "return it", the one that the user gave last.
    pub(super) fn referred_to(&self, view: &TaskView<'_>) -> Option<Value> {
        let refers = self.is_required
            && self.is_named(&IDS)
            && view.heard().any(|heard| heard.text.has(Cue::Pronoun));
        let from_stage = view.heard().find_map(|heard| {
            let note = Text::new(heard.note.filter(|_| self.is_required && self.is_named(&IDS))?);
            codes(&note).find(|code| self.has_prefix(code)).map(|code| self.typed(code))
        });
        from_stage.or_else(|| {
            view.recent().filter(|_| refers).find_map(|entry| match &entry.event {
                Event::Wrote { arguments, .. } => arguments.get(self.name).cloned(),
                Event::User { text } => codes(&Text::new(text)).next().map(|code| self.typed(code)),
                _ => None,
            })
        })
    }

    /// The fixed start of an id, such as the "ORD-" of the pattern `^ORD-[0-9]+$`.
    fn prefix(&self) -> &str {
        let pattern = self.schema["pattern"]
            .as_str()
            .and_then(|pattern| pattern.strip_prefix('^'))
            .unwrap_or_default();
        pattern.split(|c: char| !c.is_ascii_alphabetic() && c != '-').next().unwrap_or_default()
    }

    fn has_prefix(&self, code: &str) -> bool {
        code.to_uppercase().starts_with(&self.prefix().trim_end_matches('-').to_uppercase())
    }

    /// As the schema wants it: a number, or an id with its prefix.
    fn typed(&self, text: &str) -> Value {
        let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit());
        if !self.prefix().is_empty()
            && !digits.is_empty()
            && (self.has_prefix(text) || digits == text)
        {
            return json!(format!("{}{digits}", self.prefix()));
        }
        let is_numeric = self.has_type("integer") || self.has_type("number");
        text.parse().ok().filter(|_| is_numeric).map_or(json!(text), Value::Number)
    }

    pub(super) fn read(&self, heard: &Heard<'_>, filled: &Map<String, Value>) -> Option<Value> {
        let text = &heard.text;
        let asked = heard.answers(Phrase::AskField) && heard.after.contains(&self.words);
        let is_unused = |found: &&str| {
            !filled.values().any(|value| {
                let taken = present::line(value);
                taken.eq_ignore_ascii_case(found) || taken.ends_with(&format!("-{found}"))
            })
        };
        let format = self.schema["format"].as_str().unwrap_or_default();
        if self.is_named(&IDS) && !self.is_named(&["phone"]) {
            let whole = Some(text.as_str()).filter(|_| asked && text.len() <= 3);
            codes(text)
                .filter(|_| self.is_required)
                .filter(is_unused)
                .min_by_key(|code| (!self.has_prefix(code), code.parse::<u64>().is_ok()))
                .or(whole)
                .map(|code| self.typed(code))
        } else if self.has_type("integer") || self.has_type("number") {
            let is_labelled = asked
                || text.as_str().contains(['$', '€', '£']) && self.has_type("number")
                || self.label(text).is_some();
            let chunks = text
                .as_str()
                .split_whitespace()
                .map(|chunk| chunk.trim_matches(|c: char| !c.is_alphanumeric()));
            let mut numbers =
                chunks.filter(is_unused).map(|chunk| self.typed(&chunk.replace(',', "")));
            numbers.find(Value::is_number).filter(|_| self.is_required || is_labelled)
        } else if self.has_type("boolean") {
            answer(text).filter(|_| asked).map(Value::Bool)
        } else if format == "email" || self.is_named(&["email"]) {
            text.first(Kind::Email).map(Value::from)
        } else if self.is_named(&["phone"]) {
            text.first(Kind::Phone).map(Value::from)
        } else if format.starts_with("date") || self.is_named(&["date", "day", "time"]) {
            let mut slot = Slot::default();
            slot.apply(&Reader::new(text).when(&heard.at, Bare::Nothing), &heard.at);
            match format == "date-time" || self.is_named(&["time"]) {
                true => Some(json!(
                    slot.start(&heard.at)
                        .ok()?
                        .to_zoned_datetime(heard.at.time_zone().clone())
                        .ok()?
                        .timestamp()
                )),
                false => Some(json!(slot.date()?)),
            }
        } else {
            let whole = asked && !text.is_only(&[Cue::Yes, Cue::No])
                || self.is_required && heard.is_request && self.is_named(&PROSE);
            let changed = changed_to(text)
                .filter(|_| {
                    self.is_required && !self.is_named(&PROSE) && !self.is_named(&["reason"])
                })
                .filter(is_unused);
            let value = if let Some(value) = changed {
                value
            } else if whole {
                text.as_str()
            } else {
                text.slice(self.label(text).or_else(|| self.afterthought(text))?..text.len())
            };
            let value = value.trim_end_matches(['.', '!']);
            (!value.is_empty())
                .then(|| if self.has_type("array") { json!([value]) } else { json!(value) })
        }
    }

    /// The "it arrived torn" of "can I return it? It arrived torn", as a reason.
    fn afterthought(&self, text: &Text) -> Option<usize> {
        let last =
            text.clauses().into_iter().skip(1).last().filter(|_| self.is_named(&["reason"]))?;
        let clause = Text::new(text.slice(last.clone()));
        (!clause.is_only(&[]) && !clause.is_question() && codes(&clause).next().is_none())
            .then_some(last.start)
    }

    /// Where the value starts in "address to 5 Elm Road", or in "because it is torn" for a reason.
    fn label(&self, text: &Text) -> Option<usize> {
        let name = self.words.rsplit(' ').next()?;
        (0..text.len()).find_map(|i| match text.word(i) {
            "because" | "since" | "vi" if name == "reason" => Some(i + 1),
            word if word == name => text.at(i + 1, Cue::Is).map(|is| is.end),
            _ => None,
        })
    }
}

/// The end of "đổi địa chỉ thành 21 Lê Lợi". A field's English name is no label in Vietnamese.
fn changed_to(text: &Text) -> Option<&str> {
    let change = text.find(Cue::Change).filter(|_| !text.is_english())?;
    // Not the "thanh toán" of a payment, or the "thành phố" of a city.
    let is_to = |i: &usize| text.word(*i) == "thanh" && !matches!(text.word(i + 1), "toan" | "pho");
    let to = (change.end..text.len()).find(is_to)?;
    Some(text.slice(to + 1..text.len()))
}
