//! The teams that work on tickets, and which of them gets one.

use serde::{Deserialize, Serialize};

use super::Config;
use super::check::{Checked, require};
use crate::caller::Caller;
use crate::contact::{Email, ReplyAddress};
use crate::ids::TeamName;

/// Each is described to the models in every request that can open a ticket.
const MAX_TEAMS: usize = 30;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Team {
    /// Tickets are routed by it.
    pub description: String,
    /// Requests that belong to this team, for when no language model chooses.
    pub examples: Vec<String>,
    /// That of its members. The team's name if not given.
    pub group: Option<String>,
    /// Its tickets exist only for its members and their requesters.
    pub confidential: bool,
    /// Told of new and overdue work.
    pub email: Option<Email>,
    /// Told of the same, in a chat.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<ReplyAddress>,
    /// In place of the company's.
    pub due: super::hours::Due,
}

impl Config {
    /// Never empty, and never without the default team.
    pub fn team_names(&self) -> Vec<TeamName> {
        let built_in = Some(self.default_team()).filter(|name| !self.teams.contains_key(name));
        self.teams.keys().cloned().chain(built_in).collect()
    }

    /// In any letter case.
    pub(crate) fn team_named(&self, typed: &str) -> Option<TeamName> {
        self.team_names().into_iter().find(|name| name.as_str().eq_ignore_ascii_case(typed.trim()))
    }

    /// It gets whatever no other team does, so it is never confidential.
    pub fn default_team(&self) -> TeamName {
        let open = || self.teams.keys().filter(|name| !self.is_confidential(name));
        let usual = || open().find(|name| name.as_str() == "it").or(open().next());
        self.company.default_team.as_ref().or_else(usual).cloned().unwrap_or_default()
    }

    pub fn is_confidential(&self, team: &TeamName) -> bool {
        self.teams.get(team).is_some_and(|team| team.confidential)
    }

    /// What is `sensitive` goes to a confidential team if there is one, whichever was `likely`.
    pub(crate) fn team_for(&self, likely: Option<TeamName>, sensitive: bool) -> TeamName {
        let mut choices = likely.iter().chain(self.teams.keys());
        let confidential = choices.find(|name| sensitive && self.is_confidential(name)).cloned();
        confidential.or(likely).unwrap_or_else(|| self.default_team())
    }

    pub fn group_of<'a>(&'a self, team: &'a TeamName) -> &'a str {
        self.teams.get(team).and_then(|team| team.group.as_deref()).unwrap_or(team.as_str())
    }

    pub fn is_member(&self, caller: &Caller, team: &TeamName) -> bool {
        caller.groups.iter().any(|group| group == self.group_of(team))
    }

    /// Whether the caller is staff, or a member of any team.
    pub(crate) fn works_on_tickets(&self, caller: &Caller) -> bool {
        caller.is_staff() || self.teams.keys().any(|team| self.is_member(caller, team))
    }

    pub(super) fn check_teams(&self) -> Checked {
        let at_most = format!("expected at most {MAX_TEAMS} teams");
        require(self.teams.len() <= MAX_TEAMS, "teams", at_most)?;
        for (name, team) in &self.teams {
            let (key, group) = (|field: &str| format!("teams.{name}.{field}"), self.group_of(name));
            require(!group.trim().is_empty(), key("group"), "expected the name of a group")?;
            require(
                !team.confidential || ![group, name.as_str()].contains(&"staff"),
                key("confidential"),
                "expected a name and a group other than staff for a confidential team",
            )?;
            require(
                team.email.as_ref().is_none_or(|email| self.mail.allows(email)),
                key("email"),
                "expected an address in mail.allowed_domains",
            )?;
        }
        let is_open = |name| self.teams.get(name).is_some_and(|team| !team.confidential);
        require(
            self.company.default_team.as_ref().is_none_or(is_open),
            "company.default_team",
            "expected the name of a [teams.NAME] table that is not confidential",
        )
    }
}
