//! Labels, groups and declarations, as upstream reads them.

use faust2_dsp::kernel::Isa;
use faust2_dsp::{GroupKind, Item};

use crate::{addresses, compile, compile_with};

#[test]
fn paths_in_labels() {
    let program = compile(
        r#"process = hgroup("a", button("../up"), button("/v:top/b"), button("t:[1]tabs/c/d"), button("./e"));"#,
    );
    assert_eq!(addresses(&program), ["/main/a/tabs/c_d", "/main/a/e", "/main/top/b", "/main/up"]);
}

#[test]
fn siblings_sort_by_the_bytes_of_their_whole_labels() {
    let program =
        compile(r#"process = button("y"), button("[2]b"), button("[10]a"), button("[1]c");"#);
    assert_eq!(addresses(&program), ["/main/a", "/main/c", "/main/b", "/main/y"]);
}

#[test]
fn numbers_in_labels() {
    let program = compile(r#"n = 7; process = par(i, 2, button("%i|%3n|%{i}x|50%"));"#);
    assert_eq!(program.description().controls[1].label, "1|  7|1x|50%");
}

#[test]
fn metadata_nests_escapes_and_spans_lines() {
    let program = compile("process = button(\" a\\[b [unit: Hz ][0][tip:x[y]:\n\tz] \");");
    let control = &program.description().controls[0];
    assert_eq!(control.label, "a[b");
    assert_eq!(
        control.meta.iter().collect::<Vec<_>>(),
        [("0", ""), ("tip", "x[y]:  z"), ("unit", "Hz")]
    );
}

#[test]
fn the_root_is_the_only_group_or_the_programs_name() {
    let named = compile(r#"declare name "my synth"; process = hgroup("", button(""));"#);
    assert_eq!(addresses(&named), ["/my_synth/0x00"]);
    assert_eq!(named.description().root.kind, GroupKind::Horizontal);
    assert_eq!(addresses(&compile(r#"process = tgroup("g", button("a"));"#)), ["/g/a"]);
}

#[test]
fn a_name_declared_in_an_environment_counts_and_the_first_wins() {
    let program =
        compile(r#"e = environment { declare name "z"; }; declare name "a"; process = _;"#);
    assert_eq!(program.description().name, "z");
}

#[test]
fn unnamed_meters_are_numbered_in_the_order_of_the_tree() {
    let program = compile(
        r#"process = vbargraph("[2]", 0, 1), vbargraph("[1]", 0, 2), hbargraph("", 0, 3);"#,
    );
    let shown: Vec<_> =
        program.description().controls.iter().map(|c| (&*c.label, c.range.max)).collect();
    assert_eq!(shown, [("hbargraph0", 3.0), ("vbargraph0", 2.0), ("vbargraph1", 1.0)]);
}

#[test]
fn controls_that_cannot_matter_are_left_out_unless_attached() {
    let program = compile(
        r#"a = button("a"); process = 0 * button("b"), select2(1, button("c"), 1), (a + _) - a,
           attach(1, button("kept")), (button("cut") : !), sin(3.141592653589793) * button("d"),
           (\(silence).(0, silence * button("e")) ~ _);"#,
    );
    assert_eq!(addresses(&program), ["/main/kept"]);
}

#[test]
fn declarations_of_libraries_and_of_the_functions_in_use() {
    let library =
        r#"declare version "2"; declare f author "A"; f = _; declare g author "B"; g = _;"#;
    let source = br#"import("x.lib"); declare options "[midi:on][nvoices: 4]"; process = f;"#;
    let program = compile_with(source, &[("lib/x.lib", library)]).unwrap();
    let keys: Vec<_> = program.description().meta.iter().map(|(key, _)| key).collect();
    assert_eq!(keys, ["options", "x.lib/f:author", "x.lib/version"]);
    assert_eq!(program.description().option("nvoices"), Some("4"));
}

#[test]
fn a_soundfile_lists_its_parts() {
    let program = compile(
        r#"process = 0, 0 <: soundfile("kit[url:{'a b.wav'; 'c.flac'}]", 1), soundfile("d.wav", 2);"#,
    );
    let description = program.description();
    assert_eq!(description.sounds[0].files, ["d.wav"]);
    assert_eq!(description.sounds[1].files, ["a b.wav", "c.flac"]);
    assert_eq!(description.root.items, [Item::Sound(0), Item::Sound(1)]);
}

#[test]
fn an_effect_is_spare_only_if_the_process_does_not_use_it() {
    assert!(compile("effect = *(2); process = 1;").has_spare_effect);
    assert!(!compile("effect = *(2); process = 1 : effect;").has_spare_effect);
}

#[test]
fn no_text_of_a_label_reaches_the_kernel() {
    let program = compile(
        r#"declare name "*/ evil"; process = hgroup("evil\\", button("}; evil!() //[evil:'\n]"));"#,
    );
    for kernel in [Some(program.scalar_kernel(Isa::Avx2)), program.lane_kernel(Isa::Avx2)] {
        assert!(!kernel.unwrap().rust.contains("evil"));
    }
}
