//! A booking's life, and the rule that two never overlap.

use std::sync::Barrier;
use std::thread;

use frontdesk_tests::{Model, TestApp, assert_has, with_each_model};
use serde_json::json;

use crate::KINDS_OF_USER;

with_each_model!(
    create_track_move_and_cancel,
    an_email_in_the_message_beats_the_context,
    a_clash_is_refused_and_back_to_back_is_not,
    a_time_is_in_the_users_zone,
    twenty_users_race_and_one_gets_the_room,
);

/// A fixed day, so that a run across midnight proves the same.
const DAY: &str = "2040-03-05";

fn orchid_at(time: &str) -> String {
    format!("Book the Orchid room on {DAY} at {time} for the budget review")
}

fn create_track_move_and_cancel(model: Model) {
    let mut app = TestApp::start(model);
    // Each user takes the slots that the one before has freed.
    for (name, email, confirms) in KINDS_OF_USER {
        let user = app.user(name);
        let chat = user.chat().with_context(json!({"email": email}));
        let mut chat = if confirms { chat } else { chat.without_confirmation() };
        let mut write = |message: &str| chat.write(message, confirms, "/v1/bookings");

        let id = write(&orchid_at("3pm"));
        let booking = user.booking(&id);
        assert_eq!(booking["time"], format!("{DAY}T15:00:00+07:00"));
        assert_eq!(booking["end"], format!("{DAY}T16:00:00+07:00"));
        assert_eq!((&booking["room"], &booking["email"]), (&json!("orchid"), &json!(email)));
        assert_has!(booking["reason"].to_string().to_lowercase(), "budget review");

        let tracked = user.chat().say(&format!("What is the status of {id}?")).expect_no_write();
        assert_has!(tracked["reply"], "Scheduled");

        assert_eq!(write(&format!("Move {id} to {DAY} at 5pm")), id);
        let moved = user.booking(&id);
        assert_eq!(moved["time"], format!("{DAY}T17:00:00+07:00"));
        assert_eq!((&moved["room"], &moved["reason"]), (&booking["room"], &booking["reason"]));

        assert_eq!(write(&format!("Cancel {id}")), id);
        let canceled = user.booking(&id);
        assert_eq!(canceled["status"], "Canceled");

        for message in [format!("Cancel {id}"), format!("Move {id} to {DAY} at 9am")] {
            let refused = user.chat().without_confirmation().say(&message).expect_no_write();
            assert_has!(refused["reply"], "Canceled");
        }
        assert_eq!(user.booking(&id), canceled);
    }

    let mut recipients: Vec<String> = app.stop().into_iter().map(|mail| mail.to).collect();
    recipients.sort();
    assert_eq!(recipients, [["an@example.com"; 3], ["binh@example.com"; 3]].concat());
}

fn an_email_in_the_message_beats_the_context(model: Model) {
    let app = TestApp::start(model);
    let an = app.user("an");
    let message = format!("{}. Send the invitation to team@example.org", orchid_at("3pm"));
    let id = an.chat().with_email("an@example.com").get_done(&message);
    assert_eq!(an.booking(&id)["email"], "team@example.org");
    assert_eq!(app.mails(1)[0].to, "team@example.org");
}

fn a_clash_is_refused_and_back_to_back_is_not(model: Model) {
    let app = TestApp::start(model);
    app.user("an").chat().get_done(&orchid_at("3pm"));
    let binh = app.user("binh");

    let clash = binh.chat().without_confirmation().say(&orchid_at("15:30")).expect_no_write();
    assert_has!(clash["reply"], "Mekong");

    binh.chat().get_done(&orchid_at("4pm"));
    binh.chat().get_done(&orchid_at("2pm"));
    assert_eq!(app.staff().list(&format!("/v1/schedule?date={DAY}")).len(), 3);
}

fn a_time_is_in_the_users_zone(model: Model) {
    let app = TestApp::start(model);
    let an = app.user("an");
    let mut chat = an.chat().with_context(json!({"timezone": "America/New_York"}));
    let id = chat.get_done(&orchid_at("3pm"));
    assert_eq!(an.booking(&id)["time"], format!("{DAY}T15:00:00-05:00"));

    // In the company's zone that is already the next day.
    let on_that_day = |zone| app.staff().list(&format!("/v1/schedule?date={DAY}&timezone={zone}"));
    assert_eq!((on_that_day("America/New_York").len(), on_that_day("").len()), (1, 0));
}

fn twenty_users_race_and_one_gets_the_room(model: Model) {
    let app = TestApp::start(model);
    let users: Vec<_> = (0..20).map(|n| app.user(&format!("user-{n}"))).collect();
    // All are shown the room as free before any approves, so the commits are what race.
    let racers: Vec<_> = (users.iter().map(|user| user.chat()))
        .map(|mut chat| (chat.say(&orchid_at("3pm")).expect("needs_confirmation"), chat))
        .collect();
    let start = &Barrier::new(racers.len());

    let turns: Vec<_> = thread::scope(|scope| {
        let race = |(shown, mut chat): (_, frontdesk_tests::Chat)| {
            scope.spawn(move || {
                start.wait();
                chat.approve(&shown)
            })
        };
        let running: Vec<_> = racers.into_iter().map(race).collect();
        running.into_iter().map(|racer| racer.join().unwrap()).collect()
    });

    let (losers, winners): (Vec<_>, Vec<_>) =
        turns.into_iter().partition(|turn| turn["receipts"] == json!([]));
    assert_eq!(winners.len(), 1);
    for turn in losers {
        assert_has!(turn.expect("done")["reply"], "taken");
    }
    let booked: Vec<_> =
        users.iter().flat_map(|u| u.column("/v1/bookings", "booking_id")).collect();
    assert_eq!(booked, [winners[0].receipt()]);
}
