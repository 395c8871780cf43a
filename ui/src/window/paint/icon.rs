//! Small pictures, drawn with lines so that they need no font.

use std::f32::consts::{PI, TAU};

use eframe::egui::{Color32, IconData, Pos2, Rect, Theme, Vec2, vec2};

use super::{Brush, travel};
use crate::window::theme::Palette;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::window) enum Icon {
    Minus,
    Plus,
    Left,
    Right,
    Down,
    Undo,
    Redo,
    Scope,
    Record,
    Stop,
    More,
}

impl Icon {
    pub(in crate::window) fn paint(self, brush: &Brush, centre: Pos2, color: Color32) {
        let stroke = |points: &[(f32, f32)]| {
            let points: Vec<_> = points.iter().map(|&(x, y)| centre + vec2(x, y)).collect();
            brush.rod(points, 1.5, color);
        };
        match self {
            Self::Minus => stroke(&[(-3.5, 0.0), (3.5, 0.0)]),
            Self::Plus => {
                stroke(&[(-3.5, 0.0), (3.5, 0.0)]);
                stroke(&[(0.0, -3.5), (0.0, 3.5)]);
            }
            Self::Left => stroke(&[(2.0, -4.0), (-2.0, 0.0), (2.0, 4.0)]),
            Self::Right => stroke(&[(-2.0, -4.0), (2.0, 0.0), (-2.0, 4.0)]),
            Self::Down => stroke(&[(-3.5, -1.5), (0.0, 2.0), (3.5, -1.5)]),
            Self::Undo | Self::Redo => {
                let way = if self == Self::Undo { 1.0 } else { -1.0 };
                let bend = travel::arc(Pos2::new(2.0, 1.5), 3.5, -PI / 2.0, PI / 2.0);
                let mut shaft = vec![(-5.0 * way, -2.0)];
                shaft.extend(bend.iter().map(|point| (point.x * way, point.y)));
                shaft.push((-2.0 * way, 5.0));
                stroke(&shaft);
                stroke(&[(-2.5 * way, -5.0), (-5.5 * way, -2.0), (-2.5 * way, 1.0)]);
            }
            Self::Scope => {
                let turns = (0..=20u8).map(|step| f32::from(step) / 20.0);
                let wave = turns.map(|turn| (14.0 * turn - 7.0, -4.5 * (turn * TAU).sin()));
                stroke(&wave.collect::<Vec<_>>());
            }
            Self::Record => brush.disc(centre, 5.0, color),
            Self::Stop => brush.fill(Rect::from_center_size(centre, Vec2::splat(9.0)), 2.0, color),
            Self::More => {
                for x in [-5.0, 0.0, 5.0] {
                    brush.disc(centre + vec2(x, 0.0), 1.5, color);
                }
            }
        }
    }
}

/// A knob, for the desktop's task bar.
pub(in crate::window) fn application() -> IconData {
    const SIDE: u32 = 128;
    let palette = Palette::of(Theme::Dark);
    let pixel = |index: u32| {
        let place = vec2((index % SIDE) as f32, (index / SIDE) as f32) - Vec2::splat(63.5);
        let (pointer, ring) = (Vec2::angled(-0.25 * PI), (place.length() - 42.0).abs() - 5.0);
        // Each layer is given by the distance outside its edge.
        let layers = [
            ((place.abs() - Vec2::splat(34.0)).max(Vec2::ZERO).length() - 26.0, palette.cards[0]),
            (ring.max(place.y - place.x.abs()), palette.track),
            (ring.max(place.y - place.x.abs()).max(place.x + place.y), palette.accents[0]),
            (place.length() - 28.0, palette.raised[0]),
            ((place - pointer * place.dot(pointer).clamp(9.0, 21.0)).length() - 3.5, palette.text),
        ];
        let over = |below: Color32, (outside, color): (f32, Color32)| {
            below.lerp_to_gamma(color, (0.5 - outside).clamp(0.0, 1.0))
        };
        layers.into_iter().fold(Color32::TRANSPARENT, over).to_srgba_unmultiplied()
    };
    IconData { rgba: (0..SIDE * SIDE).flat_map(pixel).collect(), width: SIDE, height: SIDE }
}
