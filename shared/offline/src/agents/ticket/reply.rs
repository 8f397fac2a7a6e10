//! Tells a message for staff on a ticket from one that opens, tracks or edits a ticket, and finds the
//! words that are meant for them.

use frontdesk_core::transcript::Event;
use serde_json::Value;

use super::TICKETS;
use super::draft::Draft;
use super::wording::priority;
use crate::agents::intent::Action;
use crate::agents::records::open;
use crate::agents::{intent, target};
use crate::phrases::Phrase;
use crate::read::answer;
use crate::task::{Heard, TaskView, field};
use crate::text::{Cue, Kind, Text};

/// What stands around the words for staff.
const FRAME: [Cue; 8] =
    [Cue::Reply, Cue::Staff, Cue::Ticket, Cue::Reopen, Cue::Add, Cue::To, Cue::Yes, Cue::File];

/// By its own words: "tell IT that…", "TICKET-…: floor 12", "you closed my ticket but…".
pub(in crate::agents) fn is_for_staff(text: &Text) -> bool {
    let has_id = text.first(Kind::Code).is_some();
    let names_ticket = has_id || text.has(Cue::Ticket);
    let is_other_work = intent::asks_for_new_ticket(text).is_some()
        || text.opens_with(Cue::Cancel)
        || text.has(Cue::Booking);
    let verb = text.all(Cue::Reply).find(|verb| {
        text.before(verb.start, &[Cue::Not]).is_none()
            && !matches!(text.word(verb.end), "me" | "us")
    });
    let addresses = verb.is_some_and(|verb| {
        let is_first = text.content(0..verb.start, &FRAME).is_empty();
        let to_staff = text.at(text.skip(verb.end, &[Cue::To, Cue::Article]), Cue::Staff).is_some();
        is_first && (names_ticket || (to_staff && text.word(verb.start) != "bao"))
    });
    let persists = text.has_any(&[Cue::Failed, Cue::Recurs]) && !text.opens_with(Cue::Change);
    let handles =
        text.has_any(&[Cue::Track, Cue::List, Cue::Change, Cue::Cancel, Cue::Add, Cue::Several]);
    let states = has_id
        && !handles
        && priority(text).is_none()
        && text.content(0..text.len(), &FRAME).len() > 1;
    let says = addresses
        || states
        || (names_ticket
            && persists
            && !text.has_any(&[Cue::Track, Cue::Add])
            && priority(text).is_none());
    let reopens = text.has(Cue::Reopen) && (names_ticket || text.has(Cue::Pronoun))
        || names_ticket && text.has(Cue::Closed) && persists;
    reopens && !text.has(Cue::How) || !is_other_work && says && !opens_as_question(text)
}

/// A message for staff may hold a question, but does not start as one.
fn opens_as_question(text: &Text) -> bool {
    text.clauses()
        .first()
        .is_some_and(|first| Text::new(text.slice(first.start..first.end + 1)).is_question())
        && !text.opens_with(Cue::Reply)
}

/// By where it stands: the desk has just shown what staff asked, or it brings files for a ticket.
pub(in crate::agents) fn is_awaited(view: &TaskView<'_>, text: &Text) -> bool {
    let mut earlier = view.recent().filter(|entry| entry.turn != view.data.turn);
    let last_said = earlier.find_map(|entry| match &entry.event {
        Event::Said { text, .. } => Some(text),
        Event::Wrote { receipt, .. } => Some(&receipt.summary),
        _ => None,
    });
    let takes_note = text.has(Cue::Thanks) || matches!(text.word(0), "ok" | "okay");
    let asks = intent::asks_for_new_ticket(text).is_some()
        || text.is_question()
        || (text.has(Cue::Ticket) || text.len() <= 3)
            && text.has_any(&[Cue::Cancel, Cue::Track, Cue::List, Cue::Urgent])
        || text.has(Cue::Create) && text.has_any(&[Cue::Room, Cue::Booking]);
    let tells = !text.is_only(&[Cue::Yes, Cue::No, Cue::Goodbye, Cue::GiveUp])
        || (answer(text).is_some() && !takes_note);
    let follows_ticket = !asks && last_said.is_some_and(|said| said.contains(TICKETS.prefix));
    let brings_files = view.has_files() && (text.is_only(&FRAME) || follows_ticket);
    brings_files || !asks && tells && last_said.is_some_and(|said| Phrase::Awaited.is_in(said))
}

