//! Sends the mails that commits owe.

use frontdesk_core::deliver;
use frontdesk_core::ports::Signal;
use frontdesk_functions::{Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let function = Function::start().await?;
    let (store, mailer) = (function.store()?, function.mailer()?);
    let notify = async |signal, _| match signal {
        Signal::Mail(mail) => Ok(deliver(&store, &mailer, &mail).await?),
        Signal::Wake(_) => Err("a wake-up does not belong in the mail queue".into()),
    };
    function.consume(notify).await
}
