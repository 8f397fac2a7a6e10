//! What agents can do. A tool is one type, which gives its schema, its description (the type's doc
//! comment) and its validation. To add one, write its type and list it in [`of`].

mod arguments;
mod bookings;
mod control;
mod details;
mod outside;
mod plain_schema;
mod profile;
mod rooms;
mod search;
mod teams;
mod tickets;
mod times;

use std::fmt::Display;

use futures_util::future::BoxFuture;
use jiff::ZonedDateTime;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub(crate) use arguments::{invalid, parse, spec};
pub(crate) use control::{AskHuman, CompleteOrEscalate, Handoff};
pub(crate) use details::Details;
pub(crate) use outside::{Outside, as_result};
pub(crate) use search::{Library, SearchResult, search_documents, searches_in};
pub(crate) use teams::{offer_teams, readers};
pub(crate) use tickets::when_due;

use crate::config::Config;
use crate::contact::Zone;
use crate::conversation::Conversation;
use crate::ids::AgentName;
use crate::language::Phrases;
use crate::ports::{Abilities, StoreError, ToolSpec};
use crate::storage::Transaction;
use crate::transcript::{ErrorResult, Receipt};

/// How many open records an agent starts with.
const OPEN_RECORDS: usize = 8;

/// An agent's tools, but for those that pass the floor and those of MCP servers.
pub(crate) fn of(agent: &AgentName, has_documents: bool) -> Vec<Tool> {
    match agent.as_str() {
        "primary" => vec![Tool::read::<profile::UpdateContext>()],
        "faq" => vec![Tool::read::<search::SearchPolicies>()],
        "it" => vec![Tool::read::<search::SearchWeb>(), Tool::read::<search::SearchPolicies>()],
        "ticket" => vec![
            Tool::write::<tickets::CreateTicket>(),
            Tool::read::<tickets::TrackTicket>(),
            Tool::read::<tickets::ListTickets>(),
            Tool::write::<tickets::UpdateTicket>(),
            Tool::write::<tickets::CommentTicket>(),
            Tool::write::<tickets::CancelTicket>(),
            Tool::read::<profile::UpdateContext>(),
        ],
        "booking" => vec![
            Tool::read::<rooms::FindRooms>(),
            Tool::write::<bookings::BookRoom>(),
            Tool::read::<bookings::TrackBooking>(),
            Tool::read::<bookings::ListBookings>(),
            Tool::write::<bookings::UpdateBooking>(),
            Tool::write::<bookings::CancelBooking>(),
            Tool::read::<profile::UpdateContext>(),
        ],
        _ if has_documents => vec![Tool::read::<search::SearchPolicies>()],
        _ => Vec::new(),
    }
}

/// What the agent with the floor would otherwise list first, if it keeps records and has a request.
pub(crate) async fn open_records(context: &ToolContext<'_>) -> Result<Option<Value>, StoreError> {
    match context.conversation.agent().as_str() {
        _ if context.conversation.task_has_written() => Ok(None),
        "ticket" => tickets::open_tickets(context).await.map(Some),
        "booking" => bookings::open_bookings(context).await.map(Some),
        _ => Ok(None),
    }
}

/// What a tool works on.
pub(crate) struct ToolContext<'a> {
    pub(crate) conversation: &'a mut Conversation,
    pub(crate) tx: &'a mut Transaction,
    pub(crate) abilities: &'a Abilities,
    pub(crate) library: Library<'a>,
    /// The arguments are those that the user approved, and nothing may be added to them.
    pub(crate) approved: bool,
}

impl ToolContext<'_> {
    fn config(&self) -> &Config {
        &self.tx.services.config
    }

    fn phrases(&self) -> &'static Phrases {
        self.conversation.phrases()
    }

    fn zone(&self) -> Zone {
        self.conversation.zone()
    }

    /// In the user's zone.
    fn now(&self) -> ZonedDateTime {
        self.tx.now().to_zoned_datetime(self.zone().time_zone())
    }
}

