//! Turns the mail that SES receives into sorted tickets.

use frontdesk_functions::{Agent, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Agent::new(Function::start().await?)?.serve_mail().await
}
