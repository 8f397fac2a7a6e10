//! `frontdesk chat`: a terminal client of the HTTP API, for a desk in this process or elsewhere.

mod session;
mod transcript;

use std::time::Duration;

use anyhow::Result;
use frontdesk_local::DataFolder;

use crate::access::{USER_HEADER, local_router};
use crate::arguments::{ChatOptions, Common};
use crate::client::{Client, Transport};
use crate::documents::Documents;
use crate::wiring::Setup;

/// For the mail that the last turn owes.
const WORK_GRACE: Duration = Duration::from_secs(10);

pub(crate) async fn run(common: &Common, options: ChatOptions) -> Result<()> {
    if let Some(url) = &options.url {
        let client = sign_in(Transport::remote(url)?, &options)?;
        return session::converse(&client, options).await;
    }
    let setup = Setup::load(common).await?;
    let mut documents = Documents::new(&setup.settings);
    let index = documents.index()?;
    let folder = DataFolder::open(&common.data)?;
    let (abilities, warm_up) = setup.abilities(index, documents)?;
    warm_up.await;

    let config = setup.settings.config.clone();
    let chats = crate::channels::from_env(&config, &format!("http://127.0.0.1:{}/", common.port))?;
    let running = folder.start(config, abilities.clone(), None, Some(chats)).await?;
    let client = sign_in(Transport::InProcess(local_router(running.desk(), abilities)), &options)?;
    let result = session::converse(&client, options).await;
    running.shutdown(WORK_GRACE).await;
    result
}

fn sign_in(transport: Transport, options: &ChatOptions) -> Result<Client> {
    let mut client = Client::new(transport).with_header("content-type", "application/json")?;
    if let Some(user) = &options.user {
        client = client.with_header(USER_HEADER, user.as_str())?;
    }
    if let Some(token) = &options.token {
        let token = token.trim().trim_start_matches("Bearer ");
        client = client.with_header("authorization", &format!("Bearer {token}"))?;
    }
    Ok(client)
}
