//! Notices a gateway or emulator that answers ConverseStream with plain JSON.
//! The SDK would report that as a broken stream, which no retry cures.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use aws_sdk_bedrockruntime::config::interceptors::BeforeDeserializationInterceptorContextRef;
use aws_sdk_bedrockruntime::config::{ConfigBag, Intercept, RuntimeComponents};
use aws_sdk_bedrockruntime::error::BoxError;

#[derive(Debug, Clone, Default)]
pub(super) struct ExpectStream(Arc<AtomicBool>);

impl ExpectStream {
    pub(super) fn got_json(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl Intercept for ExpectStream {
    fn name(&self) -> &'static str {
        "ExpectStream"
    }

    fn read_after_transmit(
        &self,
        context: &BeforeDeserializationInterceptorContextRef<'_>,
        _: &RuntimeComponents,
        _: &mut ConfigBag,
    ) -> Result<(), BoxError> {
        let response = context.response();
        let kind = response.headers().get("content-type").unwrap_or_default();
        let json = response.status().is_success() && kind.starts_with("application/json");
        self.0.store(json, Ordering::Relaxed);
        Ok(())
    }
}
