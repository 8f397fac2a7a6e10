//! Slack's Web API: who someone is, their files, and posts. A place is `CHANNEL` or `CHANNEL/THREAD`.

mod blocks;
mod events;
mod manifest;
#[cfg(feature = "socket")]
mod socket;

use async_trait::async_trait;
use frontdesk_core::contact::{Profile, ReplyAddress};
use frontdesk_core::ports::DeliveryError::{self, Rejected, Unavailable};
use frontdesk_core::ports::channel::{Arrival, OfferedFile, Outgoing, Sender};
use reqwest::header::HeaderMap;
use reqwest::{RequestBuilder, StatusCode, Url};
use serde_json::{Value, json};
use tokio::sync::OnceCell;

pub use self::manifest::manifest;
use crate::layout::Block;
use crate::web::{Web, below, replacement, trusted};
use crate::{Chat, Read, Refusal, Setting, list, text};

pub(crate) const NAME: &str = "slack";
const API: &str = "https://slack.com/api";
const HOSTS: &[&str] = &[".slack.com"];
/// Errors that no one can mend. After any other, a post is kept.
const HOPELESS: &[&str] = &[
    "invalid_blocks",
    "msg_blocks_too_long",
    "msg_too_long",
    "no_text",
    "cannot_dm_bot",
    "user_disabled",
];
/// A card that cannot be replaced is followed by its receipt instead.
const GONE: &[&str] = &["message_not_found", "cant_update_message", "edit_window_closed"];

pub(crate) struct Slack {
    web: Web,
    replacement: Option<Url>,
    bot_token: String,
    signing_secret: Option<String>,
    #[cfg(feature = "socket")]
    app_token: Option<String>,
    /// What `auth.test` says of the token.
    installation: OnceCell<Value>,
}

/// Slack refuses with HTTP 200 and a code.
type Answer = Result<Value, String>;

impl Slack {
    pub(crate) fn new(setting: Setting<'_>) -> Result<Option<Self>, String> {
        let (signing_secret, app_token) =
            (setting("SLACK_SIGNING_SECRET"), setting("SLACK_APP_TOKEN"));
        let can_listen = signing_secret.is_some() || app_token.is_some();
        let Some(bot_token) = setting("SLACK_BOT_TOKEN") else {
            return if can_listen {
                Err("Slack also needs SLACK_BOT_TOKEN".into())
            } else {
                Ok(None)
            };
        };
        if !can_listen {
            let missing = "SLACK_SIGNING_SECRET or, for Socket Mode, SLACK_APP_TOKEN";
            return Err(format!("Slack also needs {missing}"));
        }
        Ok(Some(Self {
            web: Web::default(),
            replacement: replacement(setting, "SLACK_API_URL")?,
            bot_token,
            signing_secret,
            #[cfg(feature = "socket")]
            app_token,
            installation: OnceCell::new(),
        }))
    }

    fn request(&self, method: &str, token: &str) -> Result<RequestBuilder, DeliveryError> {
        let url = self
            .replacement
            .clone()
            .map_or(format!("{API}/{method}"), |it| below(it, &[method]).into());
        Ok(self.web.client()?.post(url).bearer_auth(token))
    }

    async fn answer(&self, request: RequestBuilder) -> Result<Answer, DeliveryError> {
        match self.web.json(request).await? {
            (_, body) if body["ok"] == true => Ok(Ok(body)),
            (StatusCode::OK, body) => Ok(Err(text(&body["error"]).unwrap_or("no error").into())),
            (status, _) => Err(Unavailable(format!("Slack answered {status}"))),
        }
    }

    /// The methods that read take no JSON.
    async fn ask(&self, method: &str, arguments: &[(&str, &str)]) -> Result<Answer, DeliveryError> {
        self.answer(self.request(method, &self.bot_token)?.form(arguments)).await
    }

    async fn write(&self, method: &str, body: &Value) -> Result<Answer, DeliveryError> {
        self.answer(self.request(method, &self.bot_token)?.json(body)).await
    }

    async fn installation(&self) -> Result<&Value, DeliveryError> {
        self.installation
            .get_or_try_init(async || self.ask("auth.test", &[]).await?.map_err(refused))
            .await
    }

    /// The post with this key, if Slack has it after all. The app may read only direct messages.
    async fn already_posted(&self, to: &ReplyAddress, key: &str) -> Option<String> {
        let (channel, thread) = Some(place(to)).filter(|(channel, _)| channel.starts_with('D'))?;
        let mut arguments =
            vec![("channel", channel), ("include_all_metadata", "true"), ("limit", "100")];
        arguments.extend(thread.map(|thread| ("ts", thread)));
        let method =
            if thread.is_some() { "conversations.replies" } else { "conversations.history" };
        let history = self.ask(method, &arguments).await.ok()?.ok()?;
        let found = list(&history["messages"])
            .iter()
            .find(|it| it["metadata"]["event_payload"]["key"] == key);
        text(&found?["ts"]).map(Into::into)
    }
}

