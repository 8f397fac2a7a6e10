//! Carries out an escalation: finds its team, and then shows a report's card or opens a ticket.

use serde_json::json;

use super::excerpt::Excerpt;
use crate::change::Change;
use crate::config::Priority;
use crate::conversation::{APPROVAL_LIFETIME, ASK_HUMAN, Escalation, TurnStatus};
use crate::ids::{ActionId, TeamName, TicketId};
use crate::language::{clip, one_line, takes_back};
use crate::notices::{Record, notify, notify_team};
use crate::ports::Concern;
use crate::step::Step;
use crate::storage::{Result, keys};
use crate::ticketing;
use crate::tickets::{Comment, Party, Ticket};
use crate::tools::{Details, readers, when_due};
use crate::transcript::{PendingAction, Receipt};

const CARD_TEXT_LIMIT: usize = 2_000;

pub(super) async fn escalate(step: &mut Step, why: &Escalation) -> Result<()> {
    let (now, services) = (step.now(), step.tx.services.clone());
    let config = &*services.config;
    step.conversation.withdraw_pending(now);
    let latest = match step.conversation.handover() {
        Some(handover) => Ticket::load(&mut step.tx, &handover.ticket).await?,
        None => None,
    };
    let latest = latest.filter(|ticket| ticket.status.is_open());
    let excerpt = Excerpt::choose(step, why).await?;
    let (concern, sensitive) = (excerpt.concern, excerpt.concern.is_sensitive());
    if concern >= Concern::Danger {
        step.conversation.show_emergency(now);
    }
    let asked_for = services.likely_team(why.team.as_deref(), &why.reason);
    // An earlier question about leave must not hide a request from staff.
    let by_context = || services.likely_team(None, &excerpt.said);
    let likely =
        asked_for.clone().or_else(|| by_context().filter(|it| !config.is_confidential(it)));
    let team = config.team_for(likely, sensitive);

    if step.conversation.with_human().is_some() {
        let is_safer = |ticket: &Ticket| !ticket.confidential && config.is_confidential(&team);
        match latest.clone() {
            Some(ticket) if !(sensitive && is_safer(&ticket)) => {
                return stay(step, ticket, &excerpt).await;
            }
            _ => step.conversation.pause(),
        }
    }
    if concern == Concern::Report {
        let card = report_card(step, why, &team, &excerpt);
        // The teams may have changed since the card was shown.
        match why.approved.as_ref().filter(|approved| approved.arguments == card.arguments) {
            Some(approved) => {
                step.conversation.audit("approve", format!("{ASK_HUMAN} {}", approved.id))
            }
            None => {
                step.conversation.offer_report(card, excerpt.from, now);
                return Ok(());
            }
        }
    }
    // However often a conversation goes back and forth over one matter, that has one ticket.
    let goes_on = |ticket: &Ticket| {
        let same_team = asked_for.as_ref().is_none_or(|team| *team == ticket.team);
        !concern.needs_person() && (same_team || step.conversation.is_paused())
    };
    let (mut ticket, is_new) =
        match latest.filter(goes_on).and_then(|it| again(step, it, why, &excerpt)) {
            Some(ticket) => (ticket, false),
            None => (new_ticket(step, why, team, &excerpt), true),
        };
    let Step { conversation, tx } = step;
    ticketing::save(tx, &mut ticket).await?;
    if is_new {
        notify(tx, Change::Created, Record::Ticket(ticket.clone()));
    }
    notify_team(tx, &ticket);
    let phrases = conversation.phrases();
    let mut summary = phrases.handed_over.fill(&[("id", &ticket.id)]);
    summary += &when_due(&ticket, conversation);
    if ticket.is_discreet() {
        conversation.leave_uncounted();
        let who = readers(&ticket.team, ticket.confidential, config, phrases);
        summary += &format!("\n\n{}: {who}", phrases.label_readers.text());
    }
    let (id, status) = (ticket.id.to_string(), ticket.status.to_string());
    let receipt = Receipt { tool: ASK_HUMAN.into(), id, status, summary };
    conversation.record_write(
        json!({ "reason": why.reason }),
        receipt,
        why.approved.is_some(),
        now,
    );
    tx.overwrite(keys::handover(conversation.id()), conversation.owner());
    conversation.hand_over(ticket.id.clone(), excerpt.from, sensitive);
    Ok(())
}

