//! The ticket agent, which also performs every handover to a person.

use frontdesk_functions::{Agent, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Agent::new(Function::start().await?)?.serve().await
}
