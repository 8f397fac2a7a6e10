//! Reads a ticket, opens one for someone, and takes what its requester writes on it.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::idempotency::{Carried, Idempotency};
use super::views::NewTicket;
use super::{Desk, checked_post, checked_text};
use crate::allowance::Allowance;
use crate::caller::Caller;
use crate::contact::Contact;
use crate::conversation::MAX_MESSAGE_CHARS;
use crate::error::{DeskError, Result};
use crate::ids::{AttachmentId, TeamName, TicketId, UserId};
use crate::language::{Phrases, detect, one_line};
use crate::staff::Person;
use crate::storage::{Transaction, transact};
use crate::ticketing;
use crate::tickets::{Access, Comment, Field, Ticket, WholeTicket};
use crate::uploads::Upload;

pub(super) const OWN_TICKET: DeskError =
    DeskError::Forbidden("you raised this ticket, so someone else must work on it");
const MISSING: DeskError = DeskError::NotFound("ticket");

#[derive(Serialize, Deserialize)]
struct WrittenTo {
    ticket: TicketId,
}

impl Desk {
    pub async fn ticket(&self, caller: &Caller, id: &TicketId) -> Result<WholeTicket> {
        let (whole, access) = self.read_ticket(caller, id).await?;
        (access != Access::None).then_some(whole).ok_or(MISSING)
    }

    /// For an answer that must name a ticket even to a caller who may not read it.
    pub async fn whole_or_sealed(&self, caller: &Caller, id: &TicketId) -> Result<WholeTicket> {
        Ok(self.read_ticket(caller, id).await?.0)
    }

    async fn read_ticket(&self, caller: &Caller, id: &TicketId) -> Result<(WholeTicket, Access)> {
        let access = |ticket: &Ticket| ticket.access(caller, self.config());
        let (whole, access) =
            WholeTicket::read(&self.services, id, access).await?.ok_or(MISSING)?;
        self.audit_reads(caller, "read_ticket", [whole.as_read()]).await?;
        Ok((whole, access))
    }

    /// Gives the ticket that has the words, which for a closed one is its follow-up.
    pub async fn comment_on_ticket(
        &self,
        caller: &Caller,
        id: &TicketId,
        text: &str,
        attachments: &[AttachmentId],
        idempotency_key: Option<&str>,
    ) -> Result<WholeTicket> {
        let text = checked_post("text", text, MAX_MESSAGE_CHARS, attachments)?;
        let idempotency =
            Idempotency::new(caller, idempotency_key, &json!(["comment", id, text, attachments]))?;
        let attempt = || async {
            let mut tx = Transaction::traced(&self.services);
            let ticket = self.stage_comment(&mut tx, caller, id, &text, attachments).await?;
            self.commit_to(tx, &idempotency, &ticket).await
        };
        let (Carried::Now(written) | Carried::Earlier(written)) =
            self.transact_once(&idempotency, attempt).await?;
        self.ticket(caller, &written.ticket).await
    }

    pub(super) async fn stage_comment(
        &self,
        tx: &mut Transaction,
        caller: &Caller,
        id: &TicketId,
        text: &str,
        attachments: &[AttachmentId],
    ) -> Result<Ticket> {
        let (ticket, _) = Ticket::load_for(tx, caller, id).await?.ok_or(MISSING)?;
        if !caller.owns(&ticket.owner) {
            return Err(DeskError::Forbidden("this route is for the requester; staff use PATCH"));
        }
        Allowance::new(&caller.user, self.now()).take_turn(tx, false).await?;
        let files = Upload::send(tx, &caller.user, attachments, None).await?;
        let comment = Comment::new(ticket.owner.clone(), text.into(), files, self.now());
        let ticket = ticketing::hear(tx, caller, &ticket, comment).await?;
        tx.audit(&ticket.owner, &caller.user, "comment_ticket", ticket.id.as_str());
        Ok(ticket)
    }

