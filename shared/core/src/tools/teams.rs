//! Teams, as a model chooses among them and as a user is told of them.

use serde_json::json;

use crate::config::Config;
use crate::ids::TeamName;
use crate::language::Phrases;
use crate::ports::ToolSpec;

/// Lists the choices for a tool's `team` argument, or takes that away if there is only one team.
pub(crate) fn offer_teams(tool: &mut ToolSpec, config: &Config) {
    let properties = tool.schema["properties"].as_object_mut();
    let Some(properties) = properties.filter(|it| it.contains_key("team")) else { return };
    let names = config.team_names();
    if names.len() == 1 {
        properties.remove("team");
        return;
    }
    let described = config
        .teams
        .iter()
        .map(|(name, team)| format!("{name}: {}.", team.description.trim_end_matches('.')));
    let described = format!("Always choose one. {}", described.collect::<Vec<_>>().join(" "));
    properties["team"] = json!({ "type": "string", "enum": names, "description": described });
}

/// "HR" and "IT", but "facilities".
pub(super) fn shown(team: &TeamName) -> String {
    let name = team.as_str().replace('_', " ");
    if name.len() <= 2 { name.to_uppercase() } else { name }
}

/// Who can read a ticket of this team.
pub(crate) fn readers(
    team: &TeamName,
    confidential: bool,
    config: &Config,
    phrases: &Phrases,
) -> String {
    match confidential {
        true => phrases.readers_team.fill(&[("team", &shown(team))]),
        false if config.teams.values().any(|it| it.confidential) => {
            phrases.readers_all.text().into()
        }
        false => format!("{} {}", phrases.readers_all.text(), phrases.no_confidential_team.text()),
    }
}
