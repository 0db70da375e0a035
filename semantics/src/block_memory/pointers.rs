//! What can be done with a pointer short of an access: arithmetic, comparison, and conversion to and from integers.

use std::ops::Range;

use tandem_frontend::typed::BinaryOp;

use super::{Memory, Origin, Tag, View, bytes};
use crate::arithmetic::holds;
use crate::undefined::{Kind, Step, refuse};
use crate::value::{Provenance, Scalar, Value};

/// How a pointer comes to be confined to an array inside its object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Confinement {
    /// A member decays.
    Member,
    /// A row of another array decays. That row must exist.
    Row,
    /// The address of a member is taken. That is also how a program sets out for the structure around it, so only
    /// accesses are confined: arithmetic that leaves the array, or a conversion to a structure, frees the pointer.
    Loose,
}

impl Memory {
    /// The offsets in its block that a pointer may range over.
    #[inline]
    pub(super) fn bounds(&self, pointer: Value) -> (u64, u64) {
        match pointer.provenance.view {
            0 => (0, self.block(pointer.provenance.block).shape.size.into()),
            view => (self.views[view as usize].start.into(), self.views[view as usize].end.into()),
        }
    }

    #[inline]
    fn offset(&self, pointer: Value) -> i64 {
        pointer.bits.wrapping_sub(self.block(pointer.provenance.block).address) as i64
    }

    /// The bytes from a pointer to the end of what it may reach.
    pub fn room(&self, pointer: Value) -> u64 {
        self.bounds(pointer).1.saturating_sub(self.offset(pointer) as u64)
    }

    /// The pointer with another view of its block.
    pub(super) fn viewed(&mut self, pointer: Value, view: View) -> Value {
        let size = self.block(pointer.provenance.block).shape.size;
        let number = if (view.start, view.end, view.based_on) == (0, size, 0) {
            0
        } else {
            *self.view_numbers.entry(view).or_insert_with(|| {
                self.credit -= 1;
                let number = self.vacant_views.pop().unwrap_or(self.views.len() as u32);
                self.views.resize(self.views.len().max(number as usize + 1), view);
                self.views[number as usize] = view;
                number
            })
        };
        Value { provenance: Provenance { view: number, ..pointer.provenance }, ..pointer }
    }

    /// Confines a pointer to the array of so many bytes that it starts.
    pub fn narrow(&mut self, pointer: Value, size: u32, how: Confinement) -> Step<Value> {
        let Some(block) = pointer.block() else { return Ok(pointer) };
        let ((start, end), offset) = (self.bounds(pointer), self.offset(pointer) as u64);
        if !(start..end).contains(&offset) {
            if how == Confinement::Row && size > 0 {
                let (notes, offset) = (self.history(block), offset as i64);
                refuse!(self.reported, Kind::PointerArithmetic, [notes], "there is no array at offset {offset}");
            }
            return Ok(pointer);
        }
        let based_on = self.views[pointer.provenance.view as usize].based_on;
        let end = end.min(offset + u64::from(size)) as u32;
        Ok(self.viewed(pointer, View { start: offset as u32, end, based_on, is_loose: how == Confinement::Loose }))
    }

    /// Whether a pointer is confined as [`Confinement::Loose`] says.
    pub fn is_loose(&self, pointer: Value) -> bool {
        pointer.block().is_some() && self.views[pointer.provenance.view as usize].is_loose
    }

    /// Lets a pointer range over its whole block again.
    pub fn widen(&mut self, pointer: Value) -> Value {
        if pointer.provenance.view == 0 {
            return pointer;
        }
        let (end, view) =
            (self.block(pointer.provenance.block).shape.size, self.views[pointer.provenance.view as usize]);
        self.viewed(pointer, View { start: 0, end, is_loose: false, ..view })
    }

    /// Reports a pointer whose object has ended.
    #[inline]
    pub fn use_pointer(&self, pointer: Value, what: &str) -> Step {
        let block = pointer.provenance.block;
        if self.block(block).ended.is_some() {
            let object = match self.block(block).shape.origin {
                Origin::Heap => "memory that has been freed",
                _ => "an object whose lifetime has ended",
            };
            refuse!(self.reported, Kind::Dangling, [self.history(block)], "{what} a pointer to {object}");
        }
        Ok(())
    }

    /// The pointer so many bytes on. If an access follows at once, that is left to report what is wrong.
    #[inline]
    pub fn advance(&mut self, pointer: Value, distance: i128, is_accessed: bool) -> Step<Value> {
        let exact = i128::from(pointer.bits) + distance;
        let moved = Value { bits: Scalar::pointer(self.target.pointer_size()).wrap(exact as u64), ..pointer };
        if is_accessed && i128::from(moved.bits) == exact {
            return Ok(moved);
        }
        let Some(block) = pointer.block() else {
            if pointer.bits == 0 && distance != 0 {
                refuse!(self.reported, Kind::PointerArithmetic, "arithmetic on a null pointer");
            }
            return Ok(moved);
        };
        self.use_pointer(pointer, "arithmetic on")?;
        let ((start, end), offset) = (self.bounds(pointer), i128::from(self.offset(pointer)) + distance);
        if !(start.into()..=end.into()).contains(&offset) {
            let is_inside = (0..=self.block(block).shape.size.into()).contains(&offset);
            if is_inside && self.is_loose(pointer) {
                return Ok(self.widen(moved));
            }
            let kind = if is_inside { Kind::MemberBounds } else { Kind::PointerArithmetic };
            let (offset, room) = (offset - i128::from(start), bytes(end - start));
            if self.reported.has(Kind::PointerArithmetic) {
                refuse!(self.reported, kind, [self.history(block)], "a pointer is moved to offset {offset} of {room}");
            }
        }
        Ok(moved)
    }

