//! Finds the binary, and runs it in an empty folder with an environment of the test's making.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Nothing listens on the discard port, so a call that a test did not expect fails on loopback.
const NOWHERE: &str = "http://127.0.0.1:9";

/// A temporary working folder, which is also the program's home.
pub struct Workspace(TempDir);

impl Default for Workspace {
    fn default() -> Self {
        Self(TempDir::new().unwrap())
    }
}

impl Workspace {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// `frontdesk` with these space-separated arguments. It inherits no variable, so no
    /// developer's account or key can be reached, and it downloads nothing.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(binary());
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_clear();
        command.env("HOME", self.0.path()).envs([
            ("TZ", "UTC"),
            ("FRONTDESK_EMBEDDINGS", "none"),
            ("HF_ENDPOINT", NOWHERE),
            ("AWS_ENDPOINT_URL", NOWHERE),
            ("AWS_EC2_METADATA_DISABLED", "true"),
            ("AWS_REGION", "us-east-1"),
            ("AWS_ACCESS_KEY_ID", "test"),
            ("AWS_SECRET_ACCESS_KEY", "test"),
        ]);
        command.envs(env::var_os("LLVM_PROFILE_FILE").map(|file| ("LLVM_PROFILE_FILE", file)));
        command
    }

    /// Runs `frontdesk` to its end, with `input` on standard input.
    pub fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> Finished {
        self.finish(&mut self.command(arguments), input)
    }

    pub fn finish(&self, command: &mut Command, input: impl AsRef<[u8]>) -> Finished {
        self.write("stdin", input);
        let output = command.stdin(File::open(self.path("stdin")).unwrap()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let (stdout, stderr) = (text(output.stdout), text(output.stderr));
        assert!(!stderr.contains("panicked"), "{stderr}");
        Finished { succeeded: output.status.success(), stdout, stderr }
    }
}

#[derive(Debug)]
pub struct Finished {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(&self) -> &str {
        assert!(self.succeeded, "{self:#?}");
        &self.stdout
    }

    #[track_caller]
    pub fn json_lines(&self) -> Vec<Value> {
        self.ok().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The complaint of a run that must have failed.
    #[track_caller]
    pub fn error(&self) -> &str {
        assert!(!self.succeeded, "{self:#?}");
        &self.stderr
    }
}

/// Cargo builds a package's binaries only for its own tests, so this one must be built first.
fn binary() -> PathBuf {
    let folder = env::var_os("FRONTDESK_TEST_BINARIES").map(PathBuf::from).unwrap_or_else(|| {
        let target = env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
        Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(target).join("debug")
    });
    let binary = folder.join(format!("frontdesk{}", env::consts::EXE_SUFFIX));
    binary.canonicalize().unwrap_or_else(|_| {
        panic!(
            "{} is missing: run `cargo build -p frontdesk`, or name its folder in \
             FRONTDESK_TEST_BINARIES",
            binary.display()
        )
    })
}
