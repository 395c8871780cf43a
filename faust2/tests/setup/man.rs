//! The manual pages, as `man` shows them.

use faust2_testkit::Sandbox;

use crate::{flags_in, launchers};

fn read(sandbox: &Sandbox, page: &str) -> String {
    let mut man = sandbox.command("man");
    man.env("LC_ALL", "C").env("MANWIDTH", "100").args(["--warnings", "-M", "pages", page]);
    let output = man.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{page}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn each_launcher_has_a_page_with_the_flags_of_its_help() {
    let sandbox = Sandbox::new();
    sandbox.run("faust2", "man -o pages/man1");
    let overview = read(&sandbox, "faust2");
    for name in launchers() {
        assert!(overview.contains(&name), "{name} is not in:\n{overview}");
        let page = read(&sandbox, &name);
        let listed = flags_in(&page);
        for flag in flags_in(&sandbox.run(&name, "--help")) {
            assert!(listed.contains(&flag), "{flag} is not in:\n{page}");
        }
    }
    let render = read(&sandbox, "faust2-render");
    assert!(render.contains("faust2 render [OPTIONS] <FILE.dsp>"), "{render}");
    assert!(render.contains(" --midi <FILE.mid>") && render.contains(" -nvoices <N>"), "{render}");
}

#[test]
fn one_page_is_printed_by_any_of_its_names() {
    let sandbox = Sandbox::new();
    for (name, title) in [("", "FAUST2"), ("jack", "FAUST2-JACK"), ("faust2jack", "FAUST2JACK")] {
        let page = sandbox.run("faust2", &format!("man {name}"));
        assert!(page.starts_with(&format!(".TH {title} 1")), "{page}");
    }
    assert!(sandbox.fail("faust2", "man jak").contains("no command 'jak'"));
    assert!(sandbox.fail("faust2", "man -o /dev/null/man1").contains("cannot write in /dev/null"));
}
