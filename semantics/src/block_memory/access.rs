//! Loads and stores of scalars.

use std::ops::Range;

use tandem_frontend::ByteOrder;
use tandem_frontend::types::BitField;
use tandem_runtime::Fault;

use super::{Block, Memory, Origin, Tag, bytes};
use crate::undefined::{Kind, Step, fault, refuse};
use crate::value::{ANY, CHARACTER, CLASSES, Format, Indeterminate, Provenance, Scalar, Value};

/// A store that changes the member of a union frees so many bytes on each side from the old one's type.
const UNION_REACH: usize = 256;

/// How an lvalue is read or written.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub scalar: Scalar,
    pub bits: Option<BitField>,
    /// What the lvalue promises.
    pub align: u8,
    /// It names a member of a union, which may be another than the one last stored.
    pub through_union: bool,
    pub volatile: bool,
    /// A load whose value is only copied, and so may be indeterminate; or a store that initialises.
    pub is_lenient: bool,
}

impl Access {
    pub fn plain(scalar: Scalar) -> Self {
        Self { scalar, bits: None, align: 1, through_union: false, volatile: false, is_lenient: false }
    }

    /// The bits that it covers, counted in the order of memory from its address.
    pub fn extent(&self, order: ByteOrder) -> Range<u32> {
        let Some(BitField { size, shift, width }) = self.bits else { return 0..self.scalar.width() };
        let first = if order == ByteOrder::Big { 8 * size - shift - width } else { shift };
        first.into()..u32::from(first + width)
    }
}

/// What is done to some bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intent {
    Read,
    Write,
    Initialise,
}

impl Intent {
    fn describe(self, size: u64) -> String {
        format!("{} of {}", if self == Self::Read { "read" } else { "write" }, bytes(size))
    }
}

/// The bits below a bit-field in the bytes that it touches.
fn field_shift(field: BitField) -> u32 {
    u32::from(field.shift % 8)
}

impl Block {
    pub(super) fn pointers_mut(&mut self) -> &mut [Provenance] {
        self.pointers.resize(self.bytes.len(), Provenance::NONE);
        &mut self.pointers
    }
}

impl Memory {
    /// The block and the offsets of an access. `None` is one that is wrong but allowed, and then does nothing.
    #[inline]
    pub(super) fn locate(&mut self, pointer: Value, size: u64, intent: Intent) -> Step<Option<(usize, Range<usize>)>> {
        let pointer = self.for_access(pointer);
        let number = pointer.provenance.block as usize;
        let block = &self.blocks[number];
        let offset = pointer.bits.wrapping_sub(block.address);
        let (start, end) = self.bounds(pointer);
        let is_forbidden = block.ended.is_some() || block.shape.read_only && intent == Intent::Write;
        if is_forbidden || offset < start || offset.saturating_add(size) > end {
            std::hint::cold_path();
            if !self.pardon(pointer, size, intent)? {
                return Ok(None);
            }
        }
        let range = offset as usize..(offset + size) as usize;
        if self.races.is_watching() {
            let block = &mut self.blocks[number];
            block.clocks.resize(block.bytes.len(), [0; 2]);
            self.races.note(&mut block.clocks[range.clone()], intent != Intent::Read);
        }
        if self.blocks[number].is_restricted {
            self.enforce_restrictions(pointer, range.clone(), intent != Intent::Read)?;
        }
        Ok(Some((number, range)))
    }

