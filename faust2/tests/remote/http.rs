//! Upstream's routes, the network rules, and the limits.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use faust2_testkit::{Sandbox, wait_until};
use serde_json::json;
use tungstenite::client::IntoClientRequest;

use crate::app::{App, ctl, curl, panel};

#[test]
fn upstreams_transcript_is_reproduced_with_curl() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "--set x=10 --set y=5");
    let line = format!("Faust httpd server version 0.73 is running on TCP port {}", app.http_port);
    assert_eq!(app.process.wait_for("httpd"), line);
    for (target, body) in [
        ("/my_ctl/gain?value=0.25", "/my_ctl/gain 0.250000 \n"),
        ("/my_ctl/gain?value=9", "/my_ctl/gain 1.00000 \n"),
        ("/my_ctl/gain?value=0,5", "/my_ctl/gain 0.500000 \n"),
        (
            "/my_ctl/Filter",
            "/my_ctl/Filter/Q_(res) 1.00000 \n/my_ctl/Filter/x 10.0000 \n\
             /my_ctl/Filter/cut_off 1000.00 \n/my_ctl/Filter/y 5.00000 \n",
        ),
        ("/my_ctl/gain?value=", "/my_ctl/gain 0.500000 \n"),
        ("/my_ctl/gain/?value=abc", "/my_ctl/gain 0.500000 \n"),
        ("/my_ctl/gain?value=nan", "/my_ctl/gain 0.500000 \n"),
        ("/my_ctl/gain?value=1e-1", "/my_ctl/gain 0.100000 \n"),
        ("/my_ctl/Filter/Q_%28res%29?value=2%2C5", "/my_ctl/Filter/Q_(res) 2.50000 \n"),
        ("/my_ctl/Filter/Q__res_?value=+3.21dB", "/my_ctl/Filter/Q_(res) 3.21000 \n"),
    ] {
        assert_eq!(app.fetch(target), body, "{target}");
    }
    assert_eq!(app.get("/my_ctl/Filter/Q__res_"), 3.21);
    wait_until("the meter follows", || {
        app.fetch("/my_ctl/").ends_with("/my_ctl/level 0.100000 \n")
    });

    sandbox.write("note.txt", "private");
    let faulty = "/my_ctl/nope /my_ctl/gain?value /my_ctl/gain?v=1 /my_ctl/gain?value=1&a=1 /my_ctl?value=1 \
        /my_ctl/g* /json /?a=1 /note.txt /../etc/passwd /%2e%2e/etc/passwd /%ff";
    for target in faulty.split(' ') {
        assert_eq!(app.curl(target, &[]).status, 404, "{target}");
    }
    let put = app.curl("/my_ctl/gain?value=1", &["-X", "PUT"]);
    assert_eq!((put.status, put.body.as_str()), (400, "Method PUT is not supported"));
    assert_eq!(app.curl("/my_ctl/gain", &["-X", "POST"]).body, "/my_ctl/gain 0.100000 \n");
    let post = app.curl("/my_ctl/gain", &["--data", "value=0.75"]);
    assert_eq!(post.body, "/my_ctl/gain 0.750000 \n");
    for header in ["Content-Type: text/plain\r", "Content-Length: 23\r", "Connection: close\r"] {
        assert!(post.head.contains(header), "{}", post.head);
    }
    assert!(app.curl("/", &[]).head.contains("Content-Type: text/html"));
}

#[test]
fn the_description_has_upstreams_fields_in_upstreams_order() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    let mut description = app.curl("/JSON", &[]).json();
    let filter = description["ui"][0]["items"].as_array_mut().unwrap().remove(0);
    assert_eq!(
        (&filter["type"], &filter["items"][0]["label"]),
        (&json!("hgroup"), &json!("Q_(res)"))
    );
    let expected = json!({
        "name": "ctl", "address": "127.0.0.1", "port": app.http_port.to_string(), "inputs": "1", "outputs": "2",
        "ui": [{"type": "vgroup", "label": "my_ctl", "items": [
            {"type": "hslider", "label": "gain", "address": "/my_ctl/gain",
             "meta": [{"osc": "/fader 0 127"}, {"tooltip": "the level"}, {"unit": "dB"}],
             "init": "0.5", "min": "0", "max": "1", "step": "0.01"},
            {"type": "button", "label": "go", "address": "/my_ctl/go"},
            {"type": "hbargraph", "label": "level", "address": "/my_ctl/level", "min": "0", "max": "1"},
        ]}],
    });
    assert_eq!(description.to_string(), expected.to_string());
}

