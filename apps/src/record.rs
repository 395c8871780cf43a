//! Recording the output.
