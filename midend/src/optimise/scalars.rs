//! Scalar replacement: a stack object that is only loaded, stored, copied and cleared, at fixed offsets, becomes one
//! variable for each of its pieces. Its room in the stack block stays reserved, so no other address moves.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Optimiser;
use super::alias::address_operands;
use super::loads::as_loaded;
use crate::cminor::{Builtin, Slot};
use crate::ops::{Binary, Chunk, Unary};
use crate::ssa::{self, Block, Function, Leaf, Op, Site, Value};
use crate::value::Type;

/// A larger object is better copied whole.
const MAX_SIZE: u32 = 160;

/// The pieces of an object by offset. They do not overlap.
type Pieces = BTreeMap<u32, Chunk>;

/// The objects that can be replaced.
type Candidates = SecondaryMap<Slot, Option<Pieces>>;

pub fn replace_objects(_: &Optimiser, function: &mut Function) -> bool {
    if function.slots.is_empty() || function.traits.calls_setjmp {
        return false;
    }
    let (mut candidates, copies) = survey(function);
    if !copies.is_empty() {
        share_pieces(function, &mut candidates, &copies);
        split_copies(function, &candidates);
        (candidates, _) = survey(function);
    }
    make_variables(function, &candidates)
}

fn in_object(function: &Function, address: Value) -> Option<(Slot, u32)> {
    if let Op::Leaf(Leaf::Stack(slot, offset)) = *function.op(address) { Some((slot, offset)) } else { None }
}

/// Adds a piece, and says whether the object has it now.
fn add_piece(pieces: &mut Pieces, offset: u32, chunk: Chunk) -> bool {
    match pieces.range(..offset + chunk.size()).next_back() {
        Some((&start, &other)) if start + other.size() > offset => start == offset && other.size() == chunk.size(),
        _ => pieces.insert(offset, chunk).is_none(),
    }
}

/// A `Copy` or a `Zero`: its size and its operands.
type Copy = (u32, [Option<Value>; 2]);

fn as_copy(op: &Op) -> Option<Copy> {
    if let Op::Builtin(Builtin::Copy { size, .. } | Builtin::Zero { size, .. }, addresses) = *op {
        Some((size, addresses))
    } else {
        None
    }
}

/// The candidates with the pieces that are loaded and stored, and the copies that touch any.
fn survey(function: &Function) -> (Candidates, Vec<Copy>) {
    let mut candidates = Candidates::new();
    function.slots.iter().for_each(|(slot, object)| candidates[slot] = (object.size <= MAX_SIZE).then(Pieces::new));
    let mut copies = Vec::new();
    for data in function.blocks.values() {
        for &value in &data.insts {
            let op = function.op(value);
            op.operands(|operand| {
                let Some((slot, offset)) = in_object(function, operand) else { return };
                let inside = |size: u32| offset.checked_add(size).is_some_and(|end| end <= function.slots[slot].size);
                candidates[slot] = candidates[slot]
                    .take()
                    .filter(|_| address_operands(op).contains(&Some(operand)))
                    .and_then(|mut pieces| {
                        let fits = match *op {
                            Op::Load(access, _) | Op::Store(access, ..) => {
                                !access.volatile
                                    && inside(access.chunk.size())
                                    && add_piece(&mut pieces, offset, access.chunk)
                            }
                            _ => as_copy(op).inspect(|&copy| copies.push(copy)).is_some_and(|(size, _)| inside(size)),
                        };
                        fits.then_some(pieces)
                    });
            });
        }
        for value in data.edges.iter().flat_map(|edge| &edge.args).copied().chain(data.exit_operand()) {
            in_object(function, value).into_iter().for_each(|(slot, _)| candidates[slot] = None);
        }
    }
    copies.retain(|copy| sides(function, &candidates, copy).next().is_some());
    (candidates, copies)
}

/// The ends of a copy that lie in candidates.
fn sides<'a>(function: &'a Function, candidates: &'a Candidates, copy: &'a Copy) -> impl Iterator<Item = (Slot, u32)> {
    copy.1
        .iter()
        .flatten()
        .filter_map(|&address| in_object(function, address))
        .filter(|side| candidates[side.0].is_some())
}

/// The pieces in `size` bytes of an object, by their offset from `start`.
fn pieces_within(candidates: &Candidates, (slot, start): (Slot, u32), size: u32) -> Vec<(u32, Chunk)> {
    let pieces = candidates[slot].iter().flat_map(|pieces| pieces.range(start..start + size));
    pieces.map(|(&offset, &chunk)| (offset - start, chunk)).collect()
}

