//! Replaces contact details with made-up ones, the same detail always with the same stand-in.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use regex::{Captures, Regex};
use serde_json::Value;

const NAME_KEYS: [&str; 2] = ["name", "customer_name"];
const PHONE_KEYS: [&str; 2] = ["phone", "customer_phone"];
/// What only looks like a phone number comes first, so that it is matched and left alone.
const KEPT: &str = r"(?:TICKET|BOOKING)-\w{8}|\d{4}-\d\d-\d\d(?:T[\d:.+Z-]+)?|\b\d\d?[-./]\d\d?[-./]\d{4}\b|\b[1-9]\d{0,2}(?:[.,]000){2,}\b";
const EMAIL: &str = r"[\w.+'%-]+@[\w-]+(?:\.[\w-]+)+";
const PHONE: &str = r"[+(]{0,2}\b\d(?:[ .()-]{0,2}\d){6,}\b";

pub(super) struct Disguise {
    pattern: Regex,
    stand_ins: BTreeMap<String, String>,
}

impl Disguise {
    /// Names, and numbers too short to recognise, are taken from the fields of `known`.
    pub(super) fn new<'a>(known: impl Iterator<Item = &'a Value> + Clone) -> Result<Self> {
        let fields = |keys: [&'static str; 2]| -> BTreeSet<&str> {
            let values = known.clone().flat_map(|object| keys.map(|key| object[key].as_str()));
            values.flatten().map(str::trim).filter(|value| !value.is_empty()).collect()
        };
        let mut names = Vec::from_iter(fields(NAME_KEYS));
        // People also go by one part of their name. Those match in their own case only: "An", not "an".
        let parts: Vec<_> =
            names.iter().flat_map(|name| name.split(' ')).filter(|part| part.len() > 1).collect();
        names.retain(|name| name.contains(' '));
        names.sort_by_key(|name| std::cmp::Reverse(name.len()));
        let whole = names.iter().map(|name| format!("(?i:{})", regex::escape(name)));
        let names: Vec<String> =
            whole.chain(parts.iter().map(|part| regex::escape(part))).collect();
        let names = if names.is_empty() { r"[^\s\S]".into() } else { names.join("|") };
        let phones: String = (fields(PHONE_KEYS).iter())
            .map(|phone| format!(r"|\b{{start-half}}{}\b{{end-half}}", regex::escape(phone)))
            .collect();
        let pattern = format!(
            r"(?<email>{EMAIL})|{KEPT}|(?<phone>{PHONE}{phones})|\b{{start-half}}(?<name>{names})\b{{end-half}}"
        );
        Ok(Self { pattern: Regex::new(&pattern)?, stand_ins: BTreeMap::new() })
    }

    pub(super) fn text(&mut self, text: &str) -> String {
        let replace = |found: &Captures<'_>| {
            let (detail, number) = (&found[0], self.stand_ins.len() + 1);
            let (key, stand_in) = if found.name("email").is_some() {
                (detail.to_lowercase(), format!("person{number}@example.com"))
            } else if found.name("phone").is_some() {
                (
                    detail.chars().filter(char::is_ascii_digit).collect(),
                    format!("+1 202 555 01{number:02}"),
                )
            } else if found.name("name").is_some() {
                (detail.to_lowercase(), format!("Person{number}"))
            } else {
                return detail.to_owned();
            };
            self.stand_ins.entry(key).or_insert(stand_in).clone()
        };
        self.pattern.replace_all(text, replace).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn replace_details_and_keep_ids_dates_and_amounts() {
        let known = [json!({"name": "Trần Văn An", "phone": "4471"})];
        let mut disguise = Disguise::new(known.iter()).unwrap();
        assert_eq!(
            disguise.text(
                "I'm trần văn an, An.Tran@corp.vn, (+84) 90-123-4567 or ext 4471. An has an issue."
            ),
            "I'm Person1, person2@example.com, +1 202 555 0103 or ext +1 202 555 0104. Person5 has an issue."
        );
        assert_eq!(disguise.text("an.tran@corp.vn"), "person2@example.com");
        let kept = "TICKET-23456789 on 2027-03-02T15:00:00+07:00 or 02.03.2027, for 2.000.000 VND";
        assert_eq!(disguise.text(kept), kept);
    }
}
