//! The service with no sockets: what it would send is only looked at. That allows senders on
//! other machines, and mutated packets that redirect the output.

use std::time::{Duration, SystemTime};

use faust2_dsp::engine::{Engine, Plain, Unmapped};
use faust2_dsp::{Control, ControlKind, DescriptionBuilder, Range};
use faust2_testkit::Mirror;
use faust2_ui::network::Bind;

use super::*;
use crate::decode::tests::bundle;
use crate::outbox::{Collection, Datagram};
use crate::time::tag_of;

const HERE: &str = "127.0.0.1:4000";

/// An engine that never runs, with sliders `/s/c0`, `/s/c1` and so on, and a meter `/s/level`.
fn engine(sliders: usize) -> Handle {
    let (mut builder, range) = (DescriptionBuilder::new("s", 0, 0), Range::new(-1.0, 3.0, 0.1));
    for number in 0..sliders {
        let slider = Control::new(ControlKind::HSlider, format!("c{number}"), 0.0, range);
        builder.control(match number {
            0 => slider.with_meta("osc", "/fader 0 127").with_meta("midi", "key 60"),
            1 => slider.with_meta("osc", "/xy/1 1 0"),
            _ => slider,
        });
    }
    builder.control(Control::new(ControlKind::HBargraph, "level", 0.0, range));
    Engine::new(Box::new(Plain(Box::new(Mirror::new(builder.finish())))), Box::new(Unmapped), 48000)
        .1
}

struct Rig {
    handle: Handle,
    service: Service,
    sent: Collection,
}

impl Rig {
    fn new(sliders: usize) -> Self {
        let settings = Settings {
            bind: Bind::Loopback,
            port: 10,
            outport: 11,
            errport: 12,
            desthost: Ipv4Addr::LOCALHOST.into(),
            xmit: Xmit::Nothing,
            xmitfilter: Vec::new(),
            bundle: false,
            reuse: false,
        };
        let (handle, (outbox, sent)) = (engine(sliders), Outbox::new());
        Self { service: Service::new(settings, &handle, None, outbox).unwrap(), handle, sent }
    }

    fn receive(&mut self, packet: &[u8], from: &str) -> Vec<Datagram> {
        self.service.receive(packet, from.parse().unwrap());
        self.service.transmit();
        std::iter::from_fn(|| self.sent.next(Duration::ZERO)).collect()
    }

    /// Where the answers to a packet go.
    fn destinations(&mut self, packet: &[u8], from: &str) -> Vec<String> {
        self.receive(packet, from).iter().map(|datagram| datagram.to.to_string()).collect()
    }

    /// The address and strings of each answer to a packet.
    fn answers(&mut self, packet: &[u8]) -> Vec<String> {
        let words = |message: Message| {
            let texts = message.arguments.iter().filter_map(Argument::text);
            [message.address].into_iter().chain(texts).collect::<Vec<_>>().join(" ")
        };
        let sent = self.receive(packet, HERE);
        sent.iter()
            .flat_map(|one| decode::messages(&one.bytes))
            .map(|m| words(m.unwrap()))
            .collect()
    }
}

/// A message from words: numbers with a point are floats, others ints, and the rest strings.
fn message(line: &str) -> Vec<u8> {
    let mut words = line.split(' ');
    let address = words.next().unwrap();
    let argument = |word: &str| match (word.parse::<i32>(), word.parse::<f32>()) {
        (Ok(int), _) => int.into(),
        (_, Ok(float)) => float.into(),
        _ => word.into(),
    };
    encode(address, words.map(argument).collect())
}

