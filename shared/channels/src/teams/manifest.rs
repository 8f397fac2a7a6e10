//! The `manifest.json` of the Teams app's package. Its icons are in `infra/teams`.

use reqwest::Url;
use serde_json::{Value, json};

pub fn manifest(desk: &Url, app_id: &str) -> Value {
    let desk = desk.as_str();
    json!({
        "$schema": "https://developer.microsoft.com/json-schemas/teams/v1.19/MicrosoftTeams.schema.json",
        "manifestVersion": "1.19",
        "version": "1.0.0",
        "id": app_id,
        "name": {"short": "Frontdesk", "full": "Frontdesk help desk"},
        "description": {
            "short": "Policies, IT help, tickets and rooms",
            "full": "The company's help desk. Ask about a policy, report a problem or book a room, in English or Vietnamese.",
        },
        "developer": {"name": "Help desk", "websiteUrl": desk, "privacyUrl": desk, "termsOfUseUrl": desk},
        "icons": {"color": "color.png", "outline": "outline.png"},
        "accentColor": "#FFFFFF",
        "bots": [{"botId": app_id, "scopes": ["personal", "team", "groupChat"], "supportsFiles": true, "isNotificationOnly": false}],
    })
}
