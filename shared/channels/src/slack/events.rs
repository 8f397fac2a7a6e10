//! Verifies what Slack sends, and reads what a person did from it.

use frontdesk_core::ports::channel::{Act, Arrival, OfferedFile};
use hmac::{Hmac, KeyInit, Mac};
use jiff::Timestamp;
use reqwest::StatusCode;
use reqwest::header::HeaderMap;
use serde_json::{Value, json};
use sha2::Sha256;

use super::{NAME, address};
use crate::{Read, Refusal, list, text, without_tags};

const MAX_AGE_SECONDS: u64 = 300;

pub(super) fn read(
    secret: Option<&str>,
    headers: &HeaderMap,
    body: &[u8],
) -> Result<Read, Refusal> {
    let unsigned = "the signature is wrong, or over five minutes old";
    secret
        .and_then(|secret| verify(secret, headers, body))
        .ok_or(Refusal(StatusCode::UNAUTHORIZED, unsigned))?;
    let payload = serde_json::from_slice(body).ok().or_else(|| {
        let (_, payload) = form_urlencoded::parse(body).find(|(name, _)| name == "payload")?;
        serde_json::from_str(&payload).ok()
    });
    let payload: Value =
        payload.ok_or(Refusal(StatusCode::BAD_REQUEST, "the body is no event or button press"))?;
    let challenge =
        (payload["type"] == "url_verification").then(|| json!({"challenge": payload["challenge"]}));
    Ok((arrival(&payload), challenge))
}

fn verify(secret: &str, headers: &HeaderMap, body: &[u8]) -> Option<()> {
    let header = |name| headers.get(name)?.to_str().ok();
    let time = header("x-slack-request-timestamp")?;
    let signature = hex::decode(header("x-slack-signature")?.strip_prefix("v0=")?).ok()?;
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).ok()?;
    mac.chain_update(format!("v0:{time}:")).chain_update(body).verify_slice(&signature).ok()?;
    (Timestamp::now().as_second().abs_diff(time.parse().ok()?) <= MAX_AGE_SECONDS).then_some(())
}

/// `None` for all that is not a person's message or press.
pub(super) fn arrival(payload: &Value) -> Option<Arrival> {
    match text(&payload["type"])? {
        "event_callback" => message(payload),
        "block_actions" => press(payload),
        _ => None,
    }
}

fn message(envelope: &Value) -> Option<Arrival> {
    let event = &envelope["event"];
    let is_private = event["type"] == "message" && event["channel_type"] == "im";
    let is_new = matches!(text(&event["subtype"]), None | Some("file_share" | "thread_broadcast"));
    // The desk's own posts come back too, and may have no subtype.
    if !(is_private || event["type"] == "app_mention") || !is_new || !event["bot_id"].is_null() {
        return None;
    }
    let (user, thread) = (text(&event["user"])?, text(&event["thread_ts"]));
    let installs = list(&envelope["authorizations"]);
    // In a channel that two companies share, the envelope may name either.
    let workspaces = Vec::from_iter(installs.iter().chain([envelope]).map(|it| &it["team_id"]));
    let typed = typed(
        text(&event["text"]).unwrap_or_default(),
        installs.first().and_then(|it| text(&it["user_id"])),
    );
    let files = list(&event["files"]).iter().map(|file| OfferedFile {
        name: text(&file["name"]).unwrap_or("file").into(),
        source: ["url_private_download", "url_private", "id"]
            .iter()
            .find_map(|it| text(&file[it]))
            .unwrap_or_default()
            .into(),
    });
    Some(Arrival {
        id: text(&envelope["event_id"])?.into(),
        sender: format!("{NAME}:{user}"),
        at: address(text(&event["channel"])?, thread)?,
        is_private,
        about: thread.filter(|_| is_private).map(Into::into),
        act: Act::Wrote { text: typed, files: files.collect() },
        detail: json!({"user": user, "workspaces": workspaces}),
    })
}

fn press(payload: &Value) -> Option<Arrival> {
    let (action, user) = (&payload["actions"][0], text(&payload["user"]["id"])?);
    let (container, message) = (&payload["container"], &payload["message"]);
    let card = text(&container["message_ts"]).or(text(&message["ts"]))?;
    let channel = text(&container["channel_id"]).or(text(&payload["channel"]["id"]))?;
    let value = text(&action["value"])?;
    Some(Arrival {
        id: format!("{card} {} {value}", action["action_ts"]),
        sender: format!("{NAME}:{user}"),
        at: address(channel, text(&message["thread_ts"]).filter(|thread| *thread != card))?,
        is_private: channel.starts_with('D'),
        about: Some(card.into()),
        act: Act::Pressed(value.into()),
        detail: json!({"user": user, "workspaces": [payload["team"]["id"]]}),
    })
}

/// What the person typed, before Slack marked up its addresses and mentions.
fn typed(markup: &str, bot: Option<&str>) -> String {
    let typed = without_tags(markup, |tag| {
        let (target, label) = tag.split_once('|').unwrap_or((tag, ""));
        match target.split_at_checked(1).unwrap_or_default() {
            ("@", user) if bot.is_none_or(|bot| bot == user) => String::new(),
            (mark @ ("@" | "#" | "!"), name) => {
                let name = if label.is_empty() { name } else { label.trim_start_matches('@') };
                format!("{}{name}", mark.replace('!', "@"))
            }
            _ if label.is_empty() => target.trim_start_matches("mailto:").into(),
            _ if target.ends_with(label) || !target.starts_with("http") => label.into(),
            _ => format!("{label} ({target})"),
        }
    });
    with_emoji(&typed)
}

/// Slack sends an emoji as its name between colons, and its skin tone as another.
fn with_emoji(text: &str) -> String {
    let (mut done, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once(':') {
        done += before;
        let named =
            after.split_once(':').and_then(|(name, after)| match emojis::get_by_shortcode(name) {
                _ if name.starts_with("skin-tone-") => Some(("", after)),
                // As in "10:100:5".
                _ if after.starts_with(char::is_alphanumeric) => None,
                emoji => Some((emoji?.as_str(), after)),
            });
        let (written, after) = named.unwrap_or((":", after));
        done += written;
        rest = after;
    }
    done + rest
}

#[cfg(test)]
mod tests {
    #[test]
    fn give_back_what_was_typed() {
        for (markup, expected) in [
            ("<@UBOT> ask <@U2> in <#C1|it>, <!here>", " ask @U2 in #it, @here"),
            ("<mailto:an@x.vn|an@x.vn> or <tel:0901|090 1>", "an@x.vn or 090 1"),
            (
                "<http://vpn.x.vn|vpn.x.vn>, <https://x.vn/a?b&amp;c|this>",
                "vpn.x.vn, this (https://x.vn/a?b&c)",
            ),
            ("R&amp;D &lt;3 &amp;lt; <> <đ", "R&D <3 &lt;  <đ"),
            (":+1::skin-tone-3: at 9:30: a:b:c :sob: :own:", "👍 at 9:30: a:b:c 😭 :own:"),
        ] {
            assert_eq!(super::typed(markup, Some("UBOT")), expected);
        }
    }
}
