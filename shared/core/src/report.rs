//! The manager's report. It is counted when it is asked for, from rows, tallies and reviews, and only
//! from those that the caller may see.

use std::collections::BTreeMap;

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;

use crate::caller::Caller;
use crate::desk::Desk;
use crate::error::{DeskError, Result};
use crate::ids::TeamName;
use crate::language::Matter;
use crate::ports::Item;
use crate::reviews::{Rating, Review};
use crate::storage::{KeyRange, decode, keys};
use crate::tallies::{Outcome, Tally};
use crate::tickets::{Access, Row, TicketStatus};

const USUAL_DAYS: usize = 30;
const MAX_DAYS: usize = 366;
/// Of one list, so that they fit in a Lambda's memory and time.
const MAX_ITEMS: usize = 50_000;
const SUBJECTS: usize = 10;

/// Of the conversations and the tickets that began on these days, in the company's zone.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Report {
    /// Every day of the period.
    pub days: BTreeMap<Date, Day>,
    pub conversations: Conversations,
    pub thumbs_up: usize,
    pub thumbs_down: usize,
    pub microdollars: u64,
    pub tickets: Figures,
    pub teams: BTreeMap<TeamName, Figures>,
    /// The commonest first: one question that stands for a subject, and how often that was asked.
    pub unanswered: Vec<(String, usize)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Day {
    pub conversations: Conversations,
    pub tickets: usize,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Conversations {
    pub confirmed: usize,
    pub assumed: usize,
    pub with_person: usize,
    pub unsolved: usize,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Figures {
    pub open: usize,
    pub finished: usize,
    pub canceled: usize,
    pub overdue: usize,
    /// Medians, by the clock.
    pub first_reply_minutes: Option<f64>,
    pub finish_minutes: Option<f64>,
}

impl Desk {
    pub async fn report(
        &self,
        caller: &Caller,
        from: Option<Date>,
        to: Option<Date>,
    ) -> Result<Report> {
        self.prepare_lists(caller).await?;
        let zone = self.config().company.timezone.time_zone();
        let days = period(from, to.unwrap_or(zone.to_datetime(self.now()).date()))?;
        let mut report = Report {
            days: days.iter().map(|day| (*day, Day::default())).collect(),
            ..Report::default()
        };
        let (first, last) = (days[0], days[days.len() - 1]);
        let moment =
            |day: Date, time| zone.to_timestamp(day.to_datetime(time)).unwrap_or(Timestamp::MAX);
        let span = [
            keys::by_time(moment(first, Time::MIN), ""),
            keys::by_time(moment(last, Time::MAX), "~"),
        ];

        let mut rows = Vec::new();
        for status in &TicketStatus::ALL[1..] {
            rows.extend(Row::read(
                self.services(),
                &self.all_between(&status.list(), &span).await?,
            )?);
        }
        rows.retain(|row| row.access(caller, self.config()) == Access::Team);
        let mut by_team: BTreeMap<&TeamName, Vec<&Row>> = BTreeMap::new();
        for row in &rows {
            by_team.entry(&row.team).or_default().push(row);
            report
                .days
                .entry(zone.to_datetime(row.created_at).date())
                .and_modify(|day| day.tickets += 1);
        }
        report.teams = by_team
            .iter()
            .map(|(team, rows)| ((*team).clone(), Figures::of(rows, self.now())))
            .collect();
        report.tickets = Figures::of(&Vec::from_iter(&rows), self.now());

        // A member of one team sees that team's tickets, and nothing of the desk as a whole.
        if caller.is_staff() {
            report.count(&self.all_between(&keys::tallies(), &span).await?, &zone)?;
            report.unanswered =
                commonest(Review::unanswered_between(self.services(), first, last).await?);
        }
        Ok(report)
    }

    async fn all_between(&self, list: &KeyRange, [first, last]: &[String; 2]) -> Result<Vec<Item>> {
        let items = list.between(self.services(), first, last, MAX_ITEMS + 1).await?;
        if items.len() > MAX_ITEMS {
            return Err(DeskError::Invalid(format!(
                "the period has more than {MAX_ITEMS} tickets or conversations; choose a shorter one"
            )));
        }
        Ok(items)
    }
}

fn period(from: Option<Date>, to: Date) -> Result<Vec<Date>> {
    let back = std::iter::successors(Some(to), |day| day.yesterday().ok());
    let mut days: Vec<Date> = match from {
        Some(from) => back.take_while(|day| *day >= from).take(MAX_DAYS + 1).collect(),
        None => back.take(USUAL_DAYS).collect(),
    };
    days.reverse();
    match days.first() {
        Some(first) if days.len() <= MAX_DAYS && first.year() > 0 => Ok(days),
        _ => Err(DeskError::Invalid(format!(
            "from must not be after to, and the period can have at most {MAX_DAYS} days"
        ))),
    }
}

impl Report {
    /// In the order of their keys, so a conversation's ratings follow it.
    fn count(&mut self, tallies: &[Item], zone: &TimeZone) -> Result<()> {
        let names = Vec::from_iter(tallies.iter().map(|item| keys::tallies().cursor(item)));
        let named = Vec::from_iter(names.iter().zip(tallies));
        for own in named.chunk_by(|(a, _), (b, _)| a.split('#').next() == b.split('#').next()) {
            let all: Vec<Tally> =
                own.iter().map(|(_, item)| decode(item)).collect::<Result<_, _>>()?;
            let (outcome, microdollars) = match all[0] {
                Tally::Conversation(counted) => (Some(counted.outcome), counted.microdollars),
                Tally::Cost(microdollars) => (None, microdollars),
                // Its conversation is counted nowhere.
                Tally::Rating(_) => continue,
            };
            let [up, down] = [Rating::Up, Rating::Down]
                .map(|it| all.iter().filter(|each| **each == Tally::Rating(it)).count());
            (self.thumbs_up, self.thumbs_down) = (self.thumbs_up + up, self.thumbs_down + down);
            self.microdollars = self.microdollars.saturating_add(microdollars);
            let outcome = match outcome {
                Some(Outcome::Assumed) if down > 0 => Outcome::Unsolved,
                Some(Outcome::Assumed) if up > 0 => Outcome::Confirmed,
                Some(outcome) => outcome,
                None => continue,
            };
            let date = keys::time_of(own[0].0).map(|began| zone.to_datetime(began).date());
            let day = date.and_then(|date| self.days.get_mut(&date));
            for counts in
                day.map(|day| &mut day.conversations).into_iter().chain([&mut self.conversations])
            {
                match outcome {
                    Outcome::Confirmed => counts.confirmed += 1,
                    Outcome::Assumed => counts.assumed += 1,
                    Outcome::WithPerson => counts.with_person += 1,
                    Outcome::Unsolved | Outcome::Private => counts.unsolved += 1,
                }
            }
        }
        Ok(())
    }
}

impl Figures {
    fn of(rows: &[&Row], now: Timestamp) -> Self {
        let count = |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
        let median = |end: &dyn Fn(&Row) -> Option<Timestamp>| {
            let mut all = Vec::from_iter(
                rows.iter().filter_map(|row| Some(end(row)?.duration_since(row.created_at))),
            );
            all.sort();
            let middle = (*all.get(all.len().checked_sub(1)? / 2)? + all[all.len() / 2]) / 2;
            Some((middle.as_secs_f64() / 6.0).round() / 10.0)
        };
        Self {
            open: count(&|row| row.status.is_open()),
            finished: count(&|row| row.status == TicketStatus::Finished),
            canceled: count(&|row| row.status == TicketStatus::Canceled),
            overdue: count(&|row| row.is_overdue(now)),
            first_reply_minutes: median(&|row| row.first_reply_at),
            finish_minutes: median(&|row| {
                (row.status == TicketStatus::Finished).then_some(row.updated_at)
            }),
        }
    }
}

fn commonest(reviews: Vec<Review>) -> Vec<(String, usize)> {
    let mut subjects: Vec<(Matter, String, usize)> = Vec::new();
    for Review { question, .. } in reviews {
        let matter = Matter::of(&question);
        match subjects
            .iter_mut()
            .find(|(known, text, _)| known.is_like(&matter) || *text == question)
        {
            Some((.., count)) => *count += 1,
            None => subjects.push((matter, question, 1)),
        }
    }
    subjects.sort_by(|a, b| b.2.cmp(&a.2).then(a.1.cmp(&b.1)));
    subjects.into_iter().take(SUBJECTS).map(|(_, question, count)| (question, count)).collect()
}
