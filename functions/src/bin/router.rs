//! The primary agent, which hands each request to a specialist.

use frontdesk_functions::{Agent, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Agent::new(Function::start().await?)?.serve().await
}
