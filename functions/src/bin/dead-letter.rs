//! Ends a turn whose step keeps failing with an apology, and frees its conversation.

use frontdesk_core::Desk;
use frontdesk_functions::{Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let function = Function::start().await?;
    let infrastructure = function.infrastructure()?;
    let desk = function
        .bundle()?
        .follow(move |edition| Ok(Desk::new(edition.config, infrastructure.clone())));
    function.consume_wakes(async |wake, _| Ok(desk.get().await?.abandon(&wake).await?)).await
}