#[test]
fn the_first_sender_on_another_machine_becomes_the_destination() {
    let mut rig = Rig::new(3);
    assert_eq!(rig.destinations(&message("/s proxy values 0"), "192.0.2.9:7"), ["192.0.2.9:7"]);
    assert_eq!(rig.destinations(&message("/s/c2 get"), "192.0.2.1:7"), ["192.0.2.1:11"]);
    assert_eq!(rig.destinations(&message("/s/c2 get"), "192.0.2.2:7"), ["192.0.2.2:11"]);
    assert_eq!(rig.destinations(&message("/s/c9 get"), "192.0.2.2:7"), ["192.0.2.2:12"]);
    assert_eq!(rig.destinations(&message("/s json"), "192.0.2.2:7"), ["192.0.2.1:11"]);
    rig.receive(&message("/s bundle 1"), HERE);
    assert_eq!(rig.destinations(&message("/s get"), "192.0.2.2:7"), ["192.0.2.1:11"]);
    rig.receive(&message("/s desthost localhost"), HERE);
    assert_eq!(rig.destinations(&message("/s json"), "192.0.2.2:7"), ["127.0.0.1:11"]);
}

#[test]
fn a_host_name_counts_once_it_is_found() {
    let mut rig = Rig::new(1);
    rig.receive(&message("/s desthost tablet"), HERE);
    assert_eq!(rig.service.wanted_host().as_deref(), Some("tablet"));
    rig.service.found_host("tablet", Ok([192, 0, 2, 5].into()));
    assert_eq!(rig.destinations(&message("/s json"), HERE), ["192.0.2.5:11"]);
    rig.receive(&message("/s desthost gone"), HERE);
    rig.service.found_host("gone", Err(std::io::Error::other("no such name")));
    assert_eq!(
        rig.answers(&message("/s/c0 1")),
        ["/s error cannot find the host `gone`: no such name"]
    );
}

#[test]
fn a_controller_that_echoes_everything_comes_to_rest() {
    let (mut rig, mut random) = (Rig::new(2), fastrand::Rng::with_seed(1));
    rig.receive(&message("/s xmit 1"), HERE);
    for _ in 0..500 {
        rig.handle.controller().set(ControlId(random.usize(..2)), random.f64());
        let sent = rig.receive(&message("/s/nothing 1"), HERE);
        assert!(sent.len() >= 2);
        for datagram in sent {
            assert_eq!(rig.answers(&datagram.bytes), [""; 0]);
        }
    }
}

#[test]
fn floods_fill_nothing_without_bound() {
    let mut rig = Rig::new(300);
    let (get, from) = (message("/s get"), HERE.parse().unwrap());
    (0..1000).for_each(|_| rig.service.receive(&get, from));
    assert!((BACKLOG..BACKLOG * 11 / 10).contains(&rig.service.outbox.backlog()));

    let mut rig = Rig::new(300);
    for number in 0..300 {
        rig.receive(&message(&format!("/s/* alias /a{number} 0 1")), HERE);
        rig.receive(&message(&format!("/s xmitfilter /f{number}")), HERE);
    }
    assert!((1000..5000).contains(&rig.service.aliases.count()));
    assert_eq!(rig.service.transmitter.filters(), 256);
}

#[test]
fn a_full_schedule_of_distant_events_leaves_room_for_near_ones() {
    let (mut rig, now) = (Rig::new(300), SystemTime::now());
    let after = |seconds| bundle(tag_of(now + Duration::from_secs(seconds)), &[&message("/s/* 1")]);
    let refusal = (0..100).find_map(|_| rig.answers(&after(3600)).pop());
    assert_eq!(refusal.unwrap(), "/s error /s/*: too many events are waiting for their time");
    assert_eq!(rig.answers(&after(9)), [""; 0]);
}

#[test]
fn one_packet_does_a_bounded_amount_of_work() {
    let mut rig = Rig::new(2000);
    let (costly, last) = (message("/*/*?*?*x 1"), message("/s/c0 2"));
    let mut elements = vec![&costly[..]; 2000];
    elements.push(&last);
    let answers = rig.answers(&bundle(1, &elements));
    assert!(answers.last().unwrap().contains("too much at once"), "{answers:?}");
    assert_eq!(rig.handle.get(ControlId(0)), 0.0);
}

#[test]
fn a_long_description_comes_in_parts() {
    let answers = Rig::new(1000).answers(&message("/s json"));
    let text: String =
        answers.iter().filter_map(|part| part.strip_prefix("/s json-part ")).collect();
    assert_eq!(text.parse::<faust2_ui::JsonUi>().unwrap().description.controls.len(), 1001);
}

