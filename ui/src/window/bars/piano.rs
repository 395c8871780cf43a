//! The keys of an instrument, played with the pointer or from the computer's keyboard.

use std::sync::Arc;

use eframe::egui::{
    Align2, Color32, CornerRadius, Event, Id, Key, Pos2, Rect, Role, Sense, Shape, Ui, WidgetInfo,
    pos2, vec2,
};

use super::{Strip, caption, hotspot, icon_button};
use crate::window::paint::icon::Icon;
use crate::window::paint::{Brush, Touch, field};
use crate::window::theme::Type;
use crate::window::{Controls, Keyboard};

pub(in crate::window) const HEIGHT: f32 = 96.0;
const WHITE_KEY: f32 = 23.0;
/// The white keys from C0 to C8, counted from MIDI's lowest C.
const WHITE_KEYS: std::ops::Range<usize> = 7..64;
const HIGHEST_OCTAVE: u8 = 8;
const VELOCITY_STEP: u8 = 20;

/// The keys that play a scale of semitones, by their places on a US keyboard.
#[rustfmt::skip]
const TYPED: [Key; 17] = [
    Key::A, Key::W, Key::S, Key::E, Key::D, Key::F, Key::T, Key::G, Key::Y, Key::H, Key::U, Key::J,
    Key::K, Key::O, Key::L, Key::P, Key::Semicolon,
];

#[derive(Clone, Copy, PartialEq)]
enum Finger {
    Pointer,
    Typed(Key),
}

pub(in crate::window) struct Piano {
    controls: Arc<dyn Controls>,
    /// The octave of the computer's keys: the first plays note `12 * octave`.
    octave: u8,
    velocity: u8,
    down: Vec<(Finger, u8)>,
}

impl Piano {
    pub(in crate::window) fn new(controls: Arc<dyn Controls>) -> Self {
        Self { controls, octave: 5, velocity: 100, down: Vec::new() }
    }

    /// Held notes carry over to a new program, and are ended there.
    pub(in crate::window) fn rebind(&mut self, controls: Arc<dyn Controls>) {
        self.controls = controls;
    }

    fn press(&mut self, finger: Finger, note: u8, velocity: u8) {
        if self.down.contains(&(finger, note)) {
            return;
        }
        self.release(|held| held == finger);
        if let Some(keyboard) = self.controls.keyboard().filter(|_| !self.holds(note)) {
            keyboard.note_on(note, velocity);
        }
        self.down.push((finger, note));
    }

    fn release(&mut self, lifts: impl Fn(Finger) -> bool) {
        while let Some(index) = self.down.iter().position(|held| lifts(held.0)) {
            let (_, note) = self.down.remove(index);
            if let Some(keyboard) = self.controls.keyboard().filter(|_| !self.holds(note)) {
                keyboard.note_off(note);
            }
        }
    }

    fn holds(&self, note: u8) -> bool {
        self.down.iter().any(|held| held.1 == note)
    }

    /// Plays from the computer's keyboard.
    pub(in crate::window) fn listen(&mut self, events: &[Event], typing: bool) {
        for event in events {
            match *event {
                Event::Key { key, physical_key, pressed, repeat, modifiers } => {
                    let key = physical_key.unwrap_or(key);
                    if !pressed {
                        self.release(|finger| finger == Finger::Typed(key));
                    } else if !(typing || repeat || modifiers.command || modifiers.alt) {
                        self.type_key(key);
                    }
                }
                Event::WindowFocused(false) => self.lift_typed_keys(),
                _ => {}
            }
        }
    }

    /// For when the window has lost the keyboard, and will not see the keys come up.
    pub(in crate::window) fn lift_typed_keys(&mut self) {
        self.release(|finger| finger != Finger::Pointer);
    }

