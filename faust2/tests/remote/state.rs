//! The state file.

use faust2_testkit::{Sandbox, wait_until};

use crate::app::{App, ctl};

pub(crate) const UPSTREAM_FILE: &str = include_str!("data/upstream.rc");

#[test]
fn upstreams_file_is_recalled_clipped_and_written_back_with_nothing_lost() {
    let sandbox = Sandbox::new();
    sandbox.write(".ctlrc", UPSTREAM_FILE);
    let mut app = App::start(&sandbox, ctl(), "--set Q_res=4");
    app.process.wait_for(".ctlrc:7: this program has no input `/zzz`; the line is kept");
    let values = ["Filter/cut_off", "Filter/y", "gain", "go"]
        .map(|path| app.get(&format!("/my_ctl/{path}")));
    assert_eq!(values, [1234.57, 10.0, 0.123457, 0.0]);

    app.send("/my_ctl/go i 1");
    app.wait_for("/my_ctl/go", 1.0);
    app.process.type_line("q");
    assert!(app.process.wait().success());
    assert_eq!(
        sandbox.read(".ctlrc"),
        "4 /my_ctl/Filter/Q__res_\n1234.57 /my_ctl/Filter/cut_off\n-0.00001 /my_ctl/Filter/x\n\
         10 /my_ctl/Filter/y\n0.123457 /my_ctl/gain\n0 /my_ctl/go\n1 /zzz\n"
    );
}

#[test]
fn exact_values_outlive_every_way_of_ending() {
    let sandbox = Sandbox::new();
    let mut last = 0.5;
    for (signal, value) in [
        (libc::SIGINT, 1.0 / 3.0),
        (libc::SIGTERM, 1e-300),
        (libc::SIGKILL, 0.1 + 0.2),
        (libc::SIGINT, 0.0),
    ] {
        let mut app = App::start(&sandbox, ctl(), "");
        assert_eq!(app.curl("/my_ctl/gain?VALUE", &[]).json()["VALUE"][0], last);
        assert!(!app.process.output().contains(".ctlrc"));
        app.fetch(&format!("/my_ctl/gain?value={value:e}"));
        if signal == libc::SIGKILL {
            wait_until("it saves by itself", || {
                sandbox.read(".ctlrc").contains(&value.to_string())
            });
        }
        app.process.signal(signal);
        app.process.wait();
        last = value;
    }
}

#[test]
fn a_damaged_file_loads_what_it_can_and_keeps_the_rest_as_comments() {
    let sandbox = Sandbox::new();
    sandbox.write(".ctlrc", "# mine\r\nloud /my_ctl/gain\r\n7 /my_ctl/Filter/x\r\n3 /my_ctl/Fil");
    let mut app = App::start(&sandbox, ctl(), "");
    app.process.wait_for(".ctlrc:2: `loud` is not a number");
    app.process.wait_for(".ctlrc:4: the file is cut off");
    assert_eq!([app.get("/my_ctl/gain"), app.get("/my_ctl/Filter/x")], [0.5, 7.0]);
    assert!(app.process.interrupt().success());
    assert!(
        sandbox.read(".ctlrc").ends_with("/go\n# mine\n# loud /my_ctl/gain\n# 3 /my_ctl/Fil\n")
    );
    assert!(!App::start(&sandbox, ctl(), "").process.output().contains(".ctlrc"));
}

#[test]
fn a_file_that_cannot_be_used_is_named_once_and_the_sound_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.write(".ctlrc/inside", "");
    let mut app = App::start(&sandbox, ctl(), "");
    app.fetch("/my_ctl/gain?value=1");
    assert!(app.process.interrupt().success());
    assert_eq!(app.process.output().matches(".ctlrc: it is not a regular file").count(), 1);
}

#[test]
fn no_state_neither_reads_nor_writes() {
    let sandbox = Sandbox::new();
    sandbox.write(".ctlrc", UPSTREAM_FILE);
    let mut app = App::start(&sandbox, ctl(), "--no-state");
    assert_eq!(app.get("/my_ctl/gain"), 0.5);
    assert!(app.process.interrupt().success());
    assert_eq!(sandbox.read(".ctlrc"), UPSTREAM_FILE);
}
