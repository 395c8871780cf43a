//! Upstream's OSC, as its users know it.

use std::net::UdpSocket;
use std::process::Command;

use faust2_testkit::{Process, Sandbox, free_port, poll, wait_until};

use crate::app::{App, Ear, READY, ctl, encode, message, number_after, panel};

#[test]
fn upstreams_transcript_is_reproduced_with_oscsend_and_oscdump() {
    let (sandbox, port) = (Sandbox::new(), free_port());
    let dump = Process::spawn(Command::new("oscdump").args(["-L", &port.to_string()]));
    wait_until("oscdump listens", || {
        Ear::new().0.send_to(&encode(&message("/ready", &[])), ("127.0.0.1", port)).unwrap();
        dump.output().contains("/ready")
    });
    let app = App::start(&sandbox, ctl(), &format!("-outport {port}"));
    let ports = format!("{} {port} {}", app.osc_port, app.errors.port());
    let banner = format!(
        " OSC version 1.22 - 'my_ctl' is running on UDP ports {}, sending on 127.0.0.1",
        ports.replace(' ', ", ")
    );
    assert_eq!(app.process.wait_for("OSC version"), format!("Faust{banner}"));

    let mut expected = vec![format!("Faust s \"{banner}\"")];
    let mut exchange = |sent: &str, replies: &[&str]| {
        app.send(sent);
        expected.extend(replies.iter().map(|reply| (*reply).to_owned()));
        let dumped = || {
            let output = dump.output();
            let lines = output
                .split_inclusive('\n')
                .filter(|line| line.ends_with('\n') && !line.contains("/ready"));
            lines
                .map(|line| line.trim_end().split_once(' ').unwrap().1.to_owned())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            poll(|| Some(dumped()).filter(|lines| lines.len() >= expected.len())),
            Some(expected.clone())
        );
    };
    exchange("/* s hello", &[&format!("/my_ctl siii \"127.0.0.1\" {ports}")]);
    exchange("/my_ctl/gain i 7", &[]);
    exchange("/my_ctl/gain s get", &["/my_ctl/gain fff 1.000000 0.000000 1.000000"]);
    exchange("/xy ff 0.25 0.25", &[]);
    exchange(
        "/my_ctl/Filter/[xy] s get",
        &[
            "/my_ctl/Filter/x fff -5.000000 -10.000000 10.000000",
            "/my_ctl/Filter/y fff 5.000000 -10.000000 10.000000",
        ],
    );
    wait_until("the meter follows", || app.fetch("/my_ctl/level").contains("1.00000"));
    exchange("/my_ctl si xmit 1", &[]);
    exchange(
        "/my_ctl/gain f 0.5",
        &["/fader f 63.500000", "/my_ctl/gain f 0.500000", "/my_ctl/level f 0.500000"],
    );
    exchange("/my_ctl si xmit 2", &[]);
    exchange("/my_ctl/gain f 0.25", &[]);
    exchange("/my_ctl/gain s get", &["/my_ctl/gain fff 0.500000 0.000000 1.000000"]);
    exchange("/fader f 0", &["/fader f 0.000000"]);
    exchange("/my_ctl ss get xmit", &["/my_ctl si \"xmit\" 2"]);
}

#[test]
fn the_root_tells_its_settings_aliases_controls_and_description() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    app.wait_for("/my_ctl/level", 0.5);
    assert_eq!(
        app.ask("/my_ctl s get"),
        [
            "/my_ctl si xmit 0",
            "/my_ctl si bundle 0",
            "/my_ctl ss desthost 127.0.0.1",
            "/my_ctl s json",
            &format!("/my_ctl si outport {}", app.out.port()),
            &format!("/my_ctl si errport {}", app.errors.port()),
            "/my_ctl/gain ssdd alias /fader 0 127",
            "/my_ctl/Filter/x ssdd alias /xy/0 0 1",
            "/my_ctl/Filter/y ssdd alias /xy/1 1 0",
            "/my_ctl/Filter/Q__res_ fff 1 0.1 10",
            "/my_ctl/Filter/x fff 0 -10 10",
            "/my_ctl/Filter/cut_off fff 1000 20 20000",
            "/my_ctl/Filter/y fff 0 -10 10",
            "/my_ctl/gain fff 0.5 0 1",
            "/my_ctl/go fff 0 0 1",
            "/my_ctl/level fff 0.5 0 1",
        ]
    );
    assert_eq!(app.ask("/my_ctl/Filter s get").len(), 4);
    let json = app.ask("/* s json").remove(0);
    let json: serde_json::Value =
        serde_json::from_str(json.strip_prefix("/my_ctl ss json ").unwrap()).unwrap();
    assert_eq!((&json["name"], &json["inputs"]), (&"".into(), &(-1).into()));
    assert_eq!(json["ui"][0]["items"][1]["address"], "/my_ctl/gain");
}

