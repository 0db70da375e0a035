//! Scalar replacement: a stack object that is only loaded, stored, copied and cleared, at fixed offsets, becomes one
//! variable for each of its pieces. Its room in the stack block stays reserved, so no other address moves.

mod parts;
mod pieces;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use self::parts::Part;
use self::pieces::Pieces;
use super::alias::address_operands;
use crate::address_map::ByteOrder;
use crate::cminor::{Builtin, Slot, Var};
use crate::ops::{Binary, Chunk};
use crate::ssa::{self, Block, Function, Leaf, Op, Site, Value};
use crate::value::Type;

/// A larger object is better copied whole.
const MAX_SIZE: u32 = 160;
/// The pieces that loads and stores make spread along the copies for so many rounds, and so many more fill the gaps.
const SPREADING_ROUNDS: usize = 3;
const FILLING_ROUNDS: usize = 3;

/// The objects that can be replaced.
type Candidates = SecondaryMap<Slot, Option<Pieces>>;

/// A fixed place in a stack object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    slot: Slot,
    offset: u32,
}

impl Place {
    fn of(function: &Function, address: Value) -> Option<Self> {
        let Op::Leaf(Leaf::Stack(slot, offset)) = *function.op(address) else { return None };
        Some(Self { slot, offset })
    }

    /// Whether so many bytes from here lie within the object.
    fn has_room(self, function: &Function, size: u32) -> bool {
        self.offset.checked_add(size).is_some_and(|end| end <= function.slots[self.slot].size)
    }
}

/// A `Builtin::Copy`, or a `Builtin::Zero`, which has no `from`.
#[derive(Clone, Copy)]
struct Transfer {
    size: u32,
    to: Value,
    from: Option<Value>,
}

impl Transfer {
    fn of(op: &Op) -> Option<Self> {
        match *op {
            Op::Builtin(Builtin::Copy { size, .. } | Builtin::Zero { size, .. }, [Some(to), from]) => {
                Some(Self { size, to, from })
            }
            _ => None,
        }
    }

    /// Those of its two ends that lie in candidates.
    fn ends(self, function: &Function, candidates: &Candidates) -> impl Iterator<Item = Place> {
        let places = [self.to].into_iter().chain(self.from).filter_map(|address| Place::of(function, address));
        places.filter(|place| candidates[place.slot].is_some())
    }
}

/// Says whether it replaced any object.
pub fn replace_objects(function: &mut Function, byte_order: ByteOrder) -> bool {
    if function.slots.is_empty() || function.traits.calls_setjmp {
        return false;
    }
    let (mut candidates, transfers) = survey(function);
    if !transfers.is_empty() {
        share_pieces(function, &mut candidates, &transfers);
        split_transfers(function, &candidates);
        (candidates, _) = survey(function);
    }
    make_variables(function, &candidates, byte_order)
}

/// The candidates with the pieces that are loaded and stored, and the transfers that touch any.
fn survey(function: &Function) -> (Candidates, Vec<Transfer>) {
    let mut candidates = Candidates::new();
    for (slot, object) in &function.slots {
        candidates[slot] = (object.size <= MAX_SIZE).then(Pieces::default);
    }
    let mut transfers = Vec::new();
    for data in function.blocks.values() {
        for &value in &data.insts {
            let op = function.op(value);
            op.operands(|operand| {
                let Some(place) = Place::of(function, operand) else { return };
                let Some(pieces) = &mut candidates[place.slot] else { return };
                let stays_candidate = match *op {
                    _ if !address_operands(op).contains(&Some(operand)) => false,
                    Op::Load(access, _) | Op::Store(access, ..) => {
                        !access.volatile
                            && place.has_room(function, access.chunk.size())
                            && pieces.add(place.offset, access.chunk)
                    }
                    _ if let Some(transfer) = Transfer::of(op) => {
                        transfers.push(transfer);
                        place.has_room(function, transfer.size)
                    }
                    _ => false,
                };
                if !stays_candidate {
                    candidates[place.slot] = None;
                }
            });
        }
        for place in data.outgoing_values().filter_map(|value| Place::of(function, value)) {
            candidates[place.slot] = None;
        }
    }
    transfers.retain(|transfer| transfer.ends(function, &candidates).next().is_some());
    (candidates, transfers)
}

/// The pieces that start in `size` bytes of an object, by their offset from `start`.
fn pieces_within(candidates: &Candidates, start: Place, size: u32) -> Vec<(u32, Chunk)> {
    let Some(pieces) = &candidates[start.slot] else { return Vec::new() };
    let within = pieces.starting_in(start.offset..start.offset + size);
    within.map(|(offset, chunk)| (offset - start.offset, chunk)).collect()
}

/// Gives both ends of each transfer the same pieces, which cover it. An object that cannot have them is dropped.
fn share_pieces(function: &Function, candidates: &mut Candidates, transfers: &[Transfer]) {
    let mut transfers = transfers.to_vec();
    for round in 0..SPREADING_ROUNDS + FILLING_ROUNDS {
        // The rounds go backwards and forwards in turn, so that pieces travel along a chain of copies either way.
        transfers.reverse();
        for transfer in &transfers {
            let ends: Vec<Place> = transfer.ends(function, candidates).collect();
            if let [to, from] = ends[..]
                && to != from
            {
                give_pieces(candidates, to, from, transfer.size);
                give_pieces(candidates, from, to, transfer.size);
            }
            if round >= SPREADING_ROUNDS {
                for Place { slot, offset } in ends {
                    candidates[slot].take_if(|pieces| !pieces.fill_gaps(offset..offset + transfer.size));
                }
            }
        }
    }
}

