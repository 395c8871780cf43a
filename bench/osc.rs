//! Measures OSC on loopback, against an application with 5,000 controls on the dummy driver.
//!
//!     cargo build --release
//!     cargo run -p faust2-testkit --example osc -- [PATH/TO/faust2]
//!
//! It fails if, after 50,000 messages a second, any control lacks its last value, or if the median
//! `get` of all controls takes over 100 ms or loses a reply. Our own socket has the system's usual
//! buffer, as `oscdump`'s would.

use std::net::UdpSocket;
use std::time::{Duration, Instant};

use faust2_testkit::{Process, Sandbox, free_port};
use rosc::{OscMessage, OscPacket, OscType};

const CONTROLS: usize = 5000;
const GROUPS: usize = 50;
/// A `get` on the root tells this many settings first.
const SETTINGS: usize = 6;
const RATE: u32 = 50_000;
const MESSAGES: usize = 5 * RATE as usize;
/// Fewer than a socket's usual buffer holds.
const BURST: usize = 200;
const GETS: usize = 21;

const PROGRAM: &str = r#"
    process = sum(g, 50, hgroup("g%g", sum(c, 100, hslider("c%2c", 0, 0, 1000000, 1))));
"#;

fn main() {
    let faust2 = std::env::args().nth(1).unwrap_or_else(|| "target/release/faust2".to_owned());
    let faust2 = std::fs::canonicalize(faust2).expect("run `cargo build --release` first");
    let (sandbox, port, socket) =
        (Sandbox::new(), free_port(), UdpSocket::bind("127.0.0.1:0").unwrap());
    sandbox.write("many.dsp", PROGRAM);
    sandbox.run(&faust2.to_string_lossy(), "dummy -osc many.dsp");
    let flags =
        format!("-port {port} -outport {0} -errport {0}", socket.local_addr().unwrap().port());
    let app = Process::spawn(sandbox.command("./many").args(flags.split(' ')));
    app.wait_for("Type 'q' to quit");
    socket.set_read_timeout(Some(Duration::from_secs(1))).unwrap();
    socket.connect(("127.0.0.1", port)).unwrap();
    socket.recv(&mut [0; 512]).expect("no start-up message");

    let addresses: Vec<_> = read_all(&socket).into_iter().map(|reply| reply.addr).collect();
    assert_eq!(addresses.len(), CONTROLS);
    let set = |number: usize| encode(&addresses[number % CONTROLS], OscType::Float(number as f32));
    let packets: Vec<_> = (0..MESSAGES).map(set).collect();

    let seconds = send_paced(&socket, &packets).as_secs_f64();
    let last_values = (MESSAGES - CONTROLS..).map(|number| OscType::Float(number as f32));
    let right = read_all(&socket)
        .iter()
        .zip(last_values)
        .filter(|(reply, last)| reply.args[0] == *last)
        .count();
    println!(
        "{MESSAGES} messages at {:.0} a second: {} dropped by the system, {right} of {CONTROLS} last values right",
        MESSAGES as f64 / seconds,
        dropped(port),
    );

    let seconds = send_in_bursts(&socket, &packets).as_secs_f64();
    println!("as fast as they are taken: {:.0} messages a second", MESSAGES as f64 / seconds);

    let mut gets: Vec<_> = (0..GETS)
        .map(|_| get(&socket, "/many", SETTINGS + CONTROLS))
        .map(|(time, replies)| (time, replies.len()))
        .collect();
    gets.sort();
    let whole = gets.iter().filter(|(_, replies)| *replies == CONTROLS).count();
    let (median, worst) = (gets[GETS / 2].0, gets[GETS - 1].0);
    println!(
        "get of {CONTROLS} controls: median {median:.1?}, worst {worst:.1?}; {whole} of {GETS} complete"
    );

    assert_eq!(right, CONTROLS, "a last value is wrong");
    assert!(
        median <= Duration::from_millis(100) && whole > GETS / 2,
        "`get` is too slow or too sudden"
    );
}

fn encode(address: &str, argument: OscType) -> Vec<u8> {
    let message = OscMessage { addr: address.to_owned(), args: vec![argument] };
    rosc::encoder::encode(&OscPacket::Message(message)).unwrap()
}

/// A millisecond's worth at a time, as a busy controller would send them.
fn send_paced(socket: &UdpSocket, packets: &[Vec<u8>]) -> Duration {
    let began = Instant::now();
    for (batch, milliseconds) in packets.chunks(RATE as usize / 1000).zip(0..) {
        std::thread::sleep(Duration::from_millis(milliseconds).saturating_sub(began.elapsed()));
        batch.iter().for_each(|packet| _ = socket.send(packet).unwrap());
    }
    began.elapsed()
}

/// Each burst ends with a `hello`, whose answer shows that all of it has been taken.
fn send_in_bursts(socket: &UdpSocket, packets: &[Vec<u8>]) -> Duration {
    let (hello, began) = (encode("/many", "hello".into()), Instant::now());
    for burst in packets.chunks(BURST) {
        burst.iter().chain([&hello]).for_each(|packet| _ = socket.send(packet).unwrap());
        socket.recv(&mut [0; 512]).expect("no answer to hello");
    }
    began.elapsed()
}

/// Every control, a group at a time: our own socket then has room, however late we are woken.
fn read_all(socket: &UdpSocket) -> Vec<OscMessage> {
    let group = |number| get(socket, &format!("/many/g{number}"), CONTROLS / GROUPS).1;
    (0..GROUPS).flat_map(group).collect()
}

/// The time from a `get` to the last of its `count` replies, and those that are a control's.
fn get(socket: &UdpSocket, address: &str, count: usize) -> (Duration, Vec<OscMessage>) {
    let (mut packets, mut received) = (vec![[0; 64]; count], 0);
    let began = Instant::now();
    socket.send(&encode(address, "get".into())).unwrap();
    while received < packets.len() && socket.recv(&mut packets[received]).is_ok() {
        received += 1;
    }
    let time = began.elapsed();
    let replies =
        packets[..received].iter().filter_map(|packet| match rosc::decoder::decode_udp(packet) {
            Ok((_, OscPacket::Message(reply))) if reply.args.len() == 3 => Some(reply),
            _ => None,
        });
    (time, replies.collect())
}

/// The datagrams that Linux has dropped because the application's socket was full.
fn dropped(port: u16) -> String {
    let table = std::fs::read_to_string("/proc/net/udp").unwrap_or_default();
    let rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let mut own = rows.filter(|row| row[1].ends_with(&format!(":{port:04X}")));
    own.next().map_or("an unknown number", |row| row[row.len() - 1]).to_owned()
}
