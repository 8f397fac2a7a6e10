//! AWS behind the engine's ports, and the events that Lambda hands to the functions.
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod bundle;
mod cache;
mod dynamo;
mod files;
mod gateway;
mod mailbox;
#[cfg(feature = "publish")]
pub mod publish;
mod relay;
mod s3;
mod sdk;
mod secrets;
mod ses;
mod sqs;

pub use bundle::{Bundle, BundleError, Edition, Latest, PublishedKnowledge};
pub use dynamo::{DynamoStore, TableNames};
pub use files::S3Files;
pub use gateway::{Directory, split_stage};
pub use mailbox::{Arrival, MailEvent, Mailbox};
pub use relay::relay;
pub use sdk::lambda_sdk_config;
pub use secrets::SecretStore;
pub use ses::SesMailer;
pub use sqs::{Consumer, Lease, QueueId, SqsQueue};

/// A failure that is only ever reported, never told apart.
type Cause = Box<dyn std::error::Error + Send + Sync>;
