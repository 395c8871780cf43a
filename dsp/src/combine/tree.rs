//! The description of two processors that have been joined.

use super::Operation;
use crate::{
    Control, ControlKind, Description, DescriptionBuilder, GroupKind, Metadata, Range, Ui, wrappers,
};

/// Where a crossfade starts.
pub(super) const FIRST_FADE: f64 = 0.5;

pub(super) fn describe(
    operation: Operation,
    kind: GroupKind,
    label: &str,
    first: &Description,
    second: &Description,
) -> Description {
    let (inputs, outputs) = match operation {
        Operation::Sequence | Operation::Split | Operation::Merge => (first.inputs, second.outputs),
        Operation::Parallel => (first.inputs + second.inputs, first.outputs + second.outputs),
        Operation::Recursion => (first.inputs - second.outputs, first.outputs),
        Operation::Crossfade => (first.inputs, first.outputs),
    };
    let mut builder = DescriptionBuilder::new(label, inputs, outputs);
    for (key, value) in first.meta.iter().chain(second.meta.iter()) {
        builder.declare(key, value);
    }
    builder.open_group(kind, label, &Metadata::default());
    let mut add = |tab: &str, fill: &dyn Fn(&mut DescriptionBuilder)| {
        if kind != GroupKind::Tabs {
            return fill(&mut builder);
        }
        builder.open_group(GroupKind::Vertical, tab, &Metadata::default());
        fill(&mut builder);
        builder.close_group();
    };
    if operation == Operation::Crossfade {
        let (name, range) = (operation.label(), Range::new(0.0, 1.0, 0.01));
        add(name, &|tab| {
            _ = tab.control(Control::new(ControlKind::HSlider, name, FIRST_FADE, range))
        });
    }
    add(wrappers::FIRST, &|tab| first.build_ui(tab));
    add(wrappers::SECOND, &|tab| second.build_ui(tab));
    builder.finish()
}
