//! Notices by mail, through SES.

use async_trait::async_trait;
use aws_config::SdkConfig;
use aws_sdk_ses::Client;
use aws_sdk_ses::config::retry::RetryConfig;
use aws_sdk_ses::error::ProvideErrorMetadata;
use aws_sdk_ses::primitives::Blob;
use aws_sdk_ses::types::RawMessage;
use frontdesk_core::contact::Email;
use frontdesk_core::notices::Notice;
use frontdesk_core::outbox::{DeliveryError, Handler};

use crate::sdk::{describe, prompt_timeouts};

pub struct SesMailer {
    client: Client,
    sender: Option<Email>,
    /// The address of the desk, for links.
    page: Option<String>,
}

impl SesMailer {
    /// Without a sender, every notice counts as sent and none is.
    pub fn new(sdk: &SdkConfig, sender: Option<Email>, page: Option<String>) -> Self {
        let config = aws_sdk_ses::config::Builder::from(sdk)
            .timeout_config(prompt_timeouts())
            // SES has no idempotency token. Leave retries to the queue, which logs each one.
            .retry_config(RetryConfig::disabled());
        Self { client: Client::from_conf(config.build()), sender, page }
    }
}

#[async_trait]
impl Handler<Notice> for SesMailer {
    async fn handle(&self, notice: &Notice) -> Result<(), DeliveryError> {
        let Some(sender) = &self.sender else { return Ok(()) };
        let letter = frontdesk_mail::compose(notice, sender, self.page.as_deref())?;
        let message = RawMessage::builder().data(Blob::new(letter.raw)).build();
        let message = message.map_err(|error| DeliveryError::Rejected(error.to_string()))?;
        let request = self.client.send_raw_email().source(&letter.from).destinations(letter.to);
        let Err(error) = request.raw_message(message).send().await else { return Ok(()) };
        let text = describe("SendRawEmail", &error);
        // The message names the addresses, so it is read and not logged.
        let message = error.message().unwrap_or_default().to_lowercase();
        Err(match error.code() {
            Some("MessageRejected") if message.contains("not verified") => {
                let mut named = message.split([' ', ',', '<', '>']);
                let cause = match named.any(|address| address.eq_ignore_ascii_case(&letter.from)) {
                    true => "the sender is not verified",
                    false => "SES is in its sandbox, and the recipient is not verified",
                };
                DeliveryError::Unavailable(format!("{text}: {cause}"))
            }
            Some("MessageRejected" | "InvalidParameterValue") => DeliveryError::Rejected(text),
            // A missing configuration set or permission, or paused sending: it waits for the operator.
            _ => DeliveryError::Unavailable(text),
        })
    }
}
