//! The window that is generated from a description.
