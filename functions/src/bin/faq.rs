//! The FAQ agent, which answers from the published documents.

use frontdesk_functions::{Agent, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Agent::new(Function::start().await?)?.with_documents().serve().await
}
