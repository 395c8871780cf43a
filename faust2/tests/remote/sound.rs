//! What OSC does to the sound, on a real JACK server.

use std::time::{Duration, SystemTime};

use faust2_testkit::{Jackd, Probe, Sandbox, poll, sound, wait_until};

use crate::app::{App, bundle, encode, message};

/// The first output is the sum of the held notes' gains; the second shows a control.
const STEPS: &str = r#"
    declare options "[nvoices:4][midi:on]";
    process = button("gate") * nentry("gain", 0, 0, 1, 0.01), button("gate") * nentry("key", 0, 0, 127, 1) / 128;
    effect = _, +(hslider("v:mix/offset[midi:ctrl 7]", 0, 0, 1, 0.01));
"#;
const OFFSET: &str = "/Sequencer/DSP2/mix/offset";

fn playing(sandbox: &Sandbox, jackd: &Jackd) -> App {
    sandbox.write("osc_steps.dsp", STEPS);
    sandbox.run("faust2jack", "-osc osc_steps.dsp");
    App::launch(sandbox.command("./osc_steps").envs(jackd.env()), "")
}

/// The frames at which the signal takes a new value.
fn edges(samples: &[f32]) -> Vec<usize> {
    (1..samples.len()).filter(|frame| (samples[*frame] - samples[frame - 1]).abs() > 0.05).collect()
}

#[test]
fn notes_time_tags_and_presets_are_heard_and_midi_is_passed_on() {
    let (sandbox, jackd) = (Sandbox::new(), Jackd::start());
    let (app, probe) = (playing(&sandbox, &jackd), Probe::new(&jackd));
    probe.listen("osc_steps:out_0");
    probe.listen("osc_steps:out_1");
    let hear = |levels: [f64; 2]| {
        probe.record_until(&format!("the outputs are {levels:?}"), 512, |take| {
            take.audio
                .iter()
                .zip(levels)
                .all(|(channel, level)| (sound::rms(channel) - level).abs() < 1e-4)
        });
    };

    app.send("/Sequencer/keyon ii 64 127");
    hear([1.0, 0.5]);
    app.send("/osc_steps/keyon fff 32 127 2");
    hear([2.0, 0.75]);
    app.send("/*/keyoff i 64");
    hear([1.0, 0.25]);
    assert!(app.complaint("/Sequencer/keyon i 128").contains("a key (0 to 127)"));
    app.send("/Sequencer/keyon iii 32 0 2");
    hear([0.0, 0.0]);

    // A busy machine can make a bundle late, or the server lose time, so there may be more tries.
    // Events that were put at the start of a cycle could never be these distances apart.
    let on_their_frames = poll(|| {
        let start = SystemTime::now() + Duration::from_millis(200);
        let at = |frame: u32, address, value: i32| {
            bundle(
                start + Duration::from_secs(1) * frame / 48000,
                vec![message(address, &[value.into()])],
            )
        };
        let events = vec![
            at(1234, OFFSET, 0),
            at(0, OFFSET, 1),
            at(1301, "/*/keyon", 64),
            at(1302, "/*/keyoff", 64),
        ];
        probe.start(&[]);
        app.send_bytes(&encode(&bundle(SystemTime::UNIX_EPOCH, events)));
        probe.wait_frames(24000);
        let edges = edges(&probe.stop().audio[1]);
        let from_first: Vec<_> = edges.iter().map(|frame| frame - edges[0]).collect();
        (from_first == [0, 1234, 1301, 1302] && edges[0] > 4800).then_some(())
    });
    assert!(on_their_frames.is_some());

    for (name, offset) in [("3", 0.25), ("05-high", 0.75)] {
        app.send(&format!("{OFFSET} f {offset}"));
        app.send(&format!("/*/preset/save s {name}"));
    }
    wait_until("both are saved", || {
        app.ask("/*/preset/list") == ["/Sequencer/preset/names ss 3 05-high"]
    });
    probe.send_midi_to("osc_steps:midi_in_1");
    for (program, offset) in [(3, 0.25), (5, 0.75)] {
        probe.play(&[(0, &[0xc0, program])], 256);
        hear([0.0, offset]);
    }

    app.send("/* si xmit 1");
    app.ask("/* ss get xmit");
    probe.play(&[(0, &[0xb0, 7, 127])], 256);
    assert_eq!(app.out.next(), format!("{OFFSET} f 1"));
}

#[test]
fn the_state_is_saved_when_the_server_dies() {
    let (sandbox, mut jackd) = (Sandbox::new(), Jackd::start());
    let app = playing(&sandbox, &jackd);
    app.send(&format!("{OFFSET} f 0.125"));
    app.wait_for(OFFSET, 0.125);
    jackd.kill(libc::SIGTERM);
    wait_until("the state is saved", || {
        sandbox.read(".osc_stepsrc").contains(&format!("0.125 {OFFSET}\n"))
    });
}
