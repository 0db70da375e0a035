//! Which memory an instruction may touch. C's rules on types are not used, since real programs break them.

use cranelift_entity::EntitySet;

use super::Optimiser;
use crate::cminor::{Address, Builtin, Slot};
use crate::ops::Binary;
use crate::ssa::{Callee, Function, Leaf, Op, Value};

/// The bytes at `object + base + offset`, where a missing part is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Region {
    pub object: Option<Address>,
    pub base: Option<Value>,
    pub offset: u32,
    /// `None` if unknown.
    pub size: Option<u32>,
}

#[derive(Clone, Copy)]
pub enum Write {
    Region(Region),
    /// Whatever another function can reach.
    Anything,
}

impl Region {
    pub fn at(function: &Function, address: Value, size: Option<u32>) -> Self {
        let (base, leaf) = match *function.op(address) {
            Op::Leaf(leaf) => (None, leaf),
            Op::Binary(Binary::Add, x, y) if let Op::Leaf(leaf) = *function.op(y) => (Some(x), leaf),
            _ => (Some(address), Leaf::Const(0)),
        };
        let (object, offset) = match leaf {
            Leaf::Const(offset) => (None, offset as u32),
            Leaf::Global(global, offset) => (Some(Address::Global(global)), offset),
            Leaf::Stack(slot, offset) => (Some(Address::Stack(slot)), offset),
        };
        Self { object, base, offset, size }
    }
}

/// Whether reading there is sure to succeed.
pub fn cannot_fault(optimiser: &Optimiser, function: &Function, address: Value, size: u32) -> bool {
    let region = Region::at(function, address, Some(size));
    let extent = match region.object {
        Some(Address::Global(global)) => optimiser.program.globals[global].size,
        Some(Address::Stack(slot)) => function.slots[slot].size,
        None => return false,
    };
    let furthest = region.base.map_or(0, |base| super::rewrite::possible_bits(function, base, 3));
    furthest + u64::from(region.offset) + u64::from(size) <= extent.into()
}

/// The operands of an instruction that it uses as addresses and in no other way.
pub fn address_operands(op: &Op) -> [Option<Value>; 2] {
    if matches!(*op, Op::Store(_, address, stored) if address == stored) { [None; 2] } else { op.addresses() }
}

pub struct Aliases<'a> {
    optimiser: &'a Optimiser,
    /// The objects whose address is used for more than loading and storing here.
    escaped_slots: EntitySet<Slot>,
    escaped_globals: EntitySet<crate::cminor::GlobalId>,
}

impl<'a> Aliases<'a> {
    pub fn of(optimiser: &'a Optimiser, function: &Function) -> Self {
        let mut aliases = Self { optimiser, escaped_slots: EntitySet::new(), escaped_globals: EntitySet::new() };
        let mut escape = |value: Value| match Region::at(function, value, None).object {
            Some(Address::Stack(slot)) => drop(aliases.escaped_slots.insert(slot)),
            Some(Address::Global(global)) => drop(aliases.escaped_globals.insert(global)),
            None => {}
        };
        for data in function.blocks.values() {
            for &value in &data.insts {
                match *function.op(value) {
                    Op::Binary(Binary::Add, x, y) if function.is_leaf(y) => escape(x),
                    ref op => op.operands(|x| {
                        if !address_operands(op).contains(&Some(x)) {
                            escape(x)
                        }
                    }),
                }
            }
            data.edges.iter().flat_map(|edge| &edge.args).copied().chain(data.exit_operand()).for_each(&mut escape);
        }
        aliases
    }

    /// Whether an address that does not name the object may point into it.
    fn has_escaped(&self, object: Address) -> bool {
        match object {
            Address::Stack(slot) => self.escaped_slots.contains(slot),
            Address::Global(global) => self.optimiser.summary.escapes[global] || self.escaped_globals.contains(global),
        }
    }

    /// What an instruction may write. A volatile access orders everything around it.
    pub fn written_by(&self, function: &Function, value: Value) -> Option<Write> {
        let region = |address, size| Some(Write::Region(Region::at(function, address, size)));
        match *function.op(value) {
            Op::Load(access, _) | Op::Store(access, ..) if access.volatile => Some(Write::Anything),
            Op::Store(access, address, _) => region(address, Some(access.chunk.size())),
            Op::Builtin(Builtin::Copy { size, .. } | Builtin::Zero { size, .. }, [Some(address), _]) => {
                region(address, Some(size))
            }
            Op::Routine(routine, [address, ..]) if routine.writes() => region(address, None),
            Op::Call(ref call) => match call.callee {
                Callee::Function(id) if !self.optimiser.summary.functions[id].writes => None,
                _ => Some(Write::Anything),
            },
            Op::Setjmp(..) => Some(Write::Anything),
            _ => None,
        }
    }

    pub fn may_change(&self, write: Write, read: Region) -> bool {
        if let Some(Address::Global(global)) = read.object
            && self.optimiser.program.memory.map.constants.contains(&self.optimiser.program.globals[global].address)
        {
            return false;
        }
        let Write::Region(written) = write else {
            return !matches!(read.object, Some(slot @ Address::Stack(_)) if !self.has_escaped(slot));
        };
        match (written.object, read.object) {
            (x, y) if x == y => {
                let starts_in = |a: Region, b: Region| b.size.is_none_or(|size| a.offset.wrapping_sub(b.offset) < size);
                written.base != read.base || starts_in(written, read) || starts_in(read, written)
            }
            (Some(object), None) | (None, Some(object)) => self.has_escaped(object),
            _ => false,
        }
    }
}
