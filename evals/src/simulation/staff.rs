//! The staff, who work beside the users and do not retry.

use std::fmt::Debug;
use std::sync::Arc;

use frontdesk_core::Desk;
use frontdesk_core::approvals::ApprovalStatus;
use frontdesk_core::testing::lock;
use frontdesk_core::tickets::TicketStatus;
use frontdesk_core::views::{Caller, Paging, TicketWork};

use super::orders::CONFIDED;
use super::witness::Witness;
use super::world::World;

/// Reads, answers, hands back, moves and closes tickets while their owners are still at work.
pub(super) async fn work_the_queue(world: Arc<World>, desk: Desk, worker: Caller) {
    for _ in 0..3 {
        world.pause(1_000..=6_000).await;
        let work = async {
            let queue = desk.ticket_queue(&worker, Default::default(), Paging::default()).await?;
            may_read(&world, &worker, &queue.items);
            let open = queue.items.into_iter().filter(|it| it.status.is_open()).collect::<Vec<_>>();
            let Some(ticket) = world.random(|rng| rng.choice(open)) else { return Ok(()) };
            world.note(|| format!("works on {}", ticket.id));
            let mut work = TicketWork::default();
            let done = match (&ticket.conversation, world.random(|rng| rng.u8(..6))) {
                (Some(id), 0..=1) => {
                    may_read(&world, &worker, &desk.conversation(&worker, id).await?);
                    may_read(
                        &world,
                        &worker,
                        &desk.messages(&worker, id, Paging::default()).await?,
                    );
                    desk.reply_as_staff(&worker, id, "Hello from a person.", None).await?;
                    "replies by staff"
                }
                (Some(id), 2) => {
                    desk.hand_back(&worker, id).await.map(|()| "conversations handed back")?
                }
                (_, 3) => {
                    let mut teams = desk.config().team_names();
                    teams.retain(|team| *team != ticket.team);
                    work.team = world.random(|rng| rng.choice(teams)).map(|team| team.to_string());
                    desk.work_ticket(&worker, &ticket.id, work).await?;
                    "tickets moved between teams"
                }
                _ => {
                    let steps = [TicketStatus::Resolving, TicketStatus::Finished];
                    for status in steps.into_iter().skip(ticket.status as usize) {
                        work.status = Some(status);
                        desk.work_ticket(&worker, &ticket.id, work.clone()).await?;
                        world.pause(0..=1_500).await;
                    }
                    if ticket.conversation.is_some() {
                        "handovers closed"
                    } else {
                        "tickets closed"
                    }
                }
            };
            world.count(done);
            anyhow::Ok(())
        };
        if let Some(Err(error)) = world.process(work).await {
            world.note(|| format!("is told: {error}"));
        }
    }
}

/// Outside the confidential team, no answer may hold what was confided.
pub(super) fn may_read(world: &World, reader: &Caller, answer: &impl Debug) {
    let text = format!("{answer:?}");
    if reader.groups != ["hr"] && CONFIDED.iter().any(|word| text.contains(word)) {
        world.violation(format!("{} was shown what was confided: {text:.300}", reader.user));
    }
}

/// Unknown outcomes are left as they are, for the verdict to find.
pub(super) async fn decide_requests(
    world: Arc<World>,
    desk: Desk,
    witness: Arc<Witness>,
    staff: Caller,
) {
    for round in 1..=4 {
        world.pause(1_000..=5_000 * round).await;
        let work = async {
            let queue = desk.approval_queue(&staff, Paging::default()).await?;
            for request in queue.items.iter().filter(|it| it.status == ApprovalStatus::Waiting) {
                let approve = world.chance(0.8);
                world.note(|| format!("decides {} with {approve}", request.id));
                lock(&witness.seen).staff_approved.extend(approve.then(|| request.id.to_string()));
                desk.decide_approval(&staff, &request.id, approve, None).await?;
            }
            anyhow::Ok(())
        };
        if let Some(Err(error)) = world.process(work).await {
            world.note(|| format!("is told: {error}"));
        }
    }
}
