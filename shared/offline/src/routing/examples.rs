//! The examples that the router learns from: ours in `assets`, and the configured ones.

use std::collections::{BTreeMap, BTreeSet};

use frontdesk_core::config::{Config, TriageConfig};

use super::NONE;
use crate::text::Text;

const AGENTS: [(&str, &str); 5] = [
    (NONE, include_str!("../../assets/examples/none.txt")),
    ("faq", include_str!("../../assets/examples/faq.txt")),
    ("ticket", include_str!("../../assets/examples/ticket.txt")),
    ("it", include_str!("../../assets/examples/it.txt")),
    ("booking", include_str!("../../assets/examples/booking.txt")),
];

/// A mail about a laptop or about leave reads much like a chat
/// message about it, so those examples count too, though for less.
const MAIL: [(&str, File); 6] = [
    ("support", (include_str!("../../assets/mail/support.txt"), 2)),
    ("support", (AGENTS[3].1, 1)),
    ("sales", (include_str!("../../assets/mail/sales.txt"), 4)),
    ("hr", (include_str!("../../assets/mail/hr.txt"), 2)),
    ("hr", (AGENTS[1].1, 1)),
    ("spam", (include_str!("../../assets/mail/spam.txt"), 4)),
];

/// What the router learns from is harmless too.
const CONCERNS: [(&str, File); 9] = [
    ("report", (include_str!("../../assets/concerns/report.txt"), 2)),
    ("danger", (include_str!("../../assets/concerns/danger.txt"), 3)),
    ("threat", (include_str!("../../assets/concerns/threat.txt"), 3)),
    (NONE, (include_str!("../../assets/concerns/harmless.txt"), 2)),
    (NONE, (AGENTS[0].1, 1)),
    (NONE, (AGENTS[1].1, 1)),
    (NONE, (AGENTS[2].1, 1)),
    (NONE, (AGENTS[3].1, 1)),
    (NONE, (AGENTS[4].1, 1)),
];

/// For the teams that have these names.
const TEAMS: [(&str, File); 7] = [
    ("it", (AGENTS[3].1, 1)),
    ("it", MAIL[0].1),
    ("hr", (AGENTS[1].1, 1)),
    ("hr", MAIL[3].1),
    ("facilities", (include_str!("../../assets/examples/facilities.txt"), 3)),
    (NONE, (AGENTS[0].1, 1)),
    (NONE, (include_str!("../../assets/examples/no-team.txt"), 4)),
];

/// Lines of examples, and how often each is shown in one pass of training.
type File = (&'static str, usize);

/// A class's few examples are repeated up to about this many, or the others would drown them.
const CONFIGURED_WEIGHT: usize = 110;

/// The classes to tell apart, by name.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ExampleSet(BTreeMap<String, Class>);

#[derive(Debug, Clone, Default, PartialEq)]
struct Class {
    own: Vec<File>,
    /// These give way to a company's examples: "where is my order" is out of scope only until
    /// there is an agent for orders.
    yielding: Vec<File>,
    configured: Vec<String>,
}

pub(super) struct Example<'a> {
    pub text: &'a str,
    pub class: usize,
    pub repeats: usize,
}

impl ExampleSet {
    pub(crate) fn of_agents(config: &Config) -> Self {
        let mut classes = BTreeMap::<String, Class>::new();
        for name in config.agent_names().into_iter().filter(|name| name != "primary") {
            let agent = config.agents.get(&name).cloned().unwrap_or_default();
            let own_name = (!name.is_built_in()).then(|| name.as_str().replace('_', " "));
            let configured =
                agent.examples.into_iter().chain(agent.description).chain(own_name).collect();
            if agent.routable {
                classes.insert(name.to_string(), Class { configured, ..Class::default() });
            }
        }
        for (name, file) in AGENTS {
            // Without an IT agent, a broken laptop is a matter for a ticket.
            let heir = if name == "it" && classes.contains_key("ticket") { "ticket" } else { NONE };
            match classes.get_mut(name) {
                Some(class) => class.own.push((file, 1)),
                // All that is no help desk's work is a far wider field than its examples.
                None if name == NONE => {
                    classes.entry(NONE.into()).or_default().yielding.push((file, 2))
                }
                None => classes.entry(heir.into()).or_default().yielding.push((file, 1)),
            }
        }
        Self(classes)
    }

    pub(crate) fn of_mail(config: &Config) -> Self {
        let defaults = TriageConfig::default().categories;
        let classes = config.triage.categories.iter().map(|category| {
            let yielding = MAIL
                .iter()
                .filter(|(name, _)| *name == category.name)
                .map(|(_, file)| *file)
                .collect();
            let described = [category.description.clone(), category.name.replace('_', " ")];
            let configured = described
                .into_iter()
                .chain(category.examples.clone())
                .filter(|_| !defaults.contains(category));
            (
                category.name.clone(),
                Class { own: Vec::new(), yielding, configured: configured.collect() },
            )
        });
        Self(classes.collect())
    }

    pub(crate) fn of_concerns() -> Self {
        let mut classes = BTreeMap::<String, Class>::new();
        for (name, file) in CONCERNS {
            classes.entry(name.into()).or_default().own.push(file);
        }
        Self(classes)
    }

    pub(crate) fn of_teams(config: &Config) -> Self {
        let mut classes = BTreeMap::<String, Class>::new();
        for (name, team) in &config.teams {
            let subjects = team.description.split([',', ';', ':']).map(str::to_owned);
            // "It" is a word of every other message.
            let name_itself = Some(name.as_str().replace('_', " ")).filter(|name| name != "it");
            let configured = subjects.chain(team.examples.clone()).chain(name_itself).collect();
            classes.insert(name.to_string(), Class { configured, ..Class::default() });
        }
        for (name, file) in TEAMS {
            if name == NONE || classes.contains_key(name) {
                classes.entry(name.into()).or_default().yielding.push(file);
            }
        }
        Self(classes)
    }

    pub(super) fn classes(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Whether all that is known of this class is what the configuration says.
    pub(super) fn has_few_examples(&self, class: usize) -> bool {
        self.0.values().nth(class).is_some_and(|it| it.own.is_empty() && it.yielding.is_empty())
    }

    pub(super) fn examples(&self) -> Vec<Example<'_>> {
        let mut examples = Vec::new();
        for (class, (name, Class { own, yielding, configured })) in self.0.iter().enumerate() {
            let lines = |&(file, repeats): &File| {
                let lines = file.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
                lines.map(move |text| Example { text, class, repeats })
            };
            let claimed = self.claimed_terms(name);
            let is_unclaimed = |example: &Example<'_>| {
                claimed.is_empty() || Text::new(example.text).terms(&[]).is_disjoint(&claimed)
            };
            examples.extend(own.iter().flat_map(lines));
            examples.extend(yielding.iter().flat_map(lines).filter(is_unclaimed));
            let repeats = CONFIGURED_WEIGHT.div_ceil(configured.len().max(1)).min(18);
            examples.extend(configured.iter().map(|text| Example { text, class, repeats }));
        }
        examples
    }

    /// The words that another class's configured examples use more than once.
    fn claimed_terms(&self, against: &str) -> BTreeSet<String> {
        let mut claimed = BTreeSet::new();
        for (_, class) in self.0.iter().filter(|(name, _)| *name != against) {
            let mut seen = BTreeSet::new();
            let terms = class.configured.iter().flat_map(|example| Text::new(example).terms(&[]));
            claimed.extend(terms.filter(|term| !seen.insert(term.clone())));
        }
        claimed
    }
}
