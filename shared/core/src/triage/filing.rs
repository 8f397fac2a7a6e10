//! Turns a mail into a ticket or a comment, once, however often it is delivered.

use jiff::SignedDuration;

use super::weighing::{Judge, weigh};
use super::{IncomingMail, budget, threading};
use crate::attachment::Attachment;
use crate::change::Change;
use crate::config::{AUTOMATIC, Priority, SPAM};
use crate::contact::Contact;
use crate::engine::{Engine, StepError};
use crate::ids::{AttachmentId, TeamName, TicketId, digest};
use crate::language::{clip, tidy};
use crate::notices::{Record, notify, notify_team};
use crate::ports::{Concern, ModelError, StoreError};
use crate::storage::{Races, Result, Transaction, keys};
use crate::ticketing;
use crate::tickets::{MailOrigin, Ticket, Triage, Whole};
use crate::uploads::Upload;

const HOUR_SECONDS: i64 = 3_600;
/// Each takes one of a commit's writes. Any more are only named.
const MAX_FILES: usize = 20;

#[derive(Debug, Clone, PartialEq)]
pub struct Filed {
    pub ticket: Ticket,
    pub filing: Filing,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Filing {
    Opened,
    Commented,
    /// The mail had been filed before, and nothing has changed.
    Duplicate,
}

impl Engine {
    /// After an error, the mail should be delivered again.
    pub async fn receive(&self, mail: &IncomingMail) -> Result<Filed, StepError> {
        // The whole mail names it: with the id alone, a forged copy could keep the real one out.
        let name = digest(serde_json::json!(mail).to_string().as_bytes());
        let (key, mut triage, mut races) = (keys::filed_mail(&name), None, Races::default());
        let masked = mail.masked();
        let had_secret = masked != *mail;
        let mail = &masked.through_own_list(&self.services().config);
        loop {
            let mut tx = Transaction::new(self.services());
            tx.trace_id.clone_from(&name);
            if let Some(id) = tx.read::<TicketId>(&key).await?
                && let Some(ticket) = Ticket::load(&mut tx, &id).await?
            {
                return Ok(Filed { ticket, filing: Filing::Duplicate });
            }
            let answered = threading::answered(&mut tx, mail).await?;
            let files = keep_files(&mut tx, mail, &name).await?;
            let filed = match comment(&mut tx, mail, &files, &answered, had_secret).await? {
                Some(ticket) => Filed { ticket, filing: Filing::Commented },
                None => {
                    let sorted = match triage.take() {
                        Some(sorted) => sorted,
                        None => self.sort_for_filing(mail).await?,
                    };
                    let routed = route(&tx, mail, triage.insert(sorted).clone(), &answered);
                    let ticket = open(&mut tx, mail, files, routed, &answered, had_secret).await?;
                    Filed { ticket, filing: Filing::Opened }
                }
            };
            tx.put(key.clone(), &filed.ticket.id);
            threading::remember(&mut tx, mail, &filed.ticket.id).await?;
            match tx.commit().await {
                Err(StoreError::Conflict(_)) => races.lost(self.services()).await?,
                outcome => return Ok(outcome.map(|()| filed)?),
            }
        }
    }

