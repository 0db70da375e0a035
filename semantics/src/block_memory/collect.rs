//! Walks over all that a program can reach: to reuse ended blocks, to find leaks, and to tell states apart.

use tandem_midend::sources::Loc;

use super::{Block, Memory, Origin, Tag};
use crate::value::{Provenance, Value};

/// The ended blocks that there may be between two collections, however small the memory.
pub const LEAST_CREDIT: isize = 4096;

impl Block {
    /// The provenance of each piece of a pointer, with its offset.
    fn pieces(&self) -> impl Iterator<Item = (usize, Provenance)> {
        let pieces = self.pointers.iter().copied().enumerate();
        pieces.filter(|&(offset, _)| self.tags[offset] & Tag::STATE == Tag::POINTER)
    }
}

/// Numbers blocks in the order in which a walk first meets them.
struct Walk {
    numbers: Vec<u32>,
    met: Vec<u32>,
}

impl Walk {
    fn meet(&mut self, block: u32) -> u32 {
        if self.numbers[block as usize] == 0 {
            self.met.push(block);
            self.numbers[block as usize] = self.met.len() as u32;
        }
        self.numbers[block as usize]
    }
}

impl Memory {
    #[inline]
    pub fn needs_collection(&self) -> bool {
        self.credit < 0
    }

    /// Frees the slots of the ended blocks, and the views, that neither memory nor `roots` point to.
    pub fn collect(&mut self, roots: impl Iterator<Item = Value>) {
        let (mut blocks, mut views) = (vec![false; self.blocks.len()], vec![false; self.views.len()]);
        let mut work = self.restrictions.len();
        let held = self.blocks.iter().flat_map(|block| block.pieces().map(|piece| piece.1));
        for provenance in roots.map(|root| root.block().map_or(Provenance::NONE, |_| root.provenance)).chain(held) {
            (blocks[provenance.block as usize], views[provenance.view as usize], work) = (true, true, work + 1);
        }
        self.restrictions.iter().for_each(|restriction| blocks[restriction.block as usize] = true);
        for (number, block) in self.blocks.iter_mut().enumerate() {
            work += if block.ended.is_none() { block.pointers.len() + 1 } else { 0 };
            if !blocks[number] && block.ended.take().is_some() {
                block.shape = Default::default();
                self.vacant.push(number as u32);
            }
        }
        self.vacant_views.extend(self.view_numbers.extract_if(|_, view| !views[*view as usize]).map(|entry| entry.1));
        self.credit = LEAST_CREDIT + (work / 16) as isize;
    }

    fn walk(&self, is_root: impl Fn(&Block) -> bool) -> Walk {
        let mut walk = Walk { numbers: vec![0; self.blocks.len()], met: Vec::new() };
        (0..).zip(&self.blocks).filter(|(_, block)| is_root(block)).for_each(|(number, _)| _ = walk.meet(number));
        walk
    }

    /// Where each heap block that nothing points to was allocated, and its size.
    pub fn leaks(&self, roots: impl Iterator<Item = Value>) -> Vec<(Loc, u32)> {
        let mut walk = self.walk(|block| block.shape.origin != Origin::Heap);
        roots.filter_map(Value::block).for_each(|block| _ = walk.meet(block));
        let mut next = 0;
        while let Some(&block) = walk.met.get(next) {
            self.block(block).pieces().for_each(|(_, provenance)| _ = walk.meet(provenance.block));
            next += 1;
        }
        let lost = self.blocks.iter().zip(walk.numbers).filter(|(block, number)| *number == 0 && block.ended.is_none());
        lost.map(|(block, _)| (block.shape.made, block.shape.size)).collect()
    }

    fn describe(&self, value: Value, walk: &mut Walk, text: &mut Vec<u8>) {
        let words = match value.block() {
            Some(block) => {
                let (view, offset) = (value.provenance.view, value.bits.wrapping_sub(self.block(block).address));
                let view = self.views[view as usize];
                let kind = view.based_on << 1 | u64::from(view.is_loose);
                [walk.meet(block).into(), offset, u64::from(view.start) << 32 | u64::from(view.end), kind]
            }
            None => [0, value.bits, value.provenance.block.into(), value.provenance.view.into()],
        };
        text.extend(words.map(u64::to_le_bytes).as_flattened());
    }

    /// Appends a description of `roots` and all that can be reached, which does not depend on the names of blocks or
    /// on addresses that the program has not seen.
    pub fn fingerprint(&self, roots: impl Iterator<Item = Value>, text: &mut Vec<u8>) {
        let mut walk = self.walk(|block| matches!(block.shape.origin, Origin::Static | Origin::Function(_)));
        self.exposed.values().for_each(|&block| _ = walk.meet(block));
        roots.for_each(|root| self.describe(root, &mut walk, text));
        for restriction in &self.restrictions {
            let uses = restriction.uses.iter().map(|(&offset, &uses)| (offset << 8 | usize::from(uses)) as u64);
            let mut uses: Vec<u64> = uses.chain([u64::MAX - u64::from(walk.meet(restriction.block))]).collect();
            uses.sort_unstable();
            text.extend(uses.into_iter().flat_map(u64::to_le_bytes));
        }
        text.extend(self.races.epoch(self.races.world[1]).to_le_bytes());
        let (mut next, pointer_size) = (0, self.target.pointer_size() as usize);
        while let Some(block) = walk.met.get(next).map(|&block| self.block(block)) {
            next += 1;
            let address = if block.is_exposed { block.address as u32 } else { 0 };
            let header = [block.shape.size, block.shape.made.0, block.ended.map_or(0, |loc| loc.0 + 1), address];
            text.extend(header.map(u32::to_le_bytes).as_flattened());
            if block.shape.origin == Origin::Static && block.shape.read_only {
                continue;
            }
            for (offset, clock) in (0..).zip(&block.clocks).take_while(|_| self.races.is_watching()) {
                let epochs = clock.map(|time| self.races.epoch(time));
                if epochs != [0; 2] {
                    text.extend([offset, epochs[0], epochs[1]].map(u32::to_le_bytes).as_flattened());
                }
            }
            text.extend(&block.tags);
            let (start, mut done) = (text.len(), 0);
            text.extend(&block.bytes);
            for (offset, provenance) in block.pieces() {
                let whole = offset..offset + pointer_size;
                if offset < done {
                    continue;
                }
                let is_whole =
                    block.tags.get(whole.clone()).is_some_and(|tags| tags.iter().all(|&tag| tag >= Tag::POINTER))
                        && block.pointers[whole.clone()].iter().all(|&other| other == provenance);
                let bits = if is_whole {
                    text[start..][whole.clone()].fill(0);
                    done = whole.end;
                    self.target.decode(&block.bytes[whole]) as u64
                } else {
                    0
                };
                self.describe(Value { bits, provenance }, &mut walk, text);
            }
        }
    }
}
