//! Takes connections, within limits on their number, their size and their time.
//!
//! As upstream's does, a connection serves one request.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;

use super::{Door, Site, routes};

/// For each listening socket; WebSockets are counted apart.
const MOST_CONNECTIONS: usize = 64;
/// The request line and the headers.
const LARGEST_HEAD: usize = 16 << 10;
const HEAD_TIME: Duration = Duration::from_secs(5);
/// From the connection to the end of the reply.
const WHOLE_TIME: Duration = Duration::from_secs(15);

pub(super) async fn accept(listener: TcpListener, door: Door, site: Arc<Site>) {
    let mut open: VecDeque<JoinHandle<()>> = VecDeque::new();
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // Out of descriptors, most likely. Connections that end will free some.
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        open.retain(|connection| !connection.is_finished());
        // The oldest makes way, so that idle connections cannot lock everybody out.
        if open.len() == MOST_CONNECTIONS {
            open.pop_front().inspect(|oldest| oldest.abort());
        }
        open.push_back(tokio::spawn(serve(stream, door, site.clone())));
        // In a rush, those that have sent their request are served before they can be the oldest.
        tokio::task::yield_now().await;
    }
}

async fn serve(stream: TcpStream, door: Door, site: Arc<Site>) {
    let (Ok(local), Ok(())) = (stream.local_addr(), stream.set_nodelay(true)) else { return };
    let service = service_fn(move |request| {
        let site = site.clone();
        async move {
            Ok::<_, Infallible>(
                routes::answer(site, door, local.ip().to_canonical(), request).await,
            )
        }
    });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HEAD_TIME)
        .max_buf_size(LARGEST_HEAD)
        .title_case_headers(true)
        // `printf ... | nc` closes its half as soon as it has written.
        .half_close(true)
        .serve_connection(TokioIo::new(stream), service)
        .with_upgrades();
    // How a client's connection ended is no news for the musician.
    let _ = tokio::time::timeout(WHOLE_TIME, connection).await;
}
