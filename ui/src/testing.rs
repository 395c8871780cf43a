//! Small descriptions for this crate's tests.

use faust2_dsp::{
    Control, ControlKind, Description, DescriptionBuilder, GroupKind, Metadata, Range, Ui,
};

/// A slider from 0 to 1 at each path, whose labels are separated by `|`.
pub(crate) fn described(paths: &[&str]) -> Description {
    let mut builder = DescriptionBuilder::new("test", 0, 1);
    let mut open: Vec<&str> = Vec::new();
    for path in paths {
        let mut groups: Vec<&str> = path.split('|').collect();
        let label = groups.pop().unwrap();
        while !groups.starts_with(&open) {
            builder.close_group();
            open.pop();
        }
        for group in &groups[open.len()..] {
            builder.open_group(GroupKind::Vertical, group, &Metadata::default());
        }
        open = groups;
        builder.control(Control::new(ControlKind::HSlider, label, 0.5, Range::new(0.0, 1.0, 0.01)));
    }
    builder.finish()
}
