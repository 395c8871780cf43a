//! The control page in a real browser. Chromium is slow to start, so one test makes the whole tour.

use faust2_dsp::{Range, Scale};
use faust2_testkit::{Sandbox, wait_until};
use serde_json::{Value, json};

use crate::app::{App, ctl, panel};
use crate::browser::Browser;
use crate::oscquery::{connect, next, send};

const LAPTOP: (u32, u32) = (1280, 760);
const PHONE: (u32, u32) = (390, 760);
const KEYS_DOWN: &str =
    "[...document.querySelectorAll('.key.down')].map(key => key.dataset.key).join()";
const VOICES: &str = "$('#voices').textContent";

/// A part of the widget with this label.
fn part(label: &str, part: &str) -> String {
    format!("[data-address$='/{label}'] {part}")
}

/// A script that reads something of such a part.
fn read(label: &str, inner: &str, property: &str) -> String {
    format!("$({}).{property}", json!(part(label, inner)))
}

/// The address of a control in one of the three groups at the top.
fn top(label: &str) -> String {
    format!("/Polyphonic/Voices/Panel/Tone/0x00/*/{label}")
}

#[test]
fn the_page_plays_an_instrument_on_a_laptop_and_a_phone() {
    let sandbox = Sandbox::new();
    let (mut app, mut browser) = (App::start(&sandbox, panel(), ""), Browser::start(&sandbox));
    let url = format!("http://localhost:{}/", app.http_port);
    browser.open(&url, LAPTOP, false);
    browser.wait_for("document.title", "Panel");
    ranges_map_as_in_rust(&mut browser);
    the_mouse_works_every_widget(&app, &mut browser);
    changes_from_elsewhere_show(&app, &mut browser);
    browser.screenshot("page-laptop.png");
    presets_are_saved_and_loaded(&app, &mut browser);
    labels_stay_text_and_hidden_controls_hide(&app, &mut browser);

    browser.open(&url, PHONE, true);
    browser.wait_for("$('[role=tab][aria-selected=true]').textContent", "Tone");
    fingers_work_it_too(&app, &mut browser);

    let requested =
        browser.events.iter().filter_map(|event| event["params"]["request"]["url"].as_str());
    assert!(requested.filter(|url| !url.starts_with("data:")).all(|requested| requested == url));
    assert!(!browser.events.iter().any(|event| event["method"] == "Runtime.exceptionThrown"));

    // It outlives the application, and shows whichever comes next.
    assert!(app.process.interrupt().success());
    browser.wait_for("$('#lost').offsetHeight > 0", true);
    let app = App::start(&sandbox, ctl(), &format!("-port {}", app.http_port));
    browser.wait_for("[document.title, $('#piano').hidden]", json!(["my ctl", true]));

    // To the browser, 127.0.0.1 is another site than localhost.
    browser.open(&format!("http://127.0.0.1:{}/my_ctl/gain", app.http_port), LAPTOP, false);
    browser.wait_for("location.hostname", "127.0.0.1");
    let attack = format!(
        "fetch('{url}my_ctl/gain?value=1', {{mode: 'no-cors', referrerPolicy: 'no-referrer'}})"
    );
    assert_eq!(browser.eval(&format!("{attack}.then(reply => reply.type)")), "opaque");
    assert_eq!(app.get("/my_ctl/gain"), 0.5);
}

fn ranges_map_as_in_rust(browser: &mut Browser) {
    for (scale, name) in [(Scale::Linear, "linear"), (Scale::Log, "log"), (Scale::Exp, "exp")] {
        for (min, max) in [(0.0, 1.0), (20.0, 20000.0), (-60.0, 6.0), (5.0, -5.0), (2.0, 2.0)] {
            let mut range = Range::new(min, max, 0.3);
            range.scale = scale;
            let shares = [-1.0, 0.0, 0.01, 0.3, 0.5, 0.99, 1.0];
            let expected = shares.into_iter().flat_map(|share| {
                let value = min + share * (max - min);
                [range.value_at(share), range.position_of(value), range.snap(value)]
            });
            let found = browser.eval(&format!(
                "{shares:?}.flatMap(share => {{
                    const travel = new Travel({{min: {min}, max: {max}, step: 0.3, scale: '{name}'}});
                    const value = travel.min + share * travel.span;
                    return [travel.valueAt(share), travel.positionOf(value), travel.snap(value)];
                }})"
            ));
            for (index, expected) in expected.enumerate() {
                let found = found[index].as_f64().unwrap();
                assert!(
                    (found - expected).abs() < 1e-8,
                    "{range:?} [{index}]: {found}, not {expected}"
                );
            }
        }
    }
}

