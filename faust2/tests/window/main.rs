//! The window on a real display, the recorder, and `faust2 run`, all on a private JACK server.

mod display;
mod live;
mod recording;
mod session;
