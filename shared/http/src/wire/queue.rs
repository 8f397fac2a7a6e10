//! The staff's queue: what they ask for, its rows and its counts.

use std::collections::BTreeMap;

use frontdesk_core::ids::{TeamName, TicketId};
use frontdesk_core::tickets::Person;
use frontdesk_core::{Desk, views};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::ticket::{Party, Priority, Progress, TicketStatus};
use super::{Time, each, mirror, text, texts};
use crate::extract::typed;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Filter {
    #[serde(default, deserialize_with = "typed::word")]
    #[param(inline)]
    status: Option<TicketStatus>,
    team: Option<String>,
    #[serde(default, deserialize_with = "typed::word")]
    #[param(inline)]
    priority: Option<Priority>,
    /// A user's id, `me` or `none`.
    assignee: Option<String>,
    #[serde(default, deserialize_with = "typed::word")]
    #[param(inline)]
    waiting_for: Option<Party>,
    #[serde(default, deserialize_with = "typed::switch")]
    overdue: bool,
    /// The tickets that are joined to this one.
    #[param(value_type = Option<String>)]
    joined_to: Option<TicketId>,
    /// The beginnings of words, with or without diacritics; a requester; or an id, of any age.
    #[param(max_length = 200)]
    q: Option<String>,
    /// `priority` puts live handovers first, then goes by priority and due time, and closed tickets last.
    #[serde(default, deserialize_with = "typed::word")]
    #[param(inline)]
    sort: Option<Order>,
}

mirror! {
    #[serde(rename_all = "snake_case")]
    Order = views::Order { Newest, Priority }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Queue {
    items: Vec<Row>,
    /// The `cursor` of the next page, or null on the last.
    next: Option<String>,
    counts: Counts,
    /// How many of the newest finished tickets, and of the canceled, a search or a filter covers.
    reach: usize,
}

#[derive(Serialize, ToSchema)]
struct Row {
    ticket_id: String,
    version: u64,
    content: String,
    status: TicketStatus,
    priority: Priority,
    team: String,
    confidential: bool,
    user_id: String,
    /// Their name, or else their address.
    requester: Option<String>,
    #[serde(flatten)]
    progress: Progress,
    /// Its requester is in the chat with a person, and staff owe an answer or spoke in the last half hour.
    live: bool,
    joined_to: Option<String>,
    /// How many open tickets are joined to it.
    joined: usize,
    /// Set if it came by mail.
    mail: Option<Sorted>,
    time: Time,
    updated_at: Time,
}

#[derive(Serialize, ToSchema)]
struct Sorted {
    category: String,
    /// The category is uncertain, and staff have not set it.
    needs_human: bool,
}

/// Of all the open tickets that the caller may work on, whatever the filter.
#[derive(Serialize, ToSchema)]
struct Counts {
    open: usize,
    mine: usize,
    unassigned: usize,
    /// For their requesters.
    waiting: usize,
    overdue: usize,
    live: usize,
    /// A team with none is left out.
    teams: BTreeMap<String, usize>,
    priorities: Priorities,
}

#[derive(Serialize, ToSchema)]
struct Priorities {
    low: usize,
    normal: usize,
    high: usize,
    urgent: usize,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct StaffMember {
    user_id: String,
    name: String,
    /// Those whose tickets they could work on at their last visit.
    teams: Vec<String>,
}

impl From<Filter> for views::Filter {
    fn from(filter: Filter) -> Self {
        Self {
            status: filter.status.map(Into::into),
            team: filter.team,
            priority: filter.priority.map(Into::into),
            assignee: filter.assignee,
            waiting_for: filter.waiting_for.map(Into::into),
            overdue: filter.overdue,
            joined_to: filter.joined_to,
            q: filter.q,
            sort: filter.sort.map(Into::into),
        }
    }
}

impl From<(views::Page<views::Listed>, views::Counts)> for Queue {
    fn from((page, counts): (views::Page<views::Listed>, views::Counts)) -> Self {
        let views::Counts { open, mine, unassigned, waiting, overdue, live, teams, priorities } =
            counts;
        let [low, normal, high, urgent] = priorities;
        let teams = teams.into_iter().map(|(team, count)| (team.to_string(), count)).collect();
        let priorities = Priorities { low, normal, high, urgent };
        let counts = Counts { open, mine, unassigned, waiting, overdue, live, teams, priorities };
        Self { items: each(page.items), next: page.next, counts, reach: Desk::CLOSED_REACH }
    }
}

impl From<views::Listed> for Row {
    fn from(views::Listed { row, is_live, is_overdue, joined }: views::Listed) -> Self {
        Self {
            ticket_id: row.id.to_string(),
            version: row.version,
            content: row.content,
            status: row.status.into(),
            priority: row.priority.into(),
            team: row.team.to_string(),
            confidential: row.confidential,
            user_id: row.owner.to_string(),
            requester: row.requester,
            progress: Progress::new(
                row.status,
                row.assignee,
                row.waiting_for,
                row.due_at,
                is_overdue,
            ),
            live: is_live,
            joined_to: text(row.joined.map(|joined| joined.to)),
            joined,
            mail: row.sorted_as.map(|(category, needs_human)| Sorted { category, needs_human }),
            time: row.created_at.into(),
            updated_at: row.updated_at.into(),
        }
    }
}

impl From<(Person, Vec<TeamName>)> for StaffMember {
    fn from((Person { user, name }, teams): (Person, Vec<TeamName>)) -> Self {
        Self { user_id: user.to_string(), name, teams: texts(&teams) }
    }
}
