//! Source text: where it comes from, and places in it.

use std::io;
use std::path::{Path, PathBuf};

/// Where the compiler gets its files. It does no other input or output.
pub trait Files: Sync {
    /// The bytes of a file. [`io::ErrorKind::NotFound`] makes a search go on to the next folder.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// One name for all the paths that lead to a file, so that it is imported only once.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// The file system.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // A device or a pipe could be read for ever.
        if std::fs::metadata(path)?.is_file() {
            std::fs::read(path)
        } else {
            Err(io::Error::other("it is not a file"))
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u32);

impl FileId {
    /// The file that was given to the compiler.
    pub(crate) const MAIN: Self = Self(0);
}

/// A stretch of a file, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) file: FileId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub(crate) fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    /// Whether it is the main file or lies beside it. Errors point into such files first.
    pub(crate) is_users: bool,
}

/// The files read so far, indexed by [`FileId`].
#[derive(Default)]
pub(crate) struct Sources(Vec<SourceFile>);

impl Sources {
    pub(crate) fn add(&mut self, file: SourceFile) -> FileId {
        self.0.push(file);
        FileId(self.0.len() as u32 - 1)
    }

    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.0.iter().map(|file| file.path.clone()).collect()
    }

    pub(crate) fn file(&self, id: FileId) -> &SourceFile {
        &self.0[id.0 as usize]
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }
}
