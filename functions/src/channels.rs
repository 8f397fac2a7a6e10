//! The chats' way in and out, with the credentials from Secrets Manager.

use std::collections::HashMap;
use std::sync::Arc;

use aws_lambda_events::sqs::SqsEvent;
use axum::http::HeaderMap;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use frontdesk_channels::Channels;
use frontdesk_core::Desk;
use frontdesk_core::ports::Signal;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::environment::required;
use crate::secret::FromSecret;
use crate::{Error, Function};

pub struct Chats {
    function: Function,
    channels: FromSecret<Channels>,
    page: String,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Event {
    Request(Request),
    Queue(SqsEvent),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    raw_path: String,
    headers: HashMap<String, String>,
    body: Option<String>,
    #[serde(default)]
    is_base64_encoded: bool,
}

impl Chats {
    pub fn new(function: Function) -> Result<Self, Error> {
        Ok(Self {
            channels: FromSecret::new(&function.sdk, required("FRONTDESK_CHANNELS_SECRET")?),
            page: required("FRONTDESK_PAGE")?,
            function,
        })
    }

    pub async fn serve(&self) -> Result<(), Error> {
        let services = self.function.services()?;
        // Storing needs no configuration, so the acknowledgement does not wait for one.
        let inbox = Desk::new(services.clone());
        let (desk, consumer) = (self.function.desk_on(services)?, self.function.consumer()?);
        let deliver = async |signal| {
            let Signal::Effect(effect) = signal else {
                return Err("a wake-up does not belong in the channels' queue".into());
            };
            let outbox = desk.get().await?.outbox_with_chats(self.channels().await?);
            Ok(outbox.deliver(&effect).await?)
        };
        let handle = async |event, give_up| match event {
            Event::Request(request) => self.answer(&inbox, request).await,
            Event::Queue(batch) => Ok(json!(consumer.consume(&batch, give_up, &deliver).await)),
        };
        self.function.serve(handle).await
    }

    async fn answer(&self, desk: &Desk, request: Request) -> Result<Value, Error> {
        let body = request.body.unwrap_or_default();
        let body =
            if request.is_base64_encoded { BASE64_STANDARD.decode(body)? } else { body.into() };
        let headers = request
            .headers
            .iter()
            .filter_map(|(name, value)| Some((name.parse().ok()?, value.parse().ok()?)));
        let (headers, chat) = (
            HeaderMap::from_iter(headers),
            request.raw_path.rsplit('/').next().unwrap_or_default(),
        );
        let (status, answer) = self.channels().await?.answer(desk, chat, &headers, &body).await;
        Ok(json!({
            "statusCode": status.as_u16(),
            "headers": {"content-type": "application/json"},
            "body": answer.map(|it| it.to_string()).unwrap_or_default(),
        }))
    }

    async fn channels(&self) -> Result<Arc<Channels>, Error> {
        self.channels.get(|secret| Ok(Channels::from_secret(secret, self.page.clone())?)).await
    }
}
