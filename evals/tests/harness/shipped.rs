//! The shipped suite passes, always gives the same report, and covers what it claims to.

use std::collections::BTreeSet;
use std::fs;

use frontdesk_core::language::{fold, words};
use serde_json::Value;

use crate::{Bench, own};

/// Wording is shared when a whole message, or this many words in a row, stand in an example.
const RUN_OF_WORDS: usize = 5;

#[test]
fn give_the_same_bytes_in_any_zone_with_any_number_of_threads() {
    let report = |zone: &str, threads: usize| {
        let env = vec![("TZ", zone.into()), ("TOKIO_WORKER_THREADS", threads.to_string())];
        let bench = Bench { env, ..Bench::new() };
        bench.run(&format!("--jobs {threads} --json r.json")).exits(0);
        bench.read("r.json")
    };
    assert!(report("UTC", 1) == report("Pacific/Kiritimati", 8), "the reports differ");
}

#[test]
fn the_offline_model_reads_a_zone_and_a_new_value_in_vietnamese() {
    for dialog in ["clock/zone-given-in-chat-vi", "shop/change-address-vi"] {
        Bench::new().run(&format!("--model offline {dialog}")).exits(0).says("(1/1)");
    }
}

#[test]
fn the_offline_model_recognises_indirect_reports_and_spares_their_look_alikes() {
    let set = concat!(env!("CARGO_MANIFEST_DIR"), "/labelled/reports.jsonl");
    let ran = Bench::new().run(&format!("--reports {set}")).exits(0);
    let row = |label: &str| -> Vec<usize> {
        let line = ran.text.lines().rfind(|line| line.trim_start().starts_with(label)).unwrap();
        line.split_whitespace().filter_map(|count| count.parse().ok()).collect()
    };
    // The confusion matrix ends with the columns "harmless" and "report".
    let ([.., _, offered], [.., spared, _]) = (&row("report ")[..], &row("harmless ")[..]) else {
        panic!("{}", ran.text)
    };
    assert!(offered * 100 >= 120 * 85 && spared * 100 >= 120 * 95, "{}", ran.text);
}

#[test]
fn the_offline_model_meets_every_expectation_of_its_own_dialogs() {
    let dialogs = own("offline");
    Bench::new().run(&format!("--model offline --strict --dialogs {}", dialogs.display())).exits(0);
    // They were written for the scripted model's wording.
    Bench::new().run("--model offline --strict shop/").exits(1);
}

#[test]
fn call_every_tool_and_have_a_third_of_the_dialogs_in_vietnamese() {
    let bench = Bench::new();
    let transcripts = bench.run("--verbose --json r.json").text;
    let report = bench.json("r.json");
    let dialogs = report["dialogs"]["results"].as_array().unwrap();
    let vietnamese =
        dialogs.iter().filter(|it| it["name"].as_str().unwrap().ends_with("-vi")).count();
    assert!(
        dialogs.len() >= 60 && vietnamese * 3 >= dialogs.len(),
        "{vietnamese} of {}",
        dialogs.len()
    );

    let snapshots =
        report["snapshots"].as_array().unwrap().iter().filter_map(|it| it["name"].as_str());
    let mut tools = BTreeSet::new();
    for name in snapshots.filter(|name| name.starts_with("tools-") && *name != "tools-triage") {
        let snapshot = fs::read_to_string(own(&format!("snapshots/{name}.snap"))).unwrap();
        let specs: Vec<Value> =
            serde_json::from_str(snapshot.split_once("\n---\n").unwrap().1).unwrap();
        tools.extend(specs.iter().map(|spec| spec["name"].as_str().unwrap().to_owned()));
    }
    assert!(tools.contains("book_room"));
    tools.retain(|tool| !transcripts.contains(&format!(" calls {tool} ")));
    assert!(tools.is_empty(), "no dialog calls {tools:?}");
}

#[test]
fn share_no_wording_with_the_routers_examples() {
    let runs = |text: &str| -> Vec<String> {
        let folded = fold(text);
        let words: Vec<&str> = words(&folded).collect();
        words.windows(RUN_OF_WORDS.min(words.len()).max(1)).map(|run| run.join(" ")).collect()
    };
    let mut known = BTreeSet::new();
    for folder in ["offline/assets/examples", "core/assets/prompts", "core/src/config"] {
        for file in fs::read_dir(own(&format!("../shared/{folder}"))).unwrap() {
            known.extend(fs::read_to_string(file.unwrap().path()).unwrap().lines().flat_map(runs));
        }
    }
    assert!(known.len() > 1000, "the examples were not found");

    let rows = fs::read_to_string(own("labelled/routing.jsonl")).unwrap();
    let rows: Vec<Value> = rows.lines().map(|row| serde_json::from_str(row).unwrap()).collect();
    let mut texts: BTreeSet<&str> = rows.iter().map(|row| row["text"].as_str().unwrap()).collect();
    assert!(texts.len() >= 300 && texts.len() == rows.len());
    texts.retain(|text| runs(text).iter().any(|run| known.contains(run)));
    assert!(texts.is_empty(), "reword these messages: {texts:#?}");
}
