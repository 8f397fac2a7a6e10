//! The company's working hours, and how many of them a requester may have to wait for an answer.

use std::collections::BTreeMap;
use std::ops::Range;

use jiff::civil::{Date, Time};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::check::{Checked, require};
use super::{Config, Priority};
use crate::ids::TeamName;

const DAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// From low to urgent.
const DEFAULT_DUE: [f64; 4] = [24.0, 8.0, 4.0, 1.0];
const MAX_DUE_HOURS: f64 = 1_000.0;
/// A ticket that would be due later than this has no due time.
const HORIZON_DAYS: usize = 1_000;

/// Working hours until an answer is due, by priority.
pub(super) type Due = BTreeMap<Priority, f64>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hours {
    days: Vec<String>,
    /// Such as `09:00-12:00`, in the company's zone.
    open: Vec<String>,
    holidays: Vec<Holiday>,
}

impl Default for Hours {
    fn default() -> Self {
        let days = DAYS[..5].iter().map(|day| day[..3].into()).collect();
        Self { days, open: vec!["09:00-18:00".into()], holidays: Vec::new() }
    }
}

/// A date, with or without the quotes that TOML does not need.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "toml::Value")]
struct Holiday(Date);

impl TryFrom<toml::Value> for Holiday {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        let text = value.as_datetime().map(ToString::to_string).or(value.as_str().map(Into::into));
        let date = text.and_then(|text| text.trim().parse().ok());
        date.map(Self).ok_or("expected a date such as 2027-04-30")
    }
}

fn weekday(name: &str) -> Option<usize> {
    let name = name.trim().to_lowercase();
    DAYS.iter().position(|day| name.len() >= 3 && day.starts_with(&name))
}

/// In minutes from midnight.
fn span(text: &str) -> Option<Range<i64>> {
    let minute = |time: &str| {
        let (hour, minute) = time.trim().split_once(':')?;
        let (hour, minute): (u8, u8) = (hour.parse().ok()?, minute.parse().ok()?);
        Some(i64::from(hour) * 60 + i64::from(minute)).filter(|it| minute < 60 && *it <= 24 * 60)
    };
    let (start, end) = text.split_once(['-', '–'])?;
    Some(minute(start)?..minute(end)?).filter(|span| !span.is_empty())
}

impl Hours {
    fn is_working_day(&self, date: Date) -> bool {
        let own = usize::try_from(date.weekday().to_monday_zero_offset()).ok();
        self.days.iter().any(|day| weekday(day) == own) && !self.holidays.contains(&Holiday(date))
    }
}

impl Config {
    /// When a ticket that has waited for this team `since` then is owed an answer.
    pub(crate) fn due_at(
        &self,
        team: &TeamName,
        priority: Priority,
        since: Timestamp,
    ) -> Option<Timestamp> {
        let own = self.teams.get(team).and_then(|team| team.due.get(&priority));
        let hours = own.or(self.due.get(&priority)).unwrap_or(&DEFAULT_DUE[priority as usize]);
        let mut left = SignedDuration::from_secs((hours * 3_600.0).round() as i64);
        let zone = self.company.timezone.time_zone();
        let dates =
            std::iter::successors(Some(zone.to_datetime(since).date()), |it| it.tomorrow().ok());
        for date in dates.take(HORIZON_DAYS).filter(|date| self.hours.is_working_day(*date)) {
            let at = |minute| {
                let on_the_wall =
                    date.to_datetime(Time::MIN).checked_add(SignedDuration::from_mins(minute));
                zone.to_timestamp(on_the_wall.ok()?).ok()
            };
            for span in self.hours.open.iter().filter_map(|text| span(text)) {
                let (start, end) = (at(span.start)?.max(since), at(span.end)?);
                let open = end.duration_since(start).max(SignedDuration::ZERO);
                if left <= open {
                    return Some(start + left);
                }
                left -= open;
            }
        }
        None
    }

    pub(super) fn check_hours(&self) -> Checked {
        let Hours { days, open, .. } = &self.hours;
        let are_days = !days.is_empty() && days.iter().all(|day| weekday(day).is_some());
        require(are_days, "hours.days", r#"expected days such as ["mon", "tue"]"#)?;
        let spans: Option<Vec<_>> = open.iter().map(|text| span(text)).collect();
        require(
            spans.is_some_and(|it| !it.is_empty() && it.is_sorted_by(|a, b| a.end <= b.start)),
            "hours.open",
            r#"expected spans within a day and in order, such as ["08:30-12:00", "13:00-17:30"]"#,
        )?;
        let of_teams =
            self.teams.iter().map(|(name, team)| (format!("teams.{name}.due"), &team.due));
        [("due".to_owned(), &self.due)].into_iter().chain(of_teams).try_for_each(|(key, due)| {
            let fit = due.values().all(|hours| (0.001..=MAX_DUE_HOURS).contains(hours));
            require(fit, key, format!("expected working hours from 0.001 to {MAX_DUE_HOURS}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OFFICE: &str = r#"
        company.timezone = "Europe/Rome"
        due.high = 2
        teams = { it.due.high = 0.5, hr = {} }
        [hours]
        open = ["8:30-12:00", "13:00 – 17:30"]
        holidays = [2027-03-29, "2027-03-30"]
    "#;

    fn due(config: &str, team: &str, priority: Priority, since: &str) -> String {
        let config = Config::parse(config, "test").unwrap();
        // As it reaches a Lambda.
        let config: Config = serde_json::from_value(serde_json::json!(config)).unwrap();
        let due = config.due_at(&team.parse().unwrap(), priority, since.parse().unwrap()).unwrap();
        config.company.timezone.time_zone().to_datetime(due).strftime("%a %d %H:%M").to_string()
    }

    #[test]
    fn count_only_working_hours() {
        for (team, priority, since, expected) in [
            ("it", Priority::High, "2027-03-22T06:00+01:00", "Mon 22 09:00"),
            ("hr", Priority::High, "2027-03-22T11:00+01:00", "Mon 22 14:00"),
            ("hr", Priority::High, "2027-03-22T15:30+01:00", "Mon 22 17:30"),
            // Over a weekend, a change of the clocks and two holidays.
            ("it", Priority::Normal, "2027-03-26T17:00+01:00", "Wed 31 17:00"),
        ] {
            assert_eq!(due(OFFICE, team, priority, since), expected, "{since}");
        }
        let always = "hours = { days = ['Saturday', 'SUN'], open = ['00:00-24:00'] }";
        assert_eq!(due(always, "it", Priority::Urgent, "2027-03-27T23:30Z"), "Sun 28 00:30");
    }

    #[test]
    fn name_what_is_wrong() {
        for (text, key) in [
            ("hours.days = []", "hours.days"),
            ("hours.open = ['22:00-06:00']", "hours.open"),
            ("hours.open = ['9:00-13:00', '12:00-18:00']", "hours.open"),
            ("hours.holidays = ['30/04/2027']", "hours.holidays[0]: expected a date"),
            ("teams.it.due.low = 0", "teams.it.due"),
            ("due.soon = 1", "unknown variant `soon`"),
        ] {
            let error = Config::parse(text, "test").unwrap_err().to_string();
            assert!(error.contains(key), "{error}");
        }
    }
}
