//! Where settings come from, and what a wrong one says.

use frontdesk_tests::{Workspace, assert_has};

fn source_of_dogs(run: &frontdesk_tests::Finished) -> serde_json::Value {
    run.json_lines()[0]["passages"][0]["source"].clone()
}

#[test]
fn a_flag_beats_a_variable_which_beats_the_file() {
    let workspace = Workspace::default();
    for place in ["flag", "variable", "site/file"] {
        let name = place.rsplit('/').next().unwrap();
        workspace.write(&format!("{place}/{name}.md"), "Dogs are welcome on Fridays.");
    }
    workspace.write("site/desk.toml", "docs = \"file\"");
    let search = |arguments: &str, variables: &[(&str, &str)]| {
        let mut command = workspace.command(arguments);
        source_of_dogs(&workspace.finish(command.envs(variables.iter().copied()), "dogs"))
    };
    let both = [("FRONTDESK_CONFIG", "site/desk.toml"), ("FRONTDESK_DOCS", "variable")];

    assert_eq!(search("search", &both[..1]), "file.md");
    assert_eq!(
        search("search", &[both[0], ("FRONTDESK_DOCS", ""), ("FRONTDESK_PORT", "")]),
        "file.md"
    );
    assert_eq!(search("search", &both), "variable.md");
    assert_eq!(search("search --docs flag", &both), "flag.md");
    assert_eq!(search("--docs flag search", &both), "flag.md");
}

#[test]
fn the_file_at_hand_is_read_however_it_was_saved() {
    let workspace = Workspace::default();
    workspace.write("règles/dogs.md", "Dogs are welcome on Fridays.");
    let text = "# Les règles de la société\r\ndocs = \"règles\"\r\n";
    let marked = format!("\u{feff}{text}");
    for saved in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|latin1| latin1 as u8).collect(),
    ] {
        workspace.write("frontdesk.toml", saved);
        assert_eq!(source_of_dogs(&workspace.run("search", "dogs")), "dogs.md");
    }
}

#[test]
fn a_bad_configuration_names_the_file_the_key_and_what_is_allowed() {
    let workspace = Workspace::default();
    for (text, named) in [
        ("[confirmation]\nbook_room = \"sometimes\"", ["confirmation.book_room", "always"]),
        ("[confirmation]\nbook_rooms = \"never\"", ["book_rooms", "cancel_booking"]),
        ("\n\n[limits]\nturns_per_minut = 5", ["line 4", "turns_per_minute"]),
        ("[company]\ntimezone = \"Saigon\"", ["company.timezone", "IANA"]),
        ("[company", ["line 1", "TOML"]),
    ] {
        workspace.write("desk.toml", text);
        let run = workspace.run("chat --config desk.toml", "");
        for name in named.into_iter().chain(["desk.toml"]) {
            assert_has!(run.error(), name);
        }
    }
    assert!(!workspace.path(".frontdesk").exists());
}

#[test]
fn a_missing_file_or_a_wrong_flag_is_named() {
    let workspace = Workspace::default();
    assert_has!(workspace.run("search --config absent.toml", "").error(), "absent.toml");
    assert_has!(workspace.run("search --docs absent", "").error(), "absent");
    assert_has!(workspace.run("route --model gpt", "").error(), "offline, bedrock, openai");
}

#[test]
fn an_unreadable_document_is_named_and_the_rest_are_searched() {
    let workspace = Workspace::default();
    workspace.write("docs/dogs.md", "Dogs are welcome.").write("docs/torn.pdf", "%PDF-1.7 torn");
    let run = workspace.run("search --docs docs", "dogs");
    assert_eq!(source_of_dogs(&run), "dogs.md");
    assert_has!(run.stderr, "torn.pdf");
}
