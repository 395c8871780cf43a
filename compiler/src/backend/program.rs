//! The Rust that a [`Program`] can be written as.

use faust2_dsp::kernel::Isa;

use super::flow::Role;
use super::readable::{self, Readable, TypeName};
use super::{Kernel, Target, assemble, plan};
use crate::Program;

/// A voice with more memory than this gains nothing from lanes, which would multiply it.
const MOST_BYTES_PER_LANE: usize = 16 << 20;

impl Program {
    /// The kernel that computes one instance.
    pub fn scalar_kernel(&self, isa: Isa) -> Kernel {
        let target = Target { isa, double: self.double };
        assemble(self, target, &plan(self, target, Role::Program), Role::Program)
    }

    /// The kernel that computes many voices side by side. There is none in double precision, or
    /// for a voice with very long delays.
    pub fn lane_kernel(&self, isa: Isa) -> Option<Kernel> {
        self.in_lanes(isa, false)
    }

    /// As [`lane_kernel`](Self::lane_kernel), with a value for each voice of every control.
    pub fn separate_lane_kernel(&self, isa: Isa) -> Option<Kernel> {
        self.in_lanes(isa, true)
    }

    fn in_lanes(&self, isa: Isa, separate: bool) -> Option<Kernel> {
        let (target, role) = (Target { isa, double: false }, Role::Voices { separate });
        let plan = (!self.double).then(|| plan(self, target, role))?;
        (plan.bytes_per_voice() <= MOST_BYTES_PER_LANE).then(|| assemble(self, target, &plan, role))
    }

    /// One instance as a plain `Dsp`, for people to read and edit. If it is `managed`, its state
    /// comes from a memory manager.
    pub fn readable(&self, name: &TypeName, managed: bool) -> Readable {
        readable::write(self, name, managed)
    }

    /// The most frames that a sound can spend in its delay lines and tables.
    pub fn longest_delay(&self) -> usize {
        super::longest_delay(&self.circuit, &self.interface)
    }
}
