//! Carries a value round a loop in a variable where the next round would load it from where this one left it: the
//! `a[i - 1]` after a store to `a[i]`, or the `*sum` of `*sum += x`.

use cranelift_entity::SecondaryMap;

use super::Optimiser;
use super::alias::{Aliases, Region};
use super::hoist::homes;
use super::induction::{Induction, inductions};
use super::loads::as_loaded;
use super::loops::with_preheaders;
use crate::ops::Binary;
use crate::ssa::{Block, Function, Op, Value};
use crate::value::Type;

const MAX_CARRIED: usize = 3;
const MAX_INSTS: usize = 80;
/// How deep an address may be.
const MAX_DEPTH: u32 = 6;

/// A loop of one block.
struct Round<'a> {
    block: Block,
    preheader: Block,
    variables: Vec<Induction>,
    homes: &'a SecondaryMap<Value, Option<Block>>,
}

impl Round<'_> {
    /// What each round adds to a value, if that is a constant.
    fn step(&self, function: &Function, value: Value, depth: u32) -> Option<u32> {
        if self.homes[value] != Some(self.block) {
            return Some(0);
        }
        let step = |operand| self.step(function, operand, depth.checked_sub(1)?);
        match *function.op(value) {
            Op::Param => Some(self.variables.iter().find(|variable| variable.param == value)?.step as u32),
            Op::Binary(Binary::Add, x, y) => Some(step(x)?.wrapping_add(step(y)?)),
            Op::Binary(op @ (Binary::Shl | Binary::Mul), x, y) => {
                Some(op.evaluate(Type::I32, step(x)?.into(), function.as_constant(y)?)? as u32)
            }
            _ => None,
        }
    }

    /// Computes, before the loop, what a value with a `step` is in the first round.
    fn at_start(&self, function: &mut Function, value: Value) -> Value {
        match *function.op(value) {
            _ if self.homes[value] != Some(self.block) => value,
            Op::Binary(op, x, y) => {
                let start = Op::Binary(op, self.at_start(function, x), self.at_start(function, y));
                function.append(self.preheader, start, Type::I32, function.any_site())
            }
            _ => {
                self.variables.iter().find(|variable| variable.param == value).map_or(value, |variable| variable.start)
            }
        }
    }

    /// The value that a round leaves where the load at `index` reads in the next.
    fn left_for(&self, function: &Function, aliases: &Aliases<'_>, index: usize) -> Option<Value> {
        let insts = &function.blocks[self.block].insts;
        let Op::Load(access, address) = *function.op(insts[index]) else { return None };
        let read = Region::at(function, address, Some(access.chunk.size()));
        let next = Region { offset: read.offset.wrapping_add(self.step(function, address, MAX_DEPTH)?), ..read };
        let changes = |value: Value, region| {
            aliases.written_by(function, value).is_some_and(|write| aliases.may_change(function, write, region))
        };
        if access.volatile || insts[..index].iter().any(|&value| changes(value, read)) {
            return None;
        }
        let last = insts.iter().rfind(|&&value| changes(value, next))?;
        let Op::Store(stored, at, value) = *function.op(*last) else { return None };
        (!stored.volatile
            && Region::at(function, at, Some(stored.chunk.size())) == next
            && function.ty(value) == access.chunk.ty())
        .then_some(value)
    }
}

pub fn carry_loads(optimiser: &Optimiser, function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let (aliases, homes, mut changed) = (Aliases::of(optimiser, function), homes(function), false);
    for (index, this) in loops.all.iter().enumerate() {
        let insts = &function.blocks[this.header].insts;
        let calls = insts.iter().any(|&value| matches!(function.op(value), Op::Call(_) | Op::Routine(..)));
        let is_simple = this.latches == [this.header] && insts.len() <= MAX_INSTS && !calls;
        let Some(((block, edge), variables)) = inductions(function, &graph, &loops, index).filter(|_| is_simple) else {
            continue;
        };
        let round = Round { block, preheader: loops.preheader(&graph, index), variables, homes: &homes };
        let carried = (0..insts.len()).filter_map(|at| Some((insts[at], round.left_for(function, &aliases, at)?)));
        for (load, left) in carried.take(MAX_CARRIED).collect::<Vec<_>>() {
            let Op::Load(access, address) = *function.op(load) else { continue };
            let (first, ty) = (Op::Load(access, round.at_start(function, address)), function.ty(load));
            let (first, param) =
                (function.append(round.preheader, first, ty, function.insts[load].site), function.add_param(block, ty));
            function.blocks[round.preheader].edges[0].args.push(first);
            function.blocks[block].edges[edge].args.push(left);
            function.insts[load].op = as_loaded(function, param, access.chunk);
            changed = true;
        }
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}
