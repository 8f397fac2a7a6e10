//! The checks after a run. Those that must hold at every moment are made as things happen: overlaps,
//! closed records and addressees by the witness, and requests by the model.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use frontdesk_core::approvals::Approval;
use frontdesk_core::ids::TurnId;
use frontdesk_core::ports::Item;
use frontdesk_core::testing::{lock, member, staff};
use frontdesk_core::tickets::Ticket;
use frontdesk_core::views::{Caller, Export, Paging, Speaker, Turn, TurnStatus, WholeConversation};
use futures_util::FutureExt;

use super::orders::foreign_tag;
use super::outside;
use super::people::{LEAVER, USERS};
use super::staff::may_read;
use super::witness::{Accepted, Seen, Witness, deed};
use super::world::World;

pub(super) fn judge(world: &World, witness: &Witness) -> Result<()> {
    let seen = std::mem::take(&mut *lock(&witness.seen));
    let mut turns = BTreeMap::new();
    for Accepted { caller, conversation, turn: id, .. } in &seen.accepted {
        let turn = witness.turn(caller, conversation, id)?;
        match turn.status {
            TurnStatus::Working => {
                world.violation(format!("turn {id} of {} never settled", caller.user))
            }
            TurnStatus::Failed if has_apology(&turn) => {
                world.count("turns that ended with an apology")
            }
            TurnStatus::Failed => world.violation(format!("turn {id} failed, and did not say so")),
            _ => {}
        }
        world.count("turns");
        turns.insert(id.clone(), turn);
    }
    let mut approvals = Vec::new();
    for user in USERS {
        let caller = Caller::new(user.parse()?);
        let export = witness
            .desk
            .export(&caller, None)
            .now_or_never()
            .context("the export had to wait")??;
        in_order_and_private(world, &seen, &caller, &export);
        outside::outcomes_were_told(world, &seen, &caller, &export);
        each_team_reads_its_own(world, witness, &export)?;
        approvals.extend(export.approvals);
    }
    done_once_and_nothing_else(world, &seen, &turns, &approvals);
    effects_were_delivered(world, &seen);
    let reminders = reminders_are_scheduled(world, &witness.items.items());
    let is_owed = |item: &&Item| {
        item.signal.is_some()
            || item.key.sort.starts_with("due#") && !reminders.contains(&item.key.sort)
    };
    for item in witness.items.items().iter().filter(is_owed) {
        world.violation(format!("work is still owed for {} {}", item.key.partition, item.key.sort));
    }
    for Item { key, body, .. } in witness.items.items() {
        // A draft is saved outside its step, and expires within the hour.
        if (key.partition.ends_with(LEAVER) && key.sort != "draft")
            || body.contains(&format!("~{LEAVER}"))
        {
            world.violation(format!("{} {} outlived its erasure", key.partition, key.sort));
        }
    }
    Ok(())
}

/// Whether the user was told that something was not done, or may not have been.
fn has_apology(turn: &Turn) -> bool {
    let words = ["went wrong", "had to stop", outside::NOT_SENT, "do not know whether"];
    words.iter().any(|words| turn.reply().contains(words))
}

/// No message has two audiences, and none that was confided has the wrong one.
fn each_team_reads_its_own(world: &World, witness: &Witness, export: &Export) -> Result<()> {
    for id in export.conversations.iter().map(|it| &it.summary.id) {
        let mut read = BTreeSet::new();
        for reader in [staff(), member("hr")] {
            let paging = Paging { cursor: None, limit: Some(100) };
            let page = witness
                .desk
                .messages(&reader, id, paging)
                .now_or_never()
                .context("reading had to wait")?;
            for message in page.map(|page| page.items).unwrap_or_default() {
                may_read(world, &reader, &message);
                if !read.insert(message.position) {
                    world.violation(format!("two teams read message {} of {id}", message.position));
                }
            }
        }
    }
    Ok(())
}

