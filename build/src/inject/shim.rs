// The root of the crate around an injected file: it stands in for `faust2_dsp`, and gives the type
// `Injected` the C interface of a scalar kernel.

extern crate self as faust2_dsp;

use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use self::buffer::Buffer;
pub use self::control::{Control, ControlId, ControlKind, SoundSlot, VoiceRole};
pub use self::description::{Description, DescriptionBuilder, Group, GroupKind, Item, Ui};
pub use self::dsp::{Dsp, MeterChange};
pub use self::metadata::Metadata;
pub use self::range::{Range, Scale};
pub use self::sample::Sample;

type Real = <Injected as Dsp>::Sample;

pub mod sound {
    /// The host's samples, which it keeps until it has set others.
    #[derive(Clone, Debug)]
    #[repr(C)]
    pub struct Soundfile {
        samples: *const f32,
        /// The start, the length and the sample rate of each part.
        parts: *const [[u32; 3]; 256],
        channels: usize,
        frames: usize,
    }

    // SAFETY: what it points to is never written.
    unsafe impl Send for Soundfile {}

    impl Default for Soundfile {
        fn default() -> Self {
            static PARTS: [[u32; 3]; 256] = [[0, 1024, 44100]; 256];
            static SILENCE: [f32; 1024] = [0.0; 1024];
            Self { samples: SILENCE.as_ptr(), parts: &PARTS, channels: 1, frames: 1024 }
        }
    }

    impl Soundfile {
        pub fn frames(&self, part: i32) -> i32 {
            self.part(part)[1] as i32
        }

        pub fn sample_rate(&self, part: i32) -> i32 {
            self.part(part)[2] as i32
        }

        pub fn sample(&self, channel: usize, part: i32, frame: i32) -> f32 {
            let [start, frames, _] = self.part(part);
            let frame = start + (frame.max(0) as u32).min(frames - 1);
            // SAFETY: no part is empty, and each lies within the channels.
            unsafe { *self.samples.add(channel % self.channels * self.frames + frame as usize) }
        }

        fn part(&self, part: i32) -> [u32; 3] {
            // SAFETY: the parts live as long as the samples.
            unsafe { (*self.parts)[part.clamp(0, 255) as usize] }
        }
    }
}

/// The host starts it at zero, which is `None`.
type State = Option<Box<Instance>>;

struct Instance {
    /// Nothing if it could not be made.
    dsp: Option<Injected>,
    /// After a panic it is silent for good: the show goes on, and the message is printed once.
    has_panicked: bool,
    input: Buffer<Real>,
    output: Buffer<Real>,
    traced: Vec<ControlId>,
}

#[repr(C)]
struct Block {
    frames: usize,
    input: *const Real,
    input_stride: usize,
    output: *mut Real,
    output_stride: usize,
}

/// What the host was told, and has made its buffers for.
fn told() -> &'static Description {
    static TOLD: std::sync::OnceLock<Description> = std::sync::OnceLock::new();
    TOLD.get_or_init(|| Injected::new().description().clone())
}

/// The host's first call comes before the audio thread's, and makes the instance.
fn instance(state: &mut State) -> &mut Instance {
    state.get_or_insert_with(|| {
        let traced = told().controls_with_ids().filter(|(_, control)| control.is_sending_meter());
        Box::new(Instance {
            dsp: catch_unwind(Injected::new).ok(),
            has_panicked: false,
            input: Buffer::new(told().inputs, TRACE_FRAMES),
            output: Buffer::new(told().outputs, TRACE_FRAMES),
            traced: traced.map(|(id, _)| id).collect(),
        })
    })
}

fn guarded(state: &mut State, work: impl FnOnce(&mut Injected, &Buffer<Real>, &mut Buffer<Real>)) {
    let Instance { dsp, has_panicked, input, output, .. } = instance(state);
    if let Some(dsp) = dsp.as_mut().filter(|_| !*has_panicked)
        && catch_unwind(AssertUnwindSafe(|| work(dsp, input, output))).is_err()
    {
        *has_panicked = true;
        output.samples_mut().fill(0.0);
    }
}

#[unsafe(no_mangle)]
extern "C" fn faust2_state_size() -> usize {
    size_of::<State>()
}

#[unsafe(no_mangle)]
extern "C" fn faust2_drop(state: &mut State) {
    let _ = catch_unwind(AssertUnwindSafe(|| *state = None));
}

#[unsafe(no_mangle)]
extern "C" fn faust2_init(state: &mut State, sample_rate: i32) {
    guarded(state, |dsp, _, _| dsp.init(sample_rate as u32));
}

