//! The staff, who work beside the users and do not retry.

use std::sync::Arc;

use frontdesk_core::Desk;
use frontdesk_core::approvals::ApprovalStatus;
use frontdesk_core::testing::lock;
use frontdesk_core::tickets::TicketStatus;
use frontdesk_core::views::{Caller, Paging, TicketWork};

use super::witness::Witness;
use super::world::World;

/// Moves tickets on and answers handovers while their owners are still at work.
pub(super) async fn work_the_queue(world: Arc<World>, desk: Desk, staff: Caller) {
    for _ in 0..3 {
        world.pause(1_000..=6_000).await;
        let work = async {
            let queue = desk.ticket_queue(&staff, None, Paging::default()).await?;
            let Some(ticket) = world.random(|rng| rng.choice(queue.items)) else { return Ok(()) };
            world.note(|| format!("works on {}", ticket.id));
            if let Some(conversation) = &ticket.conversation {
                return desk
                    .reply_as_staff(&staff, conversation, "Hello from a person.", None)
                    .await
                    .map(drop);
            }
            let is_new = ticket.status == TicketStatus::Pending;
            let status =
                Some(if is_new { TicketStatus::Resolving } else { TicketStatus::Finished });
            desk.work_ticket(&staff, &ticket.id, TicketWork { status, ..TicketWork::default() })
                .await
                .map(drop)
        };
        if let Some(Err(error)) = world.process(work).await {
            world.note(|| format!("is told: {error}"));
        }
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
