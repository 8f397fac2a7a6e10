//! Reads a configuration, and names the file, the key and what is allowed when it is wrong.

use super::Config;

const MAX_ROOMS: usize = 200;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{file}: {key}: {problem}")]
pub struct ConfigError {
    file: String,
    key: String,
    problem: String,
}

impl Config {
    /// `file` is only for the error.
    pub fn parse(text: &str, file: &str) -> Result<Self, ConfigError> {
        let text = text.trim_start_matches('\u{feff}');
        let error = |key: String, cause: &toml::de::Error| {
            let line = cause
                .span()
                .map(|span| 1 + text.bytes().take(span.start).filter(|b| *b == b'\n').count());
            ConfigError {
                file: line.map_or(file.to_owned(), |line| format!("{file}, line {line}")),
                key,
                problem: cause.message().trim().to_owned(),
            }
        };
        let document = toml::Deserializer::parse(text)
            .map_err(|cause| error("not valid TOML".into(), &cause))?;
        let config: Self = serde_path_to_error::deserialize(document)
            .map_err(|cause| error(cause.path().to_string(), cause.inner()))?;
        config.check(file)?;
        Ok(config)
    }

    /// The rules that the types do not hold. [`Config::parse`] applies them.
    pub fn check(&self, file: &str) -> Result<(), ConfigError> {
        let checks = [
            Self::check_company,
            Self::check_documents,
            Self::check_teams,
            Self::check_hours,
            Self::check_agents,
            Self::check_numbers,
            Self::check_triage,
        ];
        checks.into_iter().try_for_each(|check| check(self)).map_err(|(key, problem)| ConfigError {
            file: file.into(),
            key,
            problem,
        })
    }

    fn check_company(&self) -> Checked {
        require(!self.company.name.trim().is_empty(), "company.name", "expected a name")?;
        require(
            self.rooms.len() <= MAX_ROOMS,
            "rooms",
            format!("expected at most {MAX_ROOMS} rooms"),
        )?;
        for (index, room) in self.rooms.iter().enumerate() {
            let key = |field: &str| format!("rooms[{index}].{field}");
            let plain = room.id.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
            require(
                plain && (1..=64).contains(&room.id.len()),
                key("id"),
                "expected 1 to 64 letters, digits, dots, dashes and underscores",
            )?;
            require(
                (1..=100).contains(&room.name.trim().chars().count()),
                key("name"),
                "expected 1 to 100 characters",
            )?;
            require(room.capacity > 0, key("capacity"), "expected 1 or more")?;
            let earlier = &self.rooms[..index];
            require(
                earlier.iter().all(|other| !other.id.eq_ignore_ascii_case(&room.id)),
                key("id"),
                "expected an id that no other room has",
            )?;
            require(
                earlier.iter().all(|other| other.name != room.name),
                key("name"),
                "expected a name that no other room has",
            )?;
        }
        for (index, domain) in self.mail.allowed_domains.iter().enumerate() {
            let valid = format!("a@{domain}").parse::<crate::contact::Email>().is_ok();
            require(
                valid,
                format!("mail.allowed_domains[{index}]"),
                "expected a domain such as example.com",
            )?;
        }
        Ok(())
    }

    fn check_numbers(&self) -> Checked {
        let (limits, models) = (&self.limits, &self.models);
        let ranges: [(&str, u64, u64, u64); 7] = [
            ("limits.turns_per_minute", limits.turns_per_minute, 1, 1_000_000_000),
            ("limits.turn_seconds", limits.turn_seconds.into(), 1, 3_600),
            ("limits.tokens_per_turn", limits.tokens_per_turn, 1, 1_000_000_000),
            ("limits.tokens_per_day", limits.tokens_per_day, 1, 1_000_000_000_000),
            ("limits.conversation_days", limits.conversation_days.into(), 0, 36_500),
            ("models.max_output_tokens", models.max_output_tokens.into(), 1, 32_768),
            ("models.timeout_seconds", models.timeout_seconds.into(), 1, 900),
        ];
        for (key, value, low, high) in ranges {
            require(
                (low..=high).contains(&value),
                key,
                format!("expected a number from {low} to {high}"),
            )?;
        }
        for (key, id) in [
            ("router", &models.router),
            ("specialist", &models.specialist),
            ("embedding", &models.embedding),
        ] {
            require(!id.trim().is_empty(), format!("models.{key}"), "expected a model id")?;
        }
        for (model, price) in &models.prices {
            let mut all = [price.input, price.output]
                .into_iter()
                .chain(price.cache_read)
                .chain(price.cache_write);
            require(
                all.all(|dollars| dollars.is_finite() && dollars >= 0.0),
                format!("models.prices.\"{model}\""),
                "expected prices of 0 or more",
            )?;
        }
        Ok(())
    }
}

