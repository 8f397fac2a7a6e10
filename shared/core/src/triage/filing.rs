//! Turns a mail into a ticket or a comment, once, however often it is delivered.

use jiff::SignedDuration;

use super::IncomingMail;
use crate::change::Change;
use crate::config::{AUTOMATIC, Priority, SPAM};
use crate::contact::Contact;
use crate::engine::{Engine, StepError};
use crate::ids::{TeamName, TicketId, UserId, digest};
use crate::language::{clip, one_line, tidy};
use crate::notices::{Record, notify, notify_team};
use crate::ports::{Concern, ModelError, StoreError};
use crate::services::Services;
use crate::storage::{Races, Result, Transaction, keys};
use crate::tickets::{Comment, MailOrigin, Ticket, Triage};

const MAX_ATTACHMENTS: usize = 50;
const HOUR_SECONDS: i64 = 3_600;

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
        let masked = &mail.masked();
        let (had_secret, mail) = (masked != mail, masked);
        loop {
            let mut tx = Transaction::new(self.services());
            tx.trace_id.clone_from(&name);
            if let Some(id) = tx.read::<TicketId>(&key).await?
                && let Some(ticket) = Ticket::load(&mut tx, &id).await?
            {
                return Ok(Filed { ticket, filing: Filing::Duplicate });
            }
            let filed = match comment(&mut tx, mail, had_secret).await? {
                Some(ticket) => Filed { ticket, filing: Filing::Commented },
                None => {
                    let sorted = match triage.take() {
                        Some(sorted) => sorted,
                        None => self.sort_for_filing(mail).await?,
                    };
                    let ticket = open(&mut tx, mail, triage.insert(sorted), had_secret).await?;
                    Filed { ticket, filing: Filing::Opened }
                }
            };
            tx.put(key.clone(), &filed.ticket.id);
            match tx.commit().await {
                Err(StoreError::Conflict(_)) => races.lost(self.services()).await?,
                outcome => return Ok(outcome.map(|()| filed)?),
            }
        }
    }

    /// A model that will never answer must not keep a mail from staff.
    async fn sort_for_filing(&self, mail: &IncomingMail) -> Result<Triage, ModelError> {
        match self.triage(mail).await {
            Err(error @ (ModelError::Misconfigured { .. } | ModelError::Rejected(_))) => {
                tracing::error!(%error, "a mail is filed unsorted");
                let config = &self.services().config;
                Ok(mail.unsorted(config, mail.phrases(config).mail_unsorted.text()))
            }
            outcome => outcome,
        }
    }
}

impl IncomingMail {
    /// A person wrote it, and their domain vouches for the address.
    fn is_authentic(&self) -> bool {
        let verdicts = self.verdicts;
        let vouched = verdicts.dmarc_passed && !verdicts.spam && !verdicts.virus;
        vouched && self.automatic.is_none() && self.from.is_some()
    }

    pub(super) fn attachment_names(&self) -> Vec<String> {
        let names = self.attachments.iter().take(MAX_ATTACHMENTS);
        names.map(|name| clip(&one_line(&tidy(name)), 100)).collect()
    }

    fn ticket_id(&self) -> Option<TicketId> {
        let subject = self.subject.to_ascii_uppercase();
        subject.match_indices("TICKET-").find_map(|(start, _)| {
            subject.get(start..start + "TICKET-7K2M9QX4".len())?.parse().ok()
        })
    }
}

/// Adds a reply to its ticket, if it comes from that ticket's address and the ticket can take it.
async fn comment(
    tx: &mut Transaction,
    mail: &IncomingMail,
    had_secret: bool,
) -> Result<Option<Ticket>> {
    let (Some(id), Some(from)) = (mail.ticket_id().filter(|_| mail.is_authentic()), &mail.from)
    else {
        return Ok(None);
    };
    let is_theirs = |ticket: &Ticket| ticket.contact.email.iter().any(|email| email.is(from));
    let Some(mut ticket) = Ticket::load(tx, &id).await?.filter(is_theirs) else {
        return Ok(None);
    };
    let mut text = clip(&tidy(&mail.fresh_text), Ticket::MAX_DESCRIPTION_CHARS);
    if !mail.attachments.is_empty() {
        let names = mail.attachment_names().join(", ");
        let note = mail.phrases(&tx.services.config).mail_attachments.fill(&[("names", &names)]);
        text = format!("{text}\n\n{note}");
    }
    // A report does not belong on a ticket that all staff read, if it can have one of its own.
    let Services { config, classifier, .. } = &tx.services;
    let is_safer = !ticket.confidential && config.is_confidential(&config.team_for(None, true));
    if is_safer && classifier.concern(&text).is_sensitive() {
        return Ok(None);
    }
    let comment = Comment::new(ticket.owner.clone(), false, text.trim().into(), tx.now());
    if comment.text.is_empty() || ticket.comment(comment).is_err() {
        return Ok(None);
    }
    ticket.save(tx)?;
    tx.audit(&ticket.owner, &UserId::of_sender(Some(from)), "comment_by_mail", id.as_str());
    if had_secret {
        acknowledge(tx, &ticket, Change::SecretRemoved { opened: false }).await?;
    }
    Ok(Some(ticket))
}

async fn open(
    tx: &mut Transaction,
    mail: &IncomingMail,
    triage: &Triage,
    had_secret: bool,
) -> Result<Ticket> {
    let (team, sensitive, triage) = route(tx, mail, triage.clone()).await?;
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
    let owner = UserId::of_sender(mail.from.as_ref().filter(|_| authentic));
    let description = clip(&tidy(&mail.text), Ticket::MAX_DESCRIPTION_CHARS);
    let origin = MailOrigin {
        from: mail.from.clone(),
        authentic,
        attachments: mail.attachment_names(),
        triage: triage.clone(),
        corrected_to: None,
    };
    let (id, now) = (TicketId::mint(&*tx.services.entropy), tx.now());
    let ticket = Ticket::open(id, owner.clone(), title, description, triage.priority, contact, now)
        .by_mail(origin)
        .for_team(team, sensitive, None, config);
    ticket.save(tx)?;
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

/// The mail's team, whether it is sensitive, and its triage in the light of that.
async fn route(
    tx: &mut Transaction,
    mail: &IncomingMail,
    mut triage: Triage,
) -> Result<(TeamName, bool, Triage)> {
    let answered = match mail.ticket_id() {
        Some(id) => Ticket::load(tx, &id).await?,
        None => None,
    };
    let services = &tx.services;
    let text = format!("{}\n{}", mail.subject, clip(&mail.text, Ticket::MAX_DESCRIPTION_CHARS));
    let concern = services.classifier.concern(&text);
    let sensitive = triage.sensitive || concern.is_sensitive();
    let is_junk = [SPAM, AUTOMATIC].contains(&&*triage.category);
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
    let likely = answered.filter(|it| it.confidential).map(|it| it.team.clone()).or_else(|| {
        let chosen = triage.team.as_ref().unwrap_or(&triage.category);
        (!is_junk).then(|| services.likely_team(Some(chosen), &text))?
    });
    Ok((services.config.team_for(likely, sensitive), sensitive, triage))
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
