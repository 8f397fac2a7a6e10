//! Sends the signals in the conversations table's stream to their queues.

use frontdesk_aws::relay;
use frontdesk_functions::{Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let function = Function::start().await?;
    let queue = function.queue();
    function.serve(async |event, give_up| Ok(relay(&queue, &event, give_up).await)).await
}
