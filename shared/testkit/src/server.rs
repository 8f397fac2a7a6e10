//! Serves routes on a loopback port, from a thread of its own.

use std::io;
use std::net::{Ipv4Addr, TcpListener};

use axum::Router;
use axum::serve::ListenerExt;
use tokio::sync::oneshot;

pub(crate) struct Server {
    pub(crate) url: String,
    /// Dropping it ends the thread, with any request that is still open.
    _running: oneshot::Sender<()>,
}

impl Server {
    /// Port 0 picks a free one. Panics if the port cannot be had, since no test can go on then.
    pub(crate) fn start(port: u16, routes: Router) -> Self {
        Self::bind(port, routes)
            .unwrap_or_else(|error| panic!("cannot serve on 127.0.0.1:{port}: {error}"))
    }

    fn bind(port: u16, routes: Router) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        listener.set_nonblocking(true)?;
        let url = format!("http://{}", listener.local_addr()?);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let (running, stopped) = oneshot::channel();
        std::thread::spawn(move || {
            runtime.block_on(async {
                // Without this, each small frame of a stream waits for the last one's ACK.
                let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| {
                    stream.set_nodelay(true).ok();
                });
                tokio::select! {
                    served = axum::serve(listener, routes) => served,
                    _ = stopped => Ok(()),
                }
            })
        });
        Ok(Self { url, _running: running })
    }
}
