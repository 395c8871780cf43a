//! Replacing the program while it plays.
