//! The Bot Connector: who someone is, their files, and posts. A place is `CONVERSATION SERVICE-URL`.

mod activities;
mod cards;
mod manifest;
mod tokens;

use std::time::Duration;

use async_trait::async_trait;
use frontdesk_core::contact::{Profile, ReplyAddress};
use frontdesk_core::ports::DeliveryError::{self, Rejected, Unavailable};
use frontdesk_core::ports::channel::{Arrival, OfferedFile, Outgoing, Sender};
use reqwest::header::HeaderMap;
use reqwest::{Method, StatusCode, Url};
use serde_json::{Value, json};
use tokio::sync::Mutex;
use tokio::time::Instant;

pub use self::manifest::manifest;
use crate::layout::Block;
use crate::web::{Web, below, replacement, trusted};
use crate::{Chat, Read, Refusal, Setting, text};

pub(crate) const NAME: &str = "teams";
const LOGIN: &str = "https://login.microsoftonline.com";
/// For a team's channel, which the configuration names without its region.
const ANY_REGION: &str = "https://smba.trafficmanager.net/teams/";
/// Anyone can have a name below `trafficmanager.net`.
const HOSTS: &[&str] =
    &["smba.trafficmanager.net", ".botframework.com", ".teams.microsoft.com", ".asm.skype.com"];
/// Their links need no token.
const FILE_HOSTS: &[&str] = &[".sharepoint.com"];
const RENEW_EARLY: Duration = Duration::from_secs(300);

pub(crate) struct Teams {
    web: Web,
    replacement: Option<Url>,
    app_id: String,
    secret: String,
    tenant: String,
    /// With the time to renew it.
    token: Mutex<Option<(String, Instant)>>,
    keys: Mutex<Option<tokens::Keys>>,
}

impl Teams {
    pub(crate) fn new(setting: Setting<'_>) -> Result<Option<Self>, String> {
        let settings = ["TEAMS_APP_ID", "TEAMS_APP_SECRET", "TEAMS_TENANT_ID"];
        if settings.iter().all(|name| setting(name).is_none()) {
            return Ok(None);
        }
        let [app_id, secret, tenant] =
            settings.map(|name| setting(name).ok_or(format!("Teams also needs {name}")));
        Ok(Some(Self {
            web: Web::default(),
            replacement: replacement(setting, "TEAMS_API_URL")?,
            app_id: app_id?.to_lowercase(),
            secret: secret?,
            tenant: tenant?,
            token: Mutex::default(),
            keys: Mutex::default(),
        }))
    }

    /// One of Microsoft's origins, or else what replaces them all.
    fn origin<'a>(&'a self, own: &'a str) -> &'a str {
        self.replacement.as_ref().map_or(own, |it| it.as_str().trim_end_matches('/'))
    }

    fn is_own_tenant(&self, id: &Value) -> bool {
        text(id).is_some_and(|id| id.eq_ignore_ascii_case(&self.tenant))
    }

    async fn token(&self) -> Result<String, DeliveryError> {
        let mut held = self.token.lock().await;
        if let Some((token, _)) = held.as_ref().filter(|(_, until)| Instant::now() < *until) {
            return Ok(token.clone());
        }
        let request = self.web.client()?.post(format!(
            "{}/{}/oauth2/v2.0/token",
            self.origin(LOGIN),
            self.tenant
        ));
        let request = request.form(&[
            ("grant_type", "client_credentials"),
            ("client_id", &self.app_id),
            ("client_secret", &self.secret),
            ("scope", "https://api.botframework.com/.default"),
        ]);
        let (status, body) = self.web.json(request).await?;
        let refusal = || {
            Unavailable(format!(
                "Entra answered {status} {}",
                text(&body["error"]).unwrap_or_default()
            ))
        };
        let token = text(&body["access_token"]).ok_or_else(refusal)?;
        let lifetime = Duration::from_secs(body["expires_in"].as_u64().unwrap_or_default());
        *held = Some((token.into(), Instant::now() + lifetime.saturating_sub(RENEW_EARLY)));
        Ok(token.into())
    }

    /// `path` is below `/v3/conversations` of the service that `at` is in. `None` if the app has no such place.
    async fn call(
        &self,
        method: Method,
        at: &ReplyAddress,
        path: &[&str],
        body: Option<&Value>,
    ) -> Result<Option<Value>, DeliveryError> {
        let service = place(at).1.unwrap_or(self.origin(ANY_REGION));
        let service = trusted(service, HOSTS, self.replacement.as_ref());
        let service =
            service.ok_or(Rejected("the service is not at one of Microsoft's hosts".into()))?;
        let url = below(below(service, &["v3", "conversations"]), path);
        let mut request = self.web.client()?.request(method, url).bearer_auth(self.token().await?);
        if let Some(body) = body {
            request = request.json(body);
        }
        let (status, answer) = self.web.json(request).await?;
        let cause = format!(
            "Teams answered {status} {}",
            text(&answer["error"]["code"]).unwrap_or_default()
        );
        match status {
            _ if status.is_success() => Ok(Some(answer)),
            StatusCode::NOT_FOUND => Ok(None),
            _ if answer["error"]["code"] == "BotNotInConversationRoster" => Ok(None),
            StatusCode::BAD_REQUEST | StatusCode::PAYLOAD_TOO_LARGE => Err(Rejected(cause)),
            // The person has blocked the app, or removed it.
            StatusCode::FORBIDDEN if answer.to_string().contains("MessageWritesBlocked") => {
                Err(Rejected(cause))
            }
            StatusCode::UNAUTHORIZED => {
                self.token.lock().await.take();
                Err(Unavailable(cause))
            }
            _ => Err(Unavailable(cause)),
        }
    }
}

