//! Amazon Bedrock: Converse and ConverseStream, embeddings and guardrails.

mod converse;
mod document;
mod embed;
mod expect_stream;
mod failure;
mod family;
mod guard;
mod key_order;
mod request;
mod response;
mod stream;

use std::sync::Arc;
use std::time::Duration;

use aws_sdk_bedrockruntime::Client;
use aws_sdk_bedrockruntime::config::retry::RetryConfig;
use aws_sdk_bedrockruntime::config::timeout::TimeoutConfig;
use aws_sdk_bedrockruntime::config::{Builder, StalledStreamProtectionConfig};
use aws_types::SdkConfig;

pub use self::embed::BedrockEmbedder;
pub use self::guard::BedrockGuard;
use self::{converse::Converse, key_order::SortedKeys};
use crate::chain::Chain;
use crate::provider::{SetupError, Wiring};

const CONNECT_TIMEOUT: Duration = Duration::from_millis(3100);

pub(crate) fn chain(wiring: &Wiring, sdk: &SdkConfig) -> Result<Chain, SetupError> {
    sdk.region().ok_or(SetupError::NoRegion)?;
    // The chain retries and times out, for streams too. Limits that `sdk` sets for quick services
    // would cut off a model that is thinking.
    let mut timeouts = TimeoutConfig::builder().connect_timeout(CONNECT_TIMEOUT);
    timeouts = timeouts.disable_read_timeout().disable_operation_timeout();
    let config = Builder::from(sdk)
        .retry_config(RetryConfig::disabled())
        .timeout_config(timeouts.disable_operation_attempt_timeout().build())
        .stalled_stream_protection(StalledStreamProtectionConfig::disabled())
        .interceptor(SortedKeys);
    let client = Client::from_conf(config.build());
    Ok(Chain::new(wiring, |id| Arc::new(Converse::new(client.clone(), id, &wiring.config.models))))
}

/// A client for calls outside the chain, which the SDK retries with jitter within `total`.
fn retrying_client(sdk: &SdkConfig, attempts: u32, total: Duration) -> Client {
    let retries = RetryConfig::standard().with_max_attempts(attempts);
    let timeouts = TimeoutConfig::builder()
        .connect_timeout(CONNECT_TIMEOUT)
        .disable_read_timeout()
        .operation_attempt_timeout(total / 2)
        .operation_timeout(total);
    let config = Builder::from(sdk)
        .retry_config(retries.with_initial_backoff(total / 40))
        .timeout_config(timeouts.build());
    Client::from_conf(config.build())
}
