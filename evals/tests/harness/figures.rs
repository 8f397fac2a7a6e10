//! Routing and retrieval figures on files that a user brings, and `compare`.

use serde_json::json;

use crate::Bench;

/// The last label is wrong on purpose.
const MESSAGES: &str = r#"{"text": "Book a meeting room for tomorrow", "label": "booking", "lang": "en", "source": "x"}

{"text": "Đặt phòng họp ngày mai", "label": "Booking", "lang": "vi"}
{"text": "Open a ticket please", "label": "ticket", "lang": "en"}
{"text": "Cancel my ticket", "label": "faq", "lang": "en"}
"#;

#[test]
fn measure_routing_and_hold_it_to_a_threshold() {
    let bench = Bench::new();
    bench.write("m.jsonl", MESSAGES);
    (bench.run("--routing m.jsonl -v").exits(0))
        .says("not a language model")
        .says("accuracy 75.0% (3/4)")
        .says("vi 100.0% (1/1)")
        .says("faq → ticket: \"Cancel my ticket\"");
    bench.run("--routing m.jsonl --threshold 0.8").exits(1).says("below the threshold of 80.0%");
}

#[test]
fn refuse_a_routing_file_that_cannot_be_scored() {
    let run = |text: &str| Bench::new().write("m.jsonl", text).run("--routing m.jsonl").exits(2);
    run(&MESSAGES.replace("\"faq\"", "\"hr\"")).says("row 4: the label \"hr\" is none of");
    run(&MESSAGES.replace("\"label\": \"ticket\", ", "")).says("m.jsonl, line 4").says("label");
    run("\n").says("m.jsonl");
}

#[test]
fn compare_two_configurations() {
    let bench = Bench::new();
    bench.write("m.jsonl", MESSAGES).write("b.toml", "[agents.booking]\nenabled = false");
    bench.run("--routing m.jsonl --json a.json").exits(0);
    for a in ["offline", "a.json"] {
        (bench.run(&format!("compare {a} b.toml -- --routing m.jsonl")).exits(0))
            .says("75.0% (3/4), 95% CI 30.1–95.4")
            .says("25.0% (1/4)")
            .says("B against A: -50.0 points")
            .says("(0 gained, 2 lost)");
    }
}

#[test]
fn measure_retrieval_and_the_desks_replies() {
    let bench = Bench::new();
    bench.write(
        "docs/hr/leave.md",
        "# Annual leave\n\nEmployees get 15 days of annual leave a year.",
    );
    bench.write(
        "docs/travel.md",
        "# Travel expenses\n\nHotel expenses are reimbursed up to 90 euros.",
    );
    let questions = [
        json!({"question": "How many days of annual leave do I get?", "lang": "en", "source": "leave.md"}),
        json!({"question": "Are hotel expenses reimbursed?", "lang": "en", "source": "vel.md"}),
        json!({"question": "What is the policy on sabbaticals?", "lang": "en", "source": null}),
    ];
    bench.write("q.jsonl", questions.map(|question| question.to_string()).join("\n"));
    bench.run("--docs docs --questions q.jsonl -v --json r.json").exits(0).says("wanted vel.md");
    let share = |hits, total| json!({"hits": hits, "total": total});
    let expected = json!({
        "recall_at_1": share(1, 2),
        "top_3": share(1, 2),
        "answerable_answered": share(2, 2),
        "answerable_cited_right": share(1, 2),
        "unanswerable_declined": share(1, 1),
        "wrong_quote": share(1, 3),
    });
    assert_eq!(bench.json("r.json")["retrieval"]["overall"], expected);
    bench.run("--questions q.jsonl").exits(2).says("give --docs");
}

#[test]
fn measure_retrieval_on_squad_without_diacritics() {
    let paragraph =
        |context, question| json!({"context": context, "qas": [{"question": question}]});
    let paragraphs = [
        paragraph("Sông Hồng chảy qua Hà Nội.", "Sông Hồng chảy qua đâu?"),
        paragraph("Đà Lạt trồng nhiều hoa.", "Đà Lạt trồng gì?"),
    ];
    let bench = Bench::new();
    bench.write("s.json", json!({"data": [{"paragraphs": paragraphs}]}).to_string());
    bench.run("--questions s.json --strip-diacritics --json r.json").exits(0).says("100.0% (2/2)");
    assert_eq!(bench.json("r.json")["retrieval"]["questions"][1]["question"], "Da Lat trong gi?");
}

#[test]
fn measure_triage_on_exported_corrections() {
    let row = |subject, text, category| json!({"subject": subject, "text": text, "category": category, "predicted": "spam"});
    let rows = json!([
        row("Printer error", "My printer is broken and cannot print.", "support"),
        row("Quote", "Please send a price quote for 50 licences.", "hr"),
    ]);
    let bench = Bench::new();
    bench.write("c.json", rows.to_string());
    (bench.run("--triage c.json -v").exits(0))
        .says("Triage by the offline model")
        .says("en 50.0% (1/2)")
        .says("hr → sales: \"Quote: Please");
}
