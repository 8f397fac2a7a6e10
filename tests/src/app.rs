//! A running `frontdesk serve` with its own folder, port and loopback services.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use frontdesk_testkit::Bedrock;

use crate::{Mail, User, Workspace, eventually};

const LOG: &str = "stderr.log";
const SMALL_COMPANY: &str = r#"
    [company]
    name = "Acme"
    timezone = "Asia/Ho_Chi_Minh"
    emergency = "Call security on 1900 0000."
    [[rooms]]
    id = "bamboo"
    name = "Bamboo"
    capacity = 4
    [[rooms]]
    id = "orchid"
    name = "Orchid"
    capacity = 8
"#;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    Offline,
    /// The real SDK, against a loopback Converse server that refuses what the service refuses.
    Bedrock,
}

pub struct Builder {
    workspace: Workspace,
    bedrock: Option<Bedrock>,
    variables: Vec<(String, String)>,
}

impl Builder {
    /// Replaces the sample company with one that has two rooms and these further tables.
    pub fn config(self, tables: &str) -> Self {
        self.whole_config(&format!("{SMALL_COMPANY}\n{tables}"))
    }

    pub fn whole_config(self, text: &str) -> Self {
        self.bedrock.iter().for_each(|bedrock| bedrock.configure(text));
        self.workspace.write("frontdesk.toml", text);
        self
    }

    /// Replaces the sample company's documents with those given.
    pub fn document(self, name: &str, text: &str) -> Self {
        self.workspace.write(&format!("docs/{name}"), text);
        self.env([("FRONTDESK_DOCS", "docs")])
    }

    pub fn env(mut self, pairs: impl IntoIterator<Item = (&'static str, impl ToString)>) -> Self {
        let pairs = pairs.into_iter().map(|(name, value)| (name.into(), value.to_string()));
        self.variables.extend(pairs);
        self
    }

    pub fn start(self) -> TestApp {
        let (process, url) = self.launch();
        TestApp { setup: self, process, url }
    }

    fn launch(&self) -> (Child, String) {
        let log = File::options().create(true).append(true).open(self.workspace.path(LOG));
        let mut command = self.workspace.command("serve --port 0");
        if let Some(bedrock) = &self.bedrock {
            command.args(["--model", "bedrock"]).envs(bedrock.env());
        }
        command.envs(self.variables.iter().cloned());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(log.unwrap());
        let mut process = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let Some(url) = line.split_whitespace().find(|word| word.starts_with("http://")) else {
            process.kill().and_then(|()| process.wait()).unwrap();
            panic!("the desk did not start: {line}{}", self.workspace.read(LOG));
        };
        (process, url.to_owned())
    }
}

/// When it is dropped, the test fails if the program panicked or Bedrock refused a request.
pub struct TestApp {
    setup: Builder,
    process: Child,
    url: String,
}

impl TestApp {
    pub fn builder(model: Model) -> Builder {
        Builder {
            workspace: Workspace::default(),
            bedrock: (model == Model::Bedrock).then(Bedrock::start),
            variables: Vec::new(),
        }
    }

    /// The sample company.
    pub fn start(model: Model) -> Self {
        Self::builder(model).start()
    }

    /// Changes with each restart.
    pub fn url(&self) -> &str {
        &self.url
    }

    pub fn workspace(&self) -> &Workspace {
        &self.setup.workspace
    }

    pub fn bedrock(&self) -> &Bedrock {
        self.setup.bedrock.as_ref().expect("this desk runs on the offline model")
    }

    pub fn user(&self, id: &str) -> User {
        User::new(&self.url).with_header("X-User-Id", id)
    }

    pub fn staff(&self) -> User {
        self.user("sam").with_header("X-User-Groups", "staff")
    }

    /// Of a team's group, and not of staff.
    pub fn member(&self, group: &str) -> User {
        self.user(&format!("{group}-member")).with_header("X-User-Groups", group)
    }

    /// Standard error, across restarts.
    pub fn logs(&self) -> String {
        self.workspace().read(LOG)
    }

    /// Waits for at least `count` mails. Oldest first.
    pub fn mails(&self, count: usize) -> Vec<Mail> {
        let folder = self.workspace().path(".frontdesk/mail");
        eventually("mail", || Some(Mail::read_folder(&folder)).filter(|all| all.len() >= count))
    }

    /// Stops the program, which first sends what it owes, and gives every mail that it ever sent.
    pub fn stop(&mut self) -> Vec<Mail> {
        let terminate = format!("kill -TERM {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &terminate]).status().unwrap().success());
        let status = eventually("the program to stop", || self.process.try_wait().unwrap());
        assert!(status.success(), "{status}");
        self.mails(0)
    }

    /// `kill -9`.
    pub fn kill(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }

    /// Starts again on the same data, killing the program first if it still runs.
    pub fn restart(&mut self) {
        self.kill();
        (self.process, self.url) = self.setup.launch();
    }
}

impl Drop for TestApp {
    fn drop(&mut self) {
        self.kill();
        let logs = self.logs();
        let refusals =
            self.setup.bedrock.as_ref().map(|bedrock| bedrock.refusals()).unwrap_or_default();
        if std::thread::panicking() {
            let latest: Vec<&str> = logs.lines().rev().take(15).collect();
            eprintln!("the desk's log, newest first:\n{}\n{refusals:?}", latest.join("\n"));
            return;
        }
        assert!(!logs.contains("panicked"), "{logs}");
        assert!(refusals.is_empty(), "Bedrock refused requests: {refusals:#?}");
    }
}