#[test]
fn other_sites_and_foreign_hosts_get_403() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    let own = format!("http://127.0.0.1:{}", app.http_port);
    for headers in [
        &["Host: other.example"][..],
        &["Host: localhost.example:5510"],
        &["Host: 192.0.2.1"],
        &["Origin: http://other.example"],
        &["Origin: null"],
        &["Origin: http://127.0.0.1:1"],
        &[&format!("Referer: {own}.example/")],
        &["Sec-Fetch-Site: cross-site"],
        &["Sec-Fetch-Site: same-site"],
        &["User-Agent: Mozilla/5.0", "Accept-Language: en"],
    ] {
        let flags: Vec<_> = headers.iter().flat_map(|header| ["-H", header]).collect();
        assert_eq!(app.curl("/my_ctl/gain?value=1", &flags).status, 403, "{headers:?}");
    }
    assert_eq!(app.curl("/JSON", &["-H", "Host: other.example"]).status, 403);
    assert_eq!(app.get("/my_ctl/gain"), 0.5);

    for header in [
        "Host: localhost:1",
        "Host:",
        &format!("Origin: {own}"),
        "Sec-Fetch-Site: none",
        "Referer: android-app://reader/",
    ] {
        let reply = app.curl("/my_ctl/gain?value=1", &["-H", header]);
        assert_eq!(reply.status, 200, "{header}");
        assert!(!reply.head.contains("Access-Control"));
    }

    let mut request =
        format!("ws://127.0.0.1:{}/?page", app.http_port).into_client_request().unwrap();
    request.headers_mut().insert("Origin", "http://other.example".parse().unwrap());
    let refusal = tungstenite::connect(request).map(drop).unwrap_err();
    assert!(matches!(refusal, tungstenite::Error::Http(reply) if reply.status() == 403));
}

#[test]
fn size_time_and_connections_are_limited() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    let connect = || TcpStream::connect(("127.0.0.1", app.http_port)).unwrap();
    let mut slow = connect();
    slow.write_all(b"GET /my_ctl/gain HTTP/1.1\r\nHost: loc").unwrap();

    let long = "x".repeat(40_000);
    assert_eq!(app.curl("/JSON", &["-H", &format!("X-Long: {long}")]).status, 431);
    assert_eq!(app.curl("/my_ctl/gain", &["--data", &long]).status, 413);
    let mut garbage = connect();
    garbage.write_all(b"\x16\x03\x01 not HTTP\r\n\r\n").unwrap();

    let url = format!("ws://127.0.0.1:{}/", app.http_port);
    let sockets: Vec<_> = (0..40).filter_map(|_| tungstenite::connect(&url).ok()).collect();
    assert_eq!(sockets.len(), 32);

    slow.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    slow.read_to_end(&mut Vec::new()).expect("a request that never ends must be cut off");

    let idle: Vec<_> = (0..300).map(|_| connect()).collect();
    assert_eq!(app.fetch("/my_ctl/gain"), "/my_ctl/gain 0.500000 \n");
    let descriptors = std::fs::read_dir(format!("/proc/{}/fd", app.process.id())).unwrap().count();
    assert!(descriptors < idle.len() / 2, "{descriptors}");
}

#[test]
fn the_server_flag_makes_an_application_a_remote_control() {
    let (sandbox, other) = (Sandbox::new(), Sandbox::new());
    let mut played = App::start(&sandbox, ctl(), "--set x=3");
    let url = format!("http://127.0.0.1:{}", played.http_port);
    let follower = App::start(&other, ctl(), &format!("-server {url}"));
    assert_eq!((follower.http_port, follower.get("/my_ctl/Filter/x")), (0, 3.0));
    follower.send("/my_ctl/Filter/Q__res_ f 1.2345678");
    played.wait_for("/my_ctl/Filter/Q__res_", 1.2345678);
    played.send("/my_ctl/gain f 0.25");
    follower.wait_for("/my_ctl/gain", 0.25);
    assert_eq!(follower.get("/my_ctl/Filter/Q__res_"), 1.2345678);

    let error = other.fail(panel().to_str().unwrap(), &format!("-server {url}"));
    assert!(error.contains("none of this program's controls"), "{error}");
    assert!(played.process.interrupt().success());
    follower.process.wait_for("does not answer");
    assert_eq!(curl(&url, &[]).status, 0);
}
