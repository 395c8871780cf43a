//! Mistakes, damaged packets and floods.

use std::time::{Duration, SystemTime};

use faust2_testkit::{Sandbox, wait_until};

use crate::app::{App, bundle, ctl, encode, message};

#[test]
fn mistakes_are_explained_on_the_error_port() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    for (sent, explanation) in [
        ("/my_ctl/gian f 1", "/my_ctl/gian: there is no such address; did you mean /my_ctl/gain?"),
        ("/my_ctl/gain T", "expected one number (f, i or d), but the type tags are `,T`"),
        ("/my_ctl/gain s 0.3", "`0.3` is no request"),
        ("/my_ctl/gain f nan", "NaN"),
        ("/fader f nan", "NaN"),
        ("/xy f 1", "two or more numbers"),
        ("/my_ctl/level f 1", "meter"),
        ("/my_ctl/Filter f 1", "group"),
        ("/my_ctl/gain s hello", "root"),
        ("/my_ctl ss get weather", "xmit, bundle"),
        ("/my_ctl si outport 70000", "1 to 65535"),
        ("/my_ctl/gain ssi alias /a 1", "alias /name low high"),
        ("/my_ctl/{gain f 1", "closing `}`"),
        ("/my_ctl/keyon ii 60 100", "-nvoices"),
        ("/my_ctl/preset/load s Warm", "there is no preset `Warm`"),
    ] {
        let complaint = app.complaint(sent);
        assert!(complaint.contains(explanation), "{sent}: {complaint}");
    }
    app.send_bytes(b"abc");
    assert_eq!(app.errors.next(), "/my_ctl ss error a packet is not OSC: it ends too soon");
    let next_year = SystemTime::now() + Duration::from_secs(365 * 86400);
    app.send_bytes(&encode(&bundle(next_year, vec![message("/my_ctl/gain", &[1.into()])])));
    assert!(app.errors.next().contains("more than a day ahead"));
    assert_eq!(app.get("/my_ctl/gain"), 0.5);
}

#[test]
fn the_largest_and_deepest_packets_are_served() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    let set = |value: i32| message("/my_ctl/Filter/cut_off", &[value.into()]);
    let large = encode(&bundle(SystemTime::UNIX_EPOCH, (1..=1800).map(set).collect()));
    assert!(large.len() > 64_000);
    app.send_bytes(&large);
    assert_eq!(app.get("/my_ctl/Filter/cut_off"), 1800.0);

    let wrap = |inner: Vec<u8>, _| {
        [b"#bundle\0\0\0\0\0\0\0\0\x01", &(inner.len() as u32).to_be_bytes()[..], &inner].concat()
    };
    app.send_bytes(&(0..3200).fold(encode(&set(77)), wrap));
    assert_eq!(app.get("/my_ctl/Filter/cut_off"), 77.0);

    let stars = encode(&message(&format!("/{}", "*{a,".repeat(16_000)), &[1.into()]));
    for packet in [&[][..], &[0xff; 65_507], &[0; 65_507], b"#bundle\0", &large[..50_001], &stars] {
        app.send_bytes(packet);
        assert_eq!(app.get("/my_ctl/gain"), 0.5);
    }
}

#[test]
fn output_that_would_come_straight_back_is_not_sent() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    app.send(&format!("/my_ctl si outport {}", app.osc_port));
    app.send("/my_ctl/gain s get");
    assert!(app.errors.next().starts_with("/my_ctl/gain ss error while sending OSC 127.0.0.1:"));
    app.process.wait_for("this application's own port");
}

#[test]
fn memory_stays_bounded_under_a_flood() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    let kilobytes = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", app.process.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with("RssAnon")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap()
    };
    let (before, in_an_hour) = (kilobytes(), SystemTime::now() + Duration::from_secs(3600));
    // 5 MB of new addresses, 20,000 distant events, and questions whose answers would take 40 MB.
    for round in 0..100 {
        let mut content = Vec::new();
        for number in 0..200 {
            content.push(message(&format!("/{round}/{number:0>250}"), &[1.into()]));
            content.push(message("/fader", &[1.into()]));
        }
        app.send_bytes(&encode(&bundle(in_an_hour, content)));
        app.send_bytes(&encode(&bundle(
            in_an_hour,
            vec![message("/my_ctl", &["get".into()]); 200],
        )));
        // UDP may drop anything in a flood, so the last value is repeated until it is seen.
        wait_until("the round is through", || {
            app.send_bytes(&encode(&message("/my_ctl/Filter/cut_off", &[(100 + round).into()])));
            round % 2 == 0
                || app.fetch("/my_ctl/Filter/cut_off").contains(&format!(" {}.", 100 + round))
        });
    }
    assert!(kilobytes() < before + 16_000, "from {before} to {} kB", kilobytes());
}
