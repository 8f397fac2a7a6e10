//! Turns a mail into a ticket or a comment, once, however often it is delivered.

use jiff::SignedDuration;

use super::{Letter, Triage, weighing};
use crate::desk::Races;
use crate::engine::{Engine, StepError};
use crate::ids::{TicketId, UserId};
use crate::language::{clip, one_line, tidy};
use crate::ports::{Change, ModelError, StoreError, Subject};
use crate::records::{Comment, Contact, MailOrigin, Ticket};
use crate::storage::{Ledger, keys};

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
    pub async fn receive(&self, letter: &Letter) -> Result<Filed, StepError> {
        // The whole mail names it: with the id alone, a forged copy could keep the real one out.
        let name = keys::digest(serde_json::json!(letter).to_string().as_bytes());
        let (key, mut triage, mut races) = (keys::letter(&name), None, Races::default());
        loop {
            let mut ledger = Ledger::new(self.desk());
            ledger.trace_id.clone_from(&name);
            if let Some(id) = ledger.read::<TicketId>(&key).await?
                && let Some(ticket) = ledger.ticket(&id).await?
            {
                return Ok(Filed { ticket, filing: Filing::Duplicate });
            }
            let filed = match comment(&mut ledger, letter).await? {
                Some(ticket) => Filed { ticket, filing: Filing::Commented },
                None => {
                    let sorted = match triage.take() {
                        Some(sorted) => sorted,
                        None => self.sort_for_filing(letter).await?,
                    };
                    Filed {
                        ticket: open(&mut ledger, letter, triage.insert(sorted)).await?,
                        filing: Filing::Opened,
                    }
                }
            };
            ledger.put(key.clone(), &filed.ticket.id);
            match ledger.commit().await {
                Err(StoreError::Conflict(_)) => races.lost(self.desk()).await?,
                outcome => return Ok(outcome.map(|()| filed)?),
            }
        }
    }

    /// A model that will never answer must not keep a mail from staff.
    async fn sort_for_filing(&self, letter: &Letter) -> Result<Triage, ModelError> {
        match self.triage(letter).await {
            Err(error @ (ModelError::Misconfigured { .. } | ModelError::Rejected(_))) => {
                tracing::error!(%error, "a mail is filed unsorted");
                Ok(weighing::unsorted(self, letter))
            }
            outcome => outcome,
        }
    }
}

impl Letter {
    /// A person wrote it, and their domain vouches for the address.
    fn is_authentic(&self) -> bool {
        let verdicts = self.verdicts;
        verdicts.dmarc_passed
            && !verdicts.spam
            && !verdicts.virus
            && self.automatic.is_none()
            && self.from.is_some()
    }

    pub(super) fn attachment_names(&self) -> Vec<String> {
        self.attachments
            .iter()
            .take(MAX_ATTACHMENTS)
            .map(|name| clip(&one_line(&tidy(name)), 100))
            .collect()
    }

    fn ticket_id(&self) -> Option<TicketId> {
        let subject = self.subject.to_ascii_uppercase();
        subject.match_indices("TICKET-").find_map(|(start, _)| {
            subject.get(start..start + "TICKET-7K2M9QX4".len())?.parse().ok()
        })
    }
}

/// Adds a reply to its ticket, if it comes from that ticket's address and the ticket can take it.
async fn comment(ledger: &mut Ledger, letter: &Letter) -> Result<Option<Ticket>, StoreError> {
    let (Some(id), Some(from)) =
        (letter.ticket_id().filter(|_| letter.is_authentic()), &letter.from)
    else {
        return Ok(None);
    };
    let is_theirs = |ticket: &Ticket| {
        ticket
            .contact
            .email
            .as_ref()
            .is_some_and(|email| email.as_str().eq_ignore_ascii_case(from.as_str()))
    };
    let Some(before) =
        ledger.ticket(&id).await?.filter(|ticket| is_theirs(ticket) && ticket.status.is_open())
    else {
        return Ok(None);
    };
    let mut text = clip(&tidy(&letter.fresh_text), Ticket::MAX_DESCRIPTION_CHARS);
    if !letter.attachments.is_empty() {
        let names = letter.attachment_names().join(", ");
        text = format!(
            "{text}\n\n{}",
            letter.phrases(ledger.desk.config()).mail_attachments.fill(&[("names", &names)])
        );
    }
    let now = ledger.desk.now();
    let mut ticket = Ticket { updated_at: now, ..before.clone() };
    if text.trim().is_empty()
        || !ticket.add_comment(Comment {
            author: ticket.owner.clone(),
            by_staff: false,
            text: text.trim().into(),
            at: now,
        })
    {
        return Ok(None);
    }
    ledger.save_ticket(Some(&before), &ticket);
    ledger.audit(&ticket.owner, &UserId::of_sender(Some(from)), "comment_by_mail", id.as_str());
    Ok(Some(ticket))
}

async fn open(ledger: &mut Ledger, letter: &Letter, triage: &Triage) -> Result<Ticket, StoreError> {
    let config = ledger.desk.config();
    let authentic = letter.is_authentic();
    let contact = Contact {
        name: letter.from_name.clone(),
        phone: None,
        // Anyone can write any `From`, and the desk must not be made to mail a stranger.
        email: letter.from.clone().filter(|_| authentic),
        language: letter.language(config),
        timezone: config.company.timezone.clone(),
    };
    let title = Some(tidy(&letter.gist()))
        .filter(|title| !title.is_empty())
        .unwrap_or_else(|| letter.phrases(config).mail_no_subject.text().into());
    let owner = UserId::of_sender(letter.from.as_ref().filter(|_| authentic));
    let description = clip(&tidy(&letter.text), Ticket::MAX_DESCRIPTION_CHARS);
    let origin = MailOrigin {
        from: letter.from.clone(),
        authentic,
        attachments: letter.attachment_names(),
        triage: triage.clone(),
        corrected_to: None,
    };
    let ticket = Ticket {
        priority: triage.priority,
        mail: Some(origin),
        ..Ticket::open(&ledger.desk, owner.clone(), title, description, contact)
    };
    ledger.save_ticket(None, &ticket);
    ledger.audit(&owner, &owner, "open_by_mail", ticket.id.as_str());
    if authentic && !ticket.is_set_aside() && triage.category != super::SPAM {
        let (now, limit) =
            (ledger.desk.now(), ledger.desk.config().triage.acknowledgements_per_hour);
        let counter = keys::counter(&owner, "acknowledgements", now.as_second() / HOUR_SECONDS);
        ledger.fetch([counter.clone()]).await?;
        if ledger.version(&counter) < limit {
            ledger.add(counter, 1, Some(limit), now + SignedDuration::from_hours(2));
            ledger.notify(Change::Created, Subject::Ticket(ticket.clone()));
        }
    }
    Ok(ticket)
}
