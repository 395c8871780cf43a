//! `faust2 compile`, and `memory_layout`.

use faust2_testkit::Sandbox;
use serde_json::{Value, json};

const GAIN: &str = r#"process = *(hslider("mydsp gain", 0.5, 0, 1, 0.01));"#;

#[test]
fn the_rust_is_safe_and_names_its_controls() {
    let sandbox = Sandbox::new();
    sandbox.write("gain.dsp", GAIN);
    let rust = sandbox.run("faust2", "compile gain.dsp");
    assert!(rust.contains("output0[i] = controls.mydsp_gain * input0[i];"), "{rust}");
    assert!(rust.contains("impl Dsp for mydsp") && !rust.contains("unsafe"));
    assert_eq!(sandbox.run("faust2", "compile gain.dsp -o gain.rs"), "");
    assert_eq!(sandbox.read("gain.rs"), rust);
}

#[test]
fn an_architecture_file_gets_the_class_and_its_name() {
    let sandbox = Sandbox::new();
    sandbox.write("gain.dsp", GAIN);
    sandbox.write("null.rs", "<<includeIntrinsic>><<includeclass>>\n");
    let alone = sandbox.run("faust2", "compile gain.dsp -cn Gain");
    assert_eq!(sandbox.run("faust2", "compile gain.dsp -cn Gain -a null.rs"), alone);

    sandbox.write(
        "main.rs",
        "\u{feff}// mydsp\r\n<<includeclass>>\r\nfn main() { mydsp::new(); }\r\n",
    );
    let whole = sandbox.run("faust2", "compile -a main.rs -cn Gain gain.dsp");
    assert_eq!(whole, format!("// Gain\n{alone}fn main() {{ Gain::new(); }}\n"));
    assert!(whole.contains("\"mydsp gain\""));
}

#[test]
fn mistakes_are_named_and_nothing_is_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("gain.dsp", GAIN);
    sandbox.write("broken.dsp", "process = ;");
    sandbox.write("plain.rs", "fn main() {}");
    sandbox.write("twice.rs", "<<includeclass>> <<includeclass>>");
    sandbox.write("arch.rs", "<<includeclass>>");
    for (arguments, words) in [
        ("gain.dsp -cn 9lives", "no digit first"),
        ("gain.dsp -cn loop", "a keyword"),
        ("gain.dsp -cn Buffer", "uses that name"),
        ("gain.dsp -a plain.rs", "it has no <<includeclass>>"),
        ("gain.dsp -a twice.rs", "2 times"),
        ("gain.dsp -a jack-gtk.cpp", "C++ architectures"),
        ("gain.dsp -o gain.dsp", "will not be overwritten"),
        ("gain.dsp -a arch.rs -o ./arch.rs", "will not be overwritten"),
        ("gain.dsp -o absent/gain.rs", "absent/gain.rs"),
        ("broken.dsp -o plain.rs", "broken.dsp:1:"),
    ] {
        let error = sandbox.fail("faust2", &format!("compile {arguments}"));
        assert!(error.contains(words), "{arguments}: {error}");
    }
    assert_eq!([sandbox.read("gain.dsp"), sandbox.read("plain.rs")], [GAIN, "fn main() {}"]);
}

#[test]
fn the_json_lists_the_zones_that_the_type_asks_for() {
    let sandbox = Sandbox::new();
    let taps =
        r#"process = _ <: @(100), @(hslider("d", 9, 1, 200, 1)), rdtable(7, +(1) ~ _, int(_));"#;
    sandbox.write("taps.dsp", taps);
    let describe = |flags| {
        serde_json::from_str::<Value>(&sandbox.run("faust2", &format!("json taps.dsp {flags}")))
            .unwrap()
    };
    assert_eq!(describe("").get("memory_layout"), None);
    let zone = |name, kind, size, bytes, read, write| json!({"name": name, "type": kind, "size": size, "size_bytes": bytes, "read": read, "write": write});
    let described = describe("-mem -double");
    let layout = json!([
        zone("mydsp", "kObj_ptr", 0, 16, 4, 1),
        zone("line0", "kDouble_ptr", 256, 2048, 2, 1),
        zone("table0", "kInt32_ptr", 7, 28, 1, 0),
    ]);
    assert_eq!((&described["memory_layout"], &described["size"]), (&layout, &json!(2092)));

    let rust = sandbox.run("faust2", "compile taps.dsp -mem -double");
    assert!(rust.contains(r#"ZoneInfo::new("line0", 2048, 2, 1)"#), "{rust}");
    let check = "const _: () = assert!(mydsp::ZONES[0].bytes == 16);";
    sandbox.write("taps.rs", rust + check);
    sandbox.run("faust2", "render taps.rs --frames 1");
}
