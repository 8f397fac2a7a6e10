//! The examples that the router learns from: ours in `assets/examples`, and the configured ones.

use std::collections::{BTreeMap, BTreeSet};

use frontdesk_core::config::Config;

use super::NONE;
use crate::text::Text;

const BUILT_IN: [(&str, &str); 5] = [
    (NONE, include_str!("../../assets/examples/none.txt")),
    ("faq", include_str!("../../assets/examples/faq.txt")),
    ("ticket", include_str!("../../assets/examples/ticket.txt")),
    ("it", include_str!("../../assets/examples/it.txt")),
    ("booking", include_str!("../../assets/examples/booking.txt")),
];

/// A company's few examples are repeated up to about this many, or ours would drown them.
const CONFIGURED_WEIGHT: usize = 60;

/// Each enabled class, with its configured examples.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Syllabus(BTreeMap<String, Vec<String>>);

pub(super) struct Example<'a> {
    pub text: &'a str,
    pub class: usize,
    pub repeats: usize,
}

impl Syllabus {
    pub(super) fn new(config: &Config) -> Self {
        let mut classes: BTreeMap<_, _> =
            BUILT_IN.iter().map(|(name, _)| (name.to_string(), Vec::new())).collect();
        for (name, agent) in config.agents.iter().filter(|(name, _)| *name != "primary") {
            if agent.enabled {
                let is_custom = !classes.contains_key(name.as_str());
                let own_name = is_custom.then(|| name.as_str().replace('_', " "));
                let examples =
                    agent.examples.iter().chain(&agent.description).cloned().chain(own_name);
                classes.insert(name.to_string(), examples.collect());
            } else {
                classes.remove(name.as_str());
            }
        }
        Self(classes)
    }

    pub(super) fn classes(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(super) fn examples(&self) -> Vec<Example<'_>> {
        let claimed = self.claimed_terms();
        let mut examples = Vec::new();
        for (class, (name, configured)) in self.0.iter().enumerate() {
            // Without an IT agent, a broken laptop is a matter for a ticket.
            let inherits_it = name == "ticket" && !self.0.contains_key("it");
            let files = BUILT_IN.iter().filter(|(of, _)| of == name || inherits_it && *of == "it");
            let lines = files.flat_map(|(_, file)| file.lines());
            // "Where is my order" is out of scope only until a company adds an agent for orders.
            let is_claimed = |line: &str| {
                name == NONE
                    && !claimed.is_empty()
                    && !Text::new(line).terms(&[]).is_disjoint(&claimed)
            };
            let ours = lines
                .filter(|line| !line.is_empty() && !line.starts_with('#') && !is_claimed(line));
            examples.extend(ours.map(|text| Example { text, class, repeats: 1 }));
            let repeats = CONFIGURED_WEIGHT.div_ceil(configured.len().max(1)).min(10);
            examples.extend(configured.iter().map(|text| Example { text, class, repeats }));
        }
        examples
    }

    /// The words that a configured class uses more than once.
    fn claimed_terms(&self) -> BTreeSet<String> {
        let mut claimed = BTreeSet::new();
        for examples in self.0.values() {
            let mut seen = BTreeSet::new();
            let terms = examples.iter().flat_map(|example| Text::new(example).terms(&[]));
            claimed.extend(terms.filter(|term| !seen.insert(term.clone())));
        }
        claimed
    }
}