    /// Checks the operands of `op`, which is a comparison or `PointerDiff`.
    fn relate(&self, op: BinaryOp, x: Value, y: Value) -> Step {
        let what = if op == BinaryOp::PointerDiff { "subtraction of" } else { "comparison of" };
        self.use_pointer(x, what).and_then(|()| self.use_pointer(y, what))?;
        let is_equality = matches!(op, BinaryOp::Eq | BinaryOp::Ne);
        if !is_equality && (x.bits == 0 || y.bits == 0) {
            refuse!(self.reported, Kind::Comparison, "{what} a null pointer, which is in no object and so in no order");
        }
        let Some((first, second)) = x.block().zip(y.block()).filter(|(first, second)| first != second) else {
            return Ok(());
        };
        let notes = || [self.history(first), self.history(second)].concat();
        let is_at_end = |pointer| self.offset(pointer) > 0 && self.room(self.whole(pointer)) == 0;
        if !is_equality {
            refuse!(self.reported, Kind::Comparison, [notes()], "{what} pointers into different objects");
        } else if is_at_end(x) && self.offset(y) == 0 || is_at_end(y) && self.offset(x) == 0 {
            refuse!(
                self.reported,
                Kind::Comparison,
                [notes()],
                "{what} the end of one object with the start of another"
            );
        }
        Ok(())
    }

    fn whole(&self, pointer: Value) -> Value {
        Value { provenance: Provenance { view: 0, ..pointer.provenance }, ..pointer }
    }

    #[inline]
    pub fn compare(&self, op: BinaryOp, x: Value, y: Value) -> Step<Value> {
        self.relate(op, x, y).map(|()| holds(op, x.bits, y.bits))
    }

    /// `x - y`, in elements of so many bytes.
    pub fn distance(&self, x: Value, y: Value, stride: u32) -> Step<Value> {
        self.relate(BinaryOp::PointerDiff, x, y)?;
        let unused = 64 - 8 * self.target.pointer_size();
        Ok(Value::int((((x.bits.wrapping_sub(y.bits) as i64) << unused >> unused) / i64::from(stride.max(1))) as u64))
    }

    /// A program that has not seen a block's address can count only on the alignment that it was declared with.
    #[inline]
    pub fn require_alignment(&self, block: u32, address: u64, align: u32) -> Step {
        let known = self.block(block);
        if address & u64::from(align - 1) != 0 || known.shape.align < align && !known.is_exposed {
            let offset = address.wrapping_sub(known.address);
            let has = if known.is_exposed { 1 << address.trailing_zeros() } else { u64::from(known.shape.align) };
            let has = bytes(has.min(1 << offset.trailing_zeros().min(32)));
            refuse!(
                self.reported,
                Kind::Misaligned,
                [self.history(block)],
                "a pointer that is aligned to {has} is used for a type that needs {align}"
            );
        }
        Ok(())
    }

    /// The address of a pointer, which the program is about to see.
    pub fn expose(&mut self, pointer: Value) -> u64 {
        if let Some(number) = pointer.block() {
            let block = &mut self.blocks[number as usize];
            if block.ended.is_none() && !std::mem::replace(&mut block.is_exposed, true) {
                self.exposed.insert(block.address, number);
            }
        }
        pointer.bits
    }

    /// Exposes the pointers that have pieces among these bytes.
    pub(super) fn expose_bytes(&mut self, number: usize, range: Range<usize>) {
        for offset in if self.blocks[number].pointers.is_empty() { 0..0 } else { range } {
            let block = &self.blocks[number];
            if block.tags[offset] & Tag::STATE == Tag::POINTER {
                self.expose(Value { bits: 0, provenance: block.pointers[offset] });
            }
        }
    }

    /// Where an access or a call through a pointer goes. One that belongs to no block came from an integer, and its low
    /// 32 bits are the address, as on the other engines.
    #[inline]
    pub fn for_access(&self, pointer: Value) -> Value {
        if pointer.provenance.block == 0 { self.pointer_at((pointer.bits as u32).into()) } else { pointer }
    }

    /// The pointer that an integer converts to.
    #[inline]
    pub fn pointer_at(&self, address: u64) -> Value {
        let below = (address != 0).then(|| self.exposed.range(..=address).next_back()).flatten();
        let within = below.filter(|&(start, &block)| address - start <= self.block(block).shape.size.into());
        Value { bits: address, provenance: Provenance { block: within.map_or(0, |(_, &block)| block), view: 0 } }
    }
}
