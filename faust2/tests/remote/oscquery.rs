//! OSCQuery's tree, host information and stream.

use std::net::TcpStream;

use faust2_testkit::Sandbox;
use serde_json::{Value, json};
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Message, WebSocket};

use crate::app::{App, ctl, curl, encode, message, number_after, panel, text_of};

pub(crate) type Socket = WebSocket<MaybeTlsStream<TcpStream>>;

pub(crate) fn connect(app: &App, target: &str) -> Socket {
    tungstenite::connect(format!("ws://127.0.0.1:{}{target}", app.http_port)).unwrap().0
}

/// The next message as text. The server's pings bound the wait.
pub(crate) fn next(socket: &mut Socket) -> String {
    let text = (0..30).find_map(|_| match socket.read().unwrap() {
        Message::Text(text) => Some(text.to_string()),
        Message::Binary(bytes) => Some(text_of(&rosc::decoder::decode_udp(&bytes).unwrap().1)),
        _ => None,
    });
    text.expect("no message came")
}

pub(crate) fn send(socket: &mut Socket, value: Value) {
    socket.send(Message::text(value.to_string())).unwrap();
}

#[test]
fn a_controller_can_build_its_layout_from_the_tree() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "--oscquery-port 0");
    let port = number_after(&app.process.output(), "OSCQuery: http://localhost:");
    let ask = |target| curl(&format!("http://127.0.0.1:{port}{target}"), &[]);

    let info = ask("/anything?HOST_INFO").json();
    assert_eq!((&info["NAME"], &info["OSC_PORT"]), (&json!("ctl"), &json!(app.osc_port)));
    assert_eq!(info["EXTENSIONS"]["LISTEN"], true);
    assert_eq!(app.curl("/?HOST_INFO", &[]).json(), info);

    app.wait_for("/my_ctl/level", 0.5);
    let tree = ask("/").json();
    assert_eq!(app.curl("/", &["-H", "Accept: application/json"]).json(), tree);
    let root = &tree["CONTENTS"]["my_ctl"]["CONTENTS"];
    let gain = json!({
        "FULL_PATH": "/my_ctl/gain", "DESCRIPTION": "the level", "TYPE": "f", "ACCESS": 3, "VALUE": [0.5],
        "RANGE": [{"MIN": 0.0, "MAX": 1.0}], "CLIPMODE": ["both"], "UNIT": ["dB"],
    });
    assert_eq!(
        (&tree["FULL_PATH"], &root["gain"], &root["level"]["ACCESS"]),
        (&json!("/"), &gain, &json!(1))
    );
    assert_eq!(ask("/my_ctl/gain").json(), gain);

    let address = root["Filter"]["CONTENTS"]["Q__res_"]["FULL_PATH"].as_str().unwrap();
    app.send(&format!("{address} f 2.5"));
    app.wait_for(address, 2.5);
    assert_eq!(app.curl(&format!("{address}?VALUE"), &[]).json(), json!({"VALUE": [2.5]}));
    assert_eq!(ask("/my_ctl?TYPE").json(), json!({}));
    assert_eq!(
        ["/my_ctl?VALUE", "/nope", "/my_ctl?COLOUR"].map(|target| ask(target).status),
        [204, 404, 400]
    );
}

#[test]
fn a_menu_lists_its_values() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, panel(), "");
    let range = app.curl("/Polyphonic/Voices/Panel/Tone/0x00/Source/Wave?RANGE", &[]).json();
    assert_eq!(range["RANGE"][0]["VALS"], json!([0.0, 1.0, 2.5]));
}

#[test]
fn the_stream_carries_what_is_listened_to_and_takes_values() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "");
    let mut socket = connect(&app, "/");
    for (command, address) in [
        ("LISTEN", "/my_ctl/Filter/x"),
        ("LISTEN", "/my_ctl/Filter/y"),
        ("IGNORE", "/my_ctl/Filter/x"),
    ] {
        send(&mut socket, json!({"COMMAND": command, "DATA": address}));
    }
    socket.send(Message::text("not JSON")).unwrap();
    socket.send(Message::binary(encode(&message("/my_ctl/Filter/y", &[2.5f32.into()])))).unwrap();
    app.wait_for("/my_ctl/Filter/y", 2.5);
    app.send("/xy ff 1 1");
    assert_eq!(next(&mut socket), "/my_ctl/Filter/y f -10");
}
