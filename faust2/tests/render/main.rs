//! `faust2 render`, and through it polyphony and MIDI, to the frame.

mod command;
mod examples;
mod expression;
mod legato;
mod mappings;
mod picture;
mod rig;
mod sending;
mod stealing;
mod storm;
mod voices;
