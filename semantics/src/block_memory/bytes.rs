//! Operations on runs of bytes, which carry their states along.

use std::ops::Range;

use super::access::Intent;
use super::{Access, Memory, Tag, bytes};
use crate::undefined::{Kind, Step, refuse};
use crate::value::{ANY, CHARACTER, Scalar, Value};

fn intent(initialises: bool) -> Intent {
    if initialises { Intent::Initialise } else { Intent::Write }
}

fn restate(tags: &mut [u8], state: u8) {
    tags.iter_mut()
        .for_each(|tag| *tag = state | *tag & if *tag & Tag::DECLARED != 0 { !Tag::STATE } else { Tag::MODE });
}

impl Memory {
    /// The bytes, whatever their states. An access that is wrong but allowed gives none.
    pub fn read_bytes(&mut self, pointer: Value, size: u64) -> Step<&[u8]> {
        let Some((number, range)) = self.locate_some(pointer, size, Intent::Read)? else { return Ok(&[]) };
        self.expose_bytes(number, range.clone());
        Ok(&self.blocks[number].bytes[range])
    }

    /// No bytes can be accessed through any pointer.
    fn locate_some(&mut self, pointer: Value, size: u64, intent: Intent) -> Step<Option<(usize, Range<usize>)>> {
        if size == 0 { Ok(None) } else { self.locate(pointer, size, intent) }
    }

    pub fn require_writable(&mut self, pointer: Value, size: u64) -> Step {
        self.locate_some(pointer, size, Intent::Write).map(drop)
    }

    /// Lets `write` set the bytes, which become data.
    pub fn write_bytes(&mut self, pointer: Value, size: u64, initialises: bool, write: impl FnOnce(&mut [u8])) -> Step {
        if let Some((number, range)) = self.locate_some(pointer, size, intent(initialises))? {
            let block = &mut self.blocks[number];
            write(&mut block.bytes[range.clone()]);
            restate(&mut block.tags[range], Tag::DATA);
        }
        Ok(())
    }

    /// Makes a whole living object uninitialised again.
    pub fn forget(&mut self, object: Value) {
        restate(&mut self.blocks[object.provenance.block as usize].tags, Tag::UNINITIALISED);
    }

    /// Makes these bytes of the structure at `pointer` padding, as far as its block goes.
    pub fn spoil_padding(&mut self, pointer: Value, gaps: &[Range<u32>]) {
        let block = &mut self.blocks[pointer.provenance.block as usize];
        let offset = pointer.bits.wrapping_sub(block.address) as usize;
        for gap in gaps {
            let gap = offset.wrapping_add(gap.start as usize)..offset.wrapping_add(gap.end as usize);
            restate(block.tags.get_mut(gap).unwrap_or_default(), Tag::PADDING);
        }
    }

    /// Reports two runs of so many bytes that overlap.
    pub fn require_apart(&self, to: Value, from: Value, size: u64) -> Step {
        let distance = to.bits.abs_diff(from.bits);
        if let Some(block) = to.block().filter(|&block| Some(block) == from.block() && distance < size) {
            let (size, distance) = (bytes(size), bytes(distance));
            refuse!(self.reported, Kind::Overlap, [self.history(block)], "a copy of {size} to a place {distance} away");
        }
        Ok(())
    }

    /// Reports an assignment between two sides that overlap, unless they coincide and `may_coincide`. Each side is a
    /// pointer, and the bits that it covers from there.
    pub fn require_exact_overlap(&self, sides: [(Value, Range<u64>); 2], may_coincide: bool) -> Step {
        let [first, second] = sides.each_ref().map(|(pointer, _)| pointer.block());
        let Some(block) = first.filter(|_| first == second) else { return Ok(()) };
        let [to, from] = sides.map(|(pointer, bits)| {
            let start = 8 * u128::from(pointer.bits);
            start + u128::from(bits.start)..start + u128::from(bits.end)
        });
        if to.start < from.end && from.start < to.end && !(to == from && may_coincide) {
            let how = if to == from { "are the same bytes at different types" } else { "overlap, but not exactly" };
            refuse!(self.reported, Kind::Overlap, [self.history(block)], "the two sides of an assignment {how}");
        }
        Ok(())
    }

    /// Copies as `memmove` does. Bytes without a declared type take that of the source.
    pub fn copy(&mut self, to: Value, from: Value, size: u64, initialises: bool) -> Step {
        let source = self.locate_some(from, size, Intent::Read)?;
        let Some(((source, from), (target, to))) = source.zip(self.locate_some(to, size, intent(initialises))?) else {
            return Ok(());
        };
        let merge = |old: &mut u8, new: u8| {
            let class = if new & Tag::CLASS == CHARACTER { ANY } else { new & Tag::CLASS };
            *old = new & Tag::STATE
                | if *old & Tag::DECLARED != 0 { *old & !Tag::STATE } else { *old & Tag::MODE | class };
        };
        let has_pointers = self.blocks[source].tags[from.clone()].iter().any(|tag| tag & Tag::STATE == Tag::POINTER);
        if let Ok([source, target]) = self.blocks.get_disjoint_mut([source, target]) {
            target.bytes[to.clone()].copy_from_slice(&source.bytes[from.clone()]);
            target.tags[to.clone()].iter_mut().zip(&source.tags[from.clone()]).for_each(|(old, &new)| merge(old, new));
            if has_pointers {
                target.pointers_mut()[to].copy_from_slice(&source.pointers[from]);
            }
            return Ok(());
        }
        let block = &mut self.blocks[target];
        let tags = block.tags[from.clone()].to_vec();
        block.tags[to.clone()].iter_mut().zip(tags).for_each(|(old, new)| merge(old, new));
        block.bytes.copy_within(from.clone(), to.start);
        if has_pointers {
            block.pointers.copy_within(from, to.start);
        }
        Ok(())
    }

    pub fn load_byte(&mut self, pointer: Value, index: u64) -> Step<u8> {
        Ok(self.load(pointer.plus(index), &Access::plain(Scalar::BYTE))?.bits as u8)
    }

    /// The number of bytes before the first zero.
    pub fn string_length(&mut self, pointer: Value) -> Step<u64> {
        let mut length = 0;
        while self.load_byte(pointer, length)? != 0 {
            length += 1;
        }
        Ok(length)
    }
}
