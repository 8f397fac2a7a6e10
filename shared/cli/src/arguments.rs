//! The command line. Doc comments here are the text of `--help`.

use std::env;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{
    Arg, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, value_parser,
};
use frontdesk_core::contact::{Email, Name, Zone};
use frontdesk_core::ids::{ConversationId, UserId};
use frontdesk_models::Provider;
use reqwest::Url;

/// A company's help desk as one chat: policy answers, tickets, IT support and rooms.
#[derive(Parser)]
#[command(name = "frontdesk", version)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run the whole desk on 127.0.0.1 (the default)
    Serve,
    /// Chat in the terminal, or answer piped lines
    Chat(Box<ChatOptions>),
    /// Search the documents: one question a line in, one JSON line out
    Search {
        /// The most passages for a question
        #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u8).range(1..=50))]
        limit: u8,
        /// Search as a member of these groups, which restricted folders need
        #[arg(long, value_name = "NAMES", value_delimiter = ',')]
        groups: Vec<String>,
    },
    /// Name the agent for first messages: one message a line in, one JSON line out
    Route,
    /// Sort .eml files: one JSON line for each
    Triage {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Also file them as tickets, on this running local desk and with its settings
        #[arg(long, value_parser = desk_url)]
        url: Option<Url>,
    },
    /// Write a commented frontdesk.toml
    Init,
    /// Send the configuration and the document index to a deployed stack
    Publish {
        /// The CloudFormation stack [default: the one in samconfig.toml]
        #[arg(long, env = "FRONTDESK_STACK", value_name = "NAME")]
        stack: Option<String>,
    },
    /// Check a deployed stack or the local set-up, and name the cure for each fault
    Doctor {
        /// The CloudFormation stack [default: the one in samconfig.toml, or else the local set-up]
        #[arg(long, env = "FRONTDESK_STACK", value_name = "NAME")]
        stack: Option<String>,
        /// Check what `serve` would run with, even where there is a stack
        #[arg(long)]
        local: bool,
    },
    /// Print the manifest of the desk's app for Slack or Teams
    Manifest {
        #[command(subcommand)]
        app: App,
    },
}

#[derive(Subcommand)]
pub(crate) enum App {
    /// For "Create an app from a manifest"
    Slack {
        /// The desk's public address [default: none, for Socket Mode]
        #[arg(long, value_parser = desk_url)]
        url: Option<Url>,
    },
    /// For the app's package
    Teams {
        /// The desk's public address
        #[arg(long, value_parser = desk_url)]
        url: Url,
        /// The bot's Microsoft App ID
        #[arg(long, env = "TEAMS_APP_ID", value_name = "GUID")]
        app_id: String,
    },
}

/// Accepted before or after the command.
#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// The configuration [default: ./frontdesk.toml if there is one, or else the sample company]
    #[arg(long, global = true, env = "FRONTDESK_CONFIG", value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// The folder of policies and how-to pages [default: `docs` in the configuration]
    #[arg(long, global = true, env = "FRONTDESK_DOCS", value_name = "DIR")]
    pub docs: Option<PathBuf>,

    /// What answers [default: offline; bedrock for `publish`]
    #[arg(long, global = true, env = "FRONTDESK_MODEL", ignore_case = true, value_parser = provider())]
    pub model: Option<Provider>,

    /// What searches by meaning [default: local; bedrock for `publish`]
    #[arg(long, global = true, env = "FRONTDESK_EMBEDDINGS", ignore_case = true)]
    pub embeddings: Option<EmbeddingSource>,

    /// Where `serve` and `chat` keep records and mail
    #[arg(
        long,
        global = true,
        env = "FRONTDESK_DATA",
        value_name = "DIR",
        default_value = ".frontdesk"
    )]
    pub data: PathBuf,

    /// For `serve`: fill a new data folder with an invented month of conversations and tickets
    #[arg(long, global = true, env = "FRONTDESK_DEMO")]
    pub demo: bool,

    /// The port of `serve`; 0 takes any free one
    #[arg(long, global = true, env = "FRONTDESK_PORT", value_name = "N", default_value_t = 8080)]
    pub port: u16,

    /// The most turns a minute for one user [default: `limits.turns_per_minute`]
    #[arg(long, global = true, env = "FRONTDESK_TURNS_PER_MINUTE", value_name = "N",
        value_parser = value_parser!(u32).range(1..))]
    pub turns_per_minute: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum EmbeddingSource {
    Local,
    Bedrock,
    None,
}

#[derive(Args)]
pub(crate) struct ChatOptions {
    /// A running desk, local or deployed [default: run one in this process]
    #[arg(long, env = "FRONTDESK_URL", value_parser = desk_url)]
    pub url: Option<Url>,

    /// The bearer token for a deployed desk
    #[arg(long, env = "FRONTDESK_TOKEN", hide_env_values = true, value_name = "JWT")]
    pub token: Option<String>,

    /// Who you are on a local desk [default: local]
    #[arg(long, env = "FRONTDESK_USER", value_name = "ID")]
    pub user: Option<UserId>,

    /// Go on with an earlier conversation
    #[arg(long, value_name = "ID")]
    pub conversation: Option<ConversationId>,

    /// Your address, for mail about tickets and bookings
    #[arg(long, env = "FRONTDESK_EMAIL")]
    pub email: Option<Email>,

    /// Your name, for tickets and bookings
    #[arg(long, env = "FRONTDESK_NAME")]
    pub name: Option<Name>,

    /// Your IANA time zone [default: this computer's]
    #[arg(long, env = "FRONTDESK_TIMEZONE", value_name = "ZONE")]
    pub timezone: Option<Zone>,
}

impl Arguments {
    /// Exits with the usage if the command line is wrong.
    pub(crate) fn read() -> Self {
        let matches = without_empty_variables(Self::command()).get_matches();
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

/// `.env` and Compose files leave `FRONTDESK_CONFIG=` to mean that it is not set.
fn without_empty_variables(command: clap::Command) -> clap::Command {
    let unless_empty = |flag: Arg| match flag.get_env().and_then(env::var_os) {
        Some(value) if value.is_empty() => flag.env(None),
        _ => flag,
    };
    command.mut_args(unless_empty).mut_subcommands(without_empty_variables)
}

fn provider() -> impl TypedValueParser<Value = Provider> {
    PossibleValuesParser::new(["offline", "bedrock", "openai"])
        .try_map(|name| name.to_lowercase().parse::<Provider>())
}

/// People leave the scheme off `localhost:8080`. Any other host gets HTTPS, since a token goes there.
fn desk_url(text: &str) -> Result<Url, String> {
    let scheme = match text.split(['/', ':']).next() {
        _ if text.contains("://") => "",
        Some("localhost" | "127.0.0.1") => "http://",
        _ => "https://",
    };
    let url = Url::parse(&format!("{scheme}{text}")).map_err(|error| error.to_string())?;
    match url.scheme() {
        "http" | "https" => Ok(url),
        _ => Err("expected a URL such as http://127.0.0.1:8080".into()),
    }
}
