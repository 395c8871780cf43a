//! `-o FILE.svg`, read as a user would: from the curves and the numbers on the axes.

use faust2_testkit::Sandbox;
use roxmltree::{Document, Node};

fn drawn(source: &str, flags: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("p.dsp", format!("import(\"stdfaust.lib\"); {source}"));
    sandbox.run("faust2", &format!("render p.dsp -o p.svg {flags}"));
    sandbox.read("p.svg")
}

fn texts(svg: &str) -> Vec<String> {
    let page = Document::parse(svg).unwrap();
    let texts = page.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|text| text.text().unwrap().to_owned()).collect()
}

/// The level that the first channel's spectrum shows at a frequency.
fn level_at(svg: &str, hertz: f64) -> f64 {
    let page = Document::parse(svg).unwrap();
    let place = |node: Node, axis| node.attribute(axis).unwrap().parse::<f64>().unwrap();
    // The spectrum is drawn last, so its labels are the last of their kind.
    let label =
        |text| page.descendants().rfind(|n| n.is_element() && n.text() == Some(text)).unwrap();
    let [x100, x1k] = ["100", "1k"].map(|text| place(label(text), "x"));
    let [y20, y60] = ["−20", "−60"].map(|text| place(label(text), "y") - 4.0);
    let curve = page.descendants().rfind(|n| n.attribute("class") == Some("trace spectrum"));
    let points = curve.unwrap().attribute("points").unwrap().split(' ').map(|point| {
        let (x, y) = point.split_once(',').unwrap();
        [x, y].map(|number| number.parse::<f64>().unwrap())
    });
    let x = x100 + (x1k - x100) * (hertz / 100.0).log10();
    let [_, y] = points.min_by(|a, b| (a[0] - x).abs().total_cmp(&(b[0] - x).abs())).unwrap();
    -20.0 - 40.0 * (y - y20) / (y60 - y20)
}

#[test]
fn an_impulse_response_shows_the_filters_gain() {
    let filter = "fi.lowpass(4, 500)";
    let fed = drawn(&format!("process = {filter};"), "--input impulse --frames 9600");
    assert!(texts(&fed).contains(&"Frequency response".into()));
    let own = drawn(&format!("process = 1 - 1' : {filter};"), "--frames 9600");
    let smoothed = r#"process = fi.lowpass(4, hslider("cutoff", 500, 1, 999, 1) : si.smoo);"#;
    let settled = drawn(smoothed, "--input impulse@20000 --frames 29600");
    for svg in [fed, own, settled] {
        for (hertz, wanted) in [(20.0, 0.0), (500.0, -3.0), (1000.0, -24.2), (2000.0, -48.4)] {
            assert!(
                (level_at(&svg, hertz) - wanted).abs() < 0.4,
                "{hertz}: {}",
                level_at(&svg, hertz)
            );
        }
    }
}

#[test]
fn a_tone_shows_its_frequency_and_its_level() {
    let source =
        r#"declare name "R&B <1>"; process = sin(2 * ma.PI * ba.time * 1234 / ma.SR) / 2, 0;"#;
    for frames in [4800, 30000] {
        let svg = drawn(source, &format!("-double --frames {frames}"));
        for text in [
            "R&B <1>",
            "1.234 kHz, −6.0 dBFS",
            "Channel 1: peak −6.0 dBFS, RMS −9.0 dBFS",
            "Channel 2: silent",
            "Time (ms)",
        ] {
            assert!(texts(&svg).contains(&text.into()), "no {text} in {:?}", texts(&svg));
        }
        assert!(level_at(&svg, 200.0) < -100.0);
    }
}

#[test]
fn the_least_sound_still_makes_a_picture() {
    for flags in
        ["--frames 0", "--frames 1", "--frames 2 --input impulse", "--rate 1 --input noise"]
    {
        let svg = drawn("process = _;", flags);
        assert!(texts(&svg).contains(&"Frequency (Hz)".into()), "{flags}");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{flags}: {svg}");
    }
}
