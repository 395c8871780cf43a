//! ALSA and cpal, on a device with a real clock: ALSA's `jack` plug-in, wired to a probe.

use faust2_testkit::{Jackd, Probe, Process, Sandbox, wait_until};

use crate::{RATE, READY, SWAP, TONE, built, is_sine, launch};

/// Defines the devices `clocked`, which takes floats, `integer` and `deaf`, which cannot record.
fn wire_devices(sandbox: &Sandbox, playback: &[String], capture: &[String]) {
    let list = |ports: &[String]| -> String {
        ports.iter().enumerate().map(|(channel, port)| format!("{channel} \"{port}\" ")).collect()
    };
    let (playback, capture) = (list(playback), list(capture));
    let config = format!(
        "pcm.clocked {{ type jack playback_ports {{ {playback} }} capture_ports {{ {capture} }}
                        hint.description \"With a clock\" }}
         pcm.deaf {{ type asym playback.pcm clocked hint.description \"No input\" }}
         pcm.integer {{ type lfloat slave {{ pcm clocked format FLOAT_LE }} hint.description S32 }}"
    );
    sandbox.write(".asoundrc", config);
}

/// Sound goes in and comes out, on each device and with each number of channels.
fn plays_in_both_directions(command: &str, name: &str) {
    let (sandbox, jackd) =
        (built(&format!("{command} -f 48000 -b 2048"), name, SWAP), Jackd::start());
    let probe = Probe::new(&jackd);
    let playback = [probe.add_input(), probe.add_input()];
    let capture = [probe.add_sine(300.0, 0.8), probe.add_sine(700.0, 0.4)];
    let hear = |device: &str, expected: &[(f64, f64)]| {
        let mut app = launch(&sandbox, Some(&jackd), &format!("./{name} --device {device}"));
        probe.record_until(device, 9600, |take| {
            let mut channels = take.audio.iter().zip(expected);
            channels.all(|(heard, (hertz, amplitude))| is_sine(heard, RATE, *hertz, *amplitude))
        });
        assert!(app.interrupt().success());
    };
    wire_devices(&sandbox, &playback, &capture);
    hear("clocked", &[(700.0, 0.2), (300.0, 0.4)]);
    hear("integer", &[(700.0, 0.2), (300.0, 0.4)]);
    // One microphone feeds both inputs, and both outputs share one speaker.
    wire_devices(&sandbox, &playback[..1], &capture[..1]);
    hear("clocked", &[(300.0, 0.4)]);
}

#[test]
fn alsa_plays_in_both_directions() {
    plays_in_both_directions("faust2alsaconsole", "duplex");
}

#[test]
fn cpal_plays_in_both_directions() {
    plays_in_both_directions("faust2cpal", "bridged");
}

#[test]
fn a_lone_output_plays_on_both_sides_though_the_input_will_not_open() {
    let source = TONE.replace("process = ", "process = _ + ");
    let (sandbox, jackd) = (built("faust2alsa", "lopsided", &source), Jackd::start());
    let probe = Probe::new(&jackd);
    wire_devices(&sandbox, &[probe.add_input(), probe.add_input()], &["system:capture_1".into()]);
    let variables =
        [("FAUST2ALSA_DEVICE", "deaf"), ("FAUST2ALSA_BUFFER", "2048"), ("FAUST2ALSA_PERIODS", "x")];
    let mut command = sandbox.command("./lopsided");
    let app = Process::spawn(command.args(["-p", "3"]).envs(jackd.env()).envs(variables));
    app.wait_for("The buffer size is now 2048/sec");
    app.wait_for("the inputs are silent");
    probe.record_until("both sides play", 9600, |take| {
        take.audio.iter().all(|side| is_sine(side, RATE, 440.0, 0.501))
    });
}

#[test]
fn a_lost_device_is_picked_up_again() {
    let mut jackd = Jackd::start();
    let apps = ["faust2alsa", "faust2cpal"].map(|command| {
        let sandbox = built(command, "unplugged", TONE);
        wire_devices(&sandbox, &["system:playback_1".into()], &["system:capture_1".into()]);
        (launch(&sandbox, Some(&jackd), "./unplugged -d clocked -b 2048"), sandbox)
    });
    jackd.kill(libc::SIGTERM);
    apps.iter().for_each(|(app, _)| drop(app.wait_for("has stopped")));
    jackd.restart(44100, 256);
    for (app, _) in &apps {
        app.wait_for("is back");
    }
    let probe = Probe::new(&jackd);
    let mut ports = Vec::new();
    wait_until("both play", || {
        ports = probe.connections("system:playback_1");
        ports.len() == 2
    });
    ports.iter().for_each(|port| probe.listen(port));
    probe.record_until("both are in tune", 9600, |take| {
        take.audio.iter().all(|app| is_sine(app, 44100, 440.0, 0.501))
    });
}

#[test]
fn a_wrong_device_lists_the_right_ones() {
    for command in ["faust2alsa", "faust2cpal"] {
        let sandbox = built(command, "misled", SWAP);
        wire_devices(&sandbox, &["a:b".into()], &["a:c".into()]);
        assert!(sandbox.run(command, "--list-devices").contains("With a clock"));
        assert!(sandbox.run("./misled", "--list-devices").contains("clocked"));
        let error = sandbox.fail("./misled", "-d cloaked");
        assert!(
            error.starts_with("error: ") && error.contains("no device called 'cloaked'"),
            "{error}"
        );
        assert!(error.contains("clocked"), "{error}");
        // A device with no clock of its own plays too.
        Process::spawn(sandbox.command("./misled").args(["-d", "null"])).wait_for(READY);
    }
}