    /// Reports an access that is wrong. If that is allowed, gives whether there are bytes to access.
    fn pardon(&self, pointer: Value, size: u64, intent: Intent) -> Step<bool> {
        let (number, what) = (pointer.provenance.block, intent.describe(size));
        let (block, notes) = (self.block(number), || self.history(number));
        let (offset, room) = (pointer.bits.wrapping_sub(block.address) as i64, u64::from(block.shape.size));
        match (block.shape.origin, block.ended) {
            (Origin::Vacant, _) if pointer.bits < 4096 => {
                refuse!(self.reported, Kind::InvalidPointer, "{what} through a null pointer");
            }
            (Origin::Vacant, _) => {
                refuse!(self.reported, Kind::InvalidPointer, "{what} at {:#x}, where no object is", pointer.bits);
            }
            (Origin::Function(_), _) => refuse!(self.reported, Kind::InvalidPointer, [notes()], "{what} of a function"),
            (Origin::Heap, Some(_)) => {
                refuse!(self.reported, Kind::UseAfterFree, [notes()], "{what} of memory that has been freed");
                return Ok(false);
            }
            (_, Some(_)) => {
                refuse!(self.reported, Kind::UseAfterScope, [notes()], "{what} of an object whose lifetime has ended");
                return Ok(false);
            }
            _ if offset < 0 || (offset as u64).saturating_add(size) > room => {
                let room = bytes(room);
                refuse!(
                    self.reported,
                    Kind::OutOfBounds,
                    [notes()],
                    "{what} at offset {offset} of an object of {room}"
                );
                return Ok(false);
            }
            _ => {
                if block.shape.read_only && intent == Intent::Write {
                    let object = if block.shape.origin == Origin::Temporary { "temporary object" } else { "constant" };
                    refuse!(self.reported, Kind::Constant, [notes()], "{what} to a {object}");
                }
                let (start, end) = self.bounds(pointer);
                if (offset as u64) < start || offset as u64 + size > end {
                    let (offset, room) = (offset - start as i64, bytes(end - start));
                    refuse!(
                        self.reported,
                        Kind::MemberBounds,
                        [notes()],
                        "{what} at offset {offset} of an array of {room} inside a larger object"
                    );
                }
                return Ok(true);
            }
        }
        Err(fault(Fault::BadAccess { address: pointer.bits }))
    }

    /// Finds the bytes of an access, and checks all but their contents.
    #[inline]
    fn reach(&mut self, pointer: Value, access: &Access, intent: Intent) -> Step<Option<(usize, Range<usize>)>> {
        let extent = access.extent(self.target.byte_order);
        let (first, size) = (extent.start / 8, extent.end.div_ceil(8) - extent.start / 8);
        let located = self.locate(pointer.plus(first.into()), size.into(), intent)?;
        if let Some((number, _)) = located {
            self.require_alignment(number as u32, pointer.bits, access.align.into())?;
            if self.blocks[number].shape.volatile && !access.volatile && intent != Intent::Initialise {
                let notes = self.history(number as u32);
                refuse!(self.reported, Kind::Volatile, [notes], "a volatile object is used through a type that is not");
            }
        }
        Ok(located)
    }

    /// Checks that bytes whose effective type is not simply the access's may be accessed so.
    fn require_class(&self, number: usize, range: Range<usize>, access: &Access, intent: Intent) -> Step {
        let class = access.scalar.class;
        if class <= CHARACTER || access.bits.is_some() || access.through_union || intent == Intent::Initialise {
            return Ok(());
        }
        let clashes = |&&tag: &&u8| {
            ![ANY, class].contains(&(tag & Tag::CLASS)) && (intent == Intent::Read || tag & Tag::MODE != 0)
        };
        if let Some(tag) = self.blocks[number].tags[range].iter().find(clashes) {
            let (held, used) = (CLASSES[usize::from(tag & Tag::CLASS)], CLASSES[usize::from(class)]);
            let holder = if tag & Tag::IN_UNION != 0 { "a union that holds" } else { "an object whose type is" };
            let verb = if intent == Intent::Read { "read" } else { "written" };
            let notes = self.history(number as u32);
            refuse!(self.reported, Kind::Aliasing, [notes], "{holder} {held} is {verb} as {used}");
        }
        Ok(())
    }

    /// Reports the use of an indeterminate value. If that is allowed, gives some value.
    pub fn use_indeterminate(&self, value: Value, what: &str, block: Option<u32>) -> Step<Value> {
        let notes = || block.map(|block| self.history(block)).unwrap_or_default();
        if value.why_indeterminate() == Some(Indeterminate::Padding) {
            refuse!(self.reported, Kind::Padding, [notes()], "use of {what}, which holds padding");
        } else {
            refuse!(self.reported, Kind::Uninitialised, [notes()], "use of {what}, which is uninitialised");
        }
        Ok(Value::int(value.bits))
    }

