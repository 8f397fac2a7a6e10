//! What agents can do. A tool is one type, which gives its schema, its description (the type's doc
//! comment) and its validation. To add one, write its type and list it in [`of`].

mod arguments;
mod bookings;
mod context;
mod control;
mod details;
mod outside;
mod rooms;
mod search;
mod tickets;
mod times;

use std::fmt::Display;

use futures_util::future::BoxFuture;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub(crate) use arguments::{invalid, parse, spec};
pub(crate) use control::{AskHuman, HandBack, Handoff};
pub(crate) use outside::{Outside, as_result};
pub(crate) use search::{search_documents, searches_in, sources_in};

use crate::conversation::{Dialog, Receipt};
use crate::engine::Abilities;
use crate::ids::AgentName;
use crate::language::Phrases;
use crate::ports::{StoreError, ToolSpec};

/// A built-in agent's own tools.
pub(crate) fn of(agent: &str) -> Vec<Tool> {
    match agent {
        "primary" => vec![Tool::read::<context::UpdateContext>()],
        "faq" => vec![Tool::read::<search::SearchPolicies>()],
        "it" => vec![Tool::read::<search::SearchWeb>(), Tool::read::<search::SearchPolicies>()],
        "ticket" => vec![
            Tool::write::<tickets::CreateTicket>(),
            Tool::read::<tickets::TrackTicket>(),
            Tool::read::<tickets::ListTickets>(),
            Tool::write::<tickets::UpdateTicket>(),
            Tool::write::<tickets::CancelTicket>(),
            Tool::read::<context::UpdateContext>(),
        ],
        "booking" => vec![
            Tool::read::<rooms::FindRooms>(),
            Tool::write::<bookings::BookRoom>(),
            Tool::read::<bookings::TrackBooking>(),
            Tool::read::<bookings::ListBookings>(),
            Tool::write::<bookings::UpdateBooking>(),
            Tool::write::<bookings::CancelBooking>(),
            Tool::read::<context::UpdateContext>(),
        ],
        _ => Vec::new(),
    }
}

pub(crate) fn write_names() -> Vec<String> {
    let all = ["ticket", "booking"].into_iter().flat_map(of);
    all.filter(|tool| matches!(tool.action, Action::Write(_))).map(|tool| tool.spec.name).collect()
}

/// What a tool works on.
pub(crate) struct Scene<'a> {
    pub(crate) dialog: &'a mut Dialog,
    pub(crate) abilities: &'a Abilities,
    /// The arguments are those that the user approved, and nothing may be added to them.
    pub(crate) approved: bool,
}

/// A tool that changes no record, and so needs no approval.
trait Read: DeserializeOwned + JsonSchema + Send + 'static {
    const NAME: &'static str;

    fn run(self, scene: &mut Scene<'_>) -> impl Future<Output = Result<Value, ToolError>> + Send;
}

/// A tool that changes a record. It checks all that it needs before it stages anything. A proposal
/// is the same run on a ledger that is thrown away, so what is shown is what would be done.
trait Write: DeserializeOwned + Serialize + JsonSchema + Send + 'static {
    const NAME: &'static str;

    /// Spells each given argument in its one standard way, so that equal calls compare equal.
    fn standardize(&mut self, _dialog: &Dialog) -> Result<(), ToolError> {
        Ok(())
    }

    fn run(self, scene: &mut Scene<'_>) -> impl Future<Output = Result<Written, ToolError>> + Send;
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

type Runner<T> = for<'a, 'b> fn(Value, &'a mut Scene<'b>) -> BoxFuture<'a, Result<T, ToolError>>;

#[derive(Clone, Copy)]
pub(crate) struct Writer {
    pub(crate) standardize: fn(Value, &Dialog) -> Result<Value, ToolError>,
    pub(crate) run: Runner<Written>,
}

#[derive(Clone)]
pub(crate) enum Action {
    Outside(Box<Outside>),
    Read(Runner<Value>),
    Write(Writer),
    Handoff(AgentName),
    HandBack,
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
        let run: Runner<Value> = |input, scene| {
            Box::pin(async move { parse::<T>(input, scene.dialog)?.run(scene).await })
        };
        Self { spec: arguments::spec::<T>(T::NAME), action: Action::Read(run) }
    }

    fn write<T: Write>() -> Self {
        let writer = Writer {
            standardize: |input, dialog| {
                let mut call: T = parse(input, dialog)?;
                call.standardize(dialog)?;
                Ok(arguments::given(&call))
            },
            run: |input, scene| {
                Box::pin(async move { parse::<T>(input, scene.dialog)?.run(scene).await })
            },
        };
        Self { spec: arguments::spec::<T>(T::NAME), action: Action::Write(writer) }
    }
}

pub(crate) enum ToolError {
    /// An error result: the model can act on it, and its `message` is fit for the user.
    Refused(Value),
    /// The step fails, and is tried again.
    Store(StoreError),
}

impl ToolError {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self::Refused(json!({ "error": code, "message": message.into().trim_end() }))
    }

    /// The record no longer changes.
    fn closed(phrases: &Phrases, id: impl Display, status: impl Display) -> Self {
        Self::new("closed", phrases.closed.fill(&[("id", &id), ("status", &status)]))
    }
}

impl From<StoreError> for ToolError {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
