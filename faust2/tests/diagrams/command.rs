//! The flags, the errors, and the folder.

use faust2_testkit::Sandbox;

use crate::{draw, files, read_pages};

const TWO_PARTS: &str = "half = *(0.5); scale(by) = *(by) : sin; process = half : scale(1234567);";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.dsp", TWO_PARTS);
    sandbox
}

fn first_page(source: &str, flags: &str) -> Vec<String> {
    draw(source, flags)["process.svg"].texts().into_iter().map(str::to_owned).collect()
}

#[test]
fn folding_and_names_follow_the_flags() {
    for (flags, boxes) in [
        ("", &["0.5", "*", "1234567", "*", "sin"][..]),
        ("-f 5", &["0.5", "*", "1234567", "*", "sin"]),
        ("-f 4", &["half", "scale (1234567)"]),
        ("--fold 4 -fc 3", &["0.5", "*", "scale (1234567)"]),
        ("-f 0 -sn", &["half", "scale"]),
        ("-f 0 -mns 4", &["half", "sca… (12…"]),
        ("-pn half", &["0.5", "*"]),
    ] {
        assert_eq!(first_page(TWO_PARTS, flags), boxes, "{flags}");
    }
    assert_eq!(draw(TWO_PARTS, "")["process.svg"].captions, ["half", "by", "scale(1234567)"]);
}

#[test]
fn the_other_flags_each_change_the_picture() {
    let constant = "pi = 4 * atan(1); process = *(pi);";
    assert_eq!(first_page(constant, ""), ["4", "1", "atan", "*", "*"]);
    assert_eq!(first_page(constant, "-sd"), ["3.14159", "*"]);
    let precise = "singleprecision process = 1; doubleprecision process = 2;";
    assert_eq!(first_page(precise, "-double"), ["2"]);
    let route = "process = route(2, 2, 1, 2, 2, 1) : -;";
    assert_eq!(draw(route, "-drf")["process.svg"].captions, ["route"]);
    for (flag, mark) in [("-blur", "feDropShadow"), ("-sc", "height=\"100%\"")] {
        let has_mark = |flags| draw(route, flags)["process.svg"].svg.contains(mark);
        assert!(has_mark(flag) && !has_mark(""), "{flag}");
    }
}

#[test]
fn a_drawing_goes_beside_its_source_or_where_it_is_told() {
    let sandbox = sandbox();
    sandbox.write("sub/é.b.dsp", "process = !;");
    let printed = sandbox.run("faust2", "svg a.dsp sub/é.b.dsp");
    assert_eq!(printed, "a-svg/process.svg\nsub/é.b-svg/process.svg\n");
    sandbox.run("faust2svg", "a.dsp sub/é.b.dsp -O new/deep");
    assert_eq!(files(&sandbox, "new/deep"), ["a-svg", "é.b-svg"]);
    assert_eq!(sandbox.read("new/deep/a-svg/process.svg"), sandbox.read("a-svg/process.svg"));
    sandbox.write("sub/a.dsp", "process = _;");
    assert!(sandbox.fail("faust2svg", "a.dsp sub/a.dsp -O x").contains("both be drawn in x/a-svg"));
}

#[test]
fn an_error_is_the_compilers_and_costs_nothing_else() {
    let sandbox = sandbox();
    sandbox.run("faust2svg", "-f 0 a.dsp");
    sandbox.write("b.dsp", "process = _;");
    for source in ["two = _, _; process = two : sin;", "process = osc;", "process = (;", "x = 1;"] {
        sandbox.write("a.dsp", source);
        assert_eq!(sandbox.fail("faust2svg", "a.dsp b.dsp"), sandbox.fail("faust2", "json a.dsp"));
    }
    assert_eq!((read_pages(&sandbox, "a-svg").len(), read_pages(&sandbox, "b-svg").len()), (3, 1));
    assert!(sandbox.fail("faust2svg", "none.dsp").contains("no such file"));
    assert_eq!(files(&sandbox, ""), ["a-svg", "a.dsp", "b-svg", "b.dsp"]);
}

#[test]
fn drawing_again_replaces_our_pages_and_keeps_the_users_files() {
    let sandbox = sandbox();
    sandbox.run("faust2svg", "-f 0 a.dsp");
    let edit = |name| sandbox.read(name).replace("#fff", "#eee");
    let theirs = [
        ("a-svg/copy.svg", sandbox.read("a-svg/process.svg")),
        ("a-svg/half-1.svg", edit("a-svg/half-1.svg")),
        ("a-svg/notes/x.txt", "mine".into()),
        ("a-svg/process.kept-1.svg", "older".into()),
    ];
    for (name, content) in &theirs {
        sandbox.write(name, content);
    }
    let edited = edit("a-svg/process.svg");
    sandbox.write("a-svg/process.svg", &edited);
    for _ in 0..2 {
        sandbox.run("faust2svg", "a.dsp");
        let expected = [
            "copy.svg",
            "half-1.svg",
            "notes",
            "process.kept-1.svg",
            "process.kept-2.svg",
            "process.svg",
        ];
        assert_eq!(files(&sandbox, "a-svg"), expected);
        assert!(theirs.iter().all(|(name, content)| sandbox.read(name) == *content));
        assert_eq!(sandbox.read("a-svg/process.kept-2.svg"), edited);
    }
}

#[test]
fn a_page_of_version_1_is_known_as_ours() {
    let sandbox = sandbox();
    sandbox.write("a-svg/old-1.svg", include_str!("data/old-1.svg"));
    sandbox.run("faust2svg", "a.dsp");
    assert_eq!(files(&sandbox, "a-svg"), ["process.svg"]);
}

#[test]
fn a_write_that_fails_leaves_everything_as_it_was() {
    let sandbox = sandbox();
    let faust2 = sandbox.command("faust2").get_program().to_owned();
    let fails_at_a_kilobyte = || {
        let mut shell = sandbox.command("sh");
        shell.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" svg a.dsp"]).arg(&faust2);
        let stderr = String::from_utf8(shell.output().unwrap().stderr).unwrap();
        assert!(stderr.contains("cannot write a-svg"), "{stderr}");
    };
    fails_at_a_kilobyte();
    assert_eq!(files(&sandbox, ""), ["a.dsp"]);
    sandbox.run("faust2svg", "-f 0 a.dsp");
    fails_at_a_kilobyte();
    assert_eq!(read_pages(&sandbox, "a-svg").len(), 3);

    sandbox.write("out/a-svg", "mine");
    assert!(sandbox.fail("faust2svg", "a.dsp -O out").contains("not a folder"));
    assert_eq!(sandbox.read("out/a-svg"), "mine");
}