    fn type_key(&mut self, key: Key) {
        match key {
            Key::Z => self.octave = (self.octave - 1).max(1),
            Key::X => self.octave = (self.octave + 1).min(HIGHEST_OCTAVE),
            Key::C => self.velocity = ((self.velocity - 1) / VELOCITY_STEP).max(1) * VELOCITY_STEP,
            Key::V => self.velocity = (self.velocity + VELOCITY_STEP).min(127),
            _ if self.down.iter().any(|held| held.0 == Finger::Typed(key)) => {}
            _ => {
                if let Some(semitone) = TYPED.iter().position(|&typed| typed == key) {
                    self.press(
                        Finger::Typed(key),
                        12 * self.octave + semitone as u8,
                        self.velocity,
                    );
                }
            }
        }
    }

    pub(in crate::window) fn show(&mut self, ui: &Ui) {
        let controls = self.controls.clone();
        let Some(keyboard) = controls.keyboard() else { return };
        let mut strip = Strip { free: ui.max_rect().shrink2(vec2(10.0, 9.0)) };
        self.side(ui, strip.left(104.0), keyboard);
        strip.left(10.0);

        let keys = key_places(strip.free, self.octave);
        let response = ui.interact(strip.free, Id::unique("piano"), Sense::DRAG | Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Keyboard, true, "Piano"));
        let held = response.is_pointer_button_down_on() && ui.input(|i| i.pointer.primary_down());
        let unplayed_click = response.clicked() && ui.input(|i| i.pointer.primary_pressed());
        let under = |pointer: Pos2| {
            let (note, place) = keys.iter().rev().find(|key| key.1.contains(pointer))?;
            let depth = (pointer.y - place.top()) / place.height();
            Some((*note, (40.0 + 87.0 * depth).round() as u8))
        };
        match response.interact_pointer_pos().filter(|_| held || unplayed_click).and_then(under) {
            Some((note, velocity)) => self.press(Finger::Pointer, note, velocity),
            None => self.release(|finger| finger == Finger::Pointer),
        }
        if unplayed_click {
            ui.ctx().request_repaint();
        }
        let sounding = self.down.iter().fold(keyboard.held_keys(), |bits, held| bits | 1 << held.1);
        self.paint(&Brush::new(ui), strip.free, &keys, sounding);
    }

    fn side(&mut self, ui: &Ui, place: Rect, keyboard: &dyn Keyboard) {
        let brush = Brush::new(ui);
        let row = |top: f32, height| {
            Rect::from_min_size(place.min + vec2(0.0, top), vec2(place.width(), height))
        };
        if let Some(voices) = keyboard.voices() {
            let noun = if voices.total == 1 { "voice" } else { "voices" };
            let text = format!("{} / {} {noun}", voices.sounding, voices.total);
            caption(
                ui,
                row(0.0, 18.0),
                "voices",
                Align2::CENTER_CENTER,
                &text,
                brush.palette.label,
            );
        }
        let mut octave = Strip { free: row(23.0, 24.0) };
        field::well(&brush, octave.free, Touch::default());
        let (down, up) = (octave.left(20.0), octave.right(20.0));
        if icon_button(ui, down, Icon::Left, "Octave down (Z)", self.octave > 1).clicked() {
            self.type_key(Key::Z);
        }
        if icon_button(ui, up, Icon::Right, "Octave up (X)", self.octave < HIGHEST_OCTAVE).clicked()
        {
            self.type_key(Key::X);
        }
        let text = format!("C{} · {}", self.octave - 1, self.velocity);
        caption(ui, octave.free, "octave", Align2::CENTER_CENTER, &text, brush.palette.text)
            .on_hover_text("The computer's keys: Z and X change octave, C and V velocity");

        let panic = hotspot(ui, row(place.height() - 25.0, 24.0), "Panic", true);
        let touch = Touch::of(&panic);
        field::button(
            &brush.accented(brush.palette.danger),
            panic.rect,
            "Panic",
            touch.held,
            touch,
        );
        if panic.clicked() {
            self.release(|_| true);
            keyboard.panic();
        }
    }

    fn paint(&self, brush: &Brush, bed: Rect, keys: &[(u8, Rect)], sounding: u128) {
        let palette = brush.palette;
        let front = |radius| CornerRadius { nw: 0, ne: 0, sw: radius, se: radius };
        brush.fill(bed.expand(1.0), 3.0, palette.rim.lerp_to_gamma(palette.well, 0.5));
        for &(note, place) in keys {
            let (down, black) = (sounding >> note & 1 == 1, is_black(note));
            let rest = if black { palette.black_key } else { palette.white_key };
            let face = if black { place } else { place.with_max_x(place.right() - 1.0) };
            if black {
                let shadow = face.translate(vec2(1.0, 1.0)).with_min_y(face.top() + 2.0);
                brush.glow(shadow, 2.0, 3.0, Color32::from_black_alpha(70));
            }
            brush.add(Shape::rect_filled(face, front(3), if down { brush.accent } else { rest }));
            if black && !down {
                let top = face.shrink2(vec2(2.0, 0.0)).with_max_y(face.bottom() - 5.0);
                brush.add(Shape::rect_filled(
                    top,
                    front(1),
                    rest.lerp_to_gamma(Color32::WHITE, 0.1),
                ));
            }
            let typed =
                note.checked_sub(12 * self.octave).and_then(|at| TYPED.get(usize::from(at)));
            let text = match typed {
                Some(key) => key.symbol_or_name().to_owned(),
                None if note % 12 == 0 => format!("C{}", note / 12 - 1),
                None => continue,
            };
            let color = if down {
                palette.inverse
            } else {
                Color32::from_gray(if black { 170 } else { 120 })
            };
            let foot = face.with_max_y(face.bottom() - if black { 7.0 } else { 4.0 });
            brush.text(
                foot.expand2(vec2(4.0, 0.0)),
                Align2::CENTER_BOTTOM,
                &text,
                Type::Tiny,
                color,
            );
        }
        // Notes beyond either end light that end.
        let notes = keys.iter().map(|key| u32::from(key.0));
        let (lowest, highest) = (notes.clone().min().unwrap_or(0), notes.max().unwrap_or(0));
        if sounding.trailing_zeros() < lowest {
            brush.fill(bed.with_max_x(bed.left() + 3.0), 1.0, brush.accent);
        }
        if sounding >> highest > 1 {
            brush.fill(bed.with_min_x(bed.right() - 3.0), 1.0, brush.accent);
        }
    }
}

