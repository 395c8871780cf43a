//! A patch becomes a running engine.
