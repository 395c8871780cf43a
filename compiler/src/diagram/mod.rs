//! Block diagrams, the values of the evaluator.
//!
//! Terms are hash-consed, and what is asked of one again and again (its inputs and outputs, its
//! free slots) is worked out once, when it is made.

mod shape;

use std::sync::Arc;

use faust2_dsp::{ControlKind, GroupKind};
pub(crate) use shape::{Arity, Shape, divides};
use smallvec::SmallVec;

use crate::diagnostic::Origin;
use crate::intern::Interner;
use crate::number::Number;
use crate::primitive::{Foreign, Primitive};
use crate::source::Span;
use crate::syntax::{Composition, ExprId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term(u32);

impl Term {
    /// Its place in [`Diagrams::terms`].
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Stands for the signal that a function gets when it is used as a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot(pub(crate) u32);

/// The definitions and bindings in force at some point of the evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ScopeId(pub(crate) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Number(Number),
    Wire,
    Cut,
    Primitive(Primitive),
    Compose(Composition, Term, Term),
    /// Inputs, outputs, and a list of pairs; all of them integers, except in a pattern.
    Route([Term; 3]),
    Waveform(Arc<[Number]>),
    Widget(Arc<Widget>),
    Group(GroupKind, Arc<str>, Term),
    Soundfile(Arc<str>, u32),
    Foreign(Arc<Foreign>),
    Slot(Slot),
    /// Binds its first input to the slot, and hands the others to the body.
    Bind(Slot, Term),
    Closure(Closure, ScopeId),
    /// A variable of a pattern.
    Variable(Symbol),
    /// Made only for a drawing. [`Diagrams::node`] looks through it.
    Named(Arc<Name>, Term),
}

/// What the source calls a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub(crate) text: Arc<str>,
    /// For the result of a call.
    pub(crate) arguments: Vec<Term>,
    /// A parameter has none.
    pub(crate) definition: Option<Span>,
}

/// A value that still needs its scope. Evaluation turns it into a diagram where one is needed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Closure {
    Function(Symbol, ExprId),
    /// A `case` with the arguments that it has had so far.
    Matcher(ExprId, Arc<[Term]>),
    Environment,
    /// The `process` of a file, whose definitions can still be replaced.
    Component,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Widget {
    pub(crate) kind: ControlKind,
    /// With its groups and metadata still in it.
    pub(crate) label: Arc<str>,
    /// Init, min, max and step.
    pub(crate) values: [Number; 4],
}

struct Facts {
    shape: Shape,
    /// An index into `slot_sets`.
    free_slots: u32,
    has_widgets: bool,
    origin: Origin,
}

type SlotSet = SmallVec<[Slot; 4]>;

pub(crate) struct Diagrams {
    nodes: Interner<Node>,
    facts: Vec<Facts>,
    slot_sets: Interner<SlotSet>,
    /// What each slot's parameter is called.
    slots: Vec<Arc<str>>,
    /// The length of all the sets that have been worked out.
    slot_work: usize,
}

const NO_SLOTS: u32 = 0;

impl Diagrams {
    pub(crate) fn new() -> Self {
        let mut slot_sets = Interner::default();
        slot_sets.intern(SlotSet::new());
        Self {
            nodes: Interner::default(),
            facts: Vec::new(),
            slot_sets,
            slots: Vec::new(),
            slot_work: 0,
        }
    }

    /// The term for `node`. A term keeps the origin that it had when it was first made.
    pub(crate) fn add(&mut self, node: Node, origin: Origin) -> Term {
        let term = Term(self.nodes.intern(node));
        if term.index() == self.facts.len() {
            let has_widgets = match *self.node(term) {
                Node::Widget(_) | Node::Soundfile(..) => true,
                Node::Compose(_, a, b) => self.has_widgets(a) || self.has_widgets(b),
                Node::Group(_, _, body) | Node::Bind(_, body) => self.has_widgets(body),
                _ => false,
            };
            let (shape, free_slots) = (shape::of(self, term), self.find_free_slots(term));
            self.facts.push(Facts { shape, free_slots, has_widgets, origin });
        }
        term
    }

    pub(crate) fn new_slot(&mut self, name: Arc<str>) -> Slot {
        self.slots.push(name);
        Slot(self.slots.len() as u32 - 1)
    }

    pub(crate) fn slot_name(&self, slot: Slot) -> &str {
        &self.slots[slot.0 as usize]
    }