#[test]
fn settings_filters_and_added_aliases_outlive_a_reload() {
    let mut rig = Rig::new(4);
    for line in ["/s/c2 alias /new 0 1", "/s xmitfilter */c[01]", "/s xmit 2"] {
        rig.receive(&message(line), HERE);
    }
    let next = engine(3);
    rig.service.rebind(&next);
    assert_eq!(rig.answers(&message("/new 1")), ["/new", "/new"]);
    assert_eq!((rig.handle.get(ControlId(2)), next.get(ControlId(2))), (0.0, 3.0));
}

/// Set `FUZZ_ROUNDS` and `FUZZ_SEED` for a longer or another run.
#[test]
fn mutated_packets_break_nothing() {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(setting("FUZZ_SEED", 1));
    let lines = "/s/c0 0.5|/fader 64|/xy 0.1 inf|/s/c1 NaN|/* hello|/s get|/s get xmit|/s json|\
        /s/{c0,c1} 1|/?/c[!0-1é] get|/s/*é* 2|/s xmit 1|/s bundle 1|/s desthost ::1|/s outport 9|\
        /s xmitfilter /*/c?|/s xmitfilter|/s/c2 alias /xy/0 -3e38 3e38|/s/c2 alias|/s/keyon 60 1 16|\
        /*/keyoff 60|/s/preset/load 1|/s proxy values 0|/s proxy description 0|/s proxy midi 144 60 9";
    let mut seeds: Vec<_> = lines.split('|').map(message).collect();
    let soon = tag_of(SystemTime::now() + Duration::from_secs(5));
    seeds.push(bundle(soon, &[&seeds[0], &bundle(1, &[&seeds[2], &seeds[19]]), &seeds[8]]));
    seeds.push(b"/s/c0\0\0\0,bhd[T]\0\0\0\0\x01x\0\0\x001234567812345678".to_vec());

    let mut rig = Rig::new(3);
    for round in 0..setting("FUZZ_ROUNDS", 30_000) {
        if round % 1000 == 0 {
            rig = Rig::new(3);
        }
        let mut packet = random.choice(&seeds).unwrap().clone();
        (0..random.usize(..4)).for_each(|_| mutate(&mut packet, &seeds, &mut random));
        for datagram in rig.receive(&packet, HERE) {
            assert!(decode::messages(&datagram.bytes).all(|sent| sent.is_ok()), "{packet:?}");
        }
        let mut values = (0..3).map(|id| rig.handle.get(ControlId(id)));
        assert!(values.all(|value| (-1.0..=3.0).contains(&value)), "{packet:?}");
    }
    assert!(rig.answers(&message("/* hello")).iter().any(|answer| answer == "/s 127.0.0.1"));
}

fn mutate(packet: &mut Vec<u8>, seeds: &[Vec<u8>], random: &mut fastrand::Rng) {
    let (place, other) = (random.usize(..=packet.len()), random.choice(seeds).unwrap());
    let word = place / 4 * 4..packet.len().min(place / 4 * 4 + 4);
    let byte = place..packet.len().min(place + 1);
    match random.u8(..7) {
        0 => packet.truncate(place),
        1 => drop(packet.splice(byte, [random.u8(..)])),
        2 => drop(packet.splice(byte, random.choice(*b"\0/*?[]{},!-#ifsdbT"))),
        3 => {
            let edges = [0, 4, 0x7f80_0000, 0x7fc0_0000, 0x7fff_ffff, 0x8000_0000, u32::MAX];
            drop(packet.splice(word, random.choice(edges).unwrap().to_be_bytes()));
        }
        4 => {
            drop(packet.splice(word, other[random.usize(..other.len()) / 4 * 4..].iter().copied()))
        }
        5 => drop(packet.drain(word)),
        _ => *packet = bundle(random.u64(..) >> random.u8(..64), &[packet, other]),
    }
}
