//! `faust2svg`: what the pictures say, how they are linked, and what becomes of the folder.

mod browser;
mod circuits;
mod command;
mod language;
mod picture;
mod scale;

use std::collections::btree_map::{BTreeMap, Entry};

use faust2_testkit::Sandbox;
use picture::Picture;

/// The pages of a drawing by their file names.
type Pages = BTreeMap<String, Picture>;

#[track_caller]
fn draw(source: &str, flags: &str) -> Pages {
    let sandbox = Sandbox::new();
    sandbox.write("a.dsp", source);
    sandbox.run("faust2svg", &format!("{flags} a.dsp"));
    read_pages(&sandbox, "a-svg")
}

/// Every page must be well drawn, be reached from the first, and have a way back.
#[track_caller]
fn read_pages(sandbox: &Sandbox, folder: &str) -> Pages {
    let (mut pages, mut pending) = (Pages::new(), vec!["process.svg".to_owned()]);
    while let Some(name) = pending.pop() {
        if let Entry::Vacant(entry) = pages.entry(name) {
            let path = format!("{folder}/{}", entry.key());
            let picture = Picture::read(&path, &sandbox.read(&path));
            pending.extend(picture.blocks.iter().filter_map(|block| block.link.clone()));
            entry.insert(picture);
        }
    }
    assert_eq!(files(sandbox, folder), Vec::from_iter(pages.keys().cloned()));
    for (name, page) in &pages {
        assert_eq!(
            page.trail.first().is_some_and(|first| first == "process.svg"),
            name != "process.svg"
        );
        assert!(page.trail.iter().all(|above| pages.contains_key(above)), "{name}");
        if let Some(parent) = page.trail.last() {
            let block = pages[parent].blocks.iter().find(|block| block.link.as_ref() == Some(name));
            let block = block.unwrap_or_else(|| panic!("{parent} does not lead to {name}"));
            let ports = (block.inputs.len(), block.outputs.len());
            assert_eq!(ports, (page.inputs.len(), page.outputs.len()), "{name}");
        }
    }
    pages
}

fn files(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}
