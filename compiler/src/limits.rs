//! Bounds on what a program may ask for, so that no input exhausts time, stack or memory.
//! All lie far above real use; `docs/language.md` lists them.

use crate::diagnostic::{Fault, Result};

/// Frames in a delay line, and entries in a table: 46 minutes at 48 kHz.
pub(crate) const LONGEST_MEMORY: u32 = 1 << 27;

/// The same, for all the delay lines and tables of a program together.
pub(crate) const ALL_MEMORY: u32 = 1 << 30;

/// Frames kept for a delay whose length has no known upper bound: 87 seconds at 48 kHz.
pub(crate) const UNBOUNDED_DELAY: u32 = (1 << 22) - 256;

/// Inputs or outputs of any part of a diagram, and rounds of an iteration.
pub(crate) const WIDEST_DIAGRAM: u32 = 1 << 20;

/// Audio inputs or outputs of a program.
pub(crate) const MOST_CHANNELS: u32 = 1 << 14;

/// Controls and meters.
pub(crate) const MOST_CONTROLS: usize = 1 << 16;

/// Groups around a control.
pub(crate) const DEEPEST_GROUP: usize = 48;

/// Distinct terms and scopes of the evaluator.
pub(crate) const MOST_TERMS: usize = 6_000_000;

/// Distinct signals.
pub(crate) const MOST_SIGNALS: usize = 2_000_000;

/// Elementary steps of evaluation, and of propagation.
const MOST_STEPS: u64 = 150_000_000;

/// Files in a drawing.
pub(crate) const MOST_PAGES: usize = 5000;

/// All the pages of a drawing together, counted in wires.
pub(crate) const LARGEST_DRAWING: u32 = 2_000_000;

/// The compiler's own stack. Only the part that a program needs is ever mapped.
const STACK_BYTES: usize = 400 << 20;

/// Measures the work of a recursive pass.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    stack_base: usize,
    steps: u64,
}

impl Budget {
    /// Must be made near the base of a stack of [`STACK_BYTES`].
    pub(crate) fn new() -> Self {
        Self { stack_base: stack_position(), steps: 0 }
    }

    pub(crate) fn is_too_deep(&self) -> bool {
        self.stack_base.abs_diff(stack_position()) > STACK_BYTES - (8 << 20)
    }

    /// Accounts for some steps at the present depth.
    pub(crate) fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps as u64;
        if self.is_too_deep() {
            return Err(too_deep());
        }
        if self.steps > MOST_STEPS { Err(too_large(MOST_STEPS, "steps")) } else { Ok(()) }
    }
}

fn too_deep() -> Fault {
    Fault::new("this recursion does not end, or is nested too deeply")
        .hint("a function that calls itself needs a rule that stops it, such as `f(0) = _;`")
        .hint("what it counts down, such as the order of a filter, must be a fixed whole number")
        .hint("to feed a signal back, use `~` or `letrec`")
}

pub(crate) fn too_large(limit: impl std::fmt::Display, what: &str) -> Fault {
    Fault::new(format!("the program unfolds to more than {limit} {what}"))
        .hint("look for a recursion that does not end, or an iteration count that is too high")
}

/// Does `work` on a stack of [`STACK_BYTES`], since passes recurse as deeply as the program does.
pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let thread =
            thread.map_err(|error| Fault::new(format!("cannot start the compiler: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

#[inline(never)]
fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
