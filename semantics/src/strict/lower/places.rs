//! Lvalues: where they are, what their declarations promise, and reading and writing them.

use std::ops::Range;

use tandem_frontend::typed::{BinaryOp, ExprId, ExprKind};
use tandem_frontend::types::{Length, Record, TypeKind};
use tandem_midend::sources::Loc;

use super::{Lowering, MEMORY};
use crate::block_memory::{Access, Confinement};
use crate::strict::code::{Address, Op, Operand, Sides, Slot};
use crate::strict::int128::{HALF, Layout, Operation};
use crate::value::{ANY, Scalar};

#[derive(Clone, Copy)]
pub enum Place {
    Slot(Slot),
    Memory(Address),
}

fn bit(slot: Slot) -> u64 {
    1 << (slot % 63)
}

impl Lowering<'_> {
    /// An lvalue, or the object that holds a value of aggregate type. If an access follows, that checks the bounds.
    pub(super) fn place(&mut self, id: ExprId, is_accessed: bool) -> Place {
        if let Some(&(_, place)) = self.located.last().filter(|located| located.0 == id) {
            return place;
        }
        let loc = self.loc(id);
        Place::Memory(match self.unit.exprs[id].kind {
            ExprKind::Local(local) => return self.local(local, loc),
            ExprKind::Literal(local, initializer) => {
                self.declare(local);
                self.settled(|this| this.initialise(local, initializer, loc));
                return self.local(local, loc);
            }
            ExprKind::Global(global) => (self.constant(self.linked.addresses[global]), 0),
            ExprKind::Deref(pointer) => match self.unit.exprs[pointer].kind {
                ExprKind::Binary(BinaryOp::PointerAdd | BinaryOp::PointerSub, ..) => {
                    (self.operation(pointer, is_accessed), 0)
                }
                _ => (self.value(pointer), 0),
            },
            ExprKind::Member(base, index) => {
                let (pointer, offset) = self.address(base, is_accessed);
                (pointer, offset + self.types.member(self.unit.exprs[base].ty, index).offset)
            }
            _ => (self.value(id), 0),
        })
    }

    pub(super) fn local(&mut self, local: tandem_frontend::typed::LocalId, loc: Loc) -> Place {
        let slot = self.slot(local);
        match self.function.locals[slot as usize].object {
            Some(_) => Place::Memory((self.compute(Op::Object(slot), loc), 0)),
            None => Place::Slot(slot),
        }
    }

    pub(super) fn address(&mut self, id: ExprId, is_accessed: bool) -> Address {
        let Place::Memory(address) = self.place(id, is_accessed) else {
            unreachable!("what has an address is in memory")
        };
        address
    }

    pub(super) fn pointer(&mut self, address: Address, loc: Loc) -> Operand {
        if address.1 == 0 { address.0 } else { self.compute(Op::Offset(address), loc) }
    }

    /// `&place`, or the decay of an array. Either confines the pointer to an array that is a member, and decay also to
    /// a row. A last member of at most one element stands for as many as there is room for.
    pub(super) fn address_of(&mut self, id: ExprId, place: ExprId) -> Operand {
        let (loc, types, ty) = (self.loc(id), self.types, self.unit.exprs[place].ty);
        let address = self.address(place, false);
        let pointer = self.pointer(address, loc);
        let decays = types.element(ty).is_some_and(|element| types.pointee(self.unit.exprs[id].ty) == Some(element));
        let (size, how) = match (self.unit.exprs[place].kind, types.kind(ty)) {
            _ if self.function.is_library => return pointer,
            (ExprKind::Member(base, index), TypeKind::Array(_, length)) => {
                let record = types.record(self.unit.exprs[base].ty);
                let is_last =
                    record.is_some_and(|record| record.is_union || index as usize + 1 == record.members.len());
                let is_open = is_last && matches!(length, Length::Unknown | Length::Fixed(..=1));
                let how = if decays { Confinement::Member } else { Confinement::Loose };
                (if is_open { u32::MAX } else { types.size_of(ty) }, how)
            }
            (ExprKind::Deref(_), _) if decays => (types.size_of(ty), Confinement::Row),
            _ => return pointer,
        };
        if size == 0 { pointer } else { self.compute(Op::Narrow { pointer, size, how }, loc) }
    }

    /// The lvalue that another is a member or an element of, if the expression names it.
    fn container(&self, id: ExprId) -> Option<ExprId> {
        let mut pointer = match self.unit.exprs[id].kind {
            ExprKind::Member(base, _) => return Some(base),
            ExprKind::Deref(pointer) => pointer,
            _ => return None,
        };
        while let ExprKind::Binary(BinaryOp::PointerAdd | BinaryOp::PointerSub, base, _) = self.unit.exprs[pointer].kind
        {
            pointer = base;
        }
        if let ExprKind::AddressOf(array) = self.unit.exprs[pointer].kind { Some(array) } else { None }
    }

    /// An lvalue, and each that it lies in.
    fn containers(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(id), |&inner| self.container(inner))
    }

    /// The alignment that the declarations behind an lvalue promise.
    pub(super) fn alignment(&self, id: ExprId) -> u32 {
        let promise = |id: ExprId| match self.unit.exprs[id].kind {
            ExprKind::Member(base, index) => {
                1 << self.types.member(self.unit.exprs[base].ty, index).offset.trailing_zeros().min(30)
            }
            _ => self.types.align_of(self.unit.exprs[id].ty),
        };
        let own = self.types.align_of(self.unit.exprs[id].ty);
        self.containers(id).map(promise).fold(own, u32::min).max(1)
    }

    fn access(&self, id: ExprId, mut scalar: Scalar, is_lenient: bool) -> Access {
        let (types, ty) = (self.types, self.unit.exprs[id].ty);
        let bits = match self.unit.exprs[id].kind {
            ExprKind::Member(base, index) => types.member(self.unit.exprs[base].ty, index).bits,
            _ => None,
        };
        let types_around = || self.containers(id).map(|outer| self.unit.exprs[outer].ty);
        let through_union = types_around().any(|outer| types.record(outer).is_some_and(|record| record.is_union));
        if types_around().any(|outer| types.may_alias(outer)) {
            scalar.class = ANY;
        }
        let align = if bits.is_some() { 1 } else { self.alignment(id).min(8) as u8 };
        Access {
            scalar,
            bits,
            align,
            through_union,
            volatile: ty.is_volatile(),
            is_lenient: is_lenient && bits.is_none(),
        }
    }

    fn layout_of(&self, id: ExprId, is_lenient: bool) -> Layout {
        self.layout(self.unit.exprs[id].ty, self.access(id, HALF, is_lenient), self.alignment(id))
    }

    /// For the target and the source of an assignment, each an lvalue with its address. As for aliasing, neither
    /// signedness nor what a pointer points to tells two types apart.
    pub(super) fn require_exact_overlap(&mut self, sides: [(ExprId, Address); 2], loc: Loc) {
        let places = sides.map(|(lvalue, address)| (address, self.extent(lvalue)));
        let [to, from] = sides.map(|(lvalue, _)| Scalar::of(self.types, self.unit.exprs[lvalue].ty));
        let may_coincide = to.map(|scalar| scalar.class) == from.map(|scalar| scalar.class);
        self.emit(Op::RequireExactOverlap(Box::new(Sides { places, may_coincide })), loc);
    }

    /// The bits that an lvalue covers from its address.
    fn extent(&self, id: ExprId) -> Range<u64> {
        let ty = self.unit.exprs[id].ty;
        // The type of an access does not matter to its extent if it is to a bit-field.
        let access = self.access(id, HALF, false);
        if access.bits.is_none() {
            return 0..8 * u64::from(self.types.size_of(ty));
        }
        let bits = access.extent(self.types.target.byte_order);
        bits.start.into()..bits.end.into()
    }

    /// If `is_copied`, the value may be indeterminate: it is dropped, or is a character that is only passed on.
    pub(super) fn read(&mut self, id: ExprId, place: Place, is_copied: bool, loc: Loc) -> Operand {
        let (op, touched) = match (place, Scalar::of(self.types, self.unit.exprs[id].ty)) {
            (Place::Slot(slot), _) => (Op::Read { slot, is_copied }, bit(slot)),
            (Place::Memory(address), Some(scalar)) => (Op::Load(address, self.access(id, scalar, is_copied)), MEMORY),
            (Place::Memory(address), None) if self.is_int128(id) => {
                let value = self.compute_int128(Operation::Load(address, self.layout_of(id, is_copied)), loc);
                self.note_access(MEMORY, 0);
                return value;
            }
            (Place::Memory(from), None) => {
                let (ty, align) = (self.unit.exprs[id].ty, self.alignment(id));
                let copy = Op::Object(self.temporary(ty, loc));
                let (copy, size) = (self.compute(copy, loc), self.types.size_of(ty));
                self.emit(Op::Copy { to: (copy, 0), from, size, aligns: [1, align], initialises: true }, loc);
                self.note_access(MEMORY, 0);
                return copy;
            }
        };
        let value = self.compute(op, loc);
        self.note_access(touched, 0);
        value
    }

    /// Stores a scalar, or copies an aggregate from an address with this alignment. Gives the index of the
    /// instruction, and the value that the lvalue then has.
    pub(super) fn write(
        &mut self,
        id: ExprId,
        place: Place,
        (value, align): (Address, u32),
        loc: Loc,
    ) -> (usize, Operand) {
        let (ty, mut result) = (self.unit.exprs[id].ty, value.0);
        let (op, reads, writes) = match (place, Scalar::of(self.types, ty)) {
            (Place::Slot(slot), _) => (Op::Write(slot, result), 0, bit(slot)),
            (Place::Memory(address), Some(scalar)) => {
                let access = self.access(id, scalar, false);
                if let Some(bits) = access.bits {
                    result = self.compute(Op::Truncate(scalar, bits.width, result), loc);
                }
                (Op::Store(address, access, result), 0, MEMORY)
            }
            (Place::Memory(address), None) if self.is_int128(id) => {
                let layout = self.layout_of(id, false);
                result = self.compute_int128(Operation::Truncate(layout.sign, layout.width, result), loc);
                (Operation::Store(address, layout, result).into(), 0, MEMORY)
            }
            (Place::Memory(to), None) => {
                let (size, aligns) = (self.types.size_of(ty), [self.alignment(id), align]);
                (Op::Copy { to, from: value, size, aligns, initialises: false }, MEMORY, MEMORY)
            }
        };
        let index = self.emit(op, loc);
        self.note_access(reads, writes);
        if let (Place::Memory((pointer, offset)), ExprKind::Member(base, index)) = (place, self.unit.exprs[id].kind)
            && let Some(record) = self.types.record(self.unit.exprs[base].ty).filter(|record| !record.is_union)
            && let gaps @ [_, ..] = &self.gaps(record, base)[..]
        {
            self.emit(Op::Spoil((pointer, offset - record.members[index as usize].offset), gaps.into()), loc);
        }
        (index, result)
    }

    /// The padding of a structure. Through a pointer it may be the head of something larger, so its end is left out.
    fn gaps(&self, record: &Record, lvalue: ExprId) -> Vec<Range<u32>> {
        let (mut gaps, mut end) = (Vec::new(), 0);
        for member in record.members.iter().filter(|_| !self.function.is_library) {
            gaps.extend((end < member.offset).then_some(end..member.offset));
            end = end.max(member.offset + member.bits.map_or(self.types.size_of(member.ty), |bits| bits.size.into()));
        }
        let is_named = matches!(self.unit.exprs[lvalue].kind, ExprKind::Local(_) | ExprKind::Global(_));
        let is_closed = record.members.last().is_some_and(|last| !self.types.is_array(last.ty));
        gaps.extend((is_named && is_closed && (1..record.size).contains(&end)).then_some(end..record.size));
        gaps
    }
}
