//! What the primary assistant says itself.

use crate::next_move::NextMove;
use crate::phrases::{Phrase, bulleted};
use crate::read::sentence_case;
use crate::task::TaskView;
use crate::text::{Cue, Kind, Text};

const PLEASANTRIES: [Cue; 6] =
    [Cue::Goodbye, Cue::Yes, Cue::No, Cue::GiveUp, Cue::WhatCanYouDo, Cue::WhoAreYou];

pub(super) fn is_small_talk(text: &Text) -> bool {
    text.is_only(&PLEASANTRIES) && text.first(Kind::Code).is_none()
}

pub(super) fn reply(view: &TaskView<'_>, text: &Text) -> NextMove {
    let subjects = agents(view).map(|agent| sentence_case(&subject(view, agent)));
    let abilities = view.fill(Phrase::Abilities, &[&bulleted(subjects)]);
    let is_brief = text.content(0..text.len(), &PLEASANTRIES).len() <= 2;
    let closing = [(Cue::Thanks, Phrase::Welcome), (Cue::Goodbye, Phrase::Goodbye)]
        .into_iter()
        .find(|(cue, _)| text.has(*cue));
    let opening = match closing {
        _ if text.has(Cue::WhoAreYou) => view.phrase(Phrase::Identity).to_owned(),
        Some((_, phrase)) if is_brief => return NextMove::say(view.phrase(phrase)),
        _ if is_brief && text.has(Cue::Greeting) => {
            view.fill(Phrase::Greeting, &[&view.config.company.name])
        }
        _ if is_brief && text.has(Cue::WhatCanYouDo) => return NextMove::say(abilities),
        _ if is_small_talk(text) && text.has_any(&PLEASANTRIES) => {
            return NextMove::say(view.phrase(Phrase::Acknowledged));
        }
        _ if view.has_tickets() => {
            format!("{} {}", view.phrase(Phrase::OutOfScope), view.phrase(Phrase::OfferTicket))
        }
        _ => view.phrase(Phrase::OutOfScope).to_owned(),
    };
    NextMove::say(format!("{opening} {abilities}"))
}

/// The specialists that this request may route to.
pub(super) fn agents<'a>(view: &TaskView<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    view.tools.iter().filter_map(|tool| tool.name.strip_prefix("to_"))
}

/// What an agent is for, in a few words.
pub(super) fn subject(view: &TaskView<'_>, agent: &str) -> String {
    let phrase = match agent {
        "faq" => Phrase::AboutFaq,
        "it" => Phrase::AboutIt,
        "ticket" => Phrase::AboutTicket,
        "booking" => Phrase::AboutBooking,
        custom => return custom.replace('_', " "),
    };
    view.phrase(phrase).to_owned()
}
