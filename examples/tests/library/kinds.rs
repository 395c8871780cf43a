//! One program by each way in and in each style: the same sound, and the same life cycle.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use faust2_build::Compiler;
use faust2_dsp::memory::{Block, MemoryManager, NoRoom, ZoneInfo};
use faust2_dsp::sound::{self, MemoryReader, Sound};
use faust2_dsp::{Adapter, Buffer, Dsp, Patch};

use crate::{Boxed, Echo, ManagedEcho, RATE, ReadableEcho, assert_close, noise, run};

fn echoes() -> [Boxed<f32>; 5] {
    let compiled = Compiler::new().compile_file("library/echo.dsp").unwrap();
    [
        compiled.patch.instantiate().unwrap(),
        Box::new(Echo::new()),
        Box::new(Adapter::samples(ReadableEcho::new())),
        Patch::new(ReadableEcho::new).instantiate().unwrap(),
        Box::new(ManagedEcho::new()),
    ]
}

#[test]
fn every_kind_has_one_description_and_one_sound() {
    let input = noise(1, 3000);
    let mut expected = input.clone();
    for frame in 240..3000 {
        expected.channel_mut(0)[frame] += 0.75 * expected.channel(0)[frame - 240];
    }
    for mut echo in echoes() {
        assert_eq!(echo.description(), Echo::new().description());
        assert_eq!(echo.longest_delay(), Echo::new().longest_delay());
        echo.set(Echo::TIME, 5.0);
        echo.init(RATE);
        echo.set(Echo::FEEDBACK, 0.75);
        assert_close(&run(&mut echo, &input), &expected, 1e-5);
        echo.clear();
        assert_close(&run(&mut echo, &input), &expected, 1e-5);
        echo.reset_controls();
        assert_eq!((echo.get(Echo::TIME), echo.get(Echo::FEEDBACK)), (250.0, 0.5));
    }
}

#[test]
fn new_constants_keep_the_history_and_a_copy_goes_its_own_way() {
    let (mut click, silence) = (Buffer::new(1, 1), Buffer::new(1, 300));
    click.samples_mut().fill(1.0);
    let first_echo =
        |dsp: &mut Boxed<f32>| run(dsp, &silence).samples().iter().position(|x| *x != 0.0);
    let mut copies = 0;
    for mut echo in echoes() {
        echo.init(RATE);
        echo.set(Echo::TIME, 5.0);
        run(&mut echo, &click);
        let copy = echo.try_clone();
        echo.init_constants(RATE / 2);
        assert_eq!(first_echo(&mut echo), Some(119));
        drop(echo);
        copies += copy.map_or(0, |mut copy| usize::from(first_echo(&mut copy) == Some(239)));
    }
    assert_eq!(copies, 4, "all but the managed one have a copy");
}

/// Hands out dirty blocks that count their words while they live, and has `room` for so many zones.
struct Counting {
    planned: Vec<ZoneInfo>,
    live: Arc<AtomicUsize>,
    room: usize,
    shortfall: usize,
}

struct Counted(Vec<u64>, Arc<AtomicUsize>);

impl AsMut<[u64]> for Counted {
    fn as_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.1.fetch_sub(self.0.len(), Relaxed);
    }
}

impl MemoryManager for Counting {
    fn plan(&mut self, zones: &[ZoneInfo]) {
        self.planned = zones.to_vec();
    }

    fn allocate(&mut self, zone: &ZoneInfo) -> Option<Block> {
        assert!(self.planned.contains(zone));
        self.room = self.room.checked_sub(1)?;
        let words = zone.words() - self.shortfall;
        self.live.fetch_add(words, Relaxed);
        Some(Box::new(Counted(vec![u64::MAX; words], self.live.clone())))
    }
}

#[test]
fn a_manager_is_told_the_zones_and_gets_its_memory_back() {
    let live = Arc::<AtomicUsize>::default();
    let manager =
        |room, shortfall| Counting { planned: Vec::new(), live: live.clone(), room, shortfall };
    let [state, line] = ManagedEcho::ZONES;
    assert_eq!((line.bytes, line.reads, line.writes), (4 << 18, 1, 1));

    let mut echo = ManagedEcho::new_in(&mut manager(2, 0)).unwrap();
    assert_eq!(live.load(Relaxed), state.words() + line.words());
    let (input, mut reference) = (noise(1, 15000), Echo::new());
    echo.init(RATE);
    reference.init(RATE);
    assert_close(&run(&mut echo, &input), &run(&mut reference, &input), 1e-6);
    drop(echo);

    assert_eq!(ManagedEcho::new_in(&mut manager(1, 0)).err(), Some(NoRoom(line)));
    assert_eq!(ManagedEcho::new_in(&mut manager(2, 1)).err(), Some(NoRoom(state)));
    assert_eq!(live.load(Relaxed), 0);
}

#[test]
fn sounds_can_come_from_memory() {
    let source = r#"t = +(1) ~ _ : mem; process = soundfile("click", 1)(0, t) : _, !, _;"#;
    let compiled = Compiler::new().compile_str("clicks", source).unwrap();
    assert!(compiled.warnings[0].contains("cannot find the sound `click`"));
    let mut dsp = compiled.patch.instantiate::<f32>().unwrap();
    let mut reader = MemoryReader::default();
    assert_eq!(sound::load(&mut dsp, &reader).len(), 1);
    reader.insert("click", Sound::new(RATE, vec![vec![0.75, -0.75]]));
    assert!(sound::load(&mut dsp, &reader).is_empty());
    dsp.init(RATE);
    let mut copy = dsp.try_clone().unwrap();
    drop((dsp, reader, compiled));
    assert_eq!(run(&mut copy, &Buffer::new(0, 2)).samples(), [2.0, 2.0, 0.75, -0.75]);
}

#[test]
fn an_error_names_its_place_and_the_files_that_were_read() {
    let error =
        Compiler::new().compile_str("broken", "import(\"stdfaust.lib\");\nprocess = _ : +;");
    let error = error.unwrap_err();
    assert!(error.to_string().contains("broken.dsp:2:"), "{error}");
    assert!(error.sources().iter().any(|file| file.ends_with("stdfaust.lib")));
    let missing = Compiler::new().compile_file("absent.dsp").unwrap_err();
    assert!(missing.to_string().contains("absent.dsp"));
}
