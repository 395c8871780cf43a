//! Explains mistakes on the sender's error port: `/ROOT ss error TEXT`.

use std::io;
use std::time::{Duration, Instant};

use faust2_dsp::engine::ScheduleFull;
use faust2_ui::state::StateError;

use super::Service;
use crate::decode::{self, Malformed, Message};
use crate::outbox::{Datagram, encode};
use crate::pattern::{BadPattern, is_pattern};
use crate::time::TooFarAhead;

const ERROR: &str = "error";
/// Upstream's one complaint.
const SENDING_ERROR: &str = "error while sending OSC";

/// After a burst of this many complaints, there is one for each `PACE`.
const BURST: u32 = 100;
const PACE: Duration = Duration::from_millis(50);
/// Senders' own text is cut to this many characters.
const LONGEST_QUOTE: usize = 200;
const LONGEST_TEXT: usize = 1000;

#[derive(Debug, thiserror::Error)]
pub(super) enum Mistake {
    #[error("a packet is not OSC: {0}")]
    Malformed(#[from] Malformed),
    #[error("there is no such address")]
    UnknownAddress,
    #[error(transparent)]
    Pattern(#[from] BadPattern),
    #[error("this is a group, which takes no value; `get` lists its controls")]
    Group,
    #[error("this is a meter, which only the program sets")]
    Meter,
    #[error("with xmit 2 only aliases take values")]
    AliasesOnly,
    #[error("expected one number (f, i or d), but the type tags are `,{0}`")]
    NotOneNumber(String),
    #[error("the value is NaN")]
    NotANumber,
    #[error("`{0}` is no request; send a number, or get, hello, json, alias or a setting's name")]
    UnknownRequest(String),
    #[error("`{0}` goes to the root address, or to /*")]
    NotRoot(String),
    #[error("expected {0}")]
    Usage(&'static str),
    #[error("there are too many {0}")]
    TooMany(&'static str),
    #[error("cannot find the host `{0}`: {1}")]
    UnknownHost(String, io::Error),
    #[error("this program plays no notes; give it voices with -nvoices")]
    NoNotes,
    #[error("the description is too long for one datagram, and is sent as json-part messages")]
    LongDescription,
    #[error(transparent)]
    Time(#[from] TooFarAhead),
    #[error(transparent)]
    Schedule(#[from] ScheduleFull),
    #[error(transparent)]
    Preset(#[from] StateError),
    #[error("too many replies are waiting to be sent; ask again later")]
    Backlog,
    #[error("the packet asks for too much at once, and the rest of it is dropped")]
    TooMuchWork,
}

/// Keeps a flood of mistakes from causing a flood of complaints.
pub(super) struct Allowance {
    /// When the complaints so far will have been paid for.
    paid_at: Instant,
}

impl Allowance {
    pub(super) fn new() -> Self {
        Self { paid_at: Instant::now() }
    }

    /// Counts a complaint if there is room for it, and tells how many more would fit.
    fn take(&mut self) -> Option<u32> {
        let now = Instant::now();
        let owed = self.paid_at.duration_since(now).div_duration_f32(PACE) as u32;
        let left = BURST.checked_sub(owed + 1)?;
        self.paid_at = self.paid_at.max(now) + PACE;
        Some(left)
    }
}

/// Whether a message that starts with `word` is what a server sends to an error port.
pub(super) fn is_complaint(word: &str, message: &Message) -> bool {
    message.tags == "ss" && [ERROR, SENDING_ERROR].contains(&word)
}

impl Service {
    pub(super) fn complain(&mut self, address: Option<&str>, mistake: &Mistake) {
        let Some(left) = self.allowance.take() else { return };
        let mut text = match address {
            Some(address) => format!("{}: {mistake}", shortened(address, LONGEST_QUOTE)),
            None => mistake.to_string(),
        };
        // The search reads every address, so it is left out when mistakes come thick and fast.
        if let (Mistake::UnknownAddress, Some(address)) = (mistake, address)
            && left > BURST * 3 / 4
            && address.len() <= LONGEST_QUOTE
            && !is_pattern(address)
            && let Some(nearest) = self.program.nearest(address)
        {
            text += &format!("; did you mean {nearest}?");
        }
        let arguments = vec![ERROR.into(), shortened(&text, LONGEST_TEXT).into()];
        let message = encode(&self.program.space.root().address, arguments);
        self.outbox.send(self.at_sender(self.settings.errport), message);
    }

    /// Tells the last sender of a datagram that the system would not send.
    pub(crate) fn could_not_send(&mut self, datagram: &Datagram, error: &io::Error) {
        let listener = self.at_sender(self.settings.errport);
        if datagram.to != listener
            && let Some(Ok(message)) = decode::messages(&datagram.bytes).next()
            && self.allowance.take().is_some()
        {
            let arguments = vec![SENDING_ERROR.into(), format!("{}: {error}", datagram.to).into()];
            self.outbox.send(listener, encode(message.address, arguments));
        }
    }
}

fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