fn the_mouse_works_every_widget(app: &App, browser: &mut Browser) {
    // 50 pixels are a quarter of the travel, and the knob spans three decades.
    let (x, y) = browser.point(&part("Cutoff", ".body"), (0.5, 0.5));
    for (action, up) in [("Pressed", 0.0), ("Moved", 20.0), ("Moved", 50.0), ("Released", 50.0)] {
        browser.mouse(action, (x, y - up), 1);
    }
    app.wait_for(&top("Cutoff"), 5623.0);
    browser.click(&part("Cutoff", ".body"), 2);
    app.wait_for(&top("Cutoff"), 1000.0);

    browser.click(&part("Sustain", ".rail"), 1);
    app.wait_for(&top("Sustain"), 50.0);
    browser.key("Down", "ArrowUp");
    app.wait_for(&top("Sustain"), 51.0);

    browser.click(&part("Cutoff", "input"), 1);
    browser.eval("document.activeElement.select()");
    browser.call("Input.insertText", json!({"text": "2,5 kHz"}));
    browser.key("Down", "Enter");
    app.wait_for(&top("Cutoff"), 2500.0);

    for (label, inner, value) in
        [("Sync", "button", 1.0), ("Octave", "button", -1.0), ("Unison", "button", 1.0)]
    {
        browser.click(&part(label, inner), 1);
        app.wait_for(&top(label), value);
    }
    let menu = read("Wave", "select", "");
    browser.eval(&format!("({menu}selectedIndex = 2, {menu}dispatchEvent(new Event('change')))"));
    app.wait_for(&top("Wave"), 2.5);

    browser.click(&part("Drive", ".label"), 1);
    browser.wait_for("$('#toast').textContent", "Warms it up");
    browser.click("#toast", 1);
}

fn changes_from_elsewhere_show(app: &App, browser: &mut Browser) {
    app.send(&format!("{} f 1", top("Wave")));
    app.fetch("/Panel/Tone/Output/Volume?value=-3");
    app.send("/*/keyon i 67");
    browser.key("Down", "KeyA");
    browser.wait_for(&read("Wave", "select", "value"), "Saw");
    browser.wait_for(&read("Volume", "input", "value"), "−3.0 dB");
    browser.wait_for(&read("Level", ".readout", "textContent"), "−3.0 dB");
    browser.wait_for(KEYS_DOWN, "60,67");
    browser.wait_for(VOICES, "2 / 4 voices");
    browser.click("#panic", 1);
    browser.wait_for(VOICES, "0 / 4 voices");
    browser.wait_for(KEYS_DOWN, "");
}

fn presets_are_saved_and_loaded(app: &App, browser: &mut Browser) {
    browser.click("#manage", 1);
    browser.call("Input.insertText", json!({"text": "<b>Warm"}));
    browser.click("#save", 1);
    browser.wait_for("$('#preset').value", "<b>Warm");
    for (choice, cutoff) in [(1, 1000.0), (2, 2500.0)] {
        browser.eval(&format!("($('#preset').selectedIndex = {choice}, $('#preset').dispatchEvent(new Event('change')))"));
        app.wait_for(&top("Cutoff"), cutoff);
    }
    browser.click("#manage", 1);
    browser.call("Input.insertText", json!({"text": "../out"}));
    browser.click("#save", 1);
    browser.wait_for("$('#toast').textContent.includes('no slash')", true);
    browser.click("#toast", 1);
}

fn labels_stay_text_and_hidden_controls_hide(app: &App, browser: &mut Browser) {
    browser.click("[role=tab]:last-child", 1);
    let shown = browser.eval("$('#panel').innerText");
    let shown = shown.as_str().unwrap();
    assert!(shown.contains("<img src=x onerror=document.title=1>"), "{shown}");
    assert!(!shown.contains("Secret") && !shown.contains("Cutoff"), "{shown}");
    assert_eq!(browser.eval("[document.images.length, document.title]"), json!([0, "Panel"]));

    let point = browser.point(&part("Strike", "button"), (0.5, 0.5));
    browser.mouse("Pressed", point, 1);
    app.wait_for("/Panel/More/Strike", 1.0);
    browser.mouse("Released", point, 1);
    app.wait_for("/Panel/More/Strike", 0.0);
}

fn fingers_work_it_too(app: &App, browser: &mut Browser) {
    browser.wait_for("$('#panel').scrollWidth <= innerWidth && innerWidth", PHONE.0);
    let chord = [60, 64].map(|key| browser.point(&format!("[data-key='{key}']"), (0.5, 0.9)));
    browser.touch("Start", &chord);
    browser.wait_for(VOICES, "2 / 4 voices");
    browser.screenshot("page-phone.png");
    browser.touch("End", &[]);
    browser.wait_for(KEYS_DOWN, "");

    // A finger moves a fader from where it is, not to where it lands.
    let [from, to] = [0.1, 0.35].map(|share| browser.point(&part("Pan", ".rail"), (share, 0.5)));
    browser.touch("Start", &[from]);
    browser.touch("Move", &[to]);
    browser.touch("End", &[]);
    app.wait_for("/Panel/Tone/Output/Pan", 0.5);
}

#[test]
fn a_page_that_vanishes_lets_go_of_its_keys_and_buttons() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, panel(), "");
    let (mut page, mut witness) = (connect(&app, "/?page"), connect(&app, "/?page"));
    let program = serde_json::from_str::<Value>(&next(&mut page)).unwrap()["program"].take();
    let strike = &program["root"]["entries"][1]["entries"][0];
    for id in [json!(1 << 30), strike["id"].clone()] {
        send(
            &mut page,
            json!({"set": {"generation": program["generation"], "id": id, "value": 1}}),
        );
    }
    send(&mut page, json!({"note": {"key": 60, "velocity": 100}}));
    app.wait_for("/Panel/More/Strike", 1.0);
    wait_until("the key is down", || next(&mut witness).contains(r#""keys":[60]"#));
    drop(page);
    wait_until("the key is up", || next(&mut witness).contains(r#""keys":[]"#));
    app.wait_for("/Panel/More/Strike", 0.0);
}