#[async_trait]
impl Chat for Teams {
    async fn read(&self, headers: &HeaderMap, body: &[u8]) -> Result<Read, Refusal> {
        // What is no activity has no service for its token to name.
        let activity: Value = serde_json::from_slice(body).unwrap_or_default();
        self.verify(headers, &activity).await?;
        if activity["channelId"] != "msteams"
            || !self.is_own_tenant(&activity["channelData"]["tenant"]["id"])
        {
            return Err(Refusal(
                StatusCode::FORBIDDEN,
                "the desk serves only its own tenant's Teams",
            ));
        }
        Ok(activities::read(&activity))
    }

    async fn identify(
        &self,
        Arrival { at, detail, is_private, .. }: &Arrival,
    ) -> Result<Sender, DeliveryError> {
        let ((conversation, service), id) = (place(at), text(&detail["user"]).unwrap_or_default());
        // A thread's members are its channel's.
        let conversation = conversation.split(';').next().unwrap_or_default();
        let Some(member) = self.call(Method::GET, at, &[conversation, "members", id], None).await?
        else {
            return Ok(Sender::Nobody);
        };
        let is_guest = text(&member["userRole"])
            .is_some_and(|role| !role.eq_ignore_ascii_case("user"))
            || text(&member["userPrincipalName"])
                .is_some_and(|name| name.to_uppercase().contains("#EXT#"));
        if is_guest || !(member["tenantId"].is_null() || self.is_own_tenant(&member["tenantId"])) {
            return Ok(Sender::Outsider);
        }
        let home = match is_private {
            true => Some(at.clone()),
            false => {
                let tenant = json!({"tenant": {"id": self.tenant}});
                let chat = json!({"bot": {"id": detail["bot"]}, "members": [{"id": id}], "isGroup": false, "channelData": tenant});
                let opened =
                    self.call(Method::POST, at, &[], Some(&chat)).await?.unwrap_or_default();
                text(&opened["id"]).and_then(|id| address(id, service?))
            }
        };
        let home = home.ok_or(Unavailable("Teams opened no private chat".into()))?;
        let profile = Profile {
            name: text(&member["name"]).and_then(|it| it.parse().ok()),
            email: text(&member["email"]).and_then(|it| it.parse().ok()),
            timezone: text(&detail["zone"]).and_then(|it| it.parse().ok()),
            phone: None,
        };
        Ok(Sender::Colleague { profile, reply_to: home.clone(), home })
    }

    async fn fetch(&self, file: &OfferedFile) -> Result<Option<Vec<u8>>, DeliveryError> {
        let at = |hosts| trusted(&file.source, hosts, self.replacement.as_ref());
        let request = match (at(HOSTS), at(FILE_HOSTS)) {
            (Some(url), _) => self.web.client()?.get(url).bearer_auth(self.token().await?),
            (None, Some(url)) => self.web.client()?.get(url),
            (None, None) => return Ok(None),
        };
        self.web.download(request, &file.name).await
    }

    fn render(&self, blocks: &[Block]) -> Value {
        cards::message(blocks)
    }

    async fn send(
        &self,
        Outgoing { to, message, replaces, .. }: Outgoing<'_>,
    ) -> Result<String, DeliveryError> {
        let conversation = place(to).0;
        if let Some(earlier) = replaces
            && self
                .call(Method::PUT, to, &[conversation, "activities", earlier], Some(message))
                .await?
                .is_some()
        {
            return Ok(earlier.into());
        }
        let sent =
            self.call(Method::POST, to, &[conversation, "activities"], Some(message)).await?;
        let sent = sent
            .ok_or(Unavailable("Teams has no such conversation, or the app is not in it".into()))?;
        Ok(text(&sent["id"]).unwrap_or_default().into())
    }

    async fn check(&self) -> Result<String, DeliveryError> {
        self.token()
            .await
            .map(|_| format!("the app {}, in the tenant {}", self.app_id, self.tenant))
    }
}

fn address(conversation: &str, service: &str) -> Option<ReplyAddress> {
    format!("{NAME}:{conversation} {service}").parse().ok()
}

fn place(address: &ReplyAddress) -> (&str, Option<&str>) {
    let place = address.place();
    place
        .split_once(' ')
        .map_or((place, None), |(conversation, service)| (conversation, Some(service)))
}
