//! The IT agent, which answers from the published documents and the web.

use frontdesk_functions::{Agent, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Agent::new(Function::start().await?)?.with_documents().with_web().serve().await
}
