//! `frontdesk chat`: a terminal client of the HTTP API, for a desk in this process or elsewhere.

mod client;
mod session;
mod transcript;

use std::time::Duration;

use anyhow::Result;
use frontdesk_local::DataFolder;

use crate::access::local_router;
use crate::arguments::{ChatOptions, Common};
use crate::wiring::Setup;
use client::{Client, Transport};

/// For the mail that the last turn owes.
const WORK_GRACE: Duration = Duration::from_secs(10);

pub(crate) async fn run(common: &Common, options: ChatOptions) -> Result<()> {
    if let Some(url) = &options.url {
        let client = Client::new(Transport::remote(url)?, &options)?;
        return session::converse(&client, options).await;
    }
    let setup = Setup::load(common).await?;
    let index = setup.settings.index()?;
    let folder = DataFolder::open(&common.data)?;
    let (abilities, warm_up) = setup.abilities(index)?;
    warm_up.await;

    let running = folder.start(setup.settings.config.clone(), abilities).await?;
    let client = Client::new(Transport::InProcess(local_router(running.desk())), &options)?;
    let result = session::converse(&client, options).await;
    running.shutdown(WORK_GRACE).await;
    result
}
