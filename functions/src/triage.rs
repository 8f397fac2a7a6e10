//! Files the mail that SES receives.

use frontdesk_aws::{MailEvent, Mailbox};
use frontdesk_core::triage::IncomingMail;
use tokio::time::timeout_at;

use crate::environment::required;
use crate::{Agent, Error};

impl Agent {
    /// A failure fails the invocation, so that Lambda delivers the event again.
    pub async fn serve_mail(self) -> Result<(), Error> {
        let (function, engine) = self.follow(|engine| engine);
        let mailbox = Mailbox::new(&function.sdk, required("FRONTDESK_MAIL_BUCKET")?);
        let file = async |event: MailEvent| -> Result<(), Error> {
            for arrival in event.arrivals()? {
                let read = frontdesk_inbound::read(&mailbox.raw(&arrival).await?);
                let letter = IncomingMail { verdicts: arrival.verdicts(), ..read };
                let filed = engine.get().await?.receive(&letter).await?;
                let (mail, ticket) = (arrival.id(), filed.ticket.id.as_str());
                tracing::info!(mail, ticket, filing = ?filed.filing, "a mail was filed");
            }
            Ok(())
        };
        function.serve(async |event, give_up| timeout_at(give_up, file(event)).await?).await
    }
}
