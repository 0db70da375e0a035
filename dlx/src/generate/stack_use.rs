//! The most that a program can use of each stack, from its call graph.

use std::fmt;

use cranelift_entity::SecondaryMap;
use tandem_midend::cminor::{Assembly, FuncId};

use super::layout::Layout;
use super::lines::{Line, Reference};
use crate::isa::Op;

/// Bytes, and the chain of calls that takes them.
#[derive(Clone, Default)]
pub struct Bound {
    pub bytes: u64,
    pub chain: Vec<String>,
}

pub struct StackUse {
    /// Each counts only the calls that are known and not recursive.
    pub control: Bound,
    pub data: Bound,
    /// Whatever makes the true use unbounded.
    pub unbounded: Vec<String>,
}

/// The bytes from a function on, and the callee that takes the most.
type Deepest = (u64, Option<FuncId>);

struct Search<'a> {
    layout: &'a Layout<'a>,
    path: Vec<FuncId>,
    /// For each stack.
    deepest: SecondaryMap<FuncId, Option<[Deepest; 2]>>,
    unbounded: Vec<String>,
}

impl Search<'_> {
    fn visit(&mut self, id: FuncId) -> Option<[u64; 2]> {
        let (program, compiled) = (self.layout.program, &self.layout.functions[id]);
        let (function, name) = (&program.functions[id], |id: &FuncId| program.functions[*id].name.as_str());
        if let Some(known) = self.deepest[id] {
            return Some(known.map(|stack| stack.0));
        }
        if let Some(start) = self.path.iter().position(|&caller| caller == id) {
            self.unbounded.push(format!(
                "recursion: {}",
                self.path[start..].iter().chain([&id]).map(name).collect::<Vec<_>>().join(" -> ")
            ));
            return None;
        }
        self.unbounded.extend(
            function.traits.moves_stack.then(|| format!("`alloca` or a variable-length array in {}", function.name)),
        );
        self.unbounded.extend(
            matches!(function.assembly, Some(Assembly::File { .. }))
                .then(|| format!("the assembly code of {}", function.name)),
        );
        self.path.push(id);
        let (mut deepest, mut loc) = ([(0, None); 2], function.loc);
        for line in &compiled.code.lines {
            match *line {
                Line::Place(place) => loc = place,
                Line::Inst(_, Some(Reference::Function(callee, _))) => {
                    for (most, bytes) in deepest.iter_mut().zip(self.visit(callee).into_iter().flatten()) {
                        *most = if bytes > most.0 { (bytes, Some(callee)) } else { *most };
                    }
                }
                Line::Inst(inst, _) if inst.op == (Op::JumpRegister { link: true }) => {
                    let place = program
                        .sources
                        .place(loc)
                        .map_or(String::new(), |place| format!(" ({}:{})", place.file, place.line));
                    self.unbounded.push(format!("an indirect call in {}{place}", function.name));
                }
                _ => {}
            }
        }
        self.path.pop();
        deepest[0].0 += u64::from(compiled.frame_size);
        deepest[1].0 += u64::from(function.stack_size);
        self.deepest[id] = Some(deepest);
        Some(deepest.map(|stack| stack.0))
    }
}

impl Layout<'_> {
    pub fn stack_use(&self) -> StackUse {
        let mut search = Search { layout: self, path: Vec::new(), deepest: SecondaryMap::new(), unbounded: Vec::new() };
        let totals = search.visit(self.program.entry).unwrap_or_default();
        let [control, data] = [0, 1].map(|stack| {
            let chain = std::iter::successors(Some(self.program.entry), |&id| search.deepest[id]?[stack].1);
            Bound { bytes: totals[stack], chain: chain.map(|id| self.program.functions[id].name.clone()).collect() }
        });
        let mut seen = std::collections::BTreeSet::new();
        search.unbounded.retain(|reason| seen.insert(reason.clone()));
        StackUse { control, data, unbounded: search.unbounded }
    }
}

impl fmt::Display for StackUse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = if self.unbounded.is_empty() { "at most" } else { "unbounded; the known calls take" };
        for (name, bound) in [("control", &self.control), ("data", &self.data)] {
            writeln!(f, "{name} stack: {limit} {} bytes, in {}", bound.bytes, bound.chain.join(" -> "))?;
        }
        self.unbounded.iter().try_for_each(|reason| writeln!(f, "  unbounded by {reason}"))
    }
}
