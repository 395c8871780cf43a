//! The pages in headless Chromium.

use faust2_testkit::Sandbox;

const FLAGS: &str = "--headless --disable-gpu --no-sandbox --no-first-run --no-proxy-server \
    --disable-background-networking --disable-component-update --disable-dev-shm-usage \
    --allow-file-access-from-files --user-data-dir=browser --virtual-time-budget=600000 --dump-dom";

#[test]
fn links_lead_down_and_up_and_pages_fit_the_window() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.dsp",
        r#"inner = *(hslider("WWWWWWWWWWWWWWWWWWWW", 0, 0, 1, 1)) : <=(1);
           outer = sin : inner : cos; process = sin : outer : cos;"#,
    );
    sandbox.run("faust2svg", "-f 0 a.dsp");
    let page = sandbox.write("visit.html", include_str!("data/visit.html"));
    let mut chromium = sandbox.command(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args(FLAGS.split_whitespace()).arg("--host-resolver-rules=MAP * ~NOTFOUND").arg(page);
    let seen = String::from_utf8(chromium.output().unwrap().stdout).unwrap();
    let expected =
        ["process", "outer", "inner", "outer", "process"].map(|name| format!("{name} 500 false;"));
    assert!(seen.contains(&expected.concat()), "{seen}");
}