fn in_order_and_private(world: &World, seen: &Seen, caller: &Caller, export: &Export) {
    let user = caller.user.as_str();
    let own: Vec<&Accepted> = seen.accepted.iter().filter(|it| it.caller == *caller).collect();
    let begun: BTreeSet<_> = own.iter().map(|it| &it.conversation).collect();
    if begun != export.conversations.iter().map(|it| &it.summary.id).collect() {
        world.violation(format!(
            "{user} began {} conversations, and has {}",
            begun.len(),
            export.conversations.len()
        ));
    }
    for WholeConversation { summary: conversation, messages } in &export.conversations {
        let mut messages: Vec<_> = messages.iter().collect();
        messages.sort_by_key(|message| message.position);
        let sent: Vec<_> = own.iter().filter(|it| it.conversation == conversation.id).collect();
        let written = messages.iter().filter(|it| it.speaker == Speaker::User).map(|it| &it.text);
        if !written.eq(sent.iter().filter_map(|it| it.message.as_ref())) {
            world.violation(format!(
                "{} does not hold {user}'s messages once each, in order",
                conversation.id
            ));
        }
        let places: Vec<_> =
            messages.iter().map(|it| sent.iter().position(|sent| sent.turn == it.turn)).collect();
        // A decision of staff's starts a turn that no user sent.
        let decided = export
            .approvals
            .iter()
            .any(|it| it.conversation == conversation.id && it.decided_by.is_some());
        let interleaved = messages.chunk_by(|a, b| a.turn == b.turn).count()
            > messages.iter().map(|it| &it.turn).collect::<BTreeSet<_>>().len();
        if interleaved
            || !places.iter().flatten().is_sorted()
            || (places.contains(&None) && !decided)
        {
            world.violation(format!(
                "the turns of {} are out of order, or one was never accepted",
                conversation.id
            ));
        }
    }
    let said = export.conversations.iter().flat_map(|it| &it.messages).map(|it| &it.text);
    let records = export
        .tickets
        .iter()
        .map(|it| &it.content)
        .chain(export.bookings.iter().map(|it| &it.reason));
    if let Some(other) = said.chain(records).find_map(|text| foreign_tag(text, user)) {
        world.violation(format!("{user} can see something of {other}'s"));
    }
}

fn done_once_and_nothing_else(
    world: &World,
    seen: &Seen,
    turns: &BTreeMap<TurnId, Turn>,
    approvals: &[Approval],
) {
    let mut unused: BTreeMap<&str, &str> =
        seen.consents.iter().map(|it| (&*it.id, &*it.deed)).collect();
    let outside = seen.outside.iter().map(|(_, deed)| deed);
    let done: Vec<&String> =
        seen.changes.iter().map(|change| &change.deed).chain(outside).collect();
    for done in &done {
        match unused.iter().find(|(_, deed)| **deed == *done) {
            Some((&id, _)) => drop(unused.remove(id)),
            None => world.violation(format!("done without approval, or twice: {done}")),
        }
    }
    for consent in &seen.consents {
        let Some(turn) = consent.due_in.as_ref().and_then(|id| turns.get(id)) else { continue };
        let with_staff =
            |it: &Approval| deed(&it.requester.user, &it.tool, &it.arguments) == consent.deed;
        let happened = done.contains(&&consent.deed) || approvals.iter().any(with_staff);
        let refused =
            turn.steps.iter().any(|step| step.tool == consent.tool && step.error.is_some());
        if !happened && !refused && !has_apology(turn) {
            world.violation(format!(
                "approved in turn {}, but neither done nor refused: {}",
                turn.id, consent.deed
            ));
        }
    }
    let receipts = turns
        .values()
        .flat_map(|turn| &turn.receipts)
        .filter(|it| !["ask_human", outside::FINAL, outside::REPEATABLE].contains(&&*it.tool));
    let mut receipts: Vec<(&str, &str)> = receipts.map(|it| (&*it.tool, &*it.id)).collect();
    let mut changes: Vec<(&str, &str)> = seen
        .changes
        .iter()
        .filter(|it| it.tool != "ask_human")
        .map(|it| (it.tool, &*it.record))
        .collect();
    receipts.sort_unstable();
    changes.sort_unstable();
    if receipts != changes {
        world.violation(format!("the receipts {receipts:?} are not the writes {changes:?}"));
    }
}

fn effects_were_delivered(world: &World, seen: &Seen) {
    for (record, owed) in &seen.owed {
        let sent = seen.delivered.keys().filter(|(about, _)| about == record).count();
        if sent != *owed {
            world.violation(format!("{record} was owed {owed} effects, and {sent} were delivered"));
        }
    }
    for (effect, times) in &seen.delivered {
        // The one stated exception: a notifier that dies between sending and recording.
        if *times > 1 + seen.interrupted.get(effect).unwrap_or(&0) {
            world.violation(format!("effect {} about {} went {times} times", effect.1, effect.0));
        } else if *times > 1 {
            world.count("effects repeated after an interrupted delivery");
        }
    }
}

/// A run ends before any ticket is due. Each that waits for a team with an address must have just one
/// reminder in the schedule. Gives their sort keys.
fn reminders_are_scheduled(world: &World, items: &[Item]) -> Vec<String> {
    let records = items
        .iter()
        .filter(|item| item.key.partition.starts_with("TICKET") && item.key.sort == "record");
    let mut sorts = Vec::new();
    for ticket in records.filter_map(|item| serde_json::from_str::<Ticket>(&item.body).ok()) {
        let name = format!("{}-overdue", ticket.id);
        let own = items
            .iter()
            .filter(|item| item.key.partition.starts_with("schedule") && item.body.contains(&name));
        let own = Vec::from_iter(own.map(|item| item.key.sort.clone()));
        if own.len() != usize::from(ticket.reminder_at.is_some() && ticket.status.is_open()) {
            world.violation(format!("{} has {} reminders", ticket.id, own.len()));
        }
        sorts.extend(own);
    }
    sorts
}