/// A tool that changes no record, and so needs no approval.
trait Read: DeserializeOwned + JsonSchema + Send + 'static {
    const NAME: &'static str;

    fn run(self, context: &mut ToolContext<'_>) -> impl Future<Output = Result<Value>> + Send;
}

/// A tool that changes a record. It checks all that it needs before it stages anything. A proposal
/// is the same run on a transaction that is thrown away, so what is shown is what would be done.
trait Write: DeserializeOwned + Serialize + JsonSchema + Send + 'static {
    const NAME: &'static str;

    /// Spells each given argument in its one standard way, so that equal calls compare equal.
    fn standardize(&mut self, _: &ToolContext<'_>) -> Result<()> {
        Ok(())
    }

    /// Whether it would store a report. The user is then told who reads it, whatever the settings.
    fn confides(&self, _: &ToolContext<'_>) -> bool {
        false
    }

    fn run(self, context: &mut ToolContext<'_>) -> impl Future<Output = Result<Written>> + Send;
}

pub(crate) struct Written {
    /// With all that code chose or filled in.
    pub(crate) arguments: Value,
    pub(crate) proposal: String,
    pub(crate) receipt: Receipt,
}

impl Written {
    fn new<T: Write>(
        call: &T,
        proposal: String,
        id: impl Display,
        status: impl Display,
        summary: String,
    ) -> Self {
        let (id, status) = (id.to_string(), status.to_string());
        let receipt = Receipt { tool: T::NAME.into(), id, status, summary };
        Self { arguments: arguments::given(call), proposal, receipt }
    }
}

type Runner<T> = for<'a, 'b> fn(Value, &'a mut ToolContext<'b>) -> BoxFuture<'a, Result<T>>;

#[derive(Clone, Copy)]
pub(crate) struct Writer {
    pub(crate) standardize: fn(Value, &ToolContext<'_>) -> Result<Value>,
    pub(crate) confides: fn(&Value, &ToolContext<'_>) -> bool,
    pub(crate) run: Runner<Written>,
}

#[derive(Clone)]
pub(crate) enum Action {
    Outside(Box<Outside>),
    Read(Runner<Value>),
    Write(Writer),
    Handoff(AgentName),
    CompleteOrEscalate,
    AskHuman,
}

#[derive(Clone)]
pub(crate) struct Tool {
    pub(crate) spec: ToolSpec,
    pub(crate) action: Action,
}

impl Tool {
    pub(crate) fn is_read(&self) -> bool {
        match &self.action {
            Action::Outside(outside) => outside.config.read_only,
            action => matches!(action, Action::Read(_)),
        }
    }

    fn read<T: Read>() -> Self {
        let run: Runner<Value> = |input, context| {
            Box::pin(async move { parse::<T>(input, context)?.run(context).await })
        };
        Self { spec: arguments::spec::<T>(T::NAME), action: Action::Read(run) }
    }

    fn write<T: Write>() -> Self {
        let writer = Writer {
            standardize: |input, context| {
                let mut call: T = parse(input, context)?;
                call.standardize(context)?;
                Ok(arguments::given(&call))
            },
            confides: |input, context| T::deserialize(input).is_ok_and(|it| it.confides(context)),
            run: |input, context| {
                Box::pin(async move { parse::<T>(input, context)?.run(context).await })
            },
        };
        Self { spec: arguments::spec::<T>(T::NAME), action: Action::Write(writer) }
    }
}

type Result<T, E = ToolError> = std::result::Result<T, E>;

pub(crate) enum ToolError {
    /// An error result: the model can act on it, and its `message` is fit for the user.
    Refused(Value),
    /// The step fails, and is tried again.
    Store(StoreError),
}

impl ToolError {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        let message = message.into().trim_end().into();
        Self::Refused(json!(ErrorResult { error: code.into(), message }))
    }

    /// The record no longer changes.
    fn closed(phrases: &Phrases, id: impl Display, status: impl Display) -> Self {
        Self::new("closed", phrases.closed.fill(&[("id", &id), ("status", &status)]))
    }

    fn unchanged(phrases: &Phrases) -> Self {
        Self::new("nothing_to_change", phrases.nothing_to_change.text())
    }
}

impl From<StoreError> for ToolError {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