/// The message goes to the team that has the conversation, in their ticket's thread, unless it asks
/// for the assistant again.
async fn stay(step: &mut Step, mut ticket: Ticket, excerpt: &Excerpt) -> Result<()> {
    let (now, Excerpt { concern, said, files, .. }) = (step.now(), excerpt);
    if !concern.needs_person() && takes_back(said) {
        step.conversation.hand_back(now);
        step.conversation.settle(TurnStatus::Done);
        return Ok(());
    }
    if concern.is_sensitive() {
        ticket = ticket.made_sensitive(&step.tx.services.config);
        step.conversation.leave_uncounted();
    }
    // If the thread is full, staff still have the conversation.
    let comment = Comment::new(ticket.owner.clone(), said.clone(), files.clone(), now);
    if said.is_empty() || ticket.comment(comment).is_err() {
        ticket.pass_to(Party::Staff, now);
    }
    let is_raised = *concern >= Concern::Danger && ticket.priority < Priority::Urgent;
    ticket.raise(if is_raised { Priority::Urgent } else { Priority::Low }, now);
    ticketing::save(&mut step.tx, &mut ticket).await?;
    if is_raised {
        notify_team(&mut step.tx, &ticket);
    }
    step.conversation.settle(TurnStatus::WithHuman);
    Ok(())
}

fn report_card(step: &Step, why: &Escalation, team: &TeamName, excerpt: &Excerpt) -> PendingAction {
    let (services, phrases) = (&step.tx.services, step.conversation.phrases());
    let confidential = services.config.is_confidential(team);
    let summary = Some(&why.reason).filter(|it| !excerpt.said.contains(it.trim_end_matches('…')));
    let details = Details(phrases.send_report.text().into())
        .line(&phrases.label_readers, Some(readers(team, confidential, &services.config, phrases)))
        .line(&phrases.label_message, Some(clip(&excerpt.said, CARD_TEXT_LIMIT)))
        .line(&phrases.label_summary, summary)
        .files(phrases, &excerpt.files);
    PendingAction {
        id: ActionId::mint(&*services.entropy),
        tool: ASK_HUMAN.into(),
        summary: details.0,
        arguments: json!({ "reason": why.reason, "team": team, "confidential": confidential }),
        expires_at: step.now() + APPROVAL_LIFETIME,
    }
}

/// `None` if the ticket has no room to say so.
fn again(step: &Step, mut ticket: Ticket, why: &Escalation, excerpt: &Excerpt) -> Option<Ticket> {
    let text = step.conversation.phrases().handover_title.fill(&[("reason", &why.reason)]);
    ticket
        .comment(Comment::new(ticket.owner.clone(), text, excerpt.files.clone(), step.now()))
        .ok()?;
    ticket.raise(Priority::High, step.now());
    Some(ticket)
}

fn new_ticket(step: &Step, why: &Escalation, team: TeamName, excerpt: &Excerpt) -> Ticket {
    let (conversation, services) = (&step.conversation, &step.tx.services);
    let (phrases, sensitive) = (conversation.phrases(), excerpt.concern.is_sensitive());
    // A title is seen in more places than the rest.
    let title = match sensitive {
        true => phrases.report_title.text().into(),
        false => one_line(&phrases.handover_title.fill(&[("reason", &why.reason)])),
    };
    let title = clip(&title, Ticket::MAX_TITLE_CHARS);
    let description = excerpt.describe(conversation, &why.reason);
    let priority =
        if excerpt.concern >= Concern::Danger { Priority::Urgent } else { Priority::High };
    let (id, owner) = (TicketId::mint(&*services.entropy), conversation.owner().clone());
    let (mut contact, own_address) = (conversation.contact(), conversation.own_address());
    // A transcript's replies go to the user, whoever else they have named.
    contact.email = own_address.clone().or(contact.email);
    Ticket::open(id, owner, title, description, priority, contact, services.now())
        .with_attachments(excerpt.files.clone())
        .for_handover(conversation.id().clone())
        .for_team(team, sensitive, own_address, &services.config)
}
