//! The kernels of a [`Program`].

use faust2_dsp::ControlId;
use faust2_dsp::kernel::Isa;

use super::{Kernel, Target};
use crate::Program;

impl Program {
    /// The kernel that computes one instance.
    pub fn scalar_kernel(&self, isa: Isa) -> Kernel {
        super::scalar_kernel(&self.circuit, &self.interface, Target { isa, double: self.double })
    }

    /// The kernel that computes many voices side by side. There is none in double precision, or
    /// for a voice with very long delays.
    pub fn lane_kernel(&self, isa: Isa) -> Option<Kernel> {
        super::lane_kernel(&self.circuit, &self.interface, Target { isa, double: self.double })
    }

    /// The meters whose value in each frame the scalar kernel reports, in the order of its traces.
    pub fn traced_meters(&self) -> Vec<ControlId> {
        super::traced_meters(&self.interface)
    }

    /// The most frames that a sound can spend in its delay lines and tables.
    pub fn longest_delay(&self) -> usize {
        super::longest_delay(&self.circuit, &self.interface)
    }
}
