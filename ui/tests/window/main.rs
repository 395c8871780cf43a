//! Works the real window through its accessibility tree, with a host that only keeps notes.

mod bars;
mod controls;
mod host;
mod instrument;
mod layout;
mod repaint;
mod stage;
