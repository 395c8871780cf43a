//! Finding, parsing and importing files, and the metadata that they declare.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faust2_dsp::{Metadata, text};

use super::Evaluator;
use super::scope::Definitions;
use crate::diagnostic::{Fault, Result, nearest};
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::{self, BlockId, Declaration, Definition};

/// Spans count bytes in 32 bits.
const LARGEST_FILE: usize = 1 << 30;

impl Evaluator<'_> {
    pub(super) fn load_main(&mut self, path: &Path) -> Result<BlockId> {
        let bytes = self.files.read(path).map_err(|error| unreadable(path, &error))?;
        self.parse(path.to_owned(), &bytes, true)
    }

    /// The file called `name` by the text at `span`.
    pub(super) fn load(&mut self, name: &Arc<str>, span: Span) -> Result<BlockId> {
        let key = (span.file, name.clone());
        if let Some(block) = self.by_name.get(&key) {
            return Ok(*block);
        }
        let block = self.search(name, span.file).map_err(|fault| fault.at(span))?;
        self.by_name.insert(key, block);
        Ok(block)
    }

    fn search(&mut self, name: &str, importer: FileId) -> Result<BlockId> {
        let beside = |id| {
            let file = self.sources.file(id);
            (file.path.parent().unwrap_or(Path::new("")).to_owned(), file.is_users)
        };
        let libraries = self.options.library_folders.iter().map(|folder| (folder.clone(), false));
        let mut folders: Vec<_> = [beside(importer)].into_iter().chain(libraries).collect();
        if importer != FileId::MAIN {
            folders.push(beside(FileId::MAIN));
        }
        for (folder, is_users) in &folders {
            let path = folder.join(name);
            if let Some(block) = self.by_identity.get(&self.files.identity(&path)) {
                return Ok(*block);
            }
            match self.files.read(&path) {
                Ok(bytes) => return self.parse(path, &bytes, *is_users),
                Err(error)
                    if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                Err(error) => return Err(unreadable(&path, &error)),
            }
        }
        let shown = |(folder, _): &(PathBuf, _)| match folder.display().to_string() {
            here if here.is_empty() => ".".to_owned(),
            other => other,
        };
        let looked: Vec<_> = folders.iter().map(shown).collect();
        let fault = Fault::new(format!("cannot find `{name}`"))
            .hint(format!("looked in {}", looked.join(", ")));
        Err(fault.hint(if name == "stdfaust.lib" {
            "install Faust's library: `sudo apt install faust-common`, or `brew install faust`"
        } else {
            "name its folder with `-I FOLDER`, or in FAUST_LIB_PATH"
        }))
    }

    fn parse(&mut self, path: PathBuf, bytes: &[u8], is_users: bool) -> Result<BlockId> {
        if bytes.len() > LARGEST_FILE {
            return Err(Fault::new(format!(
                "{} is too large to be a Faust program",
                path.display()
            )));
        }
        let identity = self.files.identity(&path);
        let id = self.sources.add(SourceFile { path, text: text::decode(bytes), is_users });
        let text = &self.sources.file(id).text;
        let block = syntax::parse(text, id, self.options.double, &mut self.ast, self.budget)?;
        self.by_identity.insert(identity, block);
        Ok(block)
    }

    /// A block's own definitions, and those of every file that it imports, directly or not.
    pub(super) fn definitions(&mut self, block: BlockId) -> Result<Arc<Definitions>> {
        if let Some(known) = self.definitions.get(&block) {
            return Ok(known.clone());
        }
        let (mut all, mut blocks, mut next) = (Definitions::default(), vec![block], 0);
        while let Some(part) = blocks.get(next).map(|id| self.ast.block(*id).clone()) {
            for (name, definition) in &part.definitions {
                let first = *all.entry(*name).or_insert(*definition);
                if first != *definition && !self.reads_the_same(first, *definition) {
                    return Err(Fault::new(format!("`{}` is defined twice", self.ast.name(*name)))
                        .at(first.span)
                        .label(definition.span, "also defined here, and imported")
                        .hint(
                            "rename one, or load that file with `library` in place of `import`",
                        ));
                }
            }
            for (name, span) in &part.imports {
                let imported = self.load(name, *span)?;
                if !blocks.contains(&imported) {
                    blocks.push(imported);
                }
            }
            next += 1;
        }
        Ok(self.definitions.entry(block).or_insert(Arc::new(all)).clone())
    }

    /// Libraries repeat lines such as `ma = library("maths.lib");`, which is no conflict.
    fn reads_the_same(&self, a: Definition, b: Definition) -> bool {
        let text = |definition: Definition| {
            self.sources.text(definition.span).chars().filter(|c| !c.is_whitespace())
        };
        text(a).eq(text(b))
    }

    pub(super) fn no_entry(&self, path: &Path, main: BlockId) -> Fault {
        let entry = &self.options.entry;
        let fault = Fault::new(format!("{} does not define `{entry}`", path.display()));
        let definitions = &self.ast.block(main).definitions;
        let near = nearest(entry, definitions.keys().map(|name| self.ast.name(*name)));
        match definitions.iter().find(|(name, _)| Some(self.ast.name(**name)) == near) {
            Some((_, definition)) => {
                fault.at(definition.span).hint(format!("should this be `{entry}`?"))
            }
            None => fault.hint(format!(
                "a program is the diagram called `{entry}`, as in `{entry} = _ * 0.5;`"
            )),
        }
    }

    /// The `declare` lines of the main file, of the others under their names, and of the functions in use.
    pub(super) fn metadata(&self) -> Metadata {
        let mut meta = Metadata::default();
        for Declaration { file: id, function, key, value } in &self.ast.declarations {
            let file = self.sources.file(*id).path.file_name().unwrap_or_default().display();
            let key = match (function, self.ast.name(*key)) {
                (None, "name") if *id == FileId::MAIN && meta.get("name").is_some() => continue,
                (None, key) if *id == FileId::MAIN => key.to_owned(),
                (None, key) => format!("{file}/{key}"),
                (Some(name), key) if self.used.contains(&(*id, *name)) => {
                    format!("{file}/{}:{key}", self.ast.name(*name))
                }
                _ => continue,
            };
            meta.insert(key, &**value);
        }
        meta
    }
}

fn unreadable(path: &Path, error: &std::io::Error) -> Fault {
    let cause = if error.kind() == ErrorKind::NotFound {
        "there is no such file".to_owned()
    } else {
        error.to_string()
    };
    Fault::new(format!("cannot read {}: {cause}", path.display()))
}
