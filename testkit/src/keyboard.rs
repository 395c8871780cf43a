//! A JACK client that passes for a MIDI keyboard.

use jack::{AsyncClient, Client, Control, Port, PortFlags, PortSpec, ProcessScope, jack_sys};

use crate::Jackd;

/// A hardware MIDI source with one key down. Dropping it pulls its plug.
pub struct Keyboard<'a> {
    _client: AsyncClient<(), Finger>,
    _server: &'a Jackd,
}

impl<'a> Keyboard<'a> {
    /// It presses `key` as soon as something is connected to it, and never lets go.
    pub fn holding(server: &'a Jackd, key: u8) -> Self {
        let name = format!("keyboard-{}", std::process::id());
        let client = Client::new(&name, jack::ClientOptions::NO_START_SERVER).unwrap().0;
        let port = client.register_port("keys", Hardware).unwrap();
        let finger = Finger { port, key, connected_cycles: 0 };
        Self { _client: client.activate_async((), finger).unwrap(), _server: server }
    }
}

struct Hardware;

// SAFETY: it is JACK's own MIDI type, which needs no buffer size.
unsafe impl PortSpec for Hardware {
    fn jack_port_type(&self) -> &str {
        jack_sys::RAW_MIDI_TYPE
    }

    fn jack_flags(&self) -> PortFlags {
        PortFlags::IS_OUTPUT | PortFlags::IS_PHYSICAL
    }

    fn jack_buffer_size(&self) -> libc::c_ulong {
        0
    }
}

struct Finger {
    port: Port<Hardware>,
    key: u8,
    connected_cycles: usize,
}

impl jack::ProcessHandler for Finger {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        self.connected_cycles += usize::from(self.port.connected_count().unwrap_or(0) > 0);
        let note_on = [0x90, self.key, 100];
        // SAFETY: it is this cycle's buffer of our own MIDI output, and the message is live.
        unsafe {
            let buffer = self.port.buffer(scope.n_frames());
            jack_sys::jack_midi_clear_buffer(buffer);
            // Not at once: the graph changes between cycles.
            if self.connected_cycles == 4 {
                jack_sys::jack_midi_event_write(buffer, 0, note_on.as_ptr(), note_on.len());
            }
        }
        Control::Continue
    }
}