impl Drop for Piano {
    fn drop(&mut self) {
        self.release(|_| true);
    }
}

fn is_black(note: u8) -> bool {
    matches!(note % 12, 1 | 3 | 6 | 8 | 10)
}

/// As many keys as suit the width, around the computer's octave: white ones first, then black.
fn key_places(bed: Rect, octave: u8) -> Vec<(u8, Rect)> {
    let count = ((bed.width() / WHITE_KEY) as usize).clamp(8, WHITE_KEYS.len());
    let centred = (7 * usize::from(octave) + 7).saturating_sub(count / 2) / 7 * 7;
    let first = centred.clamp(WHITE_KEYS.start, WHITE_KEYS.end - count);
    let width = bed.width() / count as f32;
    let (mut white, mut black) = (Vec::new(), Vec::new());
    for index in 0..count {
        let degree = (first + index) % 7;
        let note = 12 * ((first + index) / 7) as u8 + [0, 2, 4, 5, 7, 9, 11][degree];
        let [left, right] = [index, index + 1].map(|at| (bed.left() + width * at as f32).round());
        white.push((note, Rect::from_x_y_ranges(left..=right, bed.y_range())));
        if is_black(note + 1) && index + 1 < count {
            // As on a real piano, the outer black keys of each group lean outwards.
            let centre = right + width * [-0.08, 0.08, 0.0, -0.1, 0.0, 0.1, 0.0][degree];
            let size = vec2((width * 0.6).round(), bed.height() * 0.62);
            let corner = pos2((centre - size.x / 2.0 - 0.5).round(), bed.top());
            black.push((note + 1, Rect::from_min_size(corner, size)));
        }
    }
    [white, black].concat()
}
