//! From the terms of one page to its figure.

use super::block::{Block, Role, captioned, framed};
use super::compose::{Chain, feedback, with_terminals};
use super::figure::{Figure, Frame};
use super::plan::{Form, Plan};
use super::site::Site;
use super::wiring::Wiring;
use super::words::Words;
use crate::diagram::{Arity, Diagrams, Node, Term};
use crate::syntax::Composition;

pub(super) struct Layout<'a, 's> {
    pub(super) diagrams: &'a Diagrams,
    pub(super) plan: &'a Plan,
    pub(super) words: &'a Words<'a>,
    pub(super) site: &'a mut Site<'s>,
    pub(super) page: usize,
}

impl Layout<'_, '_> {
    pub(super) fn page(&mut self, term: Term) -> Figure {
        with_terminals(match self.plan.part(term).form {
            Form::Sealed => self.figure(term),
            _ => self.content(term),
        })
    }

    fn figure(&mut self, term: Term) -> Figure {
        self.chain(term).figure()
    }

    fn chain(&mut self, term: Term) -> Chain {
        let mut chain = Chain::default();
        self.append(term, &mut chain);
        chain
    }

    /// What a term holds, for a page or a frame that already tells its name.
    fn content(&mut self, term: Term) -> Figure {
        let mut chain = Chain::default();
        self.append_content(term, &mut chain);
        chain.figure()
    }

    fn append(&mut self, term: Term, chain: &mut Chain) {
        let part = self.plan.part(term);
        let is_definition =
            self.diagrams.name(term).is_some_and(|(name, _)| name.definition.is_some());
        let caption = if part.form != Form::Open {
            return chain.push(self.folded(term));
        } else if let Some(single) = self.single_block(term) {
            return chain.push(single);
        } else if is_definition && part.blocks > 0 {
            self.words.caption(term)
        } else if matches!(self.diagrams.node(term), Node::Bind(..)) {
            self.words.phrase(term)
        } else {
            return self.append_content(term, chain);
        };
        let content = self.content(term);
        chain.push(framed(content, Frame::Part, caption));
    }

    fn append_content(&mut self, term: Term, chain: &mut Chain) {
        let diagrams = self.diagrams;
        match diagrams.node(term) {
            Node::Wire => chain.push_wires(Wiring::bus(1)),
            Node::Cut => chain.push_wires(Wiring::cycling(1, 0)),
            Node::Route(_) => self.append_route(term, chain),
            Node::Compose(Composition::Parallel, a, b) => {
                let mut rows = Vec::new();
                self.collect_rows(*a, &mut rows);
                self.collect_rows(*b, &mut rows);
                chain.push_parallel(rows);
            }
            Node::Compose(Composition::Recursion, forward, back) => {
                chain.push(feedback(self.figure(*forward), self.figure(*back)));
            }
            Node::Compose(_, a, b) => {
                let (outputs, inputs) = (diagrams.arity(*a).outputs, diagrams.arity(*b).inputs);
                self.append(*a, chain);
                if outputs != inputs {
                    chain.push_wires(Wiring::cycling(outputs as usize, inputs as usize));
                }
                self.append(*b, chain);
            }
            Node::Group(kind, label, body) => {
                chain.push(framed(
                    self.figure(*body),
                    Frame::Group,
                    self.words.group(*kind, label),
                ));
            }
            Node::Bind(..) => self.append_function(term, chain),
            _ => chain.push(self.words.block(term).figure()),
        }
    }

    fn collect_rows(&mut self, term: Term, rows: &mut Vec<Chain>) {
        match self.diagrams.node(term) {
            Node::Compose(Composition::Parallel, a, b) if self.is_plain(term) => {
                self.collect_rows(*a, rows);
                self.collect_rows(*b, rows);
            }
            _ if self.diagrams.arity(term).width() == 0 && self.plan.part(term).blocks == 0 => {}
            _ => rows.push(self.chain(term)),
        }
    }

    /// The first inputs end at the names of the parameters, and the others go on to the body.
    fn append_function(&mut self, mut term: Term, chain: &mut Chain) {
        let mut rows = Vec::new();
        while let Node::Bind(slot, body) = *self.diagrams.node(term)
            && (rows.is_empty() || self.is_plain(term))
        {
            let mut row = Chain::default();
            let sink = Arity { inputs: 1, outputs: 0 };
            row.push(Block::new(Role::Slot, sink, self.words.slot(slot)).figure());
            rows.push(row);
            term = body;
        }
        rows.push(self.chain(term));
        if self.diagrams.arity(term).inputs > 0 {
            return chain.push_parallel(rows);
        }
        let body = rows.pop().unwrap_or_default();
        chain.push_parallel(rows);
        chain.push(body.figure());
    }

    fn append_route(&mut self, route: Term, chain: &mut Chain) {
        let Arity { inputs, outputs } = self.diagrams.arity(route);
        let pairs = self.diagrams.connections(route);
        let wiring = Wiring { inputs: inputs as usize, outputs: outputs as usize, pairs };
        if !self.words.options.route_frames || inputs + outputs == 0 {
            return chain.push_wires(wiring);
        }
        let mut inside = Chain::default();
        inside.push_wires(wiring);
        chain.push(framed(inside.figure(), Frame::Part, "route".into()));
    }

    fn folded(&mut self, term: Term) -> Figure {
        let part = self.plan.part(term);
        let mut block = self.words.folded(term, part.blocks);
        if part.form == Form::Sealed {
            self.site.sealed.insert(term);
        } else {
            block.link = self.site.link(self.page, term);
        }
        block.figure()
    }

    /// Names and groups around one box become its caption, where frames would swamp it.
    fn single_block(&self, term: Term) -> Option<Figure> {
        let (mut inner, mut groups) = (term, Vec::new());
        while let Node::Group(_, label, body) = self.diagrams.node(inner) {
            groups.push(&**label);
            inner = *body;
            if self.plan.part(inner).form != Form::Open {
                return None;
            }
        }
        if let Node::Wire | Node::Cut | Node::Route(_) | Node::Compose(..) | Node::Bind(..) =
            self.diagrams.node(inner)
        {
            return None;
        }
        let block = self.words.block(inner);
        Some(match self.words.block_caption(term, &groups, &block.title) {
            Some(caption) => captioned(block.figure(), caption),
            None => block.figure(),
        })
    }

    /// Whether nothing marks where the term begins and ends.
    fn is_plain(&self, term: Term) -> bool {
        self.plan.part(term).form == Form::Open && self.diagrams.name(term).is_none()
    }
}