/// Gives `receiver` the pieces that `giver` has in so many bytes, or drops it as a candidate.
fn give_pieces(candidates: &mut Candidates, giver: Place, receiver: Place, size: u32) {
    for (offset, chunk) in pieces_within(candidates, giver, size) {
        let Some(pieces) = &mut candidates[receiver.slot] else { return };
        if offset + chunk.size() > size || !pieces.add(receiver.offset + offset, chunk) {
            candidates[receiver.slot] = None;
        }
    }
}

/// The pieces of a transfer, if one of its ends is a candidate whose pieces cover it exactly.
fn covering_pieces(function: &Function, candidates: &Candidates, transfer: Transfer) -> Option<Vec<(u32, Chunk)>> {
    let place = transfer.ends(function, candidates).next()?;
    let pieces = pieces_within(candidates, place, transfer.size);
    let mut covered = 0;
    for &(offset, chunk) in &pieces {
        if offset != covered {
            return None;
        }
        covered += chunk.size();
    }
    (covered == transfer.size).then_some(pieces)
}

/// `address + offset`
fn displaced(function: &mut Function, block: Block, address: Value, offset: u32, site: Site) -> Value {
    if let Some(place) = Place::of(function, address) {
        return function.leaf(Leaf::Stack(place.slot, place.offset.wrapping_add(offset)), Type::I32);
    }
    let offset = function.constant(Type::I32, offset.into());
    function.append(block, Op::Binary(Binary::Add, address, offset), Type::I32, site)
}

/// Replaces each transfer that has pieces by loads and stores of them.
fn split_transfers(function: &mut Function, candidates: &Candidates) {
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function.blocks[block].insts) {
            if let Some(transfer) = Transfer::of(function.op(value))
                && let Some(pieces) = covering_pieces(function, candidates, transfer)
            {
                split(function, block, transfer, &pieces, function.insts[value].site);
            } else {
                function.blocks[block].insts.push(value);
            }
        }
    }
}

/// All the loads come before the stores, since the two ends may overlap.
fn split(function: &mut Function, block: Block, transfer: Transfer, pieces: &[(u32, Chunk)], site: Site) {
    let read = |&(offset, chunk): &(u32, Chunk)| {
        let Some(from) = transfer.from else { return function.constant(chunk.ty(), 0) };
        let address = displaced(function, block, from, offset, site);
        let load = function.append(block, Op::Load(chunk.into(), address), chunk.ty(), site);
        // The first load stays even if it is unused, so that a copy from a bad address still faults.
        function.insts[load].redundant = offset > 0;
        load
    };
    let values: Vec<Value> = pieces.iter().map(read).collect();
    for (&(offset, chunk), value) in pieces.iter().zip(values) {
        let address = displaced(function, block, transfer.to, offset, site);
        function.append(block, Op::Store(chunk.into(), address, value), Type::I32, site);
    }
}

/// A new variable for each piece of the candidates that no transfer touches any more.
fn new_variables(function: &mut Function, candidates: &Candidates) -> FxHashMap<Place, Var> {
    let insts = function.blocks.values().flat_map(|data| &data.insts);
    let transfers = insts.filter_map(|&value| Transfer::of(function.op(value)));
    let mut still_whole = EntitySet::new();
    still_whole.extend(transfers.flat_map(|transfer| transfer.ends(function, candidates)).map(|place| place.slot));
    let mut vars = FxHashMap::default();
    for (slot, pieces) in candidates.iter().filter(|&(slot, _)| !still_whole.contains(slot)) {
        for (offset, chunk) in pieces.iter().flat_map(|pieces| pieces.starting_in(0..MAX_SIZE)) {
            vars.insert(Place { slot, offset }, function.vars.push(chunk.ty()));
        }
    }
    vars
}

/// Turns the loads and stores of the pieces into uses of variables, and says whether there were any.
fn make_variables(function: &mut Function, candidates: &Candidates, byte_order: ByteOrder) -> bool {
    let vars = new_variables(function, candidates);
    if vars.is_empty() {
        return false;
    }
    let part_at = |place: Place, chunk: Chunk| {
        let (start, piece) = candidates[place.slot].as_ref()?.around(place.offset)?;
        let var = *vars.get(&Place { offset: start, ..place })?;
        Some(Part::new(var, piece, place.offset - start, chunk, byte_order))
    };
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function.blocks[block].insts) {
            if let Op::Load(access, address) | Op::Store(access, address, _) = *function.op(value)
                && let Some(part) = Place::of(function, address).and_then(|place| part_at(place, access.chunk))
            {
                function.insts[value].op = match *function.op(value) {
                    Op::Store(_, _, stored) => part.write(function, block, stored),
                    _ => part.read(function, block),
                };
            }
            function.blocks[block].insts.push(value);
        }
    }
    ssa::promote(function);
    true
}