#[unsafe(no_mangle)]
extern "C" fn faust2_init_constants(state: &mut State, sample_rate: i32) {
    guarded(state, |dsp, _, _| dsp.init_constants(sample_rate as u32));
}

#[unsafe(no_mangle)]
extern "C" fn faust2_clear(state: &mut State) {
    guarded(state, |dsp, _, _| dsp.clear());
}

#[unsafe(no_mangle)]
extern "C" fn faust2_set(state: &mut State, control: usize, value: f64) {
    guarded(state, |dsp, _, _| dsp.set(ControlId(control), value));
}

#[unsafe(no_mangle)]
extern "C" fn faust2_get(state: &State, control: usize) -> f64 {
    let sound = state.as_ref().filter(|instance| !instance.has_panicked);
    let get = || Some(sound?.dsp.as_ref()?.get(ControlId(control)));
    catch_unwind(AssertUnwindSafe(get)).ok().flatten().unwrap_or(0.0)
}

#[unsafe(no_mangle)]
extern "C" fn faust2_set_sound(state: &mut State, slot: usize, sound: sound::Soundfile) {
    guarded(state, |dsp, _, _| dsp.set_sound(slot, sound));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn faust2_compute(state: &mut State, block: &Block, traces: *mut Real) {
    let traced = instance(state).traced.len();
    let step = if traced > 0 { 1 } else { TRACE_FRAMES };
    for start in (0..block.frames).step_by(step) {
        let n = step.min(block.frames - start);
        // SAFETY: the host has checked the block against what it was told, and has room for the
        // traces of all its frames.
        unsafe {
            for channel in 0..told().inputs {
                let from = block.input.add(channel * block.input_stride + start);
                let to = &mut instance(state).input.channel_mut(channel)[..n];
                to.copy_from_slice(std::slice::from_raw_parts(from, n));
            }
            guarded(state, |dsp, input, output| dsp.compute(0..n, input, output));
            for channel in 0..told().outputs {
                let to = block.output.add(channel * block.output_stride + start);
                to.copy_from(instance(state).output.channel(channel)[..n].as_ptr(), n);
            }
            for trace in 0..traced {
                let meter = instance(state).traced[trace];
                *traces.add(trace * TRACE_FRAMES + start) = faust2_get(state, meter.0) as Real;
            }
        }
    }
}

/// The description, the precision and the longest delay, as JSON in the form that `serde` reads.
#[unsafe(no_mangle)]
extern "C" fn faust2_describe() -> *const c_char {
    let json = catch_unwind(|| {
        let Description { name, inputs, outputs, meta, root, controls, sounds } = told();
        let (name, meta, root) = (text(name), pairs(meta), group(root));
        let sounds = list(sounds, |SoundSlot { label, files, groups }| {
            let (label, files, groups) = (text(label), texts(files), texts(groups));
            format!("[{label},{files},{groups}]")
        });
        let controls = list(controls, |Control { kind, label, meta, init, range, groups }| {
            let (label, meta, groups) = (text(label), pairs(meta), texts(groups));
            let Range { min, max, step, scale } = range;
            let range = format!("[{min:?},{max:?},{step:?},\"{scale:?}\"]");
            format!("[\"{kind:?}\",{label},{meta},{init:?},{range},{groups}]")
        });
        let (double, delay) = (size_of::<Real>() == 8, Injected::new().longest_delay());
        format!("[[{name},{inputs},{outputs},{meta},{root},{controls},{sounds}],{double},{delay}]")
    });
    CString::new(json.unwrap_or_default()).unwrap_or_default().into_raw()
}

fn group(Group { kind, label, meta, items }: &Group) -> String {
    let items = list(items, |item| match item {
        Item::Group(inner) => format!("{{\"Group\":{}}}", group(inner)),
        Item::Control(id) => format!("{{\"Control\":{}}}", id.0),
        Item::Sound(index) => format!("{{\"Sound\":{index}}}"),
    });
    format!("[\"{kind:?}\",{},{},{items}]", text(label), pairs(meta))
}

fn pairs(meta: &Metadata) -> String {
    list(meta.iter(), |(key, value)| list([key, value], text))
}

fn texts(all: &[String]) -> String {
    list(all, |one| text(one))
}

fn text(text: &str) -> String {
    let escaped: String = text.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
    format!("\"{escaped}\"")
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    format!("[{}]", items.into_iter().map(show).collect::<Vec<_>>().join(","))
}
