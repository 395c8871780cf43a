//! Errors and warnings: data while compiling, text once they leave the compiler.

use std::fmt;
use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{Sources, Span};

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// The text that made a term or a signal, and the user's own text that led there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) span: Span,
    pub(crate) call: Span,
}

impl From<Span> for Origin {
    fn from(span: Span) -> Self {
        Self { span, call: span }
    }
}

/// Something wrong with a program.
#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    origin: Option<Origin>,
    labels: Vec<(Span, String)>,
    hints: Vec<String>,
}

impl Fault {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let (labels, hints) = Default::default();
        Self(Box::new(Details { message: message.into(), origin: None, labels, hints }))
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn at(mut self, origin: impl Into<Origin>) -> Self {
        self.0.origin.get_or_insert(origin.into());
        self
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.labels.push((span, text.into()));
        self
    }

    pub(crate) fn hint(mut self, text: impl Into<String>) -> Self {
        self.0.hints.push(text.into());
        self
    }

    pub(crate) fn into_error(self, sources: &Sources) -> Error {
        let text = self.render(Level::ERROR, sources);
        Error { message: self.0.message, text, files: sources.paths() }
    }

    /// The report without its heading, which whoever prints warnings adds.
    pub(crate) fn into_warning(self, sources: &Sources) -> String {
        let report = self.render(Level::WARNING, sources);
        report.strip_prefix("warning: ").unwrap_or(&report).to_owned()
    }

    fn render(&self, level: Level<'_>, sources: &Sources) -> String {
        let Details { message, origin, labels, hints } = &*self.0;
        let mut marks = Vec::new();
        if let Some(Origin { span, call }) = *origin {
            if !sources.file(span.file).is_users && call != span {
                marks.push((call, "in this call"));
            }
            if !labels.iter().any(|(label, _)| span.contains(*label)) {
                marks.push((span, ""));
            }
        }
        marks.extend(labels.iter().map(|(span, text)| (*span, text.as_str())));
        let mut group = Group::with_title(level.primary_title(message));
        for same_file in marks.chunk_by(|a, b| a.0.file == b.0.file) {
            let file = sources.file(same_file[0].0.file);
            let mut snippet = Snippet::source(&file.text).path(file.path.to_string_lossy());
            for (index, &(span, text)) in same_file.iter().enumerate() {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let label = Some(text).filter(|text| !text.is_empty());
                snippet = snippet.annotation(kind.span(first_line(span, &file.text)).label(label));
            }
            group = group.element(snippet);
        }
        let hints = hints.iter().map(|hint| Level::HELP.message(hint));
        Renderer::plain().render(&[group.elements(hints)])
    }
}

/// One line of a long expression says enough.
fn first_line(span: Span, text: &str) -> std::ops::Range<usize> {
    let range = span.range();
    let length = text[range.clone()].find('\n').unwrap_or(range.len());
    range.start..range.start + length
}

/// Why a program does not compile. It displays as the full report, with the source line and a hint.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    text: String,
    files: Vec<PathBuf>,
}

impl Error {
    /// The report's first line, without its heading.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The files that had been read: a change to any of them might mend the error.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}

/// "1 input", "2 inputs".
pub(crate) fn counted(count: impl fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let lowercase = name.to_lowercase();
    candidates
        .map(|other| (strsim::osa_distance(&lowercase, &other.to_lowercase()), other))
        .filter(|&(distance, other)| {
            distance <= name.len() / 3 + usize::from(name.len() == 2) && other != name
        })
        .min()
        .map(|(_, other)| other)
}
