//! Makes equal requests equal byte for byte.
//!
//! The SDK holds schemas and tool inputs in hash maps, so their keys go out in a new order each
//! time. The prompt cache and signed reasoning both depend on an unchanged prefix, and the steps
//! of a tool loop may run in different processes, so the body is sorted before it is signed.

use aws_sdk_bedrockruntime::config::interceptors::BeforeTransmitInterceptorContextMut;
use aws_sdk_bedrockruntime::config::{ConfigBag, Intercept, RuntimeComponents};
use aws_sdk_bedrockruntime::error::BoxError;
use serde_json::Value;

#[derive(Debug)]
pub(super) struct SortedKeys;

impl Intercept for SortedKeys {
    fn name(&self) -> &'static str {
        "SortedKeys"
    }

    fn modify_before_retry_loop(
        &self,
        context: &mut BeforeTransmitInterceptorContextMut<'_>,
        _: &RuntimeComponents,
        _: &mut ConfigBag,
    ) -> Result<(), BoxError> {
        let request = context.request_mut();
        let parsed = request.body().bytes().map(serde_json::from_slice::<Value>);
        // A body that is nested too deeply to parse still goes out, as it is.
        let Some(Ok(mut body)) = parsed else { return Ok(()) };
        body.sort_all_objects();
        let body = serde_json::to_vec(&body)?;
        request.headers_mut().insert("content-length", body.len().to_string());
        *request.body_mut() = body.into();
        Ok(())
    }
}
