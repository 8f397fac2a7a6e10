//! The manager's report, as JSON and as a spreadsheet.

use frontdesk_core::report;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::{each, text};

#[derive(Serialize, ToSchema)]
pub(crate) struct Report {
    #[schema(format = Date)]
    from: String,
    #[schema(format = Date)]
    to: String,
    conversations: Conversations,
    ratings: Ratings,
    /// Of the models, at the configured prices.
    cost_usd: f64,
    tickets: Figures,
    teams: Vec<TeamFigures>,
    days: Vec<Day>,
    /// The commonest first, up to ten.
    unanswered: Vec<Subject>,
}

/// Each by how it stands after its latest turn.
#[derive(Serialize, ToSchema)]
struct Conversations {
    total: usize,
    /// Solved without a person: the user said so, or gave a thumb up.
    confirmed: usize,
    /// The user got an answer or a booking, and said nothing of it.
    assumed: usize,
    /// It led to a ticket or a handover.
    with_person: usize,
    unsolved: usize,
}

#[derive(Serialize, ToSchema)]
struct Ratings {
    up: usize,
    down: usize,
}

#[derive(Serialize, ToSchema)]
struct Figures {
    opened: usize,
    open: usize,
    finished: usize,
    canceled: usize,
    overdue: usize,
    /// The median, by the clock, of those that have one.
    first_reply_minutes: Option<f64>,
    /// The same.
    finish_minutes: Option<f64>,
}

#[derive(Serialize, ToSchema)]
struct TeamFigures {
    team: String,
    #[serde(flatten)]
    figures: Figures,
}

#[derive(Serialize, ToSchema)]
struct Day {
    #[schema(format = Date)]
    date: String,
    conversations: Conversations,
    tickets: usize,
}

#[derive(Serialize, ToSchema)]
struct Subject {
    /// One of the questions, without who asked.
    subject: String,
    count: usize,
}

impl Report {
    /// One figure to a line. The mark at its start tells Excel that it is UTF-8.
    pub(crate) fn to_csv(&self) -> String {
        let mut groups = vec![
            ("period", "", json!({ "from": self.from, "to": self.to })),
            ("conversations", "", json!(self.conversations)),
            ("ratings", "", json!(self.ratings)),
            ("models", "", json!({ "cost_usd": self.cost_usd })),
            ("tickets", "", json!(self.tickets)),
        ];
        groups.extend(self.teams.iter().map(|it| ("team", &*it.team, json!(it.figures))));
        for Day { date, conversations, tickets } in &self.days {
            groups.push(("day_conversations", date, json!(conversations)));
            groups.push(("day_tickets", date, json!({ "opened": tickets })));
        }
        groups.extend(
            self.unanswered
                .iter()
                .map(|it| ("unanswered", &*it.subject, json!({ "count": it.count }))),
        );
        let mut csv = String::from("\u{feff}section,name,figure,value\r\n");
        for (section, name, figures) in &groups {
            for (figure, value) in figures.as_object().into_iter().flatten() {
                let value = match value {
                    Value::Null => String::new(),
                    value => value.as_str().map_or(value.to_string(), Into::into),
                };
                csv += &format!("{section},{},{figure},{value}\r\n", cell(name));
            }
        }
        csv
    }
}

/// A spreadsheet takes what starts with a sign for a formula, unless an apostrophe is before it.
/// Where the separator is a semicolon, a cell can also start after one of those.
fn cell(text: &str) -> String {
    let guarded = text.split_inclusive([';', '\t', '\n', '\r']).map(|part| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        if is_formula { format!("'{part}") } else { part.into() }
    });
    format!("\"{}\"", guarded.collect::<String>().replace('"', "\"\""))
}

impl From<report::Report> for Report {
    fn from(report: report::Report) -> Self {
        let team = |(team, figures): (_, report::Figures)| TeamFigures {
            team: format!("{team}"),
            figures: figures.into(),
        };
        Self {
            from: text(report.days.keys().next()).unwrap_or_default(),
            to: text(report.days.keys().next_back()).unwrap_or_default(),
            conversations: report.conversations.into(),
            ratings: Ratings { up: report.thumbs_up, down: report.thumbs_down },
            cost_usd: report.microdollars as f64 / 1e6,
            tickets: report.tickets.into(),
            teams: report.teams.into_iter().map(team).collect(),
            days: each(report.days),
            unanswered: report
                .unanswered
                .into_iter()
                .map(|(subject, count)| Subject { subject, count })
                .collect(),
        }
    }
}

impl From<(jiff::civil::Date, report::Day)> for Day {
    fn from((date, day): (jiff::civil::Date, report::Day)) -> Self {
        Self {
            date: date.to_string(),
            conversations: day.conversations.into(),
            tickets: day.tickets,
        }
    }
}

impl From<report::Conversations> for Conversations {
    fn from(
        report::Conversations { confirmed, assumed, with_person, unsolved }: report::Conversations,
    ) -> Self {
        Self {
            total: confirmed + assumed + with_person + unsolved,
            confirmed,
            assumed,
            with_person,
            unsolved,
        }
    }
}

impl From<report::Figures> for Figures {
    fn from(figures: report::Figures) -> Self {
        let report::Figures {
            open,
            finished,
            canceled,
            overdue,
            first_reply_minutes,
            finish_minutes,
        } = figures;
        Self {
            opened: open + finished + canceled,
            open,
            finished,
            canceled,
            overdue,
            first_reply_minutes,
            finish_minutes,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn no_text_becomes_a_formula_or_another_cell() {
        for (text, written) in [
            ("=HYPERLINK(\"x\")", "\"'=HYPERLINK(\"\"x\"\")\""),
            (" @SUM(A1)", "\"' @SUM(A1)\""),
            ("parking;+1 car,\n-2 bikes", "\"parking;'+1 car,\n'-2 bikes\""),
            ("nghỉ phép = ?", "\"nghỉ phép = ?\""),
        ] {
            assert_eq!(cell(text), written);
        }
    }
}
