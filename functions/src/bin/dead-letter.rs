//! Ends a turn whose step keeps failing with an apology, and frees its conversation.

use frontdesk_functions::{Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let function = Function::start().await?;
    let desk = function.desk()?;
    function.consume_wakes(async |wake, _| Ok(desk.get().await?.abandon(&wake).await?)).await
}
