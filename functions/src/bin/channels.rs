//! Slack and Teams: takes their requests from API Gateway, and the chats' effects from its queue.

use frontdesk_functions::{Chats, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Chats::new(Function::start().await?)?.serve().await
}
