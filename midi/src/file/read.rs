//! Reading. It takes what sequencers write in spite of the standard: running status after a meta
//! event, bare real-time bytes, a missing end of track, and bytes after the last track.

use faust2_dsp::engine::{Message, Parser};

use super::{
    DEFAULT_TEMPO, END_OF_TRACK, ESCAPE, META, MICROSECONDS, SYSEX, Sequence, TEMPO, rescale,
};

/// Why a file cannot be played.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FileError {
    /// It is some other kind of file.
    #[error("it is not a standard MIDI file: it does not start with `MThd`")]
    NotMidi,
    /// It starts as a MIDI file, and goes wrong.
    #[error("the MIDI file is damaged at byte {offset}: {problem}")]
    Damaged {
        /// Where, counted from 0.
        offset: usize,
        /// What is wrong there.
        problem: &'static str,
    },
}

enum Event {
    Midi(Message),
    Tempo(u64),
    End,
}

/// Reads a file of format 0, 1 or 2, and puts each message on the nearest frame.
pub fn read(bytes: &[u8], sample_rate: u32) -> Result<Sequence, FileError> {
    let is_wrapped = bytes.starts_with(b"RIFF") && bytes.get(8..16) == Some(b"RMIDdata");
    let mut file = Cursor { bytes, offset: if is_wrapped { 20 } else { 0 } };
    if file.take(4) != Ok(b"MThd") {
        return Err(FileError::NotMidi);
    }
    let mut header = file.chunk()?;
    let format = header.number(2)?;
    if format > 2 {
        return Err(header.damaged("the format is not 0, 1 or 2"));
    }
    let mut tracks = header.number(2)?;
    let timing = Timing::read(&mut header)?;
    let (mut events, mut start) = (Vec::new(), 0);
    while tracks > 0 {
        if file.is_empty() {
            return Err(file.damaged("it has fewer tracks than its header says"));
        }
        let (name, chunk) = (file.take(4)?, file.chunk()?);
        if name == b"MTrk" {
            let end = read_track(chunk, start, &mut events)?;
            events.push((end, Event::End));
            start = if format == 2 { end } else { 0 };
            tracks -= 1;
        }
    }
    events.sort_by_key(|(tick, _)| *tick);
    Ok(timing.place(events, sample_rate))
}

/// A tick lasts `tick / second` seconds.
struct Timing {
    tick: u64,
    second: u64,
    follows_tempo: bool,
}

impl Timing {
    fn read(header: &mut Cursor) -> Result<Self, FileError> {
        let (high, low) = (header.number(1)?, header.number(1)?);
        let (tick, second) = match 256 - high {
            129.. => (DEFAULT_TEMPO, (high << 8 | low) * MICROSECONDS),
            29 => (1001, 30_000 * low),
            frames @ (24 | 25 | 30) => (1, frames * low),
            _ => return Err(header.damaged("the time code is not 24, 25, 29.97 or 30 a second")),
        };
        if second == 0 {
            return Err(header.damaged("the header gives 0 ticks to a beat"));
        }
        Ok(Self { tick, second, follows_tempo: high < 128 })
    }

    /// Time is added up in whole numbers, so a long file does not drift.
    fn place(mut self, events: Vec<(u64, Event)>, sample_rate: u32) -> Sequence {
        let (mut sequence, mut time, mut last_tick) = (Sequence::default(), 0, 0);
        for (tick, event) in events {
            time += u128::from(tick - last_tick) * u128::from(self.tick);
            last_tick = tick;
            sequence.frames = rescale(time, sample_rate.into(), self.second);
            match event {
                Event::Midi(message) => sequence.messages.push((sequence.frames, message)),
                Event::Tempo(tempo) if self.follows_tempo => self.tick = tempo,
                Event::Tempo(_) | Event::End => {}
            }
        }
        sequence
    }
}

/// Returns the tick on which the track ends.
fn read_track(
    mut track: Cursor,
    mut tick: u64,
    events: &mut Vec<(u64, Event)>,
) -> Result<u64, FileError> {
    let (mut running, mut escaped) = (None, Parser::default());
    while !track.is_empty() {
        tick += track.quantity()?;
        let mut emit = |message: Option<Message>| {
            events.extend(message.map(|message| (tick, Event::Midi(message))));
        };
        let status = match track.byte()? {
            status @ 0x80.. => status,
            _ => {
                track.offset -= 1;
                running.ok_or_else(|| track.damaged("a message has no status byte"))?
            }
        };
        match status {
            META => match (track.byte()?, track.counted()?) {
                (END_OF_TRACK, _) => break,
                (TEMPO, &[a, b, c]) if [a, b, c] != [0; 3] => {
                    events.push((tick, Event::Tempo(u32::from_be_bytes([0, a, b, c]).into())));
                }
                (TEMPO, _) => return Err(track.damaged("a tempo is 0, or not three bytes long")),
                _ => {}
            },
            SYSEX | ESCAPE => {
                if status == SYSEX {
                    escaped.push(SYSEX);
                }
                track.counted()?.iter().for_each(|&byte| emit(escaped.push(byte)));
            }
            _ => {
                let length = match status {
                    0xc0..0xe0 | 0xf1 | 0xf3 => 1,
                    ..=0xef | 0xf2 => 2,
                    _ => 0,
                };
                let mut bytes = [status, 0, 0];
                for data in &mut bytes[1..=length] {
                    *data = track.data_byte(&mut emit)?;
                }
                emit(Message::from_bytes(bytes));
                if status < SYSEX {
                    running = Some(status);
                }
            }
        }
    }
    Ok(tick)
}

/// A place in the file. `bytes` runs from the file's start to the end of the chunk being read.
struct Cursor<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Cursor<'a> {
    fn damaged(&self, problem: &'static str) -> FileError {
        FileError::Damaged { offset: self.offset, problem }
    }

    fn is_empty(&self) -> bool {
        self.offset >= self.bytes.len()
    }

    fn take(&mut self, length: u64) -> Result<&'a [u8], FileError> {
        let taken = self.bytes.get(self.offset..).and_then(|rest| rest.get(..length as usize));
        let taken = taken.ok_or_else(|| self.damaged("what starts here is cut short"))?;
        self.offset += taken.len();
        Ok(taken)
    }

    fn byte(&mut self) -> Result<u8, FileError> {
        Ok(self.take(1)?[0])
    }

    /// The next data byte. Real-time messages before it go to `emit`.
    fn data_byte(&mut self, emit: &mut impl FnMut(Option<Message>)) -> Result<u8, FileError> {
        loop {
            match self.byte()? {
                data @ ..0x80 => return Ok(data),
                real_time @ 0xf8..=0xfe => emit(Message::from_bytes([real_time, 0, 0])),
                _ => return Err(self.damaged("a message lacks some of its data")),
            }
        }
    }

    fn number(&mut self, length: u64) -> Result<u64, FileError> {
        Ok(self.take(length)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// A number in up to four bytes of seven bits.
    fn quantity(&mut self) -> Result<u64, FileError> {
        let mut quantity = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            quantity = quantity << 7 | u64::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(quantity);
            }
        }
        Err(self.damaged("a time or a length runs over four bytes"))
    }

    /// Bytes that follow their own length.
    fn counted(&mut self) -> Result<&'a [u8], FileError> {
        let length = self.quantity()?;
        self.take(length)
    }

    /// The content of a chunk whose name has been read.
    fn chunk(&mut self) -> Result<Self, FileError> {
        let (length, offset) = (self.number(4)?, self.offset);
        self.take(length)?;
        Ok(Self { bytes: &self.bytes[..self.offset], offset })
    }
}
