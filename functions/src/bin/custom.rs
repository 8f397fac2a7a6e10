//! Every specialist that the configuration defines. A panel may include the built-in readers.

use frontdesk_functions::{Agent, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Agent::new(Function::start().await?)?.with_documents().with_web().with_tools().serve().await
}
