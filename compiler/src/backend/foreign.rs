//! Calls to C. The C library is called directly; anything else goes through a file of wrappers,
//! which the system's C compiler builds with the program's own headers.

use std::fmt::Write;
use std::sync::Arc;

use super::code::{Code, scalar_type};
use crate::number::Nature;
use crate::primitive::{Foreign, ForeignKind};

/// A foreign function, with the natures of the arguments that it gets.
pub(super) type Call = (Arc<Foreign>, Vec<Nature>);

/// What the system's C or C++ compiler must build, and link into the kernel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wrappers {
    /// Valid as C and as C++.
    pub source: String,
    /// The libraries that the program names in its `ffunction`s.
    pub libraries: Vec<String>,
}

const STANDARD_HEADERS: &[&str] = &["math.h", "cmath", "tgmath.h", "stdlib.h", "cstdlib"];

/// The C library's functions, by their parameters and result.
const LIBRARY: &[(&[&str], &str, &[&str])] = &[
    (
        &["f64"],
        "f64",
        &[
            "acos",
            "acosh",
            "asin",
            "asinh",
            "atan",
            "atanh",
            "cbrt",
            "ceil",
            "cos",
            "cosh",
            "erf",
            "erfc",
            "exp",
            "exp2",
            "expm1",
            "fabs",
            "floor",
            "j0",
            "j1",
            "lgamma",
            "log",
            "log10",
            "log1p",
            "log2",
            "logb",
            "nearbyint",
            "rint",
            "round",
            "sin",
            "sinh",
            "sqrt",
            "tan",
            "tanh",
            "tgamma",
            "trunc",
            "y0",
            "y1",
        ],
    ),
    (
        &["f64", "f64"],
        "f64",
        &[
            "atan2",
            "copysign",
            "fdim",
            "fmax",
            "fmin",
            "fmod",
            "hypot",
            "nextafter",
            "pow",
            "remainder",
        ],
    ),
    (&["f64", "f64", "f64"], "f64", &["fma"]),
    (&["f64", "i32"], "f64", &["ldexp", "scalbn"]),
    (&["i32", "f64"], "f64", &["jn", "yn"]),
    (&["f64"], "i32", &["ilogb"]),
    (&["f64"], "std::ffi::c_long", &["lrint", "lround"]),
    (&["i32"], "i32", &["abs"]),
    (&[], "i32", &["rand"]),
    (&[], "u32", &["arc4random"]),
    (&[], "std::ffi::c_long", &["random"]),
    (&[], "f64", &["drand48"]),
];

/// Macros of `<math.h>`, as Rust expressions of the first argument.
const MACROS: &[(&str, usize, &str)] = &[
    ("isnan", 1, "(a0 as f64).is_nan() as i32"),
    ("isinf", 1, "(a0 as f64).is_infinite() as i32"),
    ("isfinite", 1, "(a0 as f64).is_finite() as i32"),
    ("signbit", 1, "(a0 as f64).is_sign_negative() as i32"),
    ("exp10", 1, "10f64.powf(a0 as f64)"),
    ("M_PI", 0, "std::f64::consts::PI"),
    ("M_E", 0, "std::f64::consts::E"),
    ("M_LN2", 0, "std::f64::consts::LN_2"),
    ("M_LN10", 0, "std::f64::consts::LN_10"),
    ("M_SQRT2", 0, "std::f64::consts::SQRT_2"),
];

/// Writes `foreign0`, `foreign1` and so on, and returns the wrappers that any of them need.
pub(super) fn write(code: &mut Code, calls: &[Call], double: bool) -> Option<Wrappers> {
    let (mut includes, mut wrappers, mut libraries) = (Vec::new(), String::new(), Vec::new());
    for (index, (foreign, natures)) in calls.iter().enumerate() {
        let types: Vec<_> = natures.iter().map(|nature| scalar_type(*nature)).collect();
        let result = scalar_type(foreign.result);
        let body = standard_call(foreign, natures.len()).unwrap_or_else(|| {
            let name = format!("faust2_foreign{index}");
            wrappers += &wrapper(&name, foreign, natures);
            // Quoted names too, so that a header which is spelt both ways is included once.
            push_new(&mut includes, format!("#include <{}>\n", header(foreign)));
            foreign
                .library
                .split_whitespace()
                .for_each(|library| push_new(&mut libraries, library.to_owned()));
            extern_call(&name, &types, result)
        });
        code.line("");
        code.line("#[inline(always)]");
        code.block(
            format_args!(
                "unsafe fn foreign{index}({}) -> {result}",
                list(&types, |n, kind| format!("a{n}: {kind}"))
            ),
            |code| {
                code.line(format_args!("({{ {body} }}) as {result}"));
            },
        );
    }
    let real = if double { "double" } else { "float" };
    let source = format!("#define FAUSTFLOAT {real}\n{PRELUDE}{}{wrappers}", includes.concat());
    (!wrappers.is_empty()).then_some(Wrappers { source, libraries })
}