#[async_trait]
impl Chat for Slack {
    async fn read(&self, headers: &HeaderMap, body: &[u8]) -> Result<Read, Refusal> {
        events::read(self.signing_secret.as_deref(), headers, body)
    }

    async fn identify(&self, arrival: &Arrival) -> Result<Sender, DeliveryError> {
        let (team, id) = (
            &self.installation().await?["team_id"],
            text(&arrival.detail["user"]).unwrap_or_default(),
        );
        // Another workspace has installed the app, and this token cannot answer there.
        if !list(&arrival.detail["workspaces"]).contains(team) {
            return Ok(Sender::Nobody);
        }
        let user = match self.ask("users.info", &[("user", id)]).await? {
            Err(code) if ["user_not_found", "user_not_visible"].contains(&&*code) => {
                return Ok(Sender::Nobody);
            }
            answer => answer.map_err(refused)?["user"].take(),
        };
        let is_any = |flags: &[&str]| flags.iter().any(|flag| user[flag] == true);
        if is_any(&["is_bot", "deleted"]) || id == "USLACKBOT" {
            return Ok(Sender::Nobody);
        }
        // Someone of another company who shares a channel is no "stranger".
        if user["team_id"] != *team
            || is_any(&["is_restricted", "is_ultra_restricted", "is_stranger"])
        {
            return Ok(Sender::Outsider);
        }
        let home = match arrival.is_private {
            true => address(place(&arrival.at).0, None),
            false => {
                let opened =
                    self.ask("conversations.open", &[("users", id)]).await?.map_err(refused)?;
                text(&opened["channel"]["id"]).and_then(|channel| address(channel, None))
            }
        };
        let home = home.ok_or(Unavailable("Slack opened no direct message".into()))?;
        let name = text(&user["profile"]["real_name"]).or(text(&user["real_name"]));
        let profile = Profile {
            name: name.and_then(|it| it.parse().ok()),
            email: text(&user["profile"]["email"]).and_then(|it| it.parse().ok()),
            timezone: text(&user["tz"]).and_then(|it| it.parse().ok()),
            phone: None,
        };
        let reply_to = if arrival.is_private { &arrival.at } else { &home }.clone();
        Ok(Sender::Colleague { profile, home, reply_to })
    }

    async fn fetch(&self, file: &OfferedFile) -> Result<Option<Vec<u8>>, DeliveryError> {
        // An event gives only the id of a file that was shared between companies.
        let source = match file.source.contains(':') {
            true => json!(file.source),
            false => {
                let found = self.ask("files.info", &[("file", &file.source)]).await?;
                found.unwrap_or_default()["file"]["url_private_download"].clone()
            }
        };
        let Some(url) = text(&source).and_then(|it| trusted(it, HOSTS, self.replacement.as_ref()))
        else {
            return Ok(None);
        };
        self.web
            .download(self.web.client()?.get(url).bearer_auth(&self.bot_token), &file.name)
            .await
    }

    fn render(&self, blocks: &[Block]) -> Value {
        blocks::message(blocks)
    }

    async fn send(
        &self,
        Outgoing { to, message, key, replaces, is_late }: Outgoing<'_>,
    ) -> Result<String, DeliveryError> {
        let (mut body, (channel, thread)) = (message.clone(), place(to));
        body["channel"] = channel.into();
        if let Some(earlier) = replaces {
            let mut update = body.clone();
            update["ts"] = earlier.into();
            match self.write("chat.update", &update).await? {
                Err(code) if GONE.contains(&&*code) => {}
                answer => return answer.map(|_| earlier.into()).map_err(refused),
            }
        }
        if is_late && let Some(id) = self.already_posted(to, key).await {
            return Ok(id);
        }
        if let Some(thread) = thread {
            body["thread_ts"] = thread.into();
        }
        body["metadata"] = json!({"event_type": "frontdesk_post", "event_payload": {"key": key}});
        match self.write("chat.postMessage", &body).await {
            Ok(answer) => Ok(text(&answer.map_err(refused)?["ts"]).unwrap_or_default().into()),
            Err(error) => self.already_posted(to, key).await.ok_or(error),
        }
    }

    async fn check(&self) -> Result<String, DeliveryError> {
        let installation = self.installation().await?;
        let [user, team] = ["user", "team"].map(|key| text(&installation[key]).unwrap_or("?"));
        Ok(format!("{user}, in the workspace {team}"))
    }
}

fn refused(code: String) -> DeliveryError {
    let kind = if HOPELESS.contains(&&*code) { Rejected } else { Unavailable };
    kind(format!("Slack answered {code}"))
}

fn address(channel: &str, thread: Option<&str>) -> Option<ReplyAddress> {
    let thread = thread.map(|thread| format!("/{thread}")).unwrap_or_default();
    format!("{NAME}:{channel}{thread}").parse().ok()
}

fn place(address: &ReplyAddress) -> (&str, Option<&str>) {
    let place = address.place();
    place.split_once('/').map_or((place, None), |(channel, thread)| (channel, Some(thread)))
}
