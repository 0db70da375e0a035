//! What relates a Cminor program to its code: where each statement starts, and where each variable lives there.

use std::ops::Range;

use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;
use tandem_midend::cminor::{FuncId, Var};

use super::allocate::{Allocation, Home};
use super::layout::Layout;
use super::lines::{Line, Reference};
use super::liveness::Lifetime;
use super::rtl::{Function, Item};
use crate::abi::Location;
use crate::isa::Op;

/// One word or one float of a variable. The low word of a pair is part 0.
#[derive(Clone)]
pub struct Piece {
    pub var: Var,
    pub part: usize,
    /// `Stack` is an offset in the function's own frame.
    pub home: Location,
    lifetime: Lifetime,
}

#[derive(Clone, Default)]
pub struct FunctionRelation {
    pieces: Vec<Piece>,
    /// By each statement's number in the order of `cminor::walk`: its place among the RTL items, and its code.
    statements: FxHashMap<u32, (u32, Range<u32>)>,
    pub frame_size: u32,
}

/// Statements that only pass control on have no code of their own, and so are not here.
pub struct Relation {
    pub functions: PrimaryMap<FuncId, FunctionRelation>,
    /// The first address of each statement that has code, outside the routines for missing instructions.
    pub starts: FxHashMap<u32, (FuncId, u32)>,
}

impl FunctionRelation {
    pub(super) fn new(rtl: &Function, allocation: &Allocation, frame_size: u32) -> Self {
        let pieces = rtl.variables.iter().filter_map(|&(var, part, reg)| {
            let home = match allocation.homes[reg.index()] {
                Home::Register(home) if home.0 < 32 => Location::Integer(home.number()),
                Home::Register(home) => Location::Float(home.number()),
                Home::Frame(offset) => Location::Stack(offset),
                Home::Nowhere => return None,
            };
            Some(Piece { var, part, home, lifetime: allocation.lifetimes[reg.index()].clone() })
        });
        let marks = (0..).zip(&rtl.items).filter_map(|(index, item)| {
            if let Item::Statement(number) = item { Some((*number, (2 * index, 0..0))) } else { None }
        });
        Self { pieces: pieces.collect(), statements: marks.collect(), frame_size }
    }

    /// From the statement's first instruction up to the next statement's.
    pub fn code(&self, statement: u32) -> Option<Range<u32>> {
        self.statements.get(&statement).map(|(_, code)| code.clone())
    }

    /// The pieces of the variables that are still needed when a statement starts.
    pub fn live(&self, statement: u32) -> impl Iterator<Item = &Piece> {
        let position = self.statements.get(&statement).map_or(0, |entry| entry.0);
        self.pieces.iter().filter(move |piece| piece.lifetime.iter().any(|range| range.contains(&position)))
    }
}

impl Layout<'_> {
    pub fn relation(&self, routines: &[FuncId]) -> Relation {
        let (mut hidden, mut work) = (EntitySet::new(), routines.to_vec());
        while let Some(id) = work.pop() {
            if hidden.insert(id) {
                let lines = self.functions[id].code.lines.iter();
                work.extend(lines.filter_map(|line| {
                    if let Line::Inst(_, Some(Reference::Function(callee, _))) = *line { Some(callee) } else { None }
                }));
            }
        }
        let functions = self.functions.values().map(|compiled| compiled.relation.clone()).collect();
        let mut relation = Relation { functions, starts: FxHashMap::default() };
        for (start, id, code) in
            self.pieces().filter_map(|(start, id, code)| Some((start, id.filter(|&id| !hidden.contains(id))?, code)))
        {
            let marks = code.with_offsets().filter_map(|(offset, line)| {
                if let Line::Statement(number) = line { Some((start + offset, number)) } else { None }
            });
            let mut end = start + code.size();
            for (address, number) in marks.collect::<Vec<_>>().into_iter().rev() {
                relation.functions[id].statements.entry(number).and_modify(|entry| entry.1 = address..end);
                end = address;
            }
            // A label or a jump may be reached, or passed by, whether the statement before it runs or not.
            let mut marked = None;
            for (offset, line) in code.with_offsets() {
                match line {
                    Line::Statement(number) => marked = Some(number),
                    Line::Place(_) => {}
                    Line::Inst(inst, _) if inst.op != (Op::Jump { link: false }) => {
                        relation.starts.extend(marked.take().map(|number| (start + offset, (id, number))));
                    }
                    _ => marked = None,
                }
            }
        }
        relation
    }
}