    /// A model that will never answer must not keep a mail from staff.
    async fn sort_for_filing(&self, mail: &IncomingMail) -> Result<Triage, StepError> {
        if let Some(triage) = self.triage_by_code(mail) {
            return Ok(triage);
        }
        let has_budget = self.model().is_offline() || budget::take(self.services(), mail).await?;
        if !has_budget {
            tracing::warn!("a mail is past its budget of model calls, and is sorted offline");
        }
        match weigh(self, mail, if has_budget { Judge::Configured } else { Judge::Offline }).await {
            Err(error @ (ModelError::Misconfigured { .. } | ModelError::Rejected(_))) => {
                tracing::error!(%error, "a mail is filed unsorted");
                let config = &self.services().config;
                Ok(mail.unsorted(config, mail.phrases(config).mail_unsorted.text()))
            }
            outcome => Ok(outcome?),
        }
    }
}

/// None of a mail that its server has marked as spam or as a virus.
async fn keep_files(
    tx: &mut Transaction,
    mail: &IncomingMail,
    name: &str,
) -> Result<Vec<Attachment>> {
    let is_wanted = !mail.verdicts.virus && !mail.verdicts.spam;
    let fit = mail
        .files
        .iter()
        .filter(|(_, bytes)| is_wanted && (1..=Attachment::MAX_BYTES).contains(&bytes.len()));
    let mut kept = Vec::new();
    for (number, (file_name, bytes)) in fit.take(MAX_FILES).enumerate() {
        let file = Attachment::of(AttachmentId::in_mail(name, number), file_name, bytes);
        Upload::receive(tx, &mail.sender(), &file, bytes).await?;
        kept.push(file);
    }
    Ok(kept)
}

/// Adds a reply to the first of the tickets that it answers that can take it.
async fn comment(
    tx: &mut Transaction,
    mail: &IncomingMail,
    files: &[Attachment],
    answered: &[Ticket],
    had_secret: bool,
) -> Result<Option<Ticket>> {
    let mut commented = None;
    for ticket in answered {
        if commented.is_none() {
            commented = threading::commented(tx, mail, files, ticket).await?;
        }
    }
    let Some(mut ticket) = commented else { return Ok(None) };
    ticketing::save(tx, &mut ticket).await?;
    tx.audit(&ticket.owner, &mail.sender(), "comment_by_mail", ticket.id.as_str());
    if had_secret && mail.from.as_ref().is_some_and(|from| ticket.is_requester(from)) {
        acknowledge(tx, &ticket, Change::SecretRemoved { opened: false }).await?;
    }
    Ok(Some(ticket))
}

async fn open(
    tx: &mut Transaction,
    mail: &IncomingMail,
    files: Vec<Attachment>,
    (team, sensitive, triage): (TeamName, bool, Triage),
    answered: &[Ticket],
    had_secret: bool,
) -> Result<Ticket> {
    let config = &tx.services.config;
    let authentic = mail.is_authentic();
    let contact = Contact {
        name: mail.from_name.clone(),
        phone: None,
        // Anyone can write any `From`, and the desk must not be made to mail a stranger.
        email: mail.from.clone().filter(|_| authentic),
        language: mail.language(config),
        timezone: config.company.timezone.clone(),
    };
    let title = Some(tidy(&mail.gist()))
        .filter(|title| !title.is_empty())
        .unwrap_or_else(|| mail.phrases(config).mail_no_subject.text().into());
    let owner = mail.sender();
    let text = tidy(&mail.text);
    let description = clip(&text, Ticket::MAX_DESCRIPTION_CHARS);
    let origin = MailOrigin {
        from: mail.from.clone(),
        authentic,
        attachments: mail.attachment_names(),
        triage: triage.clone(),
        corrected_to: None,
        other: mail.thread.other.clone(),
        whole: Whole::of(&text, &description),
    };
    let (id, now) = (TicketId::mint(&*tx.services.entropy), tx.now());
    let mut ticket =
        Ticket::open(id, owner.clone(), title, description, triage.priority, contact, now)
            .by_mail(origin)
            .with_attachments(files)
            .copying(if authentic { &mail.thread.copied } else { &[] });
    if let Some(earlier) = followed(mail, answered) {
        ticket = ticket.following(earlier);
    }
    let mut ticket = ticket.for_team(team, sensitive, None, config);
    ticketing::save(tx, &mut ticket).await?;
    tx.audit(&owner, &owner, "open_by_mail", ticket.id.as_str());
    if !ticket.is_set_aside() {
        notify_team(tx, &ticket);
        if authentic && triage.category != SPAM {
            let change =
                if had_secret { Change::SecretRemoved { opened: true } } else { Change::Created };
            acknowledge(tx, &ticket, change).await?;
        }
    }
    Ok(ticket)
}

/// The ticket that its requester has written to, and that could not take the mail.
fn followed<'a>(mail: &IncomingMail, answered: &'a [Ticket]) -> Option<&'a Ticket> {
    let from = mail.from.as_ref().filter(|_| mail.is_authentic())?;
    answered.iter().find(|ticket| ticket.is_requester(from))
}

/// The mail's team, whether it is sensitive, and its triage in the light of that.
fn route(
    tx: &Transaction,
    mail: &IncomingMail,
    mut triage: Triage,
    answered: &[Ticket],
) -> (TeamName, bool, Triage) {
    let services = &tx.services;
    let text = format!("{}\n{}", mail.subject, clip(&mail.text, Ticket::MAX_DESCRIPTION_CHARS));
    let concern = services.classifier.concern(&text);
    let sensitive = triage.sensitive || concern.is_sensitive();
    let is_junk = [SPAM, AUTOMATIC].contains(&&*triage.category);
    triage.needs_human |= is_junk && followed(mail, answered).is_some();
    if concern.needs_person()
        && mail.automatic.is_none()
        && !mail.verdicts.spam
        && !mail.verdicts.virus
    {
        triage.needs_human |= is_junk;
        if concern >= Concern::Danger && !is_junk {
            triage.priority = Priority::Urgent;
        }
    }
    // Even a bounce says that a confidential ticket exists, and whose it is.
    let earlier = answered.iter().find(|it| it.confidential).or(followed(mail, answered));
    let likely = earlier.map(|it| it.team.clone()).or_else(|| {
        let chosen = triage.team.as_ref().unwrap_or(&triage.category);
        (!is_junk).then(|| services.likely_team(Some(chosen), &text))?
    });
    (services.config.team_for(likely, sensitive), sensitive, triage)
}

/// Up to a limit, or two robots could answer each other without end.
async fn acknowledge(tx: &mut Transaction, ticket: &Ticket, change: Change) -> Result<()> {
    let (limit, now) = (tx.services.config.triage.acknowledgements_per_hour, tx.now());
    let counter = keys::counter(&ticket.owner, "acknowledgements", now.as_second() / HOUR_SECONDS);
    tx.fetch([counter.clone()]).await?;
    if tx.version(&counter) < limit {
        tx.add(counter, 1, Some(limit), now + SignedDuration::from_hours(2));
        notify(tx, change, Record::Ticket(ticket.clone()));
    }
    Ok(())
}
