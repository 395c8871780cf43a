//! `faust2 remote`, and the proxy behind it.

use std::net::{SocketAddr, UdpSocket};

use faust2_dsp::ControlId;
use faust2_dsp::engine::Message;
use faust2_osc::proxy::Proxy;
use faust2_testkit::{Process, Sandbox, Xvfb, free_port, wait_until};
use faust2_ui::MapUi;

use crate::app::{App, Ear, ctl, panel};

fn loopback(port: u16) -> SocketAddr {
    ([127, 0, 0, 1], port).into()
}

fn find(proxy: &Proxy, name: &str) -> ControlId {
    MapUi::new(proxy.program().description()).find(name).unwrap()
}

#[test]
fn the_window_controls_an_application_that_runs_elsewhere() {
    let (sandbox, xvfb) = (Sandbox::new(), Xvfb::start());
    let app = App::start(&sandbox, panel(), "");
    let target =
        [loopback(app.osc_port).to_string(), "-outport".to_owned(), app.out.port().to_string()];
    let remote =
        Process::spawn(sandbox.command("faust2").arg("remote").args(target).envs(xvfb.env()));
    remote.wait_for("Connected to Panel at 127.0.0.1:");
    let window = xvfb.window("Panel at");
    let mut page = crate::oscquery::connect(&app, "/?page");
    wait_until("a typed key plays the application", || {
        xvfb.xdotool(&["windowfocus", &window, "keyup", "a", "keydown", "a"]);
        crate::oscquery::next(&mut page).contains(r#""keys":[60]"#)
    });
    xvfb.xdotool(&["keyup", "a"]);
}

#[test]
fn the_proxy_follows_values_meters_notes_and_a_restart() {
    let sandbox = Sandbox::new();
    let mut app = App::start(&sandbox, panel(), "--set Pan=0.25");
    let proxy = Proxy::connect(loopback(app.osc_port), app.out.port()).unwrap();
    let program = proxy.program();
    wait_until("the first values come", || program.value(find(&proxy, "Pan")) == 0.25);
    program.set(find(&proxy, "Volume"), -7.5);
    program.play(Message::NoteOn { channel: 0, key: 95, velocity: 100 });
    app.wait_for("/Panel/Tone/Output/Volume", -7.5);
    wait_until("the meter follows", || program.value(find(&proxy, "Level")) == -7.5);
    wait_until("the key shows", || program.notes().is_some_and(|notes| notes.held_keys == 1 << 95));

    assert!(app.process.interrupt().success());
    wait_until("the loss shows", || !program.is_answering());
    let _next = App::start(&sandbox, ctl(), &format!("-port {}", app.osc_port));
    wait_until("the next program shows", || proxy.program().description().name == "my ctl");
    assert!(proxy.program().is_answering() && proxy.program().notes().is_none());
}

#[test]
fn sixty_four_separate_voices_are_described_in_parts() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, panel(), "--nvoices 64 --group 0");
    assert!(app.complaint("/* s json").contains("json-part"));
    assert!(app.out.next().starts_with("/Polyphonic siis json-part 0 "));
    let proxy = Proxy::connect(loopback(app.osc_port), app.out.port()).unwrap();
    let last = "/Polyphonic/V64/Panel/Tone/Output/Pan";
    let id = find(&proxy, last);
    app.fetch(&format!("{last}?value=-0.5"));
    wait_until("the last voice's value comes", || proxy.program().value(id) == -0.5);
}

/// One of ours behind a relay that drops our own requests behaves as upstream's applications do.
#[test]
fn the_proxy_falls_back_on_upstreams_requests() {
    let (sandbox, relay) = (Sandbox::new(), Ear::new());
    let app = App::start(&sandbox, ctl(), "");
    let (outport, address, port) = (free_port(), loopback(relay.port()), app.osc_port);
    app.send(&format!("/my_ctl si outport {outport}"));
    let relaying = std::thread::spawn(move || {
        let mut packet = [0; 2048];
        while let Ok(length @ 1..) = relay.0.recv(&mut packet) {
            if !packet[..length].windows(5).any(|word| word == b"proxy") {
                relay.0.send_to(&packet[..length], loopback(port)).unwrap();
            }
        }
    });
    let proxy = Proxy::connect(address, outport).unwrap();
    proxy.program().set(find(&proxy, "gain"), 0.75);
    wait_until("the meter follows", || proxy.program().value(find(&proxy, "level")) == 0.75);
    drop(proxy);
    UdpSocket::bind("127.0.0.1:0").unwrap().send_to(&[], address).unwrap();
    relaying.join().unwrap();
}

#[test]
fn silence_is_explained() {
    let mute = Ear::new();
    let error =
        Sandbox::new().fail("faust2", &format!("remote 127.0.0.1:{0} -outport {0}", mute.port()));
    assert!(error.contains("no application answers") && error.contains("-osc"), "{error}");
}
