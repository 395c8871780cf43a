//! The `faust2` command.

fn main() {}
