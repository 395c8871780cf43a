//! Reads OSC 1.0 packets.
//!
//! `rosc`'s decoder recurses into bundles without limit, refuses old senders' messages with no
//! type tags, and copies every string. This one takes time and memory in proportion to the packet.

use std::borrow::Cow;

/// The time tag that means "now".
pub(crate) const IMMEDIATELY: u64 = 1;
pub(crate) const BUNDLE: &[u8] = b"#bundle\0";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Message<'a> {
    pub address: &'a str,
    /// The type tags of all the arguments, without the comma.
    pub tags: &'a str,
    /// The arguments of types `s`, `i`, `f` and `d`. As upstream does, we pass over the others.
    pub arguments: Vec<Argument<'a>>,
    /// The latest time tag of the bundles around it.
    pub time: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Argument<'a> {
    Int(i32),
    Single(f32),
    Double(f64),
    Text(Cow<'a, str>),
}

impl Argument<'_> {
    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Self::Int(int) => Some(int.into()),
            Self::Single(single) => Some(widen(single)),
            Self::Double(double) => Some(double),
            Self::Text(_) => None,
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// The number that the sender typed: 0.1 and not 0.10000000149, if it narrows to the same bits.
fn widen(single: f32) -> f64 {
    let typed = single.to_string().parse::<f64>().ok();
    typed.filter(|typed| *typed as f32 == single).unwrap_or(single.into())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Malformed {
    #[error("it ends too soon")]
    CutOff,
    #[error("its address or type tags are not UTF-8")]
    Encoding,
    #[error("its type tags do not start with a comma")]
    NoComma,
    #[error("it has the unknown type tag {0:?}")]
    Tag(char),
}

/// The messages of a packet, in order. A damaged one does not hide those after it.
pub(crate) fn messages(packet: &[u8]) -> impl Iterator<Item = Result<Message<'_>, Malformed>> {
    let mut whole = Some(packet);
    // What is left of each open bundle, with its time.
    let mut open: Vec<(Bytes, u64)> = Vec::new();
    std::iter::from_fn(move || {
        loop {
            let (element, time) = match (whole.take(), open.last_mut()) {
                (Some(packet), _) => (Ok(packet), IMMEDIATELY),
                (None, None) => return None,
                (None, Some((Bytes([]), _))) => {
                    open.pop();
                    continue;
                }
                (None, Some((rest, time))) => (rest.sized(), *time),
            };
            let Ok(element) = element else {
                open.pop();
                return Some(Err(Malformed::CutOff));
            };
            let Some(mut bundle) = element.strip_prefix(BUNDLE).map(Bytes) else {
                return Some(message(Bytes(element), time));
            };
            match bundle.array() {
                Ok(tag) => open.push((bundle, time.max(u64::from_be_bytes(tag)))),
                Err(error) => return Some(Err(error)),
            }
        }
    })
}

fn message(mut bytes: Bytes<'_>, time: u64) -> Result<Message<'_>, Malformed> {
    let utf8 = |text| str::from_utf8(text).map_err(|_| Malformed::Encoding);
    let address = utf8(bytes.string()?)?;
    let tags = if bytes.0.is_empty() { "," } else { utf8(bytes.string()?)? };
    let tags = tags.strip_prefix(',').ok_or(Malformed::NoComma)?;
    let mut arguments = Vec::new();
    for tag in tags.chars() {
        match tag {
            'i' => arguments.push(Argument::Int(i32::from_be_bytes(bytes.array()?))),
            'f' => arguments.push(Argument::Single(f32::from_be_bytes(bytes.array()?))),
            'd' => arguments.push(Argument::Double(f64::from_be_bytes(bytes.array()?))),
            's' => arguments.push(Argument::Text(String::from_utf8_lossy(bytes.string()?))),
            'S' => _ = bytes.string()?,
            'h' | 't' => _ = bytes.array::<8>()?,
            'c' | 'r' | 'm' => _ = bytes.array::<4>()?,
            'b' => {
                let length = bytes.sized()?.len();
                bytes.skip_padding(length);
            }
            'T' | 'F' | 'N' | 'I' | '[' | ']' => {}
            unknown => return Err(Malformed::Tag(unknown)),
        }
    }
    Ok(Message { address, tags, arguments, time })
}

/// What is left to read.
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], Malformed> {
        self.0.split_off(..length).ok_or(Malformed::CutOff)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        self.take(N)?.try_into().map_err(|_| Malformed::CutOff)
    }

    /// Bytes behind their count: a blob, or an element of a bundle.
    fn sized(&mut self) -> Result<&'a [u8], Malformed> {
        let length = u32::from_be_bytes(self.array()?);
        self.take(length as usize)
    }

    fn string(&mut self) -> Result<&'a [u8], Malformed> {
        let length = self.0.iter().position(|byte| *byte == 0).ok_or(Malformed::CutOff)?;
        let string = &self.take(length + 1)?[..length];
        self.skip_padding(length + 1);
        Ok(string)
    }

    /// Some senders leave out the padding at the very end.
    fn skip_padding(&mut self, after: usize) {
        self.0 = self.0.get(after.next_multiple_of(4) - after..).unwrap_or_default();
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub(crate) fn bundle(time: u64, elements: &[&[u8]]) -> Vec<u8> {
        let sized = |element: &&[u8]| [&(element.len() as u32).to_be_bytes()[..], element].concat();
        [BUNDLE, &time.to_be_bytes()]
            .concat()
            .into_iter()
            .chain(elements.iter().flat_map(sized))
            .collect()
    }

    #[test]
    fn other_types_are_passed_over() {
        let packet = b"/a\0\0,Tb[h]Sf\0\0\0\0\0\0\0\x01x\0\0\x0012345678abc\0\x3d\xcc\xcc\xcd";
        let message = messages(packet).next().unwrap().unwrap();
        assert_eq!(message.arguments.iter().map(Argument::number).collect::<Vec<_>>(), [Some(0.1)]);
    }

    #[test]
    fn a_message_needs_no_type_tags() {
        assert_eq!(messages(b"/a\0\0").next().unwrap().unwrap().arguments, []);
    }

    #[test]
    fn bundles_give_their_time_and_outlive_a_bad_element() {
        let inner = bundle(5, &[b"/b\0\0", b"/x\0\0,i\0\0", &bundle(9, &[b"/c\0\0"])]);
        let packet = bundle(7, &[b"/a\0\0", &inner, b"/d\0\0"]);
        let read: Vec<_> = messages(&packet).map(|m| m.map(|m| (m.address, m.time))).collect();
        let cut = Err(Malformed::CutOff);
        assert_eq!(read, [Ok(("/a", 7)), Ok(("/b", 7)), cut, Ok(("/c", 9)), Ok(("/d", 7))]);
    }

    #[test]
    fn widening_never_changes_the_single() {
        for bits in (0..u32::MAX).step_by(99_991).chain([7.038531e-26f32.to_bits()]) {
            let single = f32::from_bits(bits);
            assert!(single.is_nan() || widen(single) as f32 == single, "{single}");
        }
    }
}
