//! Carries a value round a loop in a variable where the next round would load it from where this one left it: the
//! `a[i - 1]` after a store to `a[i]`, or the `*sum` of `*sum += x`.

use super::Optimiser;
use super::alias::{Aliases, Region};
use super::counters::Counters;
use super::loads::as_loaded;
use super::loops::with_preheaders;
use crate::ops::Binary;
use crate::ssa::{Function, Homes, Op, Value};

/// Each carried value takes a register throughout the loop.
const MAX_CARRIED: usize = 3;
const MAX_LOOP_INSTS: usize = 80;
/// How many levels of operators an address may have.
const MAX_ADDRESS_DEPTH: u32 = 7;

/// Works on loops of one block without calls, and says whether it changed any.
pub fn carry_loads(optimiser: &Optimiser, function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let aliases = Aliases::of(optimiser, function);
    let homes = function.homes();
    let mut changed = false;
    for (id, this) in &loops.all {
        let insts = &function.blocks[this.header].insts;
        let is_one_block = this.latches == [this.header];
        if !is_one_block || insts.len() > MAX_LOOP_INSTS || insts.iter().any(|&value| function.is_call(value)) {
            continue;
        }
        let Some(counters) = Counters::of(function, &graph, &loops, id) else { continue };
        let round = Round { counters, homes: &homes };
        let with_value_left =
            |(index, &load): (usize, &Value)| Some((load, round.left_for(function, &aliases, index)?));
        let carried: Vec<_> = insts.iter().enumerate().filter_map(with_value_left).take(MAX_CARRIED).collect();
        for (load, left) in carried {
            round.carry(function, load, left);
            changed = true;
        }
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}

/// A loop of one block.
struct Round<'a> {
    counters: Counters,
    homes: &'a Homes,
}

impl Round<'_> {
    fn is_invariant(&self, value: Value) -> bool {
        self.homes[value] != Some(self.counters.header)
    }

    /// What each round adds to the low 32 bits of a value, if that is a constant.
    fn step(&self, function: &Function, value: Value, depth: u32) -> Option<u32> {
        if self.is_invariant(value) {
            return Some(0);
        }
        let step = |operand| self.step(function, operand, depth.checked_sub(1)?);
        match *function.op(value) {
            Op::Param => Some(self.counters.get(value)?.step as u32),
            Op::Unary(..) => step(function.narrowed_from(value)?),
            Op::Binary(Binary::Add, x, y) => Some(step(x)?.wrapping_add(step(y)?)),
            Op::Binary(op @ (Binary::Shl | Binary::Mul), x, y) => {
                let scaled = op.evaluate(function.ty(value), step(x)?.into(), function.as_constant(y)?)?;
                Some(scaled as u32)
            }
            _ => None,
        }
    }

    /// Computes, before the loop, what a value with a `step` is in the first round.
    fn at_start(&self, function: &mut Function, value: Value) -> Value {
        let start = match *function.op(value) {
            _ if self.is_invariant(value) => return value,
            Op::Unary(op, x) => Op::Unary(op, self.at_start(function, x)),
            Op::Binary(op, x, y) => Op::Binary(op, self.at_start(function, x), self.at_start(function, y)),
            _ => return self.counters.get(value).map_or(value, |counter| counter.start),
        };
        function.append(self.counters.preheader, start, function.ty(value), function.any_site())
    }

    /// The value that a round leaves where the load at `index` reads in the next.
    fn left_for(&self, function: &Function, aliases: &Aliases<'_>, index: usize) -> Option<Value> {
        let insts = &function.blocks[self.counters.header].insts;
        let Op::Load(access, address) = *function.op(insts[index]) else { return None };
        let step = self.step(function, address, MAX_ADDRESS_DEPTH)?;
        let read_now = Region::at(function, address, Some(access.chunk.size()));
        let read_next = Region { offset: read_now.offset.wrapping_add(step), ..read_now };
        let changes = |value: Value, region| {
            aliases.written_by(function, value).is_some_and(|write| aliases.may_change(function, write, region))
        };
        if access.volatile || insts[..index].iter().any(|&value| changes(value, read_now)) {
            return None;
        }
        let last_write = insts.iter().rfind(|&&value| changes(value, read_next))?;
        let Op::Store(store, store_address, stored) = *function.op(*last_write) else { return None };
        let is_same_place = Region::at(function, store_address, Some(store.chunk.size())) == read_next;
        let is_same_type = function.ty(stored) == access.chunk.ty();
        (is_same_place && is_same_type && !store.volatile).then_some(stored)
    }

    /// Replaces a load by a new variable. The first round's load moves to before the loop.
    fn carry(&self, function: &mut Function, load: Value, left: Value) {
        let Op::Load(access, address) = *function.op(load) else { return };
        let ty = function.ty(load);
        let site = function.insts[load].site;
        let first_address = self.at_start(function, address);
        let first = function.append(self.counters.preheader, Op::Load(access, first_address), ty, site);
        let variable = function.add_param(self.counters.header, ty);
        self.counters.pass(function, first, left);
        function.insts[load].op = as_loaded(function, variable, access.chunk);
    }
}
