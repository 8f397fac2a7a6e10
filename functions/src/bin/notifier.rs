//! Carries out the effects that commits owe and, once a minute, releases those that have fallen due.

use std::sync::Arc;

use aws_lambda_events::sqs::SqsEvent;
use frontdesk_core::notices::Notice;
use frontdesk_core::outbox::{Effect, Outbox};
use frontdesk_core::ports::Signal;
use frontdesk_functions::{Error, Function};
use jiff::Timestamp;
use serde::Deserialize;
use tokio::time::timeout_at;

#[derive(Deserialize)]
#[serde(untagged)]
enum Event {
    Queue(SqsEvent),
    Timer {
        #[serde(rename = "detail-type")]
        _kind: String,
    },
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let function = Function::start().await?;
    let outbox = Outbox::new(Arc::new(function.store()?)).with(Arc::new(function.mailer()?));
    let (desk, consumer) = (function.desk()?, function.consumer()?);
    let deliver = async |signal| match signal {
        // A mail needs no configuration, so it goes out even if that cannot be read.
        Signal::Effect(mail) if mail.kind == Notice::KIND => Ok(outbox.deliver(&mail).await?),
        Signal::Effect(effect) => Ok(desk.get().await?.outbox().deliver(&effect).await?),
        Signal::Wake(_) => Err("a wake-up does not belong in the mail queue".into()),
    };
    let handle = async |event, give_up| match event {
        Event::Queue(batch) => Ok(Some(consumer.consume(&batch, give_up, &deliver).await)),
        Event::Timer { .. } => {
            timeout_at(give_up, outbox.release_due(Timestamp::now())).await??;
            Ok(None)
        }
    };
    function.serve(handle).await
}
