//! WebSockets, and the limits that they all have.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::FromRequestParts;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use tokio::time::{Instant, MissedTickBehavior, interval, timeout};

use super::routes::plain;
use super::{Program, Site, oscquery, page};

const LARGEST_MESSAGE: usize = 2048;
/// Changes are merged over this time.
const NEWS_PERIOD: Duration = Duration::from_millis(30);
const PING_PERIOD: Duration = Duration::from_secs(2);
/// A phone that sleeps or leaves the network says nothing, and may be holding a note.
const SILENCE: Duration = Duration::from_secs(10);

/// Our side of a WebSocket. It is dropped when the socket ends, however that happens.
pub(super) trait Conversation: Send {
    /// Acts on a message, and may answer it.
    fn hear(&mut self, message: Message) -> impl Future<Output = Option<Message>> + Send;

    /// What has changed since the last call, perhaps the program itself.
    fn news(&mut self, program: Arc<Program>) -> Vec<Message>;
}

pub(super) async fn open(site: Arc<Site>, head: &mut Parts) -> Response {
    let upgrade = match WebSocketUpgrade::from_request_parts(head, &()).await {
        Ok(upgrade) => upgrade.max_message_size(LARGEST_MESSAGE).max_frame_size(LARGEST_MESSAGE),
        Err(rejection) => return rejection.into_response(),
    };
    let Ok(place) = site.websockets.clone().try_acquire_owned() else {
        return plain(StatusCode::SERVICE_UNAVAILABLE, "Too many pages are open.\n");
    };
    let is_page = head.uri.query() == Some("page");
    upgrade.read_buffer_size(LARGEST_MESSAGE).on_upgrade(move |socket| async move {
        if is_page {
            converse(socket, &site, page::Session::new(&site)).await;
        } else {
            converse(socket, &site, oscquery::Stream::new(site.program())).await;
        }
        drop(place);
    })
}

async fn converse(mut socket: WebSocket, site: &Site, mut conversation: impl Conversation) {
    let [mut news, mut pings] = [NEWS_PERIOD, PING_PERIOD].map(interval);
    news.set_missed_tick_behavior(MissedTickBehavior::Delay);
    pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let mut heard_at = Instant::now();
    while heard_at.elapsed() < SILENCE {
        let messages = tokio::select! {
            incoming = socket.recv() => {
                let Some(Ok(message)) = incoming else { return };
                heard_at = Instant::now();
                conversation.hear(message).await.into_iter().collect()
            }
            _ = news.tick() => conversation.news(site.program()),
            _ = pings.tick() => vec![Message::Ping(Default::default())],
        };
        for message in messages {
            let Ok(Ok(())) = timeout(SILENCE, socket.send(message)).await else { return };
        }
    }
}