/// A failure is the key and what is allowed.
pub(super) type Checked = Result<(), (String, String)>;

pub(super) fn require(holds: bool, key: impl Into<String>, expected: impl Into<String>) -> Checked {
    if holds { Ok(()) } else { Err((key.into(), expected.into())) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &str, expected: &str) {
        let error = Config::parse(text, "desk.toml").unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }

    #[test]
    fn name_the_file_the_key_and_what_is_allowed() {
        check(
            "[confirmation]\nbook_room = 'maybe'",
            "desk.toml, line 2: confirmation.book_room: unknown variant `maybe`, expected one of `always`",
        );
        check(
            "[confirmation]\nbook = 'never'",
            "desk.toml: confirmation.book: expected one of create_ticket",
        );
        check(
            "[company]\ntimezone = 'Hanoi'",
            "desk.toml, line 2: company.timezone: expected an IANA time zone",
        );
        check(
            "[limits]\nturn_seconds = 0",
            "desk.toml: limits.turn_seconds: expected a number from 1 to 3600",
        );
        check(
            "[[rooms]]\nid = 'a'\nname = 'A'\ncapacity = 0",
            "desk.toml: rooms[0].capacity: expected 1 or more",
        );
        check("[agents.orders]", "desk.toml: agents.orders.description: expected a description");
        check(
            "[agents.x]\ndescription = 'x'\npanel = ['ticket']",
            "desk.toml: agents.x.panel: expected agents that only read",
        );
        check(
            "[agents.x]\ndescription = 'x'\ntools.a.server = 'b'",
            "desk.toml: agents.x.tools.a.server: expected the name",
        );
        check(
            "[[triage.rules]]\nsender = 'x.com'\ncategory = 'y'",
            "desk.toml: triage.rules[0].category: expected one of support",
        );
        check(
            "[teams.hr]\nconfidential = true\ngroup = 'staff'",
            "desk.toml: teams.hr.confidential: expected a name and a group other than staff",
        );
        check(
            "company.default_team = 'hr'\nteams.hr.confidential = true",
            "desk.toml: company.default_team: expected the name",
        );
        check("[company", "desk.toml, line 1: not valid TOML");
    }

    #[test]
    fn the_commented_values_of_the_sample_are_the_defaults() {
        let wanted =
            |line: &&str| !["docs = ", "email = ", "channel = "].iter().any(|it| line.contains(it));
        let mut in_example = false;
        let mut text = String::new();
        for line in super::super::SAMPLE.lines().filter(wanted) {
            in_example = line.starts_with("# [") || (in_example && !line.is_empty());
            let setting =
                line.strip_prefix("# ").filter(|rest| rest.contains(" = ") && !in_example);
            text += &format!("{}\n", setting.unwrap_or(line));
        }
        let (mut spelt_out, sample) = (Config::parse(&text, "sample").unwrap(), Config::sample());
        let writes = super::super::built_in::BUILT_IN.iter().flat_map(|agent| agent.writes);
        assert_eq!(spelt_out.confirmation.keys().count(), writes.count());
        spelt_out.confirmation.clear();
        for priority in spelt_out.due.keys() {
            let due =
                |it: &Config| it.due_at(&it.default_team(), *priority, jiff::Timestamp::UNIX_EPOCH);
            assert_eq!(due(&spelt_out), due(&sample));
        }
        spelt_out.due.clear();
        assert_eq!(spelt_out, sample);
    }
}
