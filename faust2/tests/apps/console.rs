//! Control options, and the ways to quit.

use faust2_testkit::{Jackd, Probe, Process, Sandbox};

use crate::{ORGAN, RATE, READY, TONE, built, is_sine, launch};

#[test]
fn control_options_override_the_recalled_state() {
    let (sandbox, jackd) = (built("faust2jackconsole", "options", TONE), Jackd::start());
    sandbox.write(".optionsrc", "600 /options/Main_Osc/pitch__Hz_\n-40 /options/level\n");
    let probe = Probe::new(&jackd);
    let input = probe.add_input();
    for (flags, hertz, amplitude) in [
        ("-level -20", 600.0, 0.1),
        ("-mainosc-pitch 1e3", 1000.0, 0.1),
        ("--set level=50 --mainosc-pitch=250", 250.0, 1.0),
    ] {
        let mut app =
            launch(&sandbox, Some(&jackd), &format!("./options {flags} --connect-outputs {input}"));
        probe.record_until(flags, 4800, |take| is_sine(&take.audio[0], RATE, hertz, amplitude));
        app.type_line("q");
        assert!(app.wait().success());
    }
}

#[test]
fn help_lists_the_control_options_and_mistakes_are_refused() {
    let sandbox = built("faust2dummy", "listed", TONE);
    let help = sandbox.run("./listed", "-h");
    assert!(
        help.contains("[ -mainosc-pitch 20..2000 ]") && help.contains("[ -level -60..0 ]"),
        "{help}"
    );
    for (flags, expected) in [
        ("-levle 3", "-levle"),
        ("-level", "-level must be followed by a number"),
        ("-level loud", "-level must be followed by a number"),
        ("-level nan", "not a number"),
        ("--set levle=3", "level"),
        ("--nvoices 257", "nvoices"),
    ] {
        let error = sandbox.fail("./listed", flags);
        assert!(error.contains(expected), "{flags}: {error}");
    }
}

#[test]
fn an_instrument_takes_short_and_upstream_names() {
    let sandbox = built("faust2dummy", "wrapped", ORGAN);
    for (flags, saved) in [("-amp-volume 0.25", "0.25 /"), ("-dsp2-amp-volume 0.5", "0.5 /")] {
        assert!(launch(&sandbox, None, &format!("./wrapped {flags}")).interrupt().success());
        assert!(sandbox.read(".wrappedrc").contains(saved), "{}", sandbox.read(".wrappedrc"));
    }
    launch(&sandbox, None, "./wrapped -freq 100").wait_for("notes write it");
}

#[test]
fn faust2_run_takes_control_options_too() {
    let sandbox = Sandbox::new();
    sandbox.write("direct.dsp", TONE);
    let line = "faust2 run -level -9 direct.dsp --driver dummy -buffer 99 -mainosc-pitch=99";
    let mut app = launch(&sandbox, None, line);
    app.wait_for("The buffer size is now 99/sec");
    assert!(app.interrupt().success());
    let state = sandbox.read(".directrc");
    assert!(state.contains("-9 /direct/level") && state.contains("99 /direct/Main_Osc"), "{state}");
    assert!(sandbox.fail("faust2", "run direct.dsp -levle -9").contains("'-levle'"));
}

#[test]
fn signals_save_the_state_and_the_end_of_stdin_does_not_quit() {
    let sandbox = built("faust2dummy", "signalled", TONE);
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let mut app = launch(&sandbox, None, &format!("./signalled --stats -level -{signal}"));
        app.type_line("quiet");
        app.close_stdin();
        std::thread::sleep(std::time::Duration::from_millis(200));
        assert!(app.is_running());
        app.signal(signal);
        assert!(app.wait().success());
        app.wait_for("overruns of our own");
        assert!(sandbox.read(".signalledrc").contains(&format!("-{signal} /signalled/level")));
    }
}

#[test]
fn with_no_display_it_says_so_and_plays() {
    let sandbox = built("faust2dummy", "headless", TONE);
    let app = Process::spawn(&mut sandbox.command("./headless"));
    app.wait_for("without a window");
    app.wait_for(READY);
    assert!(!launch(&sandbox, None, "./headless --no-gui").output().contains("window"));
}