    /// The memory in use, counted in terms.
    pub(crate) fn size(&self) -> usize {
        self.facts.len() + self.slot_work / 32
    }

    /// Every term, each after its parts.
    pub(crate) fn terms(&self) -> impl Iterator<Item = Term> {
        (0..self.facts.len() as u32).map(Term)
    }

    /// What a term is, whatever it is called.
    pub(crate) fn node(&self, mut term: Term) -> &Node {
        loop {
            match self.nodes.get(term.0) {
                Node::Named(_, inner) => term = *inner,
                node => return node,
            }
        }
    }

    /// The names of a term, the outermost first, each with the term that it is given to.
    pub(crate) fn names(&self, term: Term) -> impl Iterator<Item = (&Arc<Name>, Term)> {
        std::iter::successors(self.name(term), |(_, inner)| self.name(*inner))
    }

    /// The first of [`names`](Self::names).
    pub(crate) fn name(&self, term: Term) -> Option<(&Arc<Name>, Term)> {
        match self.nodes.get(term.0) {
            Node::Named(name, inner) => Some((name, *inner)),
            _ => None,
        }
    }

    /// The inputs and outputs of a well-formed diagram.
    pub(crate) fn arity(&self, term: Term) -> Arity {
        match self.shape(term) {
            Shape::Known(arity) => arity,
            _ => unreachable!("only well-formed diagrams are propagated or drawn"),
        }
    }

    pub(crate) fn shape(&self, term: Term) -> Shape {
        self.facts[term.index()].shape
    }

    pub(crate) fn origin(&self, term: Term) -> Origin {
        self.facts[term.index()].origin
    }

    pub(crate) fn has_widgets(&self, term: Term) -> bool {
        self.facts[term.index()].has_widgets
    }

    /// The slots that the term uses and does not bind, in order.
    pub(crate) fn free_slots(&self, term: Term) -> &[Slot] {
        self.slot_sets.get(self.facts[term.index()].free_slots)
    }

    /// The numbers of a term that is nothing but numbers in parallel.
    pub(crate) fn numbers(&self, term: Term, most: usize) -> Option<SmallVec<[Number; 2]>> {
        let (mut numbers, mut pending) =
            (SmallVec::new(), SmallVec::<[Term; 4]>::from_elem(term, 1));
        while let Some(term) = pending.pop() {
            match *self.node(term) {
                Node::Number(number) if numbers.len() < most => numbers.push(number),
                Node::Compose(Composition::Parallel, a, b) if pending.len() < most => {
                    pending.extend([b, a])
                }
                _ => return None,
            }
        }
        Some(numbers)
    }

    /// The input and the output, from 0, of each wire of a `route`. Pairs that name no wire are
    /// left out.
    pub(crate) fn connections(&self, route: Term) -> Vec<(usize, usize)> {
        let Node::Route([_, _, pairs]) = self.node(route) else { return Vec::new() };
        let (arity, ends) =
            (self.arity(route), self.numbers(*pairs, usize::MAX).unwrap_or_default());
        let wire = |end: Number, count: u32| {
            Some((end.int() as usize).wrapping_sub(1)).filter(|wire| *wire < count as usize)
        };
        let pair =
            |[from, to]: &[Number; 2]| wire(*from, arity.inputs).zip(wire(*to, arity.outputs));
        ends.as_chunks().0.iter().filter_map(pair).collect()
    }

    fn find_free_slots(&mut self, term: Term) -> u32 {
        let set_of = |term: Term| self.facts[term.index()].free_slots;
        let set = match *self.node(term) {
            Node::Slot(slot) => SlotSet::from_elem(slot, 1),
            Node::Group(_, _, body) => return set_of(body),
            Node::Bind(slot, body) => {
                self.free_slots(body).iter().copied().filter(|s| *s != slot).collect()
            }
            Node::Compose(_, a, b) => match (set_of(a), set_of(b)) {
                (NO_SLOTS, only) | (only, NO_SLOTS) => return only,
                (left, right) if left == right => return left,
                _ => {
                    let mut union = SlotSet::from_slice(self.free_slots(a));
                    union.extend_from_slice(self.free_slots(b));
                    union.sort();
                    union.dedup();
                    union
                }
            },
            _ => return NO_SLOTS,
        };
        self.slot_work += set.len();
        self.slot_sets.intern(set)
    }
}
