//! Tests of the `evals` program, run as a user runs it.
#![expect(clippy::unwrap_used, reason = "the functions here only serve tests")]

mod dialogs;
mod figures;
mod import;
mod live;
mod shipped;
mod simulation;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// An empty folder to run the program in.
struct Bench {
    folder: TempDir,
    env: Vec<(&'static str, String)>,
}

struct Ran {
    code: Option<i32>,
    /// Standard output, then standard error.
    text: String,
}

impl Bench {
    fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), env: Vec::new() }
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The environment is empty but for `env`, so no real account can be reached.
    fn run(&self, arguments: &str) -> Ran {
        let output = Command::new(env!("CARGO_BIN_EXE_evals"))
            .args(arguments.split_whitespace())
            .current_dir(&self.folder)
            .env_clear()
            .env("HOME", self.folder.path())
            .env("AWS_EC2_METADATA_DISABLED", "true")
            .envs(self.env.clone())
            .output()
            .unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        Ran { code: output.status.code(), text }
    }
}

impl Ran {
    #[track_caller]
    fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    #[track_caller]
    fn says(self, fragment: &str) -> Self {
        assert!(self.text.contains(fragment), "no {fragment:?} in:\n{}", self.text);
        self
    }
}

fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