#[test]
fn values_follow_upstreams_rules_in_every_spelling() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    for (sent, value) in [
        ("/my_ctl/Filter/Q__res_ f 2.34", 2.34),
        ("/my_ctl/Filter/Q_(res) d 3", 3.0),
        ("/my_ctl/Filter/Q__res_ Tf 4", 4.0),
        ("/my_ctl/Filter/Q__res_ s 0.3", 4.0),
        ("/my_ctl/Filter/Q__res_ h 5", 4.0),
        ("/my_ctl/Filter/Q__res_ ff 5 6", 4.0),
        ("/my_ctl/Filter/Q__res_ f nan", 4.0),
        ("/my_ctl/Filter/Q__res_/ f 5", 4.0),
        ("//Q__res_ f 5", 4.0),
        ("/Q_res f 5", 4.0),
        ("/*/Q* f 5", 4.0),
        ("/*/*/[!Q]* f 5", 4.0),
        ("/my?ctl/{Filter,Other}/[P-R]* f 6", 6.0),
        ("/my_ctl/Filter/Q__res_ f -inf", 0.1),
    ] {
        app.send(sent);
        assert_eq!(app.get("/my_ctl/Filter/Q__res_"), value, "{sent}");
    }
    assert_eq!([app.get("/my_ctl/Filter/x"), app.get("/my_ctl/Filter/cut_off")], [5.0, 20.0]);
    app.send("/my_ctl/go i 1");
    assert_eq!(app.get("/my_ctl/go"), 1.0);
}

#[test]
fn aliases_are_added_shared_and_removed() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    for (sent, x, y) in [
        ("/xy/0 f 2", 10.0, 0.0),
        ("/my_ctl/Filter/x ssii alias /both 10 20", 10.0, 0.0),
        ("/my_ctl/Filter/y ssff alias /both 20 10", 10.0, 0.0),
        ("/both f 12.5", -5.0, 5.0),
        ("/bot? f 20", -5.0, 5.0),
        ("/my_ctl/Filter/x ss alias /both", -5.0, 5.0),
        ("/both i 20", -5.0, -10.0),
        ("/my_ctl/Filter/y s alias", -5.0, -10.0),
        ("/xy ff 1 0", 10.0, -10.0),
        ("/my_ctl/Filter/x ssii alias /flat 3 3", 10.0, -10.0),
        ("/flat i 3", 0.0, -10.0),
    ] {
        app.send(sent);
        assert_eq!([app.get("/my_ctl/Filter/x"), app.get("/my_ctl/Filter/y")], [x, y], "{sent}");
    }
}

#[test]
fn transmission_starts_with_every_control_and_obeys_filters_and_bundles() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "-xmitfilter */level /my_ctl/F* -xmit 1");
    assert!(app.process.wait_for("OSC version").ends_with(", with xmit mode = 1"));
    assert_eq!(app.out.take(3), ["/fader f 63.5", "/my_ctl/gain f 0.5", "/my_ctl/go f 0"]);

    app.send("/xy ff 1 1");
    app.send("/my_ctl/gain f 0.5");
    app.fetch("/my_ctl/go?value=1");
    assert_eq!(app.out.next(), "/my_ctl/go f 1");

    app.send("/my_ctl s xmitfilter");
    app.send("/my_ctl ss xmitfilter */y");
    app.send("/my_ctl si bundle 1");
    app.send("/xy ff 0 0");
    assert_eq!(app.out.next(), "0.1[/xy/0 f 0; /my_ctl/Filter/x f -10]");
}

#[test]
fn changes_go_to_desthost_and_replies_to_whoever_asks() {
    let sandbox = Sandbox::new();
    let asker = Ear::new();
    let listener = Ear::at(&format!("127.0.0.2:{}", asker.port()));
    let flags = format!("-desthost 127.0.0.2 -outport {} -xmit 2", asker.port());
    let app = App::start(&sandbox, ctl(), &flags);
    assert_eq!(listener.take(4)[1..], ["/xy/0 f 0.5", "/xy/1 f 0.5", "/fader f 63.5"]);
    app.send("/my_ctl ss get desthost");
    assert_eq!(asker.next(), "/my_ctl ss desthost 127.0.0.2");

    let errors = Ear::new();
    app.send("/my_ctl ss desthost localhost");
    app.send(&format!("/my_ctl si outport {}", app.out.port()));
    app.send(&format!("/my_ctl si errport {}", errors.port()));
    app.send("/fader i 127");
    assert_eq!(app.out.next(), "/fader f 127");
    app.send("/my_ctl sf xmit 1");
    assert_eq!(errors.next(), "/my_ctl ss error /my_ctl: expected 0, 1 or 2, as an int");
}