/// Gives both ends of each copy the same pieces, which cover it. An object that cannot have them is dropped.
fn share_pieces(function: &Function, candidates: &mut Candidates, copies: &[Copy]) {
    for round in 0..6 {
        let in_order =
            (0..copies.len()).map(|index| &copies[if round % 2 == 0 { copies.len() - 1 - index } else { index }]);
        for copy in in_order {
            let ends: Vec<_> = sides(function, candidates, copy).collect();
            for (&from, &(slot, start)) in ends.iter().zip(ends.iter().rev()).filter(|(from, to)| from != to) {
                for (offset, chunk) in pieces_within(candidates, from, copy.0) {
                    let fits = |pieces: &mut Pieces| {
                        offset + chunk.size() <= copy.0 && add_piece(pieces, start + offset, chunk)
                    };
                    candidates[slot].take_if(|pieces| !fits(pieces));
                }
            }
            // Once the typed pieces have spread, what lies between them is cut into integers.
            for (slot, start) in ends.into_iter().filter(|_| round >= 3) {
                candidates[slot].take_if(|pieces| !fill_gaps(pieces, start, start + copy.0));
            }
        }
    }
}

/// Says whether the pieces now cover exactly that range.
fn fill_gaps(pieces: &mut Pieces, mut at: u32, end: u32) -> bool {
    while at < end {
        let sizes = [8, 4, 2, 1].into_iter().filter(|&size| at.is_multiple_of(size) && at + size <= end);
        let existing = pieces.get(&at).map(|chunk| chunk.size());
        let Some(size) =
            existing.or_else(|| sizes.into_iter().find(|&size| add_piece(pieces, at, Chunk::integer(size, false))))
        else {
            return false;
        };
        at += size;
    }
    at == end
}

fn displaced(function: &mut Function, block: Block, address: Value, offset: u32, site: Site) -> Value {
    if let Some((slot, start)) = in_object(function, address) {
        return function.leaf(Leaf::Stack(slot, start.wrapping_add(offset)), Type::I32);
    }
    let offset = function.constant(Type::I32, offset.into());
    function.append(block, Op::Binary(Binary::Add, address, offset), Type::I32, site)
}

fn split_copies(function: &mut Function, candidates: &Candidates) {
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function.blocks[block].insts) {
            let copy = as_copy(function.op(value));
            let pieces = copy
                .and_then(|copy| Some(pieces_within(candidates, sides(function, candidates, &copy).next()?, copy.0)));
            let covers = |pieces: &[(u32, Chunk)], size| {
                pieces.iter().try_fold(0, |end, &(offset, chunk)| (offset == end).then(|| end + chunk.size()))
                    == Some(size)
            };
            let Some(((_, [Some(to), from]), pieces)) =
                copy.zip(pieces).filter(|(copy, pieces)| covers(pieces, copy.0))
            else {
                function.blocks[block].insts.push(value);
                continue;
            };
            let site = function.insts[value].site;
            let mut read = |&(offset, chunk): &(u32, Chunk)| {
                let Some(from) = from else { return function.constant(chunk.ty(), 0) };
                let address = displaced(function, block, from, offset, site);
                let load = function.append(block, Op::Load(chunk.into(), address), chunk.ty(), site);
                function.insts[load].redundant = offset > 0;
                load
            };
            let values: Vec<Value> = pieces.iter().map(&mut read).collect();
            for ((offset, chunk), piece) in pieces.into_iter().zip(values) {
                let address = displaced(function, block, to, offset, site);
                function.append(block, Op::Store(chunk.into(), address, piece), Type::I32, site);
            }
        }
    }
}

fn make_variables(function: &mut Function, candidates: &Candidates) -> bool {
    let mut still_copied = SecondaryMap::<Slot, bool>::new();
    for copy in function.blocks.values().flat_map(|data| &data.insts).filter_map(|&value| as_copy(function.op(value))) {
        sides(function, candidates, &copy).for_each(|(slot, _)| still_copied[slot] = true);
    }
    let mut vars = FxHashMap::default();
    for (slot, pieces) in candidates.iter().filter(|entry| !still_copied[entry.0]) {
        vars.extend(pieces.iter().flatten().map(|(&offset, chunk)| ((slot, offset), function.vars.push(chunk.ty()))));
    }
    if vars.is_empty() {
        return false;
    }
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function.blocks[block].insts) {
            let site = function.insts[value].site;
            if let Op::Load(access, address) | Op::Store(access, address, _) = *function.op(value)
                && let Some(&var) = in_object(function, address).and_then(|piece| vars.get(&piece))
            {
                let ty = function.vars[var];
                function.insts[value].op = match *function.op(value) {
                    Op::Store(_, _, stored) if access.chunk.ty() == ty => Op::Set(var, stored),
                    Op::Store(_, _, stored) => {
                        Op::Set(var, function.append(block, Op::Unary(Unary::Reinterpret, stored), ty, site))
                    }
                    _ => {
                        let current = function.append(block, Op::Get(var), ty, site);
                        as_loaded(function, current, access.chunk)
                    }
                };
            }
            function.blocks[block].insts.push(value);
        }
    }
    ssa::promote(function);
    true
}