    /// For someone who has called, or walked up to the desk.
    pub async fn open_on_behalf(&self, caller: &Caller, new: NewTicket) -> Result<WholeTicket> {
        self.require_team(caller)?;
        let owner = new.user.clone().or(new.email.as_ref().map(UserId::of_sender));
        let owner =
            owner.ok_or(DeskError::Invalid("either email or user_id is required".into()))?;
        let title = checked_text("content", &one_line(&new.content), Ticket::MAX_TITLE_CHARS)?;
        let told = if new.description.trim().is_empty() { &title } else { &new.description };
        let description = checked_text("description", told, Ticket::MAX_DESCRIPTION_CHARS)?;
        let (config, text) = (self.config(), format!("{title}\n{description}"));
        let sensitive = self.services.classifier.concern(&text).is_sensitive();
        let chosen = new.team.as_deref().map(|name| self.team(name)).transpose()?;
        let team =
            config.team_for(chosen.or_else(|| self.services.likely_team(None, &text)), sensitive);
        let contact = Contact {
            name: new.name.clone(),
            phone: None,
            email: new.email.clone(),
            language: detect(&text).unwrap_or(config.company.language),
            timezone: config.company.timezone.clone(),
        };
        let idempotency = Idempotency::new(caller, new.idempotency_key.as_deref(), &json!(new))?;
        let attempt = || async {
            let (mut tx, now) = (Transaction::traced(&self.services), self.now());
            let (id, priority) =
                (TicketId::mint(&*self.services.entropy), new.priority.unwrap_or_default());
            let (title, description) = (title.clone(), description.clone());
            let mut ticket =
                Ticket::open(id, owner.clone(), title, description, priority, contact.clone(), now)
                    .with_attachments(
                        Upload::send(&mut tx, &caller.user, &new.attachments, None).await?,
                    )
                    .for_team(team.clone(), sensitive, new.email.clone(), config);
            ticket.log(&Person::of(caller), Field::Opened, None, now);
            ticketing::open(&mut tx, &mut ticket).await?;
            tx.audit(&owner, &caller.user, "open_on_behalf", ticket.id.as_str());
            self.commit_to(tx, &idempotency, &ticket).await
        };
        let (Carried::Now(written) | Carried::Earlier(written)) =
            self.transact_once(&idempotency, attempt).await?;
        self.whole_or_sealed(caller, &written.ticket).await
    }

    async fn commit_to(
        &self,
        mut tx: Transaction,
        idempotency: &Idempotency,
        ticket: &Ticket,
    ) -> Result<WrittenTo> {
        let written = WrittenTo { ticket: ticket.id.clone() };
        idempotency.record(&mut tx, &written);
        tx.commit().await?;
        Ok(written)
    }

    /// Removes the text and the files of a comment for good. `position` counts from 0.
    pub async fn redact_comment(
        &self,
        caller: &Caller,
        id: &TicketId,
        position: usize,
    ) -> Result<WholeTicket> {
        self.require_team(caller)?;
        transact(&self.services, || async {
            let (mut tx, mut ticket) = self.take_up(caller, id).await?;
            let placeholder = Phrases::of(ticket.contact.language).redacted.text();
            if !ticket.redact_comment(&mut tx, position, placeholder).await? {
                return Err(DeskError::NotFound("comment"));
            }
            ticketing::save(&mut tx, &mut ticket).await?;
            tx.audit(
                &ticket.owner,
                &caller.user,
                &format!("redact_comment:{position}"),
                id.as_str(),
            );
            Ok(tx.commit().await?)
        })
        .await?;
        self.ticket(caller, id).await
    }

    /// A ticket that the caller may work on, and the transaction for that work.
    pub(super) async fn take_up(
        &self,
        caller: &Caller,
        id: &TicketId,
    ) -> Result<(Transaction, Ticket)> {
        let mut tx = Transaction::traced(&self.services);
        match Ticket::load_for(&mut tx, caller, id).await?.ok_or(MISSING)? {
            (ticket, Access::Team) => Ok((tx, ticket)),
            _ => Err(OWN_TICKET),
        }
    }

    /// The whole of it, for whoever may work on it.
    pub(crate) async fn ticket_for_staff(
        &self,
        caller: &Caller,
        id: &TicketId,
    ) -> Result<WholeTicket> {
        self.require_team(caller)?;
        match self.read_ticket(caller, id).await? {
            (whole, Access::Team) => Ok(whole),
            (_, Access::Requester) => Err(OWN_TICKET),
            (_, Access::None) => Err(MISSING),
        }
    }

    pub(super) fn team(&self, typed: &str) -> Result<TeamName> {
        self.config().team_named(typed).ok_or_else(|| {
            let names = Vec::from_iter(self.config().team_names().iter().map(TeamName::to_string));
            DeskError::Invalid(format!("team must be one of {}", names.join(", ")))
        })
    }
}

#[cfg(test)]
mod tests;
