//! SQS FIFO queues: sending signals, and working through the batches that Lambda hands over.

mod consumer;
mod queue;

use aws_config::SdkConfig;
use aws_sdk_sqs::Client;

pub use consumer::Consumer;
pub use queue::{Lane, SqsQueue};

use crate::sdk::prompt_timeouts;

fn client(sdk: &SdkConfig) -> Client {
    let config = aws_sdk_sqs::config::Builder::from(sdk).timeout_config(prompt_timeouts());
    Client::from_conf(config.build())
}
