//! A kernel as a module of another crate, which may be built for any processor.

use faust2_dsp::kernel::Isa;

use super::Kernel;

const EXPORT: &str = "#[unsafe(no_mangle)]";

impl Kernel {
    /// The body of the module, for the instruction set that the kernel was written for. Its `find`
    /// gives the functions that a shared library would export.
    pub fn to_link(&self, isa: Isa) -> String {
        let mut body = String::new();
        let mut lines = self.rust.lines().peekable();
        while let Some(line) = lines.next() {
            // All work on vectors is inlined into such functions.
            let stands_alone = [EXPORT, "#[inline(never)]"].contains(&line.trim())
                && lines.peek().is_some_and(|next| next.contains("unsafe "));
            if stands_alone && let Some(features) = isa.extra_features() {
                body += &format!("#[target_feature(enable = {features:?})]\n");
            }
            if line != EXPORT {
                body.extend([line, "\n"]);
            }
        }
        let exports = self.rust.split("extern \"C\" fn ").skip(1);
        let names = exports.filter_map(|rest| rest.split('(').next());
        let arms: String =
            names.map(|name| format!("{name:?} => {name} as *const (),\n")).collect();
        format!(
            "#![allow(arithmetic_overflow, overflowing_literals, unconditional_panic)]
#![allow(missing_docs, unsafe_op_in_unsafe_fn, unused)]
{body}
pub fn find(name: &str) -> Option<*const ()> {{
Some(match name {{
{arms}_ => return None,
}})
}}
"
        )
    }
}