#[test]
fn a_busy_port_gives_way_to_the_next_that_is_no_out_port() {
    let row = |_| {
        let first = free_port();
        let held =
            [first, first + 1, first + 2].map(|port| UdpSocket::bind(("127.0.0.1", port)).ok());
        let tcp = std::net::TcpListener::bind(("127.0.0.1", first)).ok()?;
        Some((first, held.into_iter().collect::<Option<Vec<_>>>()?, tcp))
    };
    let (first, mut held, _tcp) = (0..100).find_map(row).unwrap();
    // The error port is free, and must be passed over all the same.
    held.pop();
    let sandbox = Sandbox::new();
    let flags = format!("-port {first} -outport {} -errport {}", first + 1, first + 2);
    let app = App::start(&sandbox, ctl(), &flags);
    assert!((first + 3..first + 100).contains(&app.osc_port), "{} after {first}", app.osc_port);
    assert!((first + 1..first + 100).contains(&app.http_port), "{} after {first}", app.http_port);
    let _errors = Ear::at(&format!("127.0.0.1:{}", first + 2));
    app.send("/my_ctl/gain f 0.25");
    wait_until("the value arrives", || app.fetch("/my_ctl/gain").contains("0.250000"));
}

/// The local addresses of a process's listening TCP sockets and unconnected UDP sockets, as Linux
/// writes them.
fn listening_addresses(process: &Process) -> Vec<String> {
    let descriptors = std::fs::read_dir(format!("/proc/{}/fd", process.id())).unwrap();
    let links: Vec<_> =
        descriptors.filter_map(|entry| entry.ok()?.path().read_link().ok()).collect();
    let table = |name| std::fs::read_to_string(format!("/proc/net/{name}")).unwrap_or_default();
    let tables = ["udp", "udp6", "tcp", "tcp6"].map(table).concat();
    let rows = tables.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let own = rows.filter(|row| links.contains(&format!("socket:[{}]", row[9]).into()));
    own.filter(|row| ["07", "0A"].contains(&row[3]))
        .map(|row| row[1].split(':').next().unwrap().to_owned())
        .collect()
}

#[test]
fn servers_listen_on_loopback_until_bind_says_otherwise() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    app.process.wait_for("Listening on loopback (localhost) only; -bind");
    let (four, six) = ("0100007F", "00000000000000000000000001000000");
    let addresses = listening_addresses(&app.process);
    match UdpSocket::bind(("::1", app.out.port())) {
        Ok(socket) => {
            assert_eq!(addresses, [four, six, four, six]);
            socket
                .send_to(&encode(&message("/*", &["hello".into()])), ("::1", app.osc_port))
                .unwrap();
            assert!(Ear(socket).next().starts_with("/my_ctl siii ::1 "));
        }
        Err(_) => assert_eq!(addresses, [four, four]),
    }

    let app = App::start(&sandbox, ctl(), "-bind 127.0.0.2");
    assert_eq!(listening_addresses(&app.process), ["0200007F"; 2]);
    app.out
        .0
        .send_to(&encode(&message("/*", &["hello".into()])), ("127.0.0.2", app.osc_port))
        .unwrap();
    assert!(app.out.next().starts_with("/my_ctl siii 127.0.0.2 "));
}

#[test]
fn flags_given_at_build_time_and_declared_options_take_effect() {
    let (sandbox, out) = (Sandbox::new(), Ear::new());
    sandbox
        .write("declared.dsp", r#"declare options "[osc:on][http:on]"; process = checkbox("on");"#);
    sandbox.run(
        "faust2dummy",
        &format!("-bind 127.0.0.2 -port 0 -outport {0} -errport {0} declared.dsp", out.port()),
    );
    let app = Process::spawn(&mut sandbox.command("./declared"));
    app.wait_for(READY);
    assert_eq!(listening_addresses(&app), ["0200007F"; 2]);
    assert_eq!(number_after(&out.next(), "UDP ports "), number_after(&app.output(), "UDP ports "));
}

#[test]
fn bad_flags_are_refused_by_name() {
    let (sandbox, out) = (Sandbox::new(), Ear::new());
    for (flags, cause) in [
        ("-port 70000", "-port"),
        ("-xmit 3", "0, 1 or 2"),
        ("-bind everywhere", "IP address"),
        ("-xmitfilter /a[b", "closing `]`"),
        ("-server ftp://localhost", "http://HOST:PORT"),
    ] {
        let flags = format!("-port 0 -outport {0} -errport {0} {flags}", out.port());
        let error = sandbox.fail(ctl().to_str().unwrap(), &flags);
        assert!(error.contains(cause), "{flags}: {error}");
    }
}

#[test]
fn an_instrument_has_upstreams_wrapped_addresses_and_its_own() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, panel(), "");
    app.send("/Panel/Tone/Output/Pan f 0.5");
    let address = "/Polyphonic/Voices/Panel/Tone/Output/Pan";
    assert_eq!(app.ask(&format!("{address} s get")), [format!("{address} fff 0.5 -1 1")]);
    app.send("/Polyphonic/Voices/Panic f 1");
    app.wait_for("/Polyphonic/Voices/Panic", 0.0);
}
