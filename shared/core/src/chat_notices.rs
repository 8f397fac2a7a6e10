//! What a chat is told of a ticket: its requester's own chat, or its team's channel.

use jiff::Timestamp;

use crate::attachment::Attachment;
use crate::language::{Phrase, Phrases};
use crate::ports::channel::Part;
use crate::posts::{ChatEffect, Job, Post, Purpose, from_staff};
use crate::storage::Transaction;
use crate::tickets::Ticket;

/// Of staff's work, if the ticket was opened in a chat.
pub(crate) fn tell_requester(
    tx: &mut Transaction,
    ticket: &Ticket,
    reply: Option<(String, Vec<Attachment>)>,
) {
    if !ticket.owner.is_of_chat() {
        return;
    }
    let phrases = Phrases::of(ticket.contact.language);
    let mut parts =
        vec![Part::Text(phrases.ticket_news.fill(&[("ticket", &ticket.summary(phrases))]))];
    if let Some((text, files)) = reply {
        parts.extend(from_staff(phrases, &text, &files, format!("requests/{}", ticket.id)));
        parts
            .extend(ticket.status.is_open().then(|| Part::Text(phrases.answer_here.text().into())));
    }
    Post::new(None, Purpose::Notice(ticket.id.clone()), parts).owe(tx, &ticket.owner);
}

pub(crate) fn tell_team(tx: &mut Transaction, ticket: &Ticket) {
    let (line, now) = (format!("{}-team", ticket.id), tx.now());
    let Some(job) = for_team(tx, ticket, |phrases| &phrases.team_new) else { return };
    let (owner, number) = (ticket.owner.clone(), ChatEffect::number(tx, now));
    tx.owe(&ChatEffect { owner, line, number, job }, now);
}

/// For when the ticket is `due`. `None` if its team has no channel.
pub(crate) fn reminder(tx: &Transaction, ticket: &Ticket, due: Timestamp) -> Option<ChatEffect> {
    let job = for_team(tx, ticket, |phrases| &phrases.team_overdue)?;
    let (line, number) = (format!("{}-overdue", ticket.id), due.as_second().unsigned_abs());
    Some(ChatEffect { owner: ticket.owner.clone(), line, number, job })
}

fn for_team(tx: &Transaction, ticket: &Ticket, news: fn(&Phrases) -> &Phrase) -> Option<Job> {
    let config = &tx.services.config;
    let channel = config.teams.get(&ticket.team)?.channel.as_ref()?;
    let phrases = Phrases::of(config.company.language);
    let priority = phrases.priorities.nth(ticket.priority as usize);
    let news = news(phrases).fill(&[("priority", &priority), ("ticket", &ticket.summary(phrases))]);
    let place = format!("staff/tickets/{}/{}", ticket.status, ticket.id);
    let link = Part::Link { label: phrases.open_page.text().into(), place };
    let parts = if ticket.is_discreet() { vec![link] } else { vec![Part::Text(news), link] };
    Some(Job::Post(Post::new(Some(channel), Purpose::Aside, parts)))
}
