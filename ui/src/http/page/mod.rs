//! The control page, and our side of its WebSocket. What passes there is private to the two.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::ws::Message;
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use faust2_dsp::engine::{self, Controller};
use faust2_dsp::{ControlId, ControlKind};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::layout::layout;
use super::socket::Conversation;
use super::{Program, Site, guard};
use crate::state::Presets;

const DOCUMENT: &str = concat!(
    include_str!("index.html"),
    "<style>\n",
    include_str!("page.css"),
    include_str!("widgets.css"),
    "</style>\n<script>\n\"use strict\";\n",
    include_str!("travel.js"),
    include_str!("link.js"),
    include_str!("widgets.js"),
    include_str!("groups.js"),
    include_str!("piano.js"),
    include_str!("main.js"),
    "</script>\n",
);

/// The page hears something at least this often, and so notices a dead connection.
const HEARTBEAT: Duration = Duration::from_secs(1);

pub(super) fn document(headers: &HeaderMap) -> Response {
    // Older Safari does not count a WebSocket as 'self'.
    let socket =
        guard::text(headers, "host").map(|host| format!("ws://{host}")).unwrap_or_default();
    let policy = format!(
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; \
         connect-src 'self' {socket}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    );
    ([(CONTENT_TYPE, "text/html"), (CONTENT_SECURITY_POLICY, &policy)], DOCUMENT).into_response()
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Set {
        generation: u64,
        id: usize,
        value: f64,
    },
    /// A velocity of 0 lets go.
    Note {
        key: u8,
        velocity: u8,
    },
    Panic,
    Preset(PresetRequest),
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum PresetRequest {
    List,
    Reset,
    Load(String),
    Save(String),
    Delete(String),
}

/// One open page.
pub(super) struct Session {
    program: Arc<Program>,
    controller: Controller,
    /// Counts the programs that the page has been shown. Ids mean nothing across a reload.
    generation: u64,
    presets: Presets,
    told: Told,
    /// What the page holds down, to be let go if it vanishes.
    keys: BTreeSet<u8>,
    buttons: BTreeSet<ControlId>,
}

/// What the page knows already.
#[derive(Default)]
struct Told {
    at: Option<Instant>,
    notes: Option<(u128, usize)>,
    preset_revision: Option<u64>,
}

impl Session {
    pub(super) fn new(site: &Site) -> Self {
        let (program, presets) = (site.program(), site.presets.clone());
        let (controller, (told, keys, buttons)) =
            (program.handle().controller(), Default::default());
        Self { program, controller, generation: 0, presets, told, keys, buttons }
    }

    fn set(&mut self, id: ControlId, value: f64) {
        let Some(control) = self.program.description().controls.get(id.0) else { return };
        if control.kind == ControlKind::Button && value > 0.0 {
            self.buttons.insert(id);
        } else {
            self.buttons.remove(&id);
        }
        self.controller.set(id, value);
    }

    fn note(&mut self, key: u8, velocity: u8) {
        let is_change = if velocity > 0 { self.keys.insert(key) } else { self.keys.remove(&key) };
        if is_change {
            self.controller.play(engine::Message::NoteOn { channel: 0, key, velocity });
        }
    }

    /// On a thread of its own, since the disk may be slow and other pages are playing.
    async fn preset(&mut self, request: PresetRequest) -> Option<String> {
        let presets = self.presets.clone();
        self.told.preset_revision = None;
        let outcome = tokio::task::spawn_blocking(move || {
            match request {
                PresetRequest::List => {}
                PresetRequest::Reset => presets.reset(),
                PresetRequest::Load(name) => return presets.load(&name, None),
                PresetRequest::Save(name) => return presets.save(&name),
                PresetRequest::Delete(name) => return presets.delete(&name),
            }
            Ok(())
        });
        Some(outcome.await.ok()?.err()?.to_string())
    }

    /// Turns to a program, and gives all that the page needs to draw it.
    fn show(&mut self, program: Arc<Program>) -> Value {
        let controller = program.handle().controller();
        // A reload carries held keys over, and the page will let go of those itself. Its buttons
        // are made anew.
        for id in std::mem::take(&mut self.buttons) {
            let twins = program.paths.at(self.program.paths.address(id));
            twins.filter_map(|node| node.control).for_each(|id| controller.set(id, 0.0));
        }
        (self.program, self.controller, self.told) = (program, controller, Told::default());
        self.generation += 1;
        let mut shown = layout(self.program.handle());
        shown["generation"] = self.generation.into();
        shown["values"] =
            self.program.paths.root().controls().map(|id| self.controller.get(id)).collect();
        shown
    }
}

impl Conversation for Session {
    async fn hear(&mut self, message: Message) -> Option<Message> {
        match serde_json::from_str(message.to_text().ok()?).ok()? {
            Request::Set { generation, id, value } if generation == self.generation => {
                self.set(ControlId(id), value);
            }
            Request::Set { .. } => {}
            Request::Note { key, velocity } => self.note(key.min(127), velocity),
            Request::Panic => self.controller.panic(),
            Request::Preset(request) => {
                let error = self.preset(request).await?;
                return Some(Message::text(json!({"error": error}).to_string()));
            }
        }
        None
    }

    fn news(&mut self, program: Arc<Program>) -> Vec<Message> {
        let mut news = Map::new();
        if self.generation == 0 || !Arc::ptr_eq(&program, &self.program) {
            news.insert("program".into(), self.show(program));
        }
        // The page's own changes too: another controller's may have crossed them on the way.
        let changes = self.controller.changes();
        if !changes.is_empty() {
            let pairs = changes.iter().map(|change| json!([change.control.0, change.value]));
            news.insert("changes".into(), pairs.collect());
        }
        let handle = self.program.handle();
        let (held, sounding) = (handle.held_keys(), handle.status().sounding);
        if self.told.notes.replace((held, sounding)) != Some((held, sounding)) {
            let keys: Vec<_> = (0..128).filter(|key| held >> key & 1 == 1).collect();
            news.insert("notes".into(), json!({"keys": keys, "sounding": sounding}));
        }
        let revision = self.presets.revision();
        if self.told.preset_revision.replace(revision) != Some(revision) {
            let (names, current) = (self.presets.names(), self.presets.current());
            news.insert("presets".into(), json!({"names": names, "current": current}));
        }
        if news.is_empty() && self.told.at.is_some_and(|at| at.elapsed() < HEARTBEAT) {
            return Vec::new();
        }
        self.told.at = Some(Instant::now());
        vec![Message::text(Value::from(news).to_string())]
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.keys.clone().into_iter().for_each(|key| self.note(key, 0));
        self.buttons.iter().for_each(|id| self.controller.set(*id, 0.0));
    }
}