    #[inline]
    pub fn load(&mut self, pointer: Value, access: &Access) -> Step<Value> {
        let Some((number, range)) = self.reach(pointer, access, Intent::Read)? else { return Ok(Value::ZERO) };
        let (block, scalar) = (&self.blocks[number], access.scalar);
        let (all, any) = block.tags[range.clone()].iter().fold((!0, 0), |(all, any), tag| (all & tag, any | tag));
        if all & Tag::CLASS != scalar.class || any & Tag::CLASS != scalar.class {
            self.require_class(number, range.clone(), access, Intent::Read)?;
        }
        let raw = self.target.decode(&block.bytes[range.clone()]);
        let bits = match access.bits {
            None => scalar.decode(raw as u64),
            Some(field) => scalar.extend((raw >> field_shift(field)) as u64, field.width.into()),
        };
        if all & Tag::DATA == 0 {
            let is_set = |tag: &u8| tag & Tag::STATE != Tag::UNINITIALISED;
            let is_padding = block.tags[range.clone()].iter().all(is_set);
            let why = if is_padding { Indeterminate::Padding } else { Indeterminate::Uninitialised };
            let value = Value::indeterminate(why, bits);
            if access.is_lenient {
                return Ok(value);
            }
            return self.use_indeterminate(
                value,
                &format!("the memory at offset {}", range.start),
                Some(number as u32),
            );
        }
        if any & Tag::STATE == Tag::POINTER {
            let provenance = block.pointers[range.start];
            let is_whole = all & Tag::STATE == Tag::POINTER
                && block.pointers[range.clone()].iter().all(|&other| other == provenance);
            if is_whole && scalar.format == Format::Pointer {
                return Ok(Value { bits, provenance });
            }
            self.expose_bytes(number, range);
            if scalar.class == CHARACTER && access.bits.is_none() {
                return Ok(Value { bits, provenance });
            }
        }
        Ok(if scalar.format == Format::Pointer { self.pointer_at(bits) } else { Value::int(bits) })
    }

    #[inline]
    pub fn store(&mut self, pointer: Value, access: &Access, value: Value) -> Step {
        let intent = if access.is_lenient { Intent::Initialise } else { Intent::Write };
        let Some((number, range)) = self.reach(pointer, access, intent)? else { return Ok(()) };
        let class = match access.scalar.class {
            class if class > CHARACTER && access.bits.is_none() && self.reported.has(Kind::Aliasing) => class,
            _ => ANY,
        };
        if self.blocks[number].tags[range.clone()].iter().any(|tag| tag & Tag::CLASS != access.scalar.class) {
            self.require_class(number, range.clone(), access, intent)?;
            if access.through_union {
                self.change_member(number, range.clone());
            }
        }
        let raw = match access.bits {
            None => access.scalar.encode(value.bits).into(),
            Some(field) => {
                let (shift, old) = (field_shift(field), &self.blocks[number].bytes[range.clone()]);
                let mask = ((1u128 << field.width) - 1) << shift;
                self.target.decode(old) & !mask | u128::from(value.bits) << shift & mask
            }
        };
        let block = &mut self.blocks[number];
        self.target.encode(raw, &mut block.bytes[range.clone()]);
        let state = match value.why_indeterminate() {
            Some(Indeterminate::Padding) => Tag::PADDING,
            Some(_) => Tag::UNINITIALISED,
            None if value.provenance.block == 0 => Tag::DATA,
            None => {
                block.pointers_mut()[range.clone()].fill(value.provenance);
                Tag::POINTER
            }
        };
        for tag in &mut block.tags[range] {
            *tag = state | if *tag & Tag::DECLARED != 0 { *tag & !Tag::STATE } else { *tag & Tag::MODE | class };
        }
        Ok(())
    }

    /// The bytes around these may be parts of the member that a union held before, whose type no longer counts.
    fn change_member(&mut self, number: usize, range: Range<usize>) {
        let (before, after) = self.blocks[number].tags.split_at_mut(range.start);
        if after[..range.len()].iter().any(|tag| tag & Tag::IN_UNION != 0 && tag & Tag::CLASS != ANY) {
            let in_union = |tag: &&mut u8| **tag & Tag::IN_UNION != 0;
            let before = before.iter_mut().rev().take(UNION_REACH).take_while(in_union);
            before.chain(after.iter_mut().take(UNION_REACH).take_while(in_union)).for_each(|tag| *tag &= !Tag::CLASS);
        }
    }
}
