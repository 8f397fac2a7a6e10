//! Finds the ticket that a mail answers, and adds the mail to it if its sender may.

use super::IncomingMail;
use crate::attachment::Attachment;
use crate::ids::{TicketId, UserId};
use crate::language::{clip, fold, words};
use crate::services::Services;
use crate::storage::{Result, Transaction, keys};
use crate::ticketing;
use crate::tickets::{Comment, Ticket, Whole};

/// Of the mails that a reply refers to, and of the tickets that it seems to answer.
const MAX_REFERENCES: usize = 20;
/// How far back the question that a mail answers is looked for.
const LATEST_COMMENTS: usize = 10;

/// The likeliest first: by the subject, by the desk's own mails, and then by those that it filed.
pub(super) async fn answered(tx: &mut Transaction, mail: &IncomingMail) -> Result<Vec<Ticket>> {
    let references = &mail.thread.references;
    // The first is the mail that began the thread, however long that is.
    let nearest = references.iter().rev().take(MAX_REFERENCES - 1).chain(references.first());
    let mut ids: Vec<TicketId> =
        [&mail.subject].into_iter().chain(nearest.clone()).filter_map(|it| ticket_id(it)).collect();
    let filed: Vec<_> = nearest.map(|id| keys::mail_thread(id)).collect();
    tx.fetch(filed.clone()).await?;
    for key in &filed {
        ids.extend(tx.known::<TicketId>(key)?);
    }
    let mut tickets: Vec<Ticket> = Vec::new();
    for (n, id) in ids.iter().enumerate().take(MAX_REFERENCES) {
        if !ids[..n].contains(id) {
            tickets.extend(Ticket::load(tx, id).await?);
        }
    }
    Ok(tickets)
}

/// So that a reply to this mail finds its ticket. No later mail can take an id over.
pub(super) async fn remember(
    tx: &mut Transaction,
    mail: &IncomingMail,
    id: &TicketId,
) -> Result<()> {
    let key = mail.message_id.as_deref().filter(|_| mail.is_authentic()).map(keys::mail_thread);
    if let Some(key) = key
        && tx.read::<TicketId>(&key).await?.is_none()
    {
        tx.put(key, id);
    }
    Ok(())
}

fn ticket_id(text: &str) -> Option<TicketId> {
    let text = text.to_ascii_uppercase();
    let mut starts = text.match_indices("TICKET-");
    starts.find_map(|(start, _)| text.get(start..start + "TICKET-7K2M9QX4".len())?.parse().ok())
}

/// The ticket with the mail as its last comment, unless it cannot take that from this sender. For a
/// closed ticket that is its follow-up, if it has an open one.
pub(super) async fn commented(
    tx: &mut Transaction,
    mail: &IncomingMail,
    files: &[Attachment],
    ticket: &Ticket,
) -> Result<Option<Ticket>> {
    let Some(ticket) =
        ticketing::current(tx, ticket, &[ticket.owner.clone(), mail.sender()]).await?
    else {
        return Ok(None);
    };
    let latest = ticket.latest_comments(tx, LATEST_COMMENTS).await?;
    Ok(with_comment(tx, mail, files, ticket, latest.iter().rfind(|it| it.by_staff)))
}

fn with_comment(
    tx: &Transaction,
    mail: &IncomingMail,
    files: &[Attachment],
    mut ticket: Ticket,
    asked: Option<&Comment>,
) -> Option<Ticket> {
    let from = mail.from.as_ref().filter(|_| mail.is_authentic())?;
    let is_requester = ticket.is_requester(from);
    if !is_requester && !ticket.has_copied(from) {
        return None;
    }
    let shows_all =
        mail.fresh_text.is_empty() || asked.is_some_and(|it| answers_within(it, &mail.text));
    let shown = if shows_all { &mail.text } else { &mail.fresh_text };
    let mut text = clip(shown, Ticket::MAX_DESCRIPTION_CHARS);
    let Services { config, classifier, .. } = &tx.services;
    let phrases = mail.phrases(config);
    if mail.attachments.len() > files.len() {
        let names = mail.attachment_names().join(", ");
        text = format!("{text}\n\n{}", phrases.mail_attachments.fill(&[("names", &names)]));
    }
    let is_safer = ticketing::has_safer_place(&tx.services, &ticket);
    let mut stored = [text.clone(), clip(&mail.text, Ticket::MAX_DESCRIPTION_CHARS)].into_iter();
    if text.trim().is_empty() && files.is_empty()
        || is_safer && stored.any(|it| classifier.concern(&it).is_sensitive())
    {
        return None;
    }
    let author = if is_requester { ticket.owner.clone() } else { UserId::of_sender(from) };
    let comment = Comment {
        from: (!is_requester).then(|| from.clone()),
        whole: Whole::of(&mail.text, &text),
        ..Comment::new(author, text.trim().into(), files.to_vec(), tx.now())
    };
    ticket.comment(comment).ok()?;
    Some(if is_requester { ticket.copying(&mail.thread.copied) } else { ticket })
}

/// Whether the sender has typed into the quote of what staff last wrote: its words are all there,
/// in order, but no longer together.
fn answers_within(asked: &Comment, mail: &str) -> bool {
    let (asked, mail) = (fold(&asked.text), fold(mail));
    let (asked, mail): (Vec<&str>, Vec<&str>) = (words(&asked).collect(), words(&mail).collect());
    let mut rest = mail.iter();
    asked.len() > 2
        && asked.iter().all(|word| rest.any(|it| it == word))
        && !mail.windows(asked.len()).any(|run| run == asked)
}
