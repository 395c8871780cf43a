//! From a source file to a patch.
