//! Live runs, recordings and pass^k, with the real Bedrock client against the loopback server.

use std::sync::atomic::{AtomicUsize, Ordering};

use frontdesk_testkit::{Bedrock, Fault, Reply};

use crate::Bench;

/// Its responses and its wording are not the stand-in's, and must not matter.
const DIALOG: &str = "
about: Opens a ticket.
turns:
  - user: Open a ticket for my broken mouse
    require_confirmation: false
    model: [{primary: Unused.}]
    expect: {reply: Never said}
finally:
  tickets: [{content: Some other wording, status: Pending}]
";
const RUN: &str = "--dialogs d --routing m.jsonl --recordings saved";

fn bench(bedrock: &Bedrock) -> Bench {
    let bench = Bench { env: bedrock.env(), ..Bench::new() };
    bench.write("d/ticket.yaml", DIALOG);
    bench.write("d/odd.yaml", DIALOG.replace("turns:", "scripted_only: true\nturns:"));
    bench.write("m.jsonl", r#"{"text": "Book a room", "label": "booking"}"#);
    bench
}

#[test]
fn replay_a_recording_and_name_what_has_drifted() {
    let bedrock = Bedrock::start();
    let mut bench = bench(&bedrock);
    (bench.run(&format!("{RUN} --model bedrock --record --json live.json")).exits(0))
        .says("custom endpoint")
        .says("skipped 1");
    assert_eq!(bedrock.refusals(), Vec::<String>::new());
    drop(bedrock);
    bench.env.clear();

    (bench.run(&format!("{RUN} --replay --json replay.json")).exits(0))
        .says("a recording of bedrock")
        .says("custom endpoint");
    let (live, replay) = (bench.json("live.json"), bench.json("replay.json"));
    assert_eq!(live["dialogs"]["results"], replay["dialogs"]["results"]);
    assert_eq!(live["routing"]["messages"], replay["routing"]["messages"]);

    let drifted = |config: &str| {
        bench.write("c.toml", config).run(&format!("{RUN} --replay --config c.toml"))
    };
    (drifted("[agents.ticket]\nprompt = 'Be curt.'").exits(1))
        .says("the prompt of the ticket agent changed")
        .says("+Be curt.");
    drifted("[models]\nspecialist = 'other'")
        .exits(1)
        .says("the model of the ticket agent changed");
    drifted("[agents.it]\nenabled = false").exits(2).says("the tools of the primary agent changed");
    bench.write("d/ticket.yaml", DIALOG.replace("mouse", "chair"));
    drifted("").exits(1).says("the messages of the primary agent changed");
    bench.run("--dialogs d --replay --recordings none").exits(2).says("--record");
}

#[test]
fn report_pass_hat_for_a_model_that_succeeds_half_the_time() {
    let bedrock = Bedrock::start();
    let trials = AtomicUsize::new(0);
    bedrock.answer_with(move |request| {
        let lazy = request.agent() == "primary" && trials.fetch_add(1, Ordering::Relaxed) % 2 == 1;
        lazy.then(|| Reply::text("I have opened your ticket."))
    });
    (bench(&bedrock).run("--dialogs d --model bedrock --trials 4").exits(1))
        .says("pass^1 50.0%\n  pass^2 16.7%\n  pass^3 0.0%\n  pass^4 0.0%")
        .says("trial 2\nat the end, tickets");
}

#[test]
fn give_no_score_to_a_model_that_cannot_be_reached() {
    let bedrock = Bedrock::start();
    bedrock.inject(Fault::AccessDenied);
    for part in ["--dialogs d", "--routing m.jsonl"] {
        bench(&bedrock)
            .run(&format!("{part} --model bedrock"))
            .exits(2)
            .says("nova")
            .says("cannot be used");
    }
}

#[test]
fn compare_cost_at_the_configured_prices() {
    let bedrock = Bedrock::start();
    let bench = bench(&bedrock);
    let model = "us.anthropic.claude-haiku-5-5";
    let config = format!(
        "[models]\nrouter = '{model}'\nprices.'{model}' = {{ input = 1000.0, output = 1000.0 }}"
    );
    let ran =
        bench.write("b.toml", config).run("compare bedrock bedrock:b.toml -- --routing m.jsonl");
    let ran = ran.exits(0).says(model);
    let costs: Vec<f64> = (ran.text.split('$').skip(1))
        .map(|rest| rest.split_whitespace().next().unwrap().parse().unwrap())
        .collect();
    assert!(costs[0] == 0.0 && costs[1] > 0.0, "{}", ran.text);
}

/// The stand-in fails many of them. Whatever it does, the run ends with a score, and replays to the same.
#[test]
fn record_and_replay_the_shipped_dialogs() {
    let bedrock = Bedrock::start();
    let bench = Bench { env: bedrock.env(), ..Bench::new() };
    // The filter keeps the labelled sets out, since only a dialog's name has a slash.
    let results = |how: &str| {
        bench.run(&format!("/ {how} --recordings saved --json r.json")).says("Checks: ");
        bench.json("r.json")["dialogs"]["results"].take()
    };
    let live = results("--model bedrock --record");
    assert_eq!(bedrock.refusals(), Vec::<String>::new());
    assert!(live == results("--replay"), "the replay differs");
}

#[test]
fn teach_the_offline_model_a_dialogs_own_agents() {
    Bench::new().run("shop/return-and-refund --model offline").exits(0);
}

#[test]
fn a_model_that_only_greets_passes_only_the_greeting() {
    let bedrock = Bedrock::start();
    bedrock.answer_with(|_| Some(Reply::text("hello")));
    let bench = bench(&bedrock);
    bench.run("--model bedrock --json hello.json /").exits(1);
    let report = bench.json("hello.json");
    let results = report["dialogs"]["results"].as_array().unwrap();
    let passed = results.iter().filter(|it| it["trials"][0]["failures"] == serde_json::json!([]));
    assert_eq!(Vec::from_iter(passed.map(|it| &it["name"])), ["stack/greeting"]);
}

#[test]
fn a_simulated_user_answers_a_question_that_the_script_did_not_expect() {
    let dialog = "
about: The offline model asks what the room is for.
turns:
  - user: Book a room tomorrow at 3pm
    model:
      - primary: {to_booking: {request: A room}}
      - booking: {book_room: {reason: Meeting, time: '2027-03-02T15:00'}}
";
    let bench = Bench::new();
    bench.write("d.yaml", dialog).run("--model offline --dialogs d.yaml").exits(1).says("pending");
    bench.write("d.yaml", format!("{dialog}facts: [We are six., The room is for a retro.]"));
    bench
        .run("--model offline --dialogs d.yaml -v")
        .exits(0)
        .says("user: The room is for a retro.");
}

#[test]
fn a_reply_must_state_its_facts() {
    let dialog = "
about: Asks about leave.
turns:
  - user: How many days of annual leave do I get?
    expect: {states: FACT}
";
    for (fact, code) in [("fifteen | 15 DAYS", 0), ("5 days", 1)] {
        let bench = Bench::new();
        bench.write("d.yaml", dialog.replace("FACT", fact));
        bench.run("--model offline --dialogs d.yaml").exits(code);
    }
}
