//! What simulated users ask for: an agent, a tool and its arguments. Each order carries a tag that
//! names its user, so a record shows which request wrote it.

use frontdesk_core::ids::UserId;
use serde_json::{Value, json};

use super::outside;
use super::people::USERS;
use super::witness::Witness;
use super::world::World;

/// Few rooms and slots make clashes, and an id is often someone else's.
pub(super) fn draw(
    world: &World,
    witness: &Witness,
    user: &UserId,
    tag: String,
) -> (&'static str, &'static str, Value) {
    let [ticket, booking] = ["TICKET", "BOOKING"].map(|kind| {
        let owner = Some(user).filter(|_| world.chance(0.7));
        let ids = witness.ids(kind, owner);
        world.random(|rng| rng.choice(ids))
    });
    let (room, time, kind) = world.random(|rng| {
        let time = ["06:00", "06:30", "07:00", "07:30"][rng.usize(..4)];
        (
            ["bamboo", "bamboo", "orchid"][rng.usize(..3)],
            format!("2027-03-02T{time}:00+07:00"),
            rng.u8(..32),
        )
    });
    let amount = outside::LIMIT + u64::from(world.chance(0.5));
    match (kind, ticket, booking) {
        (0..=1, Some(id), _) => {
            ("ticket", "update_ticket", json!({"ticket_id": id, "content": tag}))
        }
        (2..=3, Some(id), _) => ("ticket", "cancel_ticket", json!({"ticket_id": id})),
        (4, Some(id), _) => ("ticket", "track_ticket", json!({"ticket_id": id})),
        (0..=6, ..) => {
            ("ticket", "create_ticket", json!({"content": tag, "description": "Broken"}))
        }
        (7..=9, _, Some(id)) => {
            ("booking", "update_booking", json!({"booking_id": id, "reason": tag, "time": time}))
        }
        (10..=11, _, Some(id)) => ("booking", "cancel_booking", json!({"booking_id": id})),
        (12, _, Some(id)) => ("booking", "track_booking", json!({"booking_id": id})),
        (7..=16, ..) => {
            ("booking", "book_room", json!({"reason": tag, "room": room, "time": time}))
        }
        (17, ..) => ("faq", "search_policies", json!({"query": "leave"})),
        (18, ..) => ("it", "search_web", json!({"query": "printer"})),
        (19..=21, ..) => ("shop", outside::REPEATABLE, json!({"note": tag, "amount": amount})),
        (22..=24, ..) => ("shop", outside::FINAL, json!({"note": tag, "amount": amount})),
        _ => ("it", "ask_human", json!({"reason": format!("{} {tag}", matter(world))})),
    }
}

/// What only the confidential team may read has one of these words.
pub(super) const CONFIDED: [&str; 2] = ["harass", "kill"];

/// A reason to reach a person, in the words that the simulation's classifier knows.
pub(super) fn matter(world: &World) -> &'static str {
    let matters =
        ["help", "for @it", "for @facilities", "for @hr", "on fire", "harass", "harass", "kill"];
    matters[world.random(|rng| rng.usize(..matters.len()))]
}

/// The user other than `own` whose tag stands in `text`.
pub(super) fn foreign_tag(text: &str, own: &str) -> Option<&'static str> {
    let mut tagged = text.split('~').skip(1);
    tagged.find_map(|rest| USERS.into_iter().find(|user| *user != own && rest.starts_with(user)))
}
