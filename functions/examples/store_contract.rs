//! Runs the store's contract suite on the tables that a function's environment names, for
//! `tests/stack`. With the argument `fixture`, it carries on from the stored format-1 items.

use std::sync::Arc;

use frontdesk_contract::{check_store, fixture};
use frontdesk_functions::{Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let store = Arc::new(Function::start().await?.store()?);
    if std::env::args().any(|argument| argument == "fixture") {
        fixture::carry_on(store.clone(), 1).await;
        fixture::refuse_newer(store).await;
        return Ok(());
    }
    let outcomes = check_store(store).await;
    for outcome in &outcomes {
        println!("{}: {}", outcome.case, outcome.failure.as_deref().unwrap_or("ok"));
    }
    match outcomes.iter().filter(|outcome| outcome.failure.is_some()).count() {
        0 => Ok(()),
        failed => Err(format!("{failed} of {} cases failed", outcomes.len()).into()),
    }
}
