//! The proxy's side of our own requests.

use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::sync::Arc;
use std::time::{Duration, Instant};

use faust2_ui::{JsonError, JsonUi};
use rosc::OscType;

use super::{Notes, RemoteProgram, VALUES_PER_PAGE, WORD, ask};
use crate::decode::Argument::{self, Int, Text};
use crate::decode::{self, Message};
use crate::server::{LARGEST_PACKET, connected};

/// How long an answer may take.
const PATIENCE: Duration = Duration::from_millis(300);
const TRIES: usize = 3;
/// Bounds the description at some tens of megabytes.
const MOST_PARTS: i32 = 4096;

/// A way to learn about a remote application.
pub(super) trait Source: Send {
    /// Its program, if it answers.
    fn describe(&mut self) -> Result<Option<RemoteProgram>, JsonError>;

    /// Updates the values, if it answers. Returns false if it may have another program by now.
    fn poll(&mut self, program: &RemoteProgram) -> bool;
}

pub(super) struct Link(Arc<UdpSocket>);

impl Link {
    pub(super) fn new(address: SocketAddr) -> io::Result<Self> {
        Ok(Self(Arc::new(connected(address)?)))
    }

    /// Shows the revision and details of each answer on `topic` to `take`, until it says "enough".
    fn answers(&self, topic: &str, mut take: impl FnMut(i32, &[Argument]) -> bool) -> bool {
        listen(&self.0, |message| match message.arguments.as_slice() {
            [Text(word), Text(about), Int(revision), details @ ..]
                if word == WORD && about == topic =>
            {
                take(*revision, details)
            }
            _ => false,
        })
    }

    /// The revision, the number of parts, and one part's text.
    fn part(&self, index: i32) -> Option<(i32, i32, String)> {
        (0..TRIES).find_map(|_| {
            let mut part = None;
            ask(&self.0, "description", [OscType::Int(index)]);
            self.answers("description", |revision, details| {
                if let [Int(place), Int(count), Text(text)] = details
                    && *place == index
                {
                    part = Some((revision, *count, text.to_string()));
                }
                part.is_some()
            });
            part
        })
    }
}

impl Source for Link {
    fn describe(&mut self) -> Result<Option<RemoteProgram>, JsonError> {
        let Some((revision, count, mut text)) = self.part(0) else { return Ok(None) };
        for index in 1..count.min(MOST_PARTS) {
            match self.part(index) {
                Some((same, _, more)) if same == revision => text += &more,
                _ => return Ok(None),
            }
        }
        Ok(Some(RemoteProgram::new(
            text.parse::<JsonUi>()?.description,
            self.0.clone(),
            Some(revision),
        )))
    }

    fn poll(&mut self, program: &RemoteProgram) -> bool {
        let mut pages = program.description.controls.len().div_ceil(VALUES_PER_PAGE).max(1);
        for page in 0..pages {
            ask(&self.0, "values", [OscType::Int((page * VALUES_PER_PAGE) as i32)]);
        }
        let mut is_current = true;
        self.answers("values", |revision, details| {
            is_current = program.revision == Some(revision);
            if let [Int(first @ 0..), Int(plays), Int(voices), Int(sounding), rest @ ..] = details
                && let Some((keys, values)) = rest.split_at_checked(4)
                && is_current
            {
                let words = keys.iter().rev().filter_map(Argument::number);
                let held_keys =
                    words.fold(0, |held, word| held << 32 | u128::from(word as i32 as u32));
                let [voices, sounding] = [voices, sounding].map(|count| (*count).max(0) as usize);
                let notes = (*plays != 0).then_some(Notes { held_keys, voices, sounding });
                program.hear(
                    (*first as usize..).zip(values.iter().filter_map(Argument::number)),
                    notes,
                );
                pages -= 1;
            }
            pages == 0 || !is_current
        });
        is_current
    }
}

/// Shows each message that comes to `take`, until it says "enough". Returns whether it did so in
/// time.
pub(super) fn listen(socket: &UdpSocket, mut take: impl FnMut(&Message) -> bool) -> bool {
    let (started, mut packet) = (Instant::now(), vec![0; LARGEST_PACKET]);
    while let Some(left) = PATIENCE.checked_sub(started.elapsed()) {
        let received = socket.set_read_timeout(Some(left)).and_then(|()| socket.recv(&mut packet));
        match received {
            Ok(length) if decode::messages(&packet[..length]).flatten().any(|m| take(&m)) => {
                return true;
            }
            Ok(_) => {}
            // Nobody is there, and the system has said so at once.
            Err(_) => std::thread::sleep(PATIENCE.saturating_sub(started.elapsed())),
        }
    }
    false
}
