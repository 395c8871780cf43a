//! Colours and type.

use std::sync::Arc;

use eframe::egui::epaint::text::{FontData, FontDefinitions, Fonts, LayoutJob};
use eframe::egui::{
    Color32, Context, FontFamily, FontId, Margin, Shadow, Stroke, Style, TextFormat, TextStyle,
    Theme, style::ScrollStyle, vec2,
};

/// The colours of one theme.
pub(super) struct Palette {
    pub backdrop: Color32,
    pub bar: Color32,
    /// Cards at even and at odd depths.
    pub cards: [Color32; 2],
    pub edge: Color32,
    /// Whatever is sunk into a card: tracks, fields and displays.
    pub well: Color32,
    /// The part of a knob's ring that its value has not reached.
    pub track: Color32,
    /// A lamp of a meter that is off.
    pub unlit: Color32,
    /// The top and bottom of whatever stands out of a card: caps, handles and buttons.
    pub raised: [Color32; 2],
    pub rim: Color32,
    pub shadow: Color32,
    pub text: Color32,
    pub label: Color32,
    pub faint: Color32,
    /// Text on an accent.
    pub inverse: Color32,
    pub accents: [Color32; 6],
    pub safe: Color32,
    pub warning: Color32,
    pub danger: Color32,
    pub white_key: Color32,
    pub black_key: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const DARK: Palette = Palette {
    backdrop: rgb(0x14161a),
    bar: rgb(0x1b1e23),
    cards: [rgb(0x23262d), rgb(0x2a2e36)],
    edge: rgb(0x30343d),
    well: rgb(0x121418),
    track: rgb(0x121418),
    unlit: rgb(0x1c1f24),
    raised: [rgb(0x4d535f), rgb(0x343842)],
    rim: rgb(0x565c69),
    shadow: Color32::from_black_alpha(120),
    text: rgb(0xeceef2),
    label: rgb(0xa9b0bc),
    faint: rgb(0x7c8492),
    inverse: rgb(0x101216),
    accents: [
        rgb(0x4fd1c5),
        rgb(0xf5b455),
        rgb(0xa99bff),
        rgb(0x62b4ff),
        rgb(0xff8fa3),
        rgb(0x9bd96b),
    ],
    safe: rgb(0x4cd08a),
    warning: rgb(0xf2c94c),
    danger: rgb(0xff6159),
    white_key: rgb(0xdfe2e7),
    black_key: rgb(0x1c1e23),
};

const LIGHT: Palette = Palette {
    backdrop: rgb(0xe3e5ea),
    bar: rgb(0xf4f5f7),
    cards: [rgb(0xfbfbfc), rgb(0xf1f2f5)],
    edge: rgb(0xd4d7de),
    well: rgb(0xe1e4e9),
    track: rgb(0xd5d9e0),
    unlit: rgb(0xf6f7f9),
    raised: [rgb(0xffffff), rgb(0xe9ebef)],
    rim: rgb(0xbcc1cb),
    shadow: Color32::from_black_alpha(48),
    text: rgb(0x1c2027),
    label: rgb(0x515967),
    faint: rgb(0x737b89),
    inverse: rgb(0xffffff),
    accents: [
        rgb(0x0b8f85),
        rgb(0xc2700a),
        rgb(0x6b55e0),
        rgb(0x1d78d6),
        rgb(0xd43f63),
        rgb(0x4a8f1c),
    ],
    safe: rgb(0x22a862),
    warning: rgb(0xe0a410),
    danger: rgb(0xd9342b),
    white_key: rgb(0xffffff),
    black_key: rgb(0x2b2f37),
};

impl Palette {
    pub(super) fn of(theme: Theme) -> &'static Self {
        match theme {
            Theme::Dark => &DARK,
            Theme::Light => &LIGHT,
        }
    }
}

/// The height of a line of any [`Type`].
pub(super) const LINE: f32 = 15.0;

/// The kinds of text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    Name,
    Heading,
    Label,
    Small,
    Tiny,
}

const BOLD: &str = "bold";

