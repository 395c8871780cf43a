//! A program's groups and controls as a tree of addresses, which OSC and HTTP both serve.

use std::collections::HashMap;
use std::ops::Range;

use faust2_dsp::{ControlId, Description, Group, Item};

use crate::address::{Spelling, unwrapped};

/// A group or a control.
#[derive(Debug)]
pub struct Node {
    /// The address, in the tree's own spelling.
    pub address: String,
    /// The control, unless it is a group.
    pub control: Option<ControlId>,
    children: Vec<usize>,
    /// Controls are numbered in the order of the tree, so those below a node are consecutive.
    below: Range<usize>,
}

impl Node {
    /// The last segment of the address.
    pub fn name(&self) -> &str {
        self.address.rsplit('/').next().unwrap_or_default()
    }

    /// The control itself, or all the controls in the group and its subgroups, in order.
    pub fn controls(&self) -> impl Iterator<Item = ControlId> + use<> {
        self.below.clone().map(ControlId)
    }

    /// Whether it is the root, or the root of a program inside the groups that polyphony adds.
    pub fn is_top(&self) -> bool {
        self.control.is_none() && unwrapped(&self.address).rfind('/') == Some(0)
    }
}

/// The tree. It writes addresses in one spelling, and understands them all.
#[derive(Debug)]
pub struct AddressSpace {
    /// Depth first, so the root comes first.
    nodes: Vec<Node>,
    /// The node of each control.
    leaves: Vec<usize>,
    index: HashMap<String, Vec<usize>>,
}

impl AddressSpace {
    /// The tree of `description`.
    pub fn new(description: &Description, spelling: Spelling) -> Self {
        let others = Spelling::ALL.into_iter().filter(|other| *other != spelling);
        let mut trees: Vec<_> =
            [spelling].into_iter().chain(others).map(|each| nodes(description, each)).collect();
        let mut index = HashMap::new();
        for key in [|address| address, unwrapped] as [fn(&str) -> &str; 2] {
            for tree in &trees {
                let mut new: HashMap<String, Vec<usize>> = HashMap::new();
                for (place, node) in tree.iter().enumerate() {
                    if !index.contains_key(key(&node.address)) {
                        new.entry(key(&node.address).to_owned()).or_default().push(place);
                    }
                }
                index.extend(new);
            }
        }
        let nodes = trees.swap_remove(0);
        let leaves = (0..nodes.len()).filter(|place| nodes[*place].control.is_some()).collect();
        Self { nodes, leaves, index }
    }

    /// The group around everything.
    pub fn root(&self) -> &Node {
        &self.nodes[0]
    }

    /// The address of a control.
    pub fn address(&self, control: ControlId) -> &str {
        &self.nodes[self.leaves[control.0]].address
    }

    /// What a group holds, in order.
    pub fn children<'a>(&'a self, group: &'a Node) -> impl Iterator<Item = &'a Node> {
        group.children.iter().map(|place| &self.nodes[*place])
    }

    /// The nodes at an address, in any spelling, with or without the groups that polyphony adds.
    /// There can be several, as when a meter has the label of the slider that it shows.
    pub fn at(&self, address: &str) -> impl Iterator<Item = &Node> + use<'_> {
        self.index.get(address).into_iter().flatten().map(|place| &self.nodes[*place])
    }
}

fn nodes(description: &Description, spelling: Spelling) -> Vec<Node> {
    let mut walk = Walk { description, spelling, nodes: Vec::new(), controls: 0 };
    walk.group(&description.root, "");
    walk.nodes
}

struct Walk<'a> {
    description: &'a Description,
    spelling: Spelling,
    nodes: Vec<Node>,
    controls: usize,
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, parent: &str) -> usize {
        let place = self.add(parent, &group.label, None);
        let address = self.nodes[place].address.clone();
        for item in &group.items {
            let child = match item {
                Item::Group(inner) => self.group(inner, &address),
                Item::Control(id) => {
                    self.add(&address, &self.description.control(*id).label, Some(*id))
                }
                Item::Sound(_) => continue,
            };
            self.nodes[place].children.push(child);
        }
        self.nodes[place].below.end = self.controls;
        place
    }

    fn add(&mut self, parent: &str, label: &str, control: Option<ControlId>) -> usize {
        let address = format!("{parent}/{}", self.spelling.segment(label));
        let first = self.controls;
        self.controls += usize::from(control.is_some());
        let below = first..self.controls;
        self.nodes.push(Node { address, control, children: Vec::new(), below });
        self.nodes.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::described;

    #[test]
    fn the_own_spelling_wins_where_two_collide() {
        let description = described(&["s|g|a(b", "s|g|a:b", "s|c"]);
        for (spelling, meant) in [(Spelling::Osc, 0), (Spelling::Http, 1)] {
            let space = AddressSpace::new(&description, spelling);
            let at = |address| space.at(address).flat_map(Node::controls).collect::<Vec<_>>();
            assert_eq!(at("/s/g/a_b"), [ControlId(meant)]);
            assert_eq!(at("/s/g/a(b"), [ControlId(0)]);
            assert_eq!(at("/s/g"), [ControlId(0), ControlId(1)]);
            assert_eq!(at("/s/g/"), []);
        }
    }
}
