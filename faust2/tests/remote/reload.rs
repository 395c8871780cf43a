//! The servers across a reload by `faust2 run`.

use faust2_testkit::{Sandbox, wait_until};

use crate::app::App;
use crate::oscquery::{connect, next};

#[test]
fn ports_pages_and_the_state_file_outlive_a_reload() {
    let sandbox = Sandbox::new();
    let program = |labels: [&str; 2]| {
        let [first, second] = labels.map(|label| format!(r#"hslider("{label}", 0, 0, 1, 0.01)"#));
        sandbox.write("live.dsp", format!("process = {first} * {second};"));
    };
    program(["gone", "kept"]);
    let mut app = App::launch(
        sandbox.command("faust2").args(["run", "live.dsp", "--driver", "dummy"]),
        "-osc -httpd",
    );
    let (mut page, mut stream) = (connect(&app, "/?page"), connect(&app, "/"));
    app.send("/live/* f 0.5");
    app.send("/live/kept ssii alias /k 0 100");
    wait_until("the state is saved", || {
        sandbox.read(".liverc") == "0.5 /live/gone\n0.5 /live/kept\n"
    });

    program(["kept", "new"]);
    wait_until("the page is drawn anew", || {
        // Reading answers the server's pings.
        stream.send(tungstenite::Message::Pong(Default::default())).unwrap();
        next(&mut page).contains("/live/new")
    });
    assert!(next(&mut stream).contains("PATH_CHANGED"));
    assert_eq!(app.fetch("/live/new?value=1"), "/live/new 1.00000 \n");
    app.send("/k i 25");
    assert_eq!(app.get("/live/kept"), 0.25);
    assert!(app.process.interrupt().success());
    assert_eq!(sandbox.read(".liverc"), "0.5 /live/gone\n0.25 /live/kept\n1 /live/new\n");
}
