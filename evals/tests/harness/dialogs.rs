//! A dialog fails when it should, and the reports say where.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::{Bench, Ran};

const TICKET: &str = "
about: Opens a ticket.
turns:
  - user: Hello
    model: [{primary: Chào bạn.}]
    expect: {reply: Chào}
  - user: Open a ticket
    context: {email: an@example.com}
    model:
      - primary: {to_ticket: {request: A ticket}}
      - ticket: {create_ticket: {content: Mouse, description: Broken}}
    expect: {agent: ticket, tools: [to_ticket, create_ticket]}
  - user: yes
    model: [{ticket: Done.}]
finally:
  tickets: [{status: Pending}]
  mail: [{to: an@example.com}]
";

#[track_caller]
fn with(old: &str, new: &str) -> Ran {
    assert!(TICKET.contains(old));
    Bench::new().write("a.yaml", TICKET.replace(old, new)).run("--dialogs a.yaml")
}

#[test]
fn show_the_turn_the_expected_and_the_actual() {
    with("agent: ticket", "agent: booking")
        .exits(1)
        .says("FAILED dialogs a\nturn 2, agent\n  expected: \"booking\"\n  actual:   \"ticket\"");
    with("reply: Chào", "reply: Goodbye").exits(1).says("turn 1, reply");
    with("reply: Chào", "not_in_reply: Chào").exits(1).says("turn 1, reply");
    with("status: Pending", "status: Canceled").exits(1).says("at the end, tickets #1 status");
}

#[test]
fn fail_on_an_unused_or_missing_response() {
    with("{ticket: Done.}", "{ticket: Done.}, {ticket: More.}")
        .exits(1)
        .says("turn 3, unused model");
    with("{ticket: Done.}", "").exits(1).says("turn 3, missing model response");
    with("{ticket: Done.}", "{faq: Done.}").exits(1).says("expected: a request of faq");
}

#[test]
fn fail_on_what_was_not_expected() {
    with("  mail: [{to: an@example.com}]", "").exits(1).says("at the end, mail");
    with("  tickets: [{status: Pending}]", "").exits(1).says("at the end, tickets");
    with("{ticket: Done.}", "{ticket: null, fail: misconfigured}").exits(1).says("turn 3, status");
    with("user: Hello", "user: ' '").exits(1).says("turn 1, refusal");
    with("{ticket: Done.}", "{ticket: Done., sees: unicorn}").exits(1).says("holds \"unicorn\"");
    with("{ticket: Done.}", "{ticket: Done., never_sees: Mouse}").exits(1).says("does not hold");
}

#[test]
fn name_the_place_of_a_mistake_in_a_file() {
    with("expect: {agent", "expect: {agnet").exits(2).says("a.yaml").says("agnet").says("line 12");
    with("{ticket: Done.}", "{ticket: Done., seez: x}").exits(2).says("seez");
    with("turns:", "config: {limits: {turns: 1}}\nturns:").exits(2).says("limits.turns");
    Bench::new().run("no-such-name").exits(2).says("no dialog with \"no-such-name\"");
}

#[test]
fn read_a_file_as_windows_saves_it() {
    let text = format!("\u{feff}{}", TICKET.replace('\n', "\r\n"));
    let bench = Bench::new();
    bench.write("d/a.yaml", TICKET).write("d/b.YML", &text);
    bench.write("d/c.yaml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    bench.run("--dialogs d --json r.json").exits(0).says("(3/3)");
    let results = &bench.json("r.json")["dialogs"]["results"];
    assert_eq!(results[0]["trials"], results[1]["trials"]);
    assert_eq!(results[0]["trials"], results[2]["trials"]);
}

#[test]
fn keep_markup_as_text_in_the_reports() {
    let markup = "<script>alert(1)</script> & ]]>";
    let bench = Bench::new();
    bench
        .write("d/good.yaml", TICKET)
        .write("d/bad.yaml", TICKET.replace("Chào bạn.", &format!("'{markup}'")));
    bench.write("r.jsonl", format!("{{\"text\": \"hello {markup}\", \"label\": \"booking\"}}"));
    bench.run("--dialogs d --routing r.jsonl --junit r.xml --html r.html").exits(1);

    let html = bench.read("r.html");
    assert!(html.contains("&lt;script&gt;") && !html.contains("<script"));
    assert!(html.contains("Confusion matrix") && html.contains("user: Open a ticket"));

    let xml = bench.read("r.xml");
    let mut reader = Reader::from_str(&xml);
    let mut elements = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) => elements.push(element.name().as_ref().to_owned()),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(elements, ["testsuites", "testsuite", "testcase", "failure", "testcase"]);
    assert!(xml.contains("tests=\"2\" failures=\"1\""));
}
