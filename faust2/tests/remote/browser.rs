//! Headless Chromium, driven over its DevTools protocol.

use std::path::Path;

use faust2_testkit::{Process, Sandbox, poll};
use serde_json::{Value, json};
use tungstenite::Message;

use crate::app::{curl, number_after};
use crate::oscquery::Socket;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server --remote-debugging-port=0";

pub(crate) struct Browser {
    socket: Socket,
    calls: u64,
    /// What the browser has told unasked.
    pub events: Vec<Value>,
    _process: Process,
}

impl Browser {
    /// Starts `chromium`, or the program that `CHROMIUM` names.
    pub(crate) fn start(sandbox: &Sandbox) -> Self {
        let mut command =
            sandbox.command(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
        command
            .args(FLAGS.split_whitespace())
            .arg(format!("--user-data-dir={}", sandbox.path("browser").display()));
        command.arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1");
        // SAFETY: `geteuid` takes nothing and cannot fail.
        if unsafe { libc::geteuid() } == 0 {
            command.arg("--no-sandbox");
        }
        let process = Process::spawn(command.arg("about:blank"));
        let port = number_after(&process.wait_for("DevTools listening"), "127.0.0.1:");
        let tab = curl(&format!("http://127.0.0.1:{port}/json/new?about:blank"), &["-X", "PUT"]);
        let tab: Value = serde_json::from_str(&tab.body).unwrap();
        let socket = tungstenite::connect(tab["webSocketDebuggerUrl"].as_str().unwrap()).unwrap().0;
        let mut browser = Self { socket, calls: 0, events: Vec::new(), _process: process };
        for method in ["Runtime.enable", "Network.enable", "Page.bringToFront"] {
            browser.call(method, json!({}));
        }
        browser
    }

    #[track_caller]
    pub(crate) fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let call = json!({"id": self.calls, "method": method, "params": params});
        self.socket.send(Message::text(call.to_string())).unwrap();
        loop {
            let mut reply: Value =
                serde_json::from_str(self.socket.read().unwrap().to_text().unwrap()).unwrap();
            if reply["id"] == self.calls {
                return reply["result"].take();
            }
            self.events.push(reply);
        }
    }

    /// Opens a page on a screen of this size, with a mouse or for fingers.
    pub(crate) fn open(&mut self, url: &str, (width, height): (u32, u32), is_phone: bool) {
        let screen =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_phone});
        self.call("Emulation.setDeviceMetricsOverride", screen);
        self.call(
            "Emulation.setTouchEmulationEnabled",
            json!({"enabled": is_phone, "maxTouchPoints": 5}),
        );
        self.call("Page.navigate", json!({"url": url}));
    }

    /// The value of a script, in which `$` finds an element; null if it throws.
    pub(crate) fn eval(&mut self, script: &str) -> Value {
        let expression = format!("($ => {script})(selector => document.querySelector(selector))");
        let params = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        self.call("Runtime.evaluate", params)["result"]["value"].take()
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, script: &str, expected: impl Into<Value>) {
        let expected = expected.into();
        poll(|| (self.eval(script) == expected).then_some(()));
        assert_eq!(self.eval(script), expected, "{script}");
    }

    /// Scrolls to an element, and gives the point at these shares of its width and height.
    #[track_caller]
    pub(crate) fn point(&mut self, selector: &str, (across, down): (f64, f64)) -> (f64, f64) {
        let element = format!("$({})", json!(selector));
        let area = self.eval(&format!("({element}.scrollIntoView({{block: 'nearest'}}), {element}.getBoundingClientRect().toJSON())"));
        let number = |key: &str| area[key].as_f64().unwrap_or_else(|| panic!("no {selector}"));
        (number("x") + across * number("width"), number("y") + down * number("height"))
    }

    /// `action` is `Pressed`, `Moved` or `Released`.
    pub(crate) fn mouse(&mut self, action: &str, (x, y): (f64, f64), clicks: u8) {
        let buttons = u8::from(action != "Released");
        let event = json!({"type": format!("mouse{action}"), "x": x, "y": y, "button": "left", "buttons": buttons, "clickCount": clicks});
        self.call("Input.dispatchMouseEvent", event);
    }

    #[track_caller]
    pub(crate) fn click(&mut self, selector: &str, clicks: u8) {
        let point = self.point(selector, (0.5, 0.5));
        for click in 1..=clicks {
            self.mouse("Pressed", point, click);
            self.mouse("Released", point, click);
        }
    }

    /// `action` is `Start`, `Move` or `End`.
    pub(crate) fn touch(&mut self, action: &str, fingers: &[(f64, f64)]) {
        let points =
            fingers.iter().enumerate().map(|(id, (x, y))| json!({"id": id, "x": x, "y": y}));
        let event =
            json!({"type": format!("touch{action}"), "touchPoints": points.collect::<Value>()});
        self.call("Input.dispatchTouchEvent", event);
    }

    /// `action` is `Down` or `Up`; `code` is a key's place, as in `KeyA` or `Enter`.
    pub(crate) fn key(&mut self, action: &str, code: &str) {
        let event = json!({"type": format!("key{action}"), "code": code, "key": code});
        self.call("Input.dispatchKeyEvent", event);
    }

    /// Leaves a picture of the page in Cargo's `target/tmp`, for people to look at.
    pub(crate) fn screenshot(&mut self, name: &str) {
        let picture = self.call("Page.captureScreenshot", json!({}));
        let bytes =
            data_encoding::BASE64.decode(picture["data"].as_str().unwrap().as_bytes()).unwrap();
        std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), bytes).unwrap();
    }
}
