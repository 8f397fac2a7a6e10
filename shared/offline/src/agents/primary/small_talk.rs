//! What the primary assistant says itself.

use crate::phrases::{Phrase, bulleted};
use crate::read::sentence_case;
use crate::scene::Scene;
use crate::step::Step;
use crate::text::{Cue, Kind, Text};

const PLEASANTRIES: [Cue; 6] =
    [Cue::Goodbye, Cue::Yes, Cue::No, Cue::GiveUp, Cue::WhatCanYouDo, Cue::WhoAreYou];

pub(super) fn is_small_talk(text: &Text) -> bool {
    text.is_only(&PLEASANTRIES) && text.first(Kind::Code).is_none()
}

pub(super) fn reply(scene: &Scene<'_>, text: &Text) -> Step {
    let subjects = agents(scene).map(|agent| sentence_case(&subject(scene, agent)));
    let abilities = scene.fill(Phrase::Abilities, &[&bulleted(subjects)]);
    let is_brief = text.content(0..text.len(), &PLEASANTRIES).len() <= 2;
    let closing = [(Cue::Thanks, Phrase::Welcome), (Cue::Goodbye, Phrase::Goodbye)]
        .into_iter()
        .find(|(cue, _)| text.has(*cue));
    let opening = match closing {
        _ if text.has(Cue::WhoAreYou) => scene.phrase(Phrase::Identity).to_owned(),
        Some((_, phrase)) if is_brief => return Step::say(scene.phrase(phrase)),
        _ if is_brief && text.has(Cue::Greeting) => {
            scene.fill(Phrase::Greeting, &[&scene.config.company.name])
        }
        _ if is_brief && text.has(Cue::WhatCanYouDo) => return Step::say(abilities),
        _ if is_small_talk(text) && text.has_any(&PLEASANTRIES) => {
            return Step::say(scene.phrase(Phrase::Acknowledged));
        }
        _ => scene.phrase(Phrase::OutOfScope).to_owned(),
    };
    Step::say(format!("{opening} {abilities}"))
}

/// The specialists that this request may route to.
pub(super) fn agents<'a>(scene: &Scene<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    scene.tools.iter().filter_map(|tool| tool.name.strip_prefix("to_"))
}

/// What an agent is for, in a few words.
pub(super) fn subject(scene: &Scene<'_>, agent: &str) -> String {
    let phrase = match agent {
        "faq" => Phrase::AboutFaq,
        "it" => Phrase::AboutIt,
        "ticket" => Phrase::AboutTicket,
        "booking" => Phrase::AboutBooking,
        custom => return custom.replace('_', " "),
    };
    scene.phrase(phrase).to_owned()
}
