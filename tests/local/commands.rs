//! `serve`, `search`, `route`, `init` and `publish`.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Stdio;

use frontdesk_testkit::Bedrock;
use frontdesk_tests::{Model, TestApp, User, Workspace, assert_has, eventually};
use serde_json::{Value, json};

use crate::ask;

fn field(lines: &[Value], name: &str) -> Vec<Value> {
    lines.iter().map(|line| line[name].clone()).collect()
}

#[test]
fn the_curl_line_of_the_banner_gets_a_cited_answer() {
    let workspace = Workspace::default();
    let mut serve = workspace.command("--port 0");
    let mut desk = serve.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(desk.stdout.take().unwrap()).lines().map(Result::unwrap);
    let model = lines.find(|line| line.contains("Model"));
    let answer = lines.find(|line| line.contains("curl")).map(|curl| {
        let url = curl.split_whitespace().nth(1).unwrap();
        User::new(url).try_send("POST", "", curl.rsplit('\'').nth(1).unwrap().to_owned())
    });
    desk.kill().and_then(|()| desk.wait()).unwrap();

    assert_has!(model.unwrap(), "offline");
    assert_eq!(answer.unwrap().unwrap().ok()["citations"][0]["source"], "people/leave.md");
}

#[test]
fn a_port_or_a_data_folder_in_use_is_named() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    let refused = Workspace::default().run(&format!("serve --port {port}"), "");
    assert_has!(refused.error(), format!("port {port} is in use"));

    let app = TestApp::start(Model::Offline);
    assert_has!(app.workspace().run("serve --port 0", "").error(), ".frontdesk");
    assert_has!(app.workspace().run("chat", "").error(), "--url");
}

#[test]
fn search_and_route_give_one_line_for_each_line() {
    let workspace = Workspace::default();
    let asked = ["", ask::LEAVE, "", "zzz qqq", ask::VPN, ask::TICKET, ask::ROOM, "Hello"];
    let input = asked.join("\n");

    let found = workspace.run("search --limit 2", &input).json_lines();
    assert_eq!(field(&found, "question"), asked);
    let passages = found[1]["passages"].as_array().unwrap();
    assert_eq!((passages.len(), &passages[0]["source"]), (2, &json!("people/leave.md")));
    assert!(passages[0]["score"].as_f64() >= passages[1]["score"].as_f64());
    assert!(passages[0]["heading"].is_string() && passages[0]["text"].is_string());
    assert_eq!(field(&found[2..4], "passages"), [json!([]), json!([])]);

    let bedrock = Bedrock::start();
    let input = input.replace("zzz qqq\n", "");
    for model in ["offline", "bedrock"] {
        let mut route = workspace.command(&format!("--model {model} route"));
        let routed = workspace.finish(route.envs(bedrock.env()), &input).json_lines();
        let agents = ["none", "faq", "none", "it", "ticket", "booking", "none"];
        assert_eq!(field(&routed, "agent"), agents, "{model}");
        assert_eq!(routed[1]["text"], ask::LEAVE);
    }
    assert_eq!((bedrock.requests().len(), bedrock.refusals()), (5, vec![]));
    assert!(!workspace.path(".frontdesk").exists());
}

#[test]
fn piped_text_gives_the_same_however_it_was_saved() {
    let workspace = Workspace::default();
    let clean = "\nIs the café’s Wi-Fi safe?\n\nHow many days of annual leave do I get?\n\n";
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let expected = workspace.run("search", clean).json_lines();
    assert_eq!(expected.len(), 5);

    for saved in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace('é', "e\u{301}").into_bytes(),
        clean.chars().map(|c| if c == '’' { 0x92 } else { c as u8 }).collect(),
    ] {
        assert_eq!(workspace.run("search", saved).json_lines(), expected);
    }
}

#[test]
fn an_overlong_line_is_named_and_the_rest_are_answered() {
    let run = Workspace::default().run("route", format!("{}\n{}", "a".repeat(10_001), ask::TICKET));
    assert_has!(run.error(), "line 1: longer than");
    let lines: Vec<Value> = run.stdout.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(field(&lines, "agent"), ["none", "ticket"]);
}

#[test]
fn each_line_is_answered_as_it_comes_until_the_reader_leaves() {
    let workspace = Workspace::default();
    let mut search = workspace.command("search");
    let search = search.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut search = search.spawn().unwrap();
    let mut input = search.stdin.take().unwrap();

    writeln!(input, "{}", ask::LEAVE).unwrap();
    let mut first = String::new();
    BufReader::new(search.stdout.take().unwrap()).read_line(&mut first).unwrap();
    assert_has!(first, "people/leave.md");

    eventually("the search to end", || {
        let _ = writeln!(input, "{}", ask::LEAVE);
        search.try_wait().unwrap()
    });
    let ended = search.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty(), "{ended:?}");
}

#[test]
fn without_its_embedding_model_the_desk_says_so_and_goes_on() {
    let found = Workspace::default().run("search --embeddings local", ask::LEAVE);
    assert_eq!(found.json_lines()[0]["passages"][0]["source"], "people/leave.md");
    assert_has!(found.stderr, "by keyword");

    let app = TestApp::builder(Model::Offline).env([("FRONTDESK_EMBEDDINGS", "local")]).start();
    assert_eq!(app.user("an").chat().say(ask::LEAVE)["citations"][0]["source"], "people/leave.md");
    eventually("the warning", || app.logs().contains("going on by keyword").then_some(()));
}

#[test]
fn a_second_run_embeds_only_what_changed() {
    let (workspace, bedrock) = (Workspace::default(), Bedrock::start());
    let texts_sent = || -> usize {
        bedrock.requests().iter().map(|sent| sent.body["texts"].as_array().unwrap().len()).sum()
    };
    let embedded = || {
        let before = texts_sent();
        let mut search = workspace.command("search --docs docs --embeddings bedrock");
        assert_eq!(workspace.finish(search.envs(bedrock.env()), "").stderr, "");
        texts_sent() - before
    };
    workspace.write("docs/dogs.md", "Dogs are welcome.").write("docs/cats.md", "Cats stay home.");
    assert_eq!((embedded(), embedded()), (2, 0));
    workspace.write("docs/cats.md", "Cats are welcome too.");
    assert_eq!(embedded(), 1);
}

#[test]
fn init_writes_a_configuration_that_works_and_never_overwrites() {
    let workspace = Workspace::default();
    assert_has!(workspace.run("init", "").ok(), "frontdesk.toml");
    assert_has!(workspace.read("frontdesk.toml"), "# turns_per_minute");
    assert_eq!(workspace.run("route", ask::ROOM).json_lines()[0]["agent"], "booking");

    workspace.write("frontdesk.toml", "# mine");
    assert_has!(workspace.run("init", "").error(), "already exists");
    assert_eq!(workspace.read("frontdesk.toml"), "# mine");
}

#[test]
fn publish_refuses_what_the_lambdas_cannot_use() {
    let workspace = Workspace::default();
    assert_has!(workspace.run("publish --embeddings local", "").error(), "cannot query");
    assert_has!(workspace.run("publish --model openai", "").error(), "OPENAI_BASE_URL");
}