impl Draft {
    /// Says whether the message is part of a reply to staff.
    pub(super) fn hear_reply(&mut self, view: &TaskView<'_>, heard: &Heard<'_>) -> bool {
        let text = &heard.text;
        if heard.is_request
            || (!heard.answers(Phrase::AskProblem)
                && is_for_staff(text)
                && self.action != Action::Reply)
        {
            return self.begin_reply(view, heard);
        }
        // The card has named an open ticket on the same matter.
        let same = [&FRAME[..], &[Cue::No, Cue::Instead, Cue::Existing]].concat();
        if let [id] = target::ids_in(heard.after, TICKETS.prefix)[..]
            && heard.answers_card
            && self.target.id.is_none()
            && text.has_any(&[Cue::Add, Cue::Existing])
            && text.content(0..text.len(), &same).iter().all(|at| text.is(*at, Kind::Code))
        {
            (self.action, self.target.id) = (Action::Reply, Some(id.into()));
            return true;
        }
        let other_work = [Cue::List, Cue::Track, Cue::Cancel];
        let is_other_work = text.has(Cue::Ticket)
            && text.has_any(&other_work)
            && text.is_only(&[&other_work[..], &[Cue::Ticket, Cue::Own, Cue::Several]].concat())
            && !heard.answers(Phrase::AskMessage);
        if self.action != Action::Reply
            || is_other_work
            || intent::asks_for_new_ticket(text).is_some()
        {
            return false;
        }
        let start =
            text.skip(0, &[Cue::No, Cue::Yes, Cue::Joiner, Cue::Instead, Cue::Add, Cue::Reply]);
        let start = if text.is(start, Kind::Sign) {
            text.skip(start + 1, &[Cue::Instead, Cue::Reply])
        } else {
            start
        };
        let words = Some(text.slice(start..text.len()).to_owned()).filter(|it| !it.is_empty());
        if heard.answers(TICKETS.ask_which) {
            self.target.hear(view, &TICKETS, heard, text.as_str());
        } else if heard.answers(Phrase::AskMessage) {
            self.description = Some(text.as_str().to_owned());
        } else if text.is_question() && text.opens_with(Cue::Asking) {
            self.left_out = Some(text.as_str().to_owned());
        } else if answer(text) == Some(false) || text.opens_with(Cue::Instead) {
            self.description = words.or(self.description.take());
        } else {
            self.additions.extend(words);
        }
        true
    }

    fn begin_reply(&mut self, view: &TaskView<'_>, heard: &Heard<'_>) -> bool {
        let text = &heard.text;
        let mut own = open(view, &TICKETS).unwrap_or_default().iter();
        let waits = own.clone().any(|it| it["waiting_for"] == "requester");
        // "Floor 12" is no problem to open a ticket for, and staff are waiting for something.
        let is_bare = || {
            let asks = [
                Cue::Ticket,
                Cue::Fault,
                Cue::Want,
                Cue::Create,
                Cue::Track,
                Cue::Cancel,
                Cue::Change,
                Cue::List,
            ];
            waits && !text.has_any(&asks) && !text.is_question() && text.first(Kind::Code).is_none()
        };
        let has_ticket = open(view, &TICKETS).is_some()
            || target::last_mentioned(view, TICKETS.prefix).is_some();
        // "Tell IT that my mouse is broken" may well be a new matter.
        let is_about = |it: &Value| {
            !Text::new(field(it, "content")).terms(&[Cue::Fault]).is_disjoint(&text.terms(&FRAME))
        };
        let is_named =
            text.has_any(&[Cue::Ticket, Cue::Reopen]) || text.first(Kind::Code).is_some();
        let is_framed = is_for_staff(text)
            && (is_named || own.any(is_about) || (has_ticket && !text.has(Cue::Fault)));
        if heard.note.is_some()
            || !(is_framed || (has_ticket && (is_awaited(view, text) || is_bare())))
        {
            return false;
        }
        let (naming, words) = if is_framed { split(text) } else { ("", text.as_str()) };
        let says_something = !is_framed
            || !Text::new(words).is_only(&[Cue::Reopen, Cue::Ticket, Cue::Reply, Cue::Staff]);
        let description = Some(words.to_owned()).filter(|it| says_something && !it.is_empty());
        *self = Self { action: Action::Reply, description, ..Self::default() };
        self.target.hear(view, &TICKETS, heard, naming);
        if self.target.id.is_none() && Text::new(naming).is_only(&FRAME) {
            self.target.id = target::last_mentioned(view, TICKETS.prefix);
        }
        true
    }
}

/// The part that says which ticket, and the words for staff. In doubt, each is the whole message.
fn split(text: &Text) -> (&str, &str) {
    let whole = (text.as_str(), text.as_str());
    let is_addressed =
        text.all(Cue::Reply).any(|verb| text.content(0..verb.start, &FRAME).is_empty());
    let code = (0..text.len()).find(|at| text.is(*at, Kind::Code));
    if !is_addressed && !code.is_some_and(|code| text.content(0..code, &FRAME).is_empty()) {
        return whole;
    }
    let staff = text
        .find(Cue::Staff)
        .map(|it| it.end)
        .filter(|end| text.content(0..*end, &FRAME).is_empty());
    let named = code.map(|code| code + 1).or(text.find(Cue::Ticket).map(|noun| noun.end));
    let Some(head) = named.or(staff) else { return whole };
    let is_lead =
        |at: &usize| matches!(text.word(*at), ":" | "," | "-" | "that" | "rang" | "la" | "saying");
    // In Vietnamese the subject follows the noun: "phiếu wifi là…".
    let reach = if code.is_some() || named.is_none() { 2 } else { 6 };
    let lead = (head..text.len().min(head + reach))
        .find(is_lead)
        .filter(|lead| code.is_none() || text.content(head..*lead, &FRAME).is_empty());
    let start = lead.map_or(head + usize::from(text.word(head) == "know"), |lead| lead + 1);
    let said_before = text.content(0..head, &FRAME).len() > 4;
    if said_before { whole } else { (text.slice(0..start), text.slice(start..text.len())) }
}
