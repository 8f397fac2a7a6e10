//! The Slack app, as "Create from a manifest" takes it.

use reqwest::Url;
use serde_json::{Value, json};

use crate::web::below;

/// Without the desk's public address, the app uses Socket Mode.
pub fn manifest(desk: Option<Url>) -> Value {
    let mut settings = json!({
        "event_subscriptions": {"bot_events": ["message.im", "app_mention"]},
        "interactivity": {"is_enabled": true},
        "socket_mode_enabled": desk.is_none(),
        "org_deploy_enabled": false,
        "token_rotation_enabled": false,
    });
    if let Some(url) = desk.map(|desk| below(desk, &["channels", super::NAME])) {
        for kind in ["event_subscriptions", "interactivity"] {
            settings[kind]["request_url"] = url.as_str().into();
        }
    }
    json!({
        "display_information": {"name": "Frontdesk", "description": "Policies, IT help, tickets and rooms"},
        "features": {
            "bot_user": {"display_name": "Frontdesk", "always_online": true},
            "app_home": {"messages_tab_enabled": true, "messages_tab_read_only_enabled": false},
        },
        "oauth_config": {"scopes": {"bot": [
            "app_mentions:read", "chat:write", "files:read", "im:history", "im:write", "users:read", "users:read.email",
        ]}},
        "settings": settings,
    })
}
