//! Reads what a person did from an activity.

use frontdesk_core::ports::channel::{Act, Arrival, OfferedFile};
use serde_json::{Value, json};

use super::{NAME, address};
use crate::{Read, list, text, without_tags};

pub(super) fn read(activity: &Value) -> Read {
    // The card stays as it is, until the outbox puts the receipt in its place.
    let taken = json!({"statusCode": 200, "type": "application/vnd.microsoft.activity.message", "value": "OK"});
    (arrival(activity), (activity["type"] == "invoke").then_some(taken))
}

fn arrival(activity: &Value) -> Option<Arrival> {
    let (conversation, from, bot) =
        (&activity["conversation"], &activity["from"], &activity["recipient"]["id"]);
    let (is_private, entities) =
        (conversation["conversationType"] == "personal", list(&activity["entities"]));
    let mention =
        entities.iter().find(|it| it["type"] == "mention" && it["mentioned"]["id"] == *bot);
    let act = match (text(&activity["type"])?, text(&activity["name"])) {
        _ if from["id"] == *bot || from["role"] == "bot" => return None,
        ("invoke", Some("adaptiveCard/action")) => {
            Act::Pressed(text(&activity["value"]["action"]["data"]["value"])?.into())
        }
        ("message", _) if is_private || mention.is_some() => {
            let typed = typed(
                text(&activity["text"]).unwrap_or_default(),
                mention.and_then(|it| text(&it["text"])),
            );
            Act::Wrote {
                text: typed,
                files: list(&activity["attachments"]).iter().filter_map(file).collect(),
            }
        }
        _ => return None,
    };
    let quoted = entities.iter().find_map(|it| text(&it["quotedReply"]["messageId"]));
    let zone =
        text(&activity["localTimezone"]).or(entities.iter().find_map(|it| text(&it["timezone"])));
    let conversation = text(&conversation["id"])?;
    Some(Arrival {
        id: format!("{conversation} {}", text(&activity["id"])?),
        sender: format!("{NAME}:{}", text(&from["aadObjectId"])?),
        at: address(conversation, text(&activity["serviceUrl"])?)?,
        is_private,
        about: quoted.or(text(&activity["replyToId"])).filter(|_| is_private).map(Into::into),
        act,
        detail: json!({"user": from["id"], "bot": bot, "zone": zone}),
    })
}

fn typed(markup: &str, mention_of_bot: Option<&str>) -> String {
    let markup = mention_of_bot.map_or(markup.into(), |mention| markup.replace(mention, ""));
    without_tags(&markup, |tag| match tag.split(' ').next() {
        Some("at") => "@".into(),
        Some("/at" | "quoted") => String::new(),
        _ => format!("<{tag}>"),
    })
}

/// Every message also has its own text attached, as HTML.
fn file(attachment: &Value) -> Option<OfferedFile> {
    let source = match text(&attachment["contentType"])? {
        "application/vnd.microsoft.teams.file.download.info" => {
            &attachment["content"]["downloadUrl"]
        }
        kind if kind.starts_with("image/") => &attachment["contentUrl"],
        _ => return None,
    };
    Some(OfferedFile {
        name: text(&attachment["name"]).unwrap_or("image.png").into(),
        source: text(source)?.into(),
    })
}
