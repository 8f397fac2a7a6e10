//! `frontdesk doctor` on a local configuration.

use frontdesk_testkit::{Bedrock, Fault, Mcp, OpenAi, Reply, Tavily};
use frontdesk_tests::{Finished, Workspace, assert_has};

fn doctor(workspace: &Workspace, flags: &str, variables: Vec<(&str, String)>) -> Finished {
    workspace.finish(workspace.command(&format!("doctor {flags}")).envs(variables), "")
}

/// Each with its cure.
fn faults(run: &Finished) -> Vec<&str> {
    let found = Vec::from_iter(run.stdout.split("FAULT ").skip(1));
    assert!(found.iter().all(|fault| fault.contains("Cure: ")), "{}", run.stdout);
    assert_eq!(run.succeeded, found.is_empty(), "{run:#?}");
    found
}

#[test]
fn a_fresh_folder_has_no_fault_and_is_left_as_it_was() {
    let workspace = Workspace::default();
    assert_has!(workspace.run("doctor", "").ok(), "No fault");
    assert!(!workspace.path(".frontdesk").exists());
}

#[test]
fn each_model_must_call_a_tool_with_no_help_from_the_fallback() {
    let (workspace, bedrock) = (Workspace::default(), Bedrock::start());
    let run = doctor(&workspace, "--model bedrock", bedrock.env());
    assert_eq!(run.ok().matches("called a tool").count(), 3);

    bedrock.inject(Fault::AccessDenied.model("global.anthropic.claude-sonnet-5-5"));
    let run = doctor(&workspace, "--model bedrock", bedrock.env());
    let [fault] = faults(&run)[..] else { panic!("{run:#?}") };
    assert!(fault.starts_with("Model global.anthropic.claude-sonnet-5-5"), "{fault}");
    assert_has!(fault, "use-case form");
}

#[test]
fn a_server_that_ignores_tools_is_told_from_a_model_that_calls_none() {
    let (workspace, server) = (Workspace::default(), OpenAi::start());
    let check = |model: &str| {
        let variables = [server.env(), vec![("OPENAI_MODEL", model.into())]].concat();
        doctor(&workspace, "--model openai", variables)
    };
    assert_has!(check("capable").ok(), "called a tool");
    assert_has!(faults(&check("no-tools"))[0], "the server ignores tools");
    server.answer_with(|_| Some(Reply::text("Orchids are flowers.")));
    assert_has!(faults(&check("tiny"))[0], "trained to call tools");
}

#[test]
fn a_missing_server_tool_or_key_is_named() {
    let (workspace, server, tavily) = (Workspace::default(), Mcp::start(), Tavily::start());
    let more = "tools.spin = { server = 'lab' }\n[mcp.gone]\nurl = 'http://127.0.0.1:9/mcp'\n";
    workspace.write("frontdesk.toml", server.awkward_agent() + more);
    let variables = [tavily.env(), vec![("TAVILY_API_KEY", "tvly-mistyped".into())]].concat();

    let run = doctor(&workspace, "", variables);

    let [gone, lab, key] = faults(&run)[..] else { panic!("{run:#?}") };
    assert_has!(gone, "[mcp.gone]");
    assert_has!(lab, "has no tool spin");
    assert_has!(key, "TAVILY_API_KEY");
    assert!(!run.stdout.contains("mistyped") && server.calls().is_empty());
}
