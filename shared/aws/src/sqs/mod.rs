//! SQS FIFO queues: sending signals, and working through the batches that Lambda hands over.

mod consumer;
mod queue;

pub use consumer::{Consumer, Lease};
pub use queue::{QueueId, SqsQueue};
