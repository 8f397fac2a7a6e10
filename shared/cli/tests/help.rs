//! The command line describes itself. Having a test here also makes `cargo test --workspace`
//! build the binary, which the black-box tests in the workspace's `tests/` run.

use std::process::Command;

#[test]
fn each_command_has_help_with_the_common_flags_and_no_secret() {
    for command in ["serve", "chat", "search", "route", "triage", "init", "publish", "doctor"] {
        let mut frontdesk = Command::new(env!("CARGO_BIN_EXE_frontdesk"));
        let run =
            frontdesk.args([command, "--help"]).env("FRONTDESK_TOKEN", "hush").output().unwrap();
        let help = String::from_utf8(run.stdout).unwrap();

        assert!(run.status.success() && !help.contains("hush"), "{help}");
        for variable in ["CONFIG", "DOCS", "MODEL", "EMBEDDINGS"] {
            assert!(help.contains(&format!("FRONTDESK_{variable}")), "{help}");
        }
    }
}
