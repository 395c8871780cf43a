//! Files as people save them, and where imports are found.

use faust2_dsp::kernel::Isa;

use crate::{addresses, compile, compile_with};

const CLEAN: &str = "// Réglage\ndeclare name \"écho €\";\n<mdoc>process = \"</mdoc>\nprocess = *(hslider(\"durée\n[unit:µs]\", 1, 0, 2, 1)); // fin\n";

#[test]
fn every_encoding_and_line_ending_gives_the_same_program() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        mark.encode_utf16().chain(CLEAN.encode_utf16()).flat_map(bytes).collect()
    };
    let forms: [(&str, Vec<u8>); 9] = [
        ("BOM", format!("\u{feff}{CLEAN}").into()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(CLEAN).0.into()),
        ("a stray Windows-1252 byte", [b"// \xe9\n", CLEAN.as_bytes()].concat()),
        ("UTF-16 LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16 BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16("", u16::to_le_bytes)),
        ("no-break spaces", CLEAN.replace(" = ", "\u{a0}=\u{a0}").into()),
    ];
    let clean = compile(CLEAN);
    assert_eq!(addresses(&clean), ["/écho_€/durée"]);
    for (form, bytes) in forms {
        let program = compile_with(&bytes, &[]).unwrap_or_else(|error| panic!("{form}: {error}"));
        assert_eq!(program.description(), clean.description(), "{form}");
        assert_eq!(
            program.scalar_kernel(Isa::Avx2).rust,
            clean.scalar_kernel(Isa::Avx2).rust,
            "{form}"
        );
    }
}

#[test]
fn lines_are_counted_whatever_ends_them() {
    let error = compile_with(b"a = 1;\rb = 2;\r\nprocess = c;", &[]).err().unwrap();
    assert!(error.to_string().contains("main.dsp:3:11"), "{error}");
}

#[test]
fn the_importing_files_folder_comes_first() {
    let files = [
        ("home/x.lib", r#"x = button("beside");"#),
        ("lib/x.lib", r#"x = button("library");"#),
        ("lib/y.lib", r#"y = library("x.lib").x;"#),
    ];
    let program =
        compile_with(br#"import("x.lib"); import("y.lib"); process = x, y;"#, &files).unwrap();
    assert_eq!(addresses(&program), ["/main/beside", "/main/library"]);
}

#[test]
fn files_may_import_each_other_and_repeat_a_definition() {
    let files = [
        ("lib/a.lib", r#"import("b.lib"); same = 1;"#),
        ("lib/b.lib", r#"import("a.lib"); same=1; b = _, _;"#),
    ];
    let program =
        compile_with(br#"import("a.lib"); import("b.lib"); process = b;"#, &files).unwrap();
    assert_eq!((program.description().outputs, program.files.len()), (2, 3));
}

#[test]
fn an_old_library_may_define_round() {
    let program = compile_with(
        br#"import("old.lib"); process = round;"#,
        &[("lib/old.lib", "round = _, _;")],
    );
    assert_eq!(program.unwrap().description().outputs, 2);
    assert_eq!(compile("process = round;").description().outputs, 1);
}

#[test]
fn a_failed_build_names_the_files_that_it_read() {
    let error = compile_with(br#"import("bad.lib"); process = _;"#, &[("lib/bad.lib", "x = ;")])
        .err()
        .unwrap();
    assert_eq!(error.files(), ["home/main.dsp", "lib/bad.lib"].map(std::path::PathBuf::from));
}
