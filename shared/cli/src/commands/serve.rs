//! `frontdesk serve`: the whole desk in one process, on loopback.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use axum::serve::ListenerExt;
use frontdesk_local::DataFolder;
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tracing::instrument::WithSubscriber;
use tracing::subscriber::NoSubscriber;

use crate::access::local_router;
use crate::arguments::{Common, EmbeddingSource};
use crate::console::{note, say};
use crate::documents::Documents;
use crate::wiring::Setup;
use crate::{channels, demo};

/// Whatever is unfinished after these is in the store, and the next start finishes it.
const REQUEST_GRACE: Duration = Duration::from_secs(2);
const WORK_GRACE: Duration = Duration::from_secs(5);

pub(crate) async fn run(common: &Common) -> Result<()> {
    let setup = Setup::load(common).await?;
    let mut documents = Documents::new(&setup.settings);
    let index = documents.index()?;
    let listener = listen(common.port).await?;
    let page = format!("http://{}/", listener.local_addr()?);
    let chats = channels::from_env(&setup.settings.config, &page)?;
    let folder = DataFolder::open(&common.data)?;
    if common.demo && folder.is_new() {
        note("Playing a month at the desk…");
        demo::fill(&folder, &setup.settings.config, index.clone())
            .with_subscriber(NoSubscriber::new())
            .await
            .context("the demo broke off")?;
    } else if common.demo {
        let data = common.data.display();
        note(format_args!(
            "warning: {data} is not new, so --demo adds nothing; choose another folder with --data DIR"
        ));
    }
    let passages = index.len();
    let (abilities, warm_up) = setup.abilities(index, documents)?;
    let banner = Banner {
        setup: &setup,
        address: listener.local_addr()?,
        passages,
        searches_web: abilities.web.is_some(),
        mail: &folder.mail_dir(),
    }
    .to_string();

    let config = setup.settings.config.clone();
    let running = folder.start(config, abilities.clone(), Some(page), Some(chats.clone())).await?;
    let stop_requested = stop_requested().context("cannot listen for signals")?;
    // The desk is of use whether or not anyone reads this.
    let _ = say(banner);
    tokio::spawn(warm_up);

    let (stop, stopped) = oneshot::channel();
    let listener = listener.tap_io(|connection| drop(connection.set_nodelay(true)));
    let desk = running.desk().clone();
    let routes =
        local_router(&desk, abilities).merge(channels::routes(chats.clone(), desk.clone()));
    let socket = tokio::spawn(async move { chats.listen(&desk).await });
    let server = axum::serve(listener, routes)
        .with_graceful_shutdown(async { stopped.await.unwrap_or_default() });
    let server = tokio::spawn(server.into_future());

    stop_requested.await;
    note("Stopping.");
    let _ = stop.send(());
    socket.abort();
    let _ = tokio::time::timeout(REQUEST_GRACE, server).await;
    running.shutdown(WORK_GRACE).await;
    Ok(())
}

async fn listen(port: u16) -> Result<TcpListener> {
    match TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await {
        Err(error) if error.kind() == ErrorKind::AddrInUse => {
            bail!(
                "port {port} is in use; choose another with --port, or any free one with --port 0"
            )
        }
        bound => bound.with_context(|| format!("cannot listen on port {port}")),
    }
}

/// Listens from the call on, so that a signal sent right after the banner is not missed.
#[cfg(unix)]
fn stop_requested() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_requested() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}

/// What is running, and a first thing to try. Scripts take the URL from its first line.
struct Banner<'a> {
    setup: &'a Setup,
    address: SocketAddr,
    passages: usize,
    searches_web: bool,
    mail: &'a Path,
}

impl std::fmt::Display for Banner<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Setup { settings, provider, source, .. } = self.setup;
        let or_sample = |path: Option<&Path>| {
            path.map_or("the built-in sample".into(), |path| path.display().to_string())
        };
        let search = match source {
            EmbeddingSource::Local => "by keyword, and by meaning once the local model is ready",
            EmbeddingSource::Bedrock => "by keyword and by meaning, with Bedrock embeddings",
            EmbeddingSource::None => "by keyword",
        };
        write!(
            f,
            include_str!("../../assets/banner.txt"),
            url = format_args!("http://{}", self.address),
            company = settings.config.company.name,
            config = or_sample(settings.file.as_deref()),
            model = provider.describe(&settings.config),
            passages = self.passages,
            docs = or_sample(settings.docs.as_deref()),
            search = search,
            web = if self.searches_web { "Tavily" } else { "off (set TAVILY_API_KEY)" },
            mail = self.mail.display(),
        )
    }
}
