//! The primary agent, which hands each request to a specialist.

use frontdesk_aws::Lease;
use frontdesk_functions::{Agent, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    // Its steps are one short model call, and it loads nothing that could exhaust its memory.
    Agent::new(Function::start().await?.with_lease(Lease::WhenSlow))?.serve().await
}
