//! Named presets, and upstream's numbered ones.

use faust2_testkit::Sandbox;

use crate::app::{App, CTL, Ear, ctl};
use crate::state::UPSTREAM_FILE;

#[test]
fn a_preset_saved_over_osc_serves_the_command_line_and_render() {
    let sandbox = Sandbox::new();
    let app = App::start(&sandbox, ctl(), "--no-state");
    for line in [
        "/my_ctl/gain f 0.25",
        "/my_ctl/preset/save s Quiet",
        "/my_ctl/preset/save f 2",
        "/my_ctl/preset/reset",
    ] {
        app.send(line);
    }
    assert_eq!(app.get("/my_ctl/gain"), 0.5);
    assert_eq!(app.ask("/my_ctl/preset/list"), ["/my_ctl/preset/names ss 2 Quiet"]);
    assert!(
        sandbox.read(".config/faust2/ctl/presets/Quiet.preset").contains("0.25 /my_ctl/gain\n")
    );
    app.send("/my_ctl/preset/load i 2");
    assert_eq!(app.get("/my_ctl/gain"), 0.25);
    app.send("/my_ctl/preset/delete s 2");
    assert!(
        app.complaint("/my_ctl/preset/load i 2").ends_with("no preset `2`; the presets are: Quiet")
    );
    assert!(app.complaint("/my_ctl/preset/save s ../../x").contains("no slash"));
    sandbox.write("outside", "1 /my_ctl/gain\n");
    assert!(app.complaint("/my_ctl/preset/load s outside").contains("no preset"));

    sandbox.write(".ctlrc", "1 /my_ctl/gain\n");
    let app = App::start(&sandbox, ctl(), "--load-preset Quiet --set x=1");
    assert_eq!([app.get("/my_ctl/gain"), app.get("/my_ctl/Filter/x")], [0.25, 1.0]);

    sandbox.write("ctl.dsp", CTL);
    for (preset, first_frame) in [("Quiet", "0.25,"), ("outside", "1,")] {
        sandbox.run(
            "faust2",
            &format!("render ctl.dsp --load-preset {preset} --input impulse --frames 1 -o out.csv"),
        );
        let frame = sandbox.read("out.csv").lines().nth(1).unwrap().replace(".0,", ",");
        assert!(frame.starts_with(first_frame), "{frame}");
    }
}

#[test]
fn upstreams_flag_finds_upstreams_files_and_writes_more_of_them() {
    let sandbox = Sandbox::new();
    sandbox.write("old/ctl_preset3.000000", UPSTREAM_FILE);
    let app = App::start(&sandbox, ctl(), "-preset old/ --load-preset 3");
    assert_eq!(app.get("/my_ctl/gain"), 0.123457);
    app.send("/my_ctl/preset/save i 4");
    app.send("/my_ctl/preset/save s New");
    assert_eq!(app.ask("/my_ctl/preset/list"), ["/my_ctl/preset/names sss 3 4 New"]);
    for file in ["old/ctl_preset4.000000", "old/ctl.presets/New.preset"] {
        assert!(sandbox.read(file).contains("0.123457 /my_ctl/gain\n"), "{file}");
    }
}

#[test]
fn a_wrong_preset_stops_the_start_and_leaves_the_state_alone() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/faust2/ctl/presets/Warm.preset", "1 /my_ctl/gain\n");
    sandbox.write("other.preset", "1 /other/gain\n");
    sandbox.write("empty.preset", "");
    for (flags, cause) in [
        ("--load-preset empty.preset", "empty.preset has no value"),
        ("--load-preset Wram", "there is no preset `Wram`; the presets are: Warm"),
        ("--load-preset other.preset", "no value for any control of this program"),
        ("--preset Warm", "write --load-preset Warm"),
    ] {
        let ear = Ear::new();
        let flags = format!("{flags} -port 0 -outport {0} -errport {0}", ear.port());
        let error = sandbox.fail(ctl().to_str().unwrap(), &flags);
        assert!(error.contains(cause), "{flags}: {error}");
    }
    assert!(!sandbox.path(".ctlrc").exists());
}