impl Type {
    pub(super) fn font(self, scale: f32) -> FontId {
        match self {
            Self::Name => FontId::new(14.0 * scale, FontFamily::Name(BOLD.into())),
            Self::Heading => FontId::new(10.5 * scale, FontFamily::Name(BOLD.into())),
            Self::Label => FontId::proportional(12.0 * scale),
            Self::Small => FontId::proportional(11.0 * scale),
            Self::Tiny => FontId::proportional(9.0 * scale),
        }
    }

    pub(super) fn job(self, text: &str, scale: f32, color: Color32) -> LayoutJob {
        let mut format = TextFormat::simple(self.font(scale), color);
        if self == Self::Heading {
            format.extra_letter_spacing = 0.6 * scale;
        }
        LayoutJob::single_section(text.to_owned(), format)
    }
}

/// Measures text, even before there is a window.
pub(super) struct Ruler(Fonts);

impl Ruler {
    pub(super) fn new() -> Self {
        Self(Fonts::new(Default::default(), fonts()))
    }

    pub(super) fn width(&mut self, text: &str, kind: Type) -> f32 {
        if text.is_empty() {
            return 0.0;
        }
        let job = Arc::new(kind.job(text, 1.0, Color32::WHITE));
        // With a little to spare, since glyphs fall differently on the pixels at other scales.
        self.0.layout_uncached(1.0, job).size().x.ceil() + 2.0
    }
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let faces: [(_, _, &[u8]); 2] = [
        (FontFamily::Proportional, "Inter Medium", include_bytes!("fonts/Inter-Medium.otf")),
        (
            FontFamily::Name(BOLD.into()),
            "Inter SemiBold",
            include_bytes!("fonts/Inter-SemiBold.otf"),
        ),
    ];
    for (family, name, bytes) in faces {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, [vec![name.to_owned()], fallbacks.clone()].concat());
    }
    fonts
}

/// Gives a context the window's fonts and styles. It must come before the first frame.
pub fn install_theme(context: &Context) {
    context.set_fonts(fonts());
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme, |style| restyle(style, Palette::of(theme)));
    }
}

/// Makes egui's own menus, fields and scroll bars match what we draw.
fn restyle(style: &mut Style, palette: &Palette) {
    for kind in [TextStyle::Body, TextStyle::Button] {
        style.text_styles.insert(kind, FontId::proportional(12.5));
    }
    style.text_styles.insert(TextStyle::Small, Type::Small.font(1.0));
    style.text_styles.insert(TextStyle::Monospace, FontId::monospace(12.0));
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.6;
    style.spacing.item_spacing = vec2(8.0, 4.0);
    style.spacing.interact_size.y = 22.0;
    style.spacing.button_padding = vec2(8.0, 3.0);
    style.spacing.menu_margin = Margin::same(8);
    style.spacing.tooltip_width = 280.0;
    style.spacing.scroll = ScrollStyle { dormant_handle_opacity: 0.4, ..ScrollStyle::floating() };
    style.spacing.scroll.floating_width = 4.0;
    style.spacing.scroll.foreground_color = true;

    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.backdrop;
    visuals.window_fill = palette.cards[0];
    visuals.window_stroke = Stroke::new(1.0, palette.rim.lerp_to_gamma(palette.edge, 0.5));
    visuals.menu_corner_radius = 7.into();
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 16, spread: 0, color: palette.shadow };
    visuals.extreme_bg_color = palette.well;
    visuals.weak_text_color = Some(palette.faint);
    visuals.error_fg_color = palette.danger;
    visuals.selection.bg_fill = palette.accents[0].gamma_multiply(0.3);
    visuals.selection.stroke = Stroke::new(1.0, palette.text);
    visuals.text_cursor.stroke.color = palette.text;
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = palette.label;
    widgets.noninteractive.bg_stroke.color = palette.edge;
    for state in
        [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open]
    {
        state.fg_stroke.color = palette.text;
        state.weak_bg_fill = palette.raised[1];
        state.corner_radius = 5.into();
        state.expansion = 0.0;
    }
}
