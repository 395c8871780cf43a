//! Faust text to a syntax tree. One [`Ast`] holds every file of a program.

mod atoms;
mod lexer;
mod parser;
mod slips;
mod statements;

use std::sync::Arc;

use faust2_dsp::{ControlKind, GroupKind};
pub(crate) use lexer::{keywords, spelling};
pub(crate) use parser::{parse, strength};
use rustc_hash::FxHashMap;

use crate::number::Number;
use crate::primitive::{Foreign, Primitive};
use crate::source::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ExprId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BlockId(u32);

/// An identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Composition {
    Sequence,
    Parallel,
    Split,
    Merge,
    Recursion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Iteration {
    Par,
    Seq,
    Sum,
    Prod,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Number(Number),
    Wire,
    Cut,
    Primitive(Primitive),
    Name(Symbol),
    Compose(Composition, ExprId, ExprId),
    /// `a + b`, which means `a, b : +`.
    Infix(Primitive, ExprId, ExprId),
    Apply(ExprId, Arc<[ExprId]>),
    Access(ExprId, Symbol),
    With(ExprId, BlockId),
    /// `f[x = 1;]`.
    Substitute(ExprId, BlockId),
    /// A function of several parameters is a chain of these.
    Lambda(Symbol, ExprId),
    Case(Arc<[Rule]>),
    Environment(BlockId),
    Library(Arc<str>),
    Component(Arc<str>),
    Iterate {
        kind: Iteration,
        index: Symbol,
        count: ExprId,
        body: ExprId,
    },
    Inputs(ExprId),
    Outputs(ExprId),
    Route {
        inputs: ExprId,
        outputs: ExprId,
        pairs: ExprId,
    },
    Waveform(Arc<[Number]>),
    Widget {
        kind: ControlKind,
        label: Arc<str>,
        parameters: Arc<[ExprId]>,
    },
    Group {
        kind: GroupKind,
        label: Arc<str>,
        body: ExprId,
    },
    Soundfile {
        label: Arc<str>,
        channels: ExprId,
    },
    Foreign(Arc<Foreign>),
    /// `["label": circuit -> body]`.
    Modulate {
        target: Arc<str>,
        circuit: ExprId,
        body: ExprId,
    },
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) patterns: Vec<ExprId>,
    pub(crate) body: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub(crate) value: ExprId,
    /// From the name to the `;` of its first rule.
    pub(crate) span: Span,
}

/// A file, or what stands between braces.
#[derive(Debug, Default)]
pub(crate) struct Block {
    pub(crate) definitions: FxHashMap<Symbol, Definition>,
    pub(crate) imports: Vec<(Arc<str>, Span)>,
}

/// `declare key "value";` or `declare function key "value";`.
#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) file: FileId,
    pub(crate) function: Option<Symbol>,
    pub(crate) key: Symbol,
    pub(crate) value: Arc<str>,
}

#[derive(Default)]
pub(crate) struct Ast {
    /// In the order of the text. One inside an environment counts for its whole file.
    pub(crate) declarations: Vec<Declaration>,
    exprs: Vec<(Expr, Span)>,
    blocks: Vec<Arc<Block>>,
    names: Vec<Arc<str>>,
    symbols: FxHashMap<Arc<str>, Symbol>,
}

impl Ast {
    pub(crate) fn expr(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize].0
    }

    pub(crate) fn span(&self, id: ExprId) -> Span {
        self.exprs[id.0 as usize].1
    }

    pub(crate) fn block(&self, id: BlockId) -> &Arc<Block> {
        &self.blocks[id.0 as usize]
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    pub(crate) fn symbol(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = self.symbols.get(name) {
            return *symbol;
        }
        let (name, symbol) = (Arc::<str>::from(name), Symbol(self.names.len() as u32));
        self.names.push(name.clone());
        self.symbols.insert(name, symbol);
        symbol
    }

    /// The expression that covers exactly `span`, for reports that look inside it.
    pub(crate) fn expr_at(&self, span: Span) -> Option<&Expr> {
        self.exprs.iter().rfind(|(_, place)| *place == span).map(|(expr, _)| expr)
    }

    fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.exprs.push((expr, span));
        ExprId(self.exprs.len() as u32 - 1)
    }

    fn add_block(&mut self, block: Block) -> BlockId {
        self.blocks.push(Arc::new(block));
        BlockId(self.blocks.len() as u32 - 1)
    }
}
