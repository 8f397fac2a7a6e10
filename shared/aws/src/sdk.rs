//! How the adapters call AWS: one connection pool, short timeouts, and errors fit for the logs.

use std::time::Duration;

use aws_config::environment::{
    EnvironmentVariableCredentialsProvider, EnvironmentVariableRegionProvider,
};
use aws_config::stalled_stream_protection::StalledStreamProtectionConfig;
use aws_config::timeout::TimeoutConfig;
use aws_config::{BehaviorVersion, SdkConfig};
use aws_smithy_http_client::tls::{Provider, rustls_provider::CryptoMode};
use aws_smithy_runtime_api::client::orchestrator::HttpResponse;
use aws_smithy_runtime_api::client::result::SdkError;
use aws_smithy_types::error::metadata::ProvideErrorMetadata;

/// The SDK's settings inside Lambda, where the region and the credentials are in the environment.
/// Every client made from them shares one connection pool. `endpoint` points them at an emulator.
pub async fn lambda_sdk_config(endpoint: Option<String>) -> SdkConfig {
    let http = aws_smithy_http_client::Builder::new()
        .tls_provider(Provider::Rustls(CryptoMode::AwsLc))
        .build_https();
    let loader = aws_config::defaults(BehaviorVersion::latest())
        .region(EnvironmentVariableRegionProvider::new())
        .credentials_provider(EnvironmentVariableCredentialsProvider::new())
        .http_client(http);
    match endpoint {
        Some(url) => loader.endpoint_url(url),
        None => loader,
    }
    .load()
    .await
}

/// For calls that normally take milliseconds. The SDK by itself would wait for ever.
pub(crate) fn prompt_timeouts() -> TimeoutConfig {
    TimeoutConfig::builder()
        .operation_attempt_timeout(Duration::from_secs(4))
        .operation_timeout(Duration::from_secs(9))
        .build()
}

/// For a service whose answers are small. Its timeouts catch a stalled body too, so the SDK need
/// not measure each one's throughput.
pub(crate) fn for_brief_calls(sdk: &SdkConfig) -> SdkConfig {
    (sdk.to_builder().timeout_config(prompt_timeouts()))
        .stalled_stream_protection(StalledStreamProtectionConfig::disabled())
        .build()
}

/// Names the call and the kind of failure. A service's own message is left out, as it can quote
/// what was sent.
pub(crate) fn describe<E: ProvideErrorMetadata>(
    call: &str,
    error: &SdkError<E, HttpResponse>,
) -> String {
    let kind = match (error, error.code(), error.raw_response()) {
        (_, Some(code), _) => code.to_owned(),
        (_, None, Some(response)) => format!("HTTP {}", response.status()),
        (SdkError::TimeoutError(_), ..) => "timed out".to_owned(),
        (SdkError::DispatchFailure(_), ..) => "no connection, or no credentials".to_owned(),
        _ => "the request could not be made".to_owned(),
    };
    format!("{call}: {kind}")
}
