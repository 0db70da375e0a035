//! Which memory an instruction may touch. C's rules on types are not used, since real programs break them.

use cranelift_entity::EntitySet;

use super::Optimiser;
use super::bits::possible_bits;
use crate::cminor::{Address, Builtin, GlobalId, Slot};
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

/// What an instruction may write.
#[derive(Clone, Copy)]
pub enum Write {
    Region(Region),
    /// Whatever another function can reach.
    Anything,
}

impl Region {
    /// Takes apart an address that is in the simplifier's normal form.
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

    /// Whether it lies within its object for every value that its base can have.
    fn is_in_bounds(self, optimiser: &Optimiser, function: &Function) -> bool {
        let extent = match self.object {
            Some(Address::Global(global)) => optimiser.program.globals[global].size,
            Some(Address::Stack(slot)) => function.slots[slot].size,
            None => return false,
        };
        let highest_base = self.base.map_or(0, |base| possible_bits(function, base));
        self.size.is_some_and(|size| highest_base + u64::from(self.offset) + u64::from(size) <= extent.into())
    }

    /// Whether it starts within a region that has the same object and base.
    fn starts_in(self, other: Self) -> bool {
        other.size.is_none_or(|size| self.offset.wrapping_sub(other.offset) < size)
    }
}

/// Whether reading there is sure to succeed.
pub fn cannot_fault(optimiser: &Optimiser, function: &Function, address: Value, size: u32) -> bool {
    Region::at(function, address, Some(size)).is_in_bounds(optimiser, function)
}

/// The operands of an instruction that it uses as addresses and in no other way.
pub fn address_operands(op: &Op) -> [Option<Value>; 2] {
    let stores_its_address = matches!(*op, Op::Store(_, address, stored) if address == stored);
    if stores_its_address { [None; 2] } else { op.addresses() }
}

/// Answers which accesses of one function may meet.
pub struct Aliases<'a> {
    optimiser: &'a Optimiser,
    /// The objects whose address this function uses for more than loading and storing.
    escaped_slots: EntitySet<Slot>,
    escaped_globals: EntitySet<GlobalId>,
}

impl<'a> Aliases<'a> {
    pub fn of(optimiser: &'a Optimiser, function: &Function) -> Self {
        let mut escaped_slots = EntitySet::new();
        let mut escaped_globals = EntitySet::new();
        let mut escape = |value: Value| match Region::at(function, value, None).object {
            Some(Address::Stack(slot)) => _ = escaped_slots.insert(slot),
            Some(Address::Global(global)) => _ = escaped_globals.insert(global),
            None => {}
        };
        for data in function.blocks.values() {
            for &value in &data.insts {
                match *function.op(value) {
                    // The sum still names the leaf's object, which escapes only if the sum does.
                    Op::Binary(Binary::Add, x, y) if function.is_leaf(y) => escape(x),
                    ref op => op.operands(|operand| {
                        if !address_operands(op).contains(&Some(operand)) {
                            escape(operand)
                        }
                    }),
                }
            }
            data.outgoing_values().for_each(&mut escape);
        }
        Self { optimiser, escaped_slots, escaped_globals }
    }

    /// Whether an address that does not name the object may point into it.
    fn has_escaped(&self, object: Address) -> bool {
        match object {
            Address::Stack(slot) => self.escaped_slots.contains(slot),
            Address::Global(global) => self.optimiser.summary.escapes[global] || self.escaped_globals.contains(global),
        }
    }

    /// The object that a region stays in. One that merely starts from an exposed object may lie anywhere.
    fn enclosing_object(&self, function: &Function, region: Region) -> Option<Address> {
        let is_exposed = match region.object? {
            Address::Stack(slot) => function.slots[slot].exposed,
            Address::Global(global) => self.optimiser.is_exposed(global),
        };
        region.object.filter(|_| !is_exposed || region.is_in_bounds(self.optimiser, function))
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
                Callee::Function(id) if !self.optimiser.summary.functions[id].effects.writes => None,
                _ => Some(Write::Anything),
            },
            Op::Setjmp(..) => Some(Write::Anything),
            _ => None,
        }
    }

    /// Whether a write may change what a load of `read` gives.
    pub fn may_change(&self, function: &Function, write: Write, read: Region) -> bool {
        let program = &self.optimiser.program;
        let read_object = self.enclosing_object(function, read);
        if let Some(Address::Global(global)) = read_object
            && program.memory.map.constants.contains(&program.globals[global].address)
        {
            return false;
        }
        let Write::Region(written) = write else {
            let is_private = matches!(read_object, Some(slot @ Address::Stack(_)) if !self.has_escaped(slot));
            return !is_private;
        };
        if written.object == read.object {
            return written.base != read.base || written.starts_in(read) || read.starts_in(written);
        }
        match (self.enclosing_object(function, written), read_object) {
            (Some(_), Some(_)) => false,
            (Some(object), None) | (None, Some(object)) => self.has_escaped(object),
            (None, None) => true,
        }
    }
}