/// A safe function `name` that makes a call without wrappers, and whether its C is the program's own.
pub(super) fn direct(name: &str, (foreign, natures): &Call, real: &str) -> (String, bool) {
    let kind = |nature: Nature| if nature == Nature::Int { "i32" } else { real };
    let parameters = list(natures, |n, nature| format!("a{n}: {}", kind(*nature)));
    let (result, standard) = (kind(foreign.result), standard_call(foreign, natures.len()));
    let body = standard.clone().unwrap_or_else(|| {
        let (item, value) = match foreign.kind {
            ForeignKind::Function => {
                let arguments = list(natures, |n, _| format!("a{n}"));
                (format!("fn c({parameters}) -> {result}"), format!("c({arguments})"))
            }
            _ => (format!("static C: {result}"), "C".to_owned()),
        };
        format!("unsafe extern \"C\" {{ #[link_name = {:?}] {item}; }} {value}", foreign.name)
    });
    let body = match body.split_once("} ") {
        Some((declaration, call)) => format!(
            "{declaration}}}\n    // SAFETY: the program declares it with these types.\n    (unsafe {{ {call} }})"
        ),
        None => format!("({body})"),
    };
    (
        format!("fn {name}({parameters}) -> {result} {{\n    {body} as {result}\n}}"),
        standard.is_none(),
    )
}

/// Headers written for upstream's generated classes count on these.
const PRELUDE: &str = "#include <math.h>
#include <stdint.h>
#ifdef __cplusplus
#include <algorithm>
#include <cmath>
#define FAUST2_EXPORT extern \"C\"
#else
#define FAUST2_EXPORT
#endif
";

/// Some programs put the brackets inside quotes.
fn header(foreign: &Foreign) -> &str {
    foreign.header.trim_matches(['<', '>'])
}

/// The single and long double forms are served by the double one.
fn standard_call(foreign: &Foreign, arguments: usize) -> Option<String> {
    let name = &*foreign.name;
    let is_named = |known: &str| name == known || name.strip_suffix(['f', 'l']) == Some(known);
    if !STANDARD_HEADERS.contains(&header(foreign)) {
        return None;
    }
    if let Some((_, _, expression)) =
        MACROS.iter().find(|(known, count, _)| is_named(known) && *count == arguments)
    {
        return Some((*expression).to_owned());
    }
    let mut candidates = LIBRARY.iter().filter(|(parameters, ..)| {
        parameters.len() == arguments && foreign.kind == ForeignKind::Function
    });
    candidates.find_map(|(parameters, result, names)| {
        Some(extern_call(names.iter().find(|known| is_named(known))?, parameters, result))
    })
}

fn extern_call(name: &str, parameters: &[&str], result: &str) -> String {
    let (declared, passed) = (
        list(parameters, |n, kind| format!("a{n}: {kind}")),
        list(parameters, |n, kind| format!("a{n} as {kind}")),
    );
    format!("unsafe extern \"C\" {{ fn {name}({declared}) -> {result}; }} {name}({passed})")
}

fn wrapper(name: &str, foreign: &Foreign, natures: &[Nature]) -> String {
    let c_type = |nature: &Nature| if *nature == Nature::Int { "int" } else { "FAUSTFLOAT" };
    let mut value = foreign.name.to_string();
    if foreign.kind == ForeignKind::Function {
        let _ = write!(value, "({})", list(natures, |n, _| format!("a{n}")));
    }
    let parameters = list(natures, |n, nature| format!("{} a{n}", c_type(nature)));
    format!(
        "FAUST2_EXPORT {} {name}({parameters}) {{ return {value}; }}\n",
        c_type(&foreign.result)
    )
}

fn list<T>(items: &[T], show: impl Fn(usize, &T) -> String) -> String {
    items.iter().enumerate().map(|(index, item)| show(index, item)).collect::<Vec<_>>().join(", ")
}

fn push_new(list: &mut Vec<String>, item: String) {
    if !list.contains(&item) {
        list.push(item);
    }
}
