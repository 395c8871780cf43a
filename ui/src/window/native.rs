//! Puts a [`Window`] on the screen.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::{
    Context, Event, RawInput, ThemePreference, Ui, Vec2, ViewportBuilder, ViewportCommand, vec2,
};
use eframe::glow::{self, HasContext};
use eframe::{CreationContext, NativeOptions};

use super::paint::icon;
use super::{Appearance, Host, Watcher, Window, install_theme};
use crate::worker::Worker;

const POLL_PERIOD: Duration = Duration::from_millis(30);
/// What to assume until the window system has told of its screens.
const USUAL_SCREEN: Vec2 = vec2(1920.0, 1080.0);
const SMALLEST_SIZE: Vec2 = vec2(420.0, 160.0);

/// Why there is no window.
#[derive(Debug, thiserror::Error)]
pub enum NoWindow {
    /// There is no window system to ask.
    #[error("there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)")]
    NoDisplay,
    /// The display cannot be reached.
    #[error("the display cannot be opened ({0})")]
    Display(String),
    /// The display has no OpenGL that we can use.
    #[error("there is no usable OpenGL driver ({0})")]
    Graphics(String),
    /// The window system's libraries gave up.
    #[error("the window failed ({0})")]
    Failed(String),
}

/// Shows a window until it is closed or its host quits. Only the main thread may call it.
pub fn run(title: &str, host: Arc<dyn Host>) -> Result<(), NoWindow> {
    explained(|| open(title, host))
}

/// Goes as far as [`run`] does before anything is seen, and names the OpenGL renderer. Only the
/// main thread may call it, and no window can follow.
#[doc(hidden)]
pub fn try_display() -> Result<String, NoWindow> {
    let mut renderer = None;
    let create = Box::new(|creation: &CreationContext| {
        // SAFETY: eframe has made the context current on this thread.
        let name = |gl: &Arc<glow::Context>| unsafe { gl.get_parameter_string(glow::RENDERER) };
        renderer = creation.gl.as_ref().map(name);
        // The window is still hidden, and a refusal keeps it so.
        Err("only trying".into())
    });
    let outcome = explained(|| eframe::run_native("faust2", NativeOptions::default(), create));
    outcome.map(|()| String::new()).or_else(|error| renderer.ok_or(error))
}

fn explained(open: impl FnOnce() -> eframe::Result) -> Result<(), NoWindow> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_unix = cfg!(all(unix, not(target_os = "macos")));
    if is_unix && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err(NoWindow::NoDisplay);
    }
    // The libraries below panic when one of theirs is missing, which must not stop the sound.
    match panic::catch_unwind(AssertUnwindSafe(open)) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(error @ (eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_)))) => {
            Err(NoWindow::Display(last_clause(&error.to_string())))
        }
        Ok(Err(error)) => Err(NoWindow::Graphics(last_clause(&error.to_string()))),
        Err(cause) => {
            let text = cause.downcast_ref::<String>().map(String::as_str);
            let text = text.or(cause.downcast_ref::<&str>().copied());
            Err(NoWindow::Failed(text.unwrap_or("for an unknown reason").to_owned()))
        }
    }
}

/// The cause at the end of a chain of messages, without the source locations before it.
fn last_clause(message: &str) -> String {
    message.rsplit(": ").next().unwrap_or(message).to_owned()
}

fn open(title: &str, host: Arc<dyn Host>) -> eframe::Result {
    let (window, appearance) = (Window::new(host.clone()), host.appearance());
    let viewport = ViewportBuilder::default()
        .with_title(title)
        .with_app_id(title)
        .with_icon(icon::application())
        .with_inner_size(window.preferred_size(USUAL_SCREEN / appearance.zoom) * appearance.zoom)
        .with_min_inner_size(SMALLEST_SIZE);
    let options = NativeOptions { viewport, ..NativeOptions::default() };
    let create = Box::new(move |creation: &CreationContext| {
        let context = &creation.egui_ctx;
        install_theme(context);
        dress(context, appearance);
        fit_to_screen(creation, &window, appearance.zoom);
        let watching = watch(window.watcher(), context.clone())?;
        Ok(Box::new(Native { window, host, later: Vec::new(), _watching: watching })
            as Box<dyn eframe::App>)
    });
    eframe::run_native(title, options, create)
}

fn dress(context: &Context, appearance: Appearance) {
    context.set_zoom_factor(appearance.zoom);
    context.set_theme(match appearance.dark {
        Some(true) => ThemePreference::Dark,
        Some(false) => ThemePreference::Light,
        None => ThemePreference::System,
    });
}

/// The window exists by now but is still hidden, and its real screen is known.
fn fit_to_screen(creation: &CreationContext, window: &Window, zoom: f32) {
    let Some(native) = creation.winit_window() else { return };
    let Some(monitor) = native.current_monitor().or_else(|| native.primary_monitor()) else {
        return;
    };
    let (screen, pixels) = (monitor.size(), monitor.scale_factor() as f32 * zoom);
    if screen.width == 0 || screen.height == 0 {
        return;
    }
    let wanted = window.preferred_size(vec2(screen.width as f32, screen.height as f32) / pixels);
    let (mut size, mut corner) = (screen, monitor.position());
    (size.width, size.height) = ((wanted.x * pixels) as u32, (wanted.y * pixels) as u32);
    corner.x += screen.width.saturating_sub(size.width) as i32 / 2;
    corner.y += screen.height.saturating_sub(size.height) as i32 / 2;
    // Whatever size it gets arrives as an event.
    let _ = native.request_inner_size(size);
    native.set_outer_position(corner);
}

/// Asks for a frame whenever the watcher sees a change, until the result is dropped.
fn watch(watcher: Watcher, context: Context) -> std::io::Result<Worker> {
    let start = Instant::now();
    Worker::repeat("window watcher", POLL_PERIOD, move || {
        if watcher.poll(start.elapsed().as_secs_f64()) {
            // With no delay at all, egui would draw two frames.
            context.request_repaint_after(Duration::from_nanos(1));
        }
    })
}

struct Native {
    window: Window,
    host: Arc<dyn Host>,
    /// Events that wait for the next frame.
    later: Vec<Event>,
    _watching: Worker,
}

impl eframe::App for Native {
    /// Runs even while the window is hidden and gets no frames.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        if self.host.is_quitting() {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
        if context.input(|input| input.viewport().focused == Some(false)) {
            self.window.piano.lift_typed_keys();
        }
    }

    /// egui looks for what was pressed where the pointer is at the end of a frame's events. When
    /// frames are slow, a quick drag would miss its knob, so the move waits for the next frame.
    fn raw_input_hook(&mut self, context: &Context, input: &mut RawInput) {
        input.events.splice(..0, self.later.drain(..));
        let mut clicked = false;
        let moves_on = |event: &Event| {
            clicked |= matches!(event, Event::PointerButton { .. });
            clicked && matches!(event, Event::PointerMoved(_))
        };
        if let Some(first) = input.events.iter().position(moves_on) {
            self.later = input.events.split_off(first);
            context.request_repaint();
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.window.show(ui);
    }
}
