//! What every function starts from: the stack's resources, and the loop over invocations.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use aws_config::SdkConfig;
use frontdesk_aws::{
    Bundle, Consumer, DynamoStore, Latest, Lease, QueueId, S3Files, SesMailer, SqsQueue, TableNames,
};
use frontdesk_core::ports::{Signal, Wake};
use frontdesk_core::{Desk, Services};
use frontdesk_offline::KeywordClassifier;
use frontdesk_telemetry::{SystemClock, SystemEntropy, Telemetry};
use lambda_runtime::{Context, LambdaEvent, service_fn};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::time::Instant;

use crate::Error;
use crate::environment::{optional, parsed, required};

/// Kept back from an invocation's time, to report a failure before Lambda ends the process.
const TIME_TO_REPORT: Duration = Duration::from_secs(2);
const DEFAULT_REFRESH_SECONDS: u64 = 30;

pub struct Function {
    pub(crate) sdk: SdkConfig,
    pub(crate) telemetry: Telemetry,
    lease: Lease,
}

impl Function {
    /// Makes no call to AWS, and neither does any of the parts below until it is used.
    pub async fn start() -> Result<Self, Error> {
        let telemetry = Telemetry::for_lambda()?;
        let sdk = frontdesk_aws::lambda_sdk_config(optional("FRONTDESK_AWS_ENDPOINT")).await;
        Ok(Self { sdk, telemetry, lease: Lease::AtOnce })
    }

    pub fn with_lease(self, lease: Lease) -> Self {
        Self { lease, ..self }
    }

    pub fn store(&self) -> Result<DynamoStore, Error> {
        let tables = TableNames {
            conversations: required("FRONTDESK_CONVERSATIONS_TABLE")?,
            tickets: required("FRONTDESK_TICKETS_TABLE")?,
            bookings: required("FRONTDESK_BOOKINGS_TABLE")?,
        };
        Ok(DynamoStore::new(&self.sdk, tables))
    }

    pub fn queue(&self) -> SqsQueue {
        let url = |queue: QueueId| Some((queue, optional(&queue.variable())?));
        SqsQueue::new(&self.sdk, QueueId::ALL.into_iter().filter_map(url).collect())
    }

    pub fn mailer(&self) -> Result<SesMailer, Error> {
        Ok(SesMailer::new(&self.sdk, parsed("FRONTDESK_SENDER")?, parsed("FRONTDESK_PAGE")?))
    }

    pub fn bundle(&self) -> Result<Bundle, Error> {
        let refresh = parsed("FRONTDESK_REFRESH_SECONDS")?.unwrap_or(DEFAULT_REFRESH_SECONDS);
        Ok(Bundle::new(&self.sdk, required("FRONTDESK_BUCKET")?, Duration::from_secs(refresh)))
    }

    /// With the default configuration, for the caller to replace by the published one.
    pub fn services(&self) -> Result<Services, Error> {
        Ok(Services {
            config: Arc::default(),
            store: Arc::new(self.store()?),
            files: Arc::new(S3Files::new(&self.sdk, required("FRONTDESK_FILES_BUCKET")?)),
            queue: Arc::new(self.queue()),
            clock: Arc::new(SystemClock),
            entropy: Arc::new(SystemEntropy),
            classifier: Arc::new(KeywordClassifier),
        })
    }

    /// With the published configuration, which is read when the desk is first needed.
    pub fn desk(&self) -> Result<Latest<Desk>, Error> {
        self.desk_on(self.services()?)
    }

    /// The same with clients that the caller also uses.
    pub(crate) fn desk_on(&self, services: Services) -> Result<Latest<Desk>, Error> {
        Ok(self
            .bundle()?
            .follow(move |it| Ok(Desk::new(Services { config: it.config, ..services.clone() }))))
    }

    /// Answers invocations for as long as Lambda keeps the process. `handle` is also told when to
    /// give up.
    pub async fn serve<Event: DeserializeOwned, Response: Serialize>(
        &self,
        handle: impl AsyncFn(Event, Instant) -> Result<Response, Error>,
    ) -> Result<(), Error> {
        let handle = &handle;
        lambda_runtime::run(service_fn(|event: LambdaEvent<Event>| async move {
            // Boxed, as the futures nest too deeply for the compiler to lay out in place.
            let response = Box::pin(handle(event.payload, give_up(&event.context))).await;
            if let Err(error) = &response {
                tracing::error!(%error, "the invocation failed");
            }
            // Lambda freezes the process as soon as it has the response.
            self.telemetry.flush();
            response
        }))
        .await
    }

    /// Of the function's own queue.
    pub fn consumer(&self) -> Result<Consumer, Error> {
        Ok(Consumer::new(&self.sdk, required("FRONTDESK_INBOX")?, self.lease))
    }

    /// Handles the wake-ups in that queue. An error brings one back.
    pub async fn consume_wakes(
        &self,
        handle: impl AsyncFn(Wake, Instant) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let consumer = self.consumer()?;
        self.serve(async |event, give_up| {
            let step = async |signal| match signal {
                Signal::Wake(wake) => handle(wake, give_up).await,
                Signal::Effect(_) => Err("an effect does not belong in a queue of wake-ups".into()),
            };
            Ok(consumer.consume(&event, give_up, step).await)
        })
        .await
    }
}

pub(crate) fn give_up(context: &Context) -> Instant {
    let left = context.deadline().duration_since(SystemTime::now()).unwrap_or_default();
    Instant::now() + left.saturating_sub(TIME_TO_REPORT)
}
