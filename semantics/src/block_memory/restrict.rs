//! The promise of a `restrict` parameter: during the call, a byte that is modified is reached either only through
//! pointers that are based on the parameter, or only through others.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tandem_midend::sources::Loc;

use super::{Memory, View};
use crate::undefined::{Kind, Step, refuse};
use crate::value::Value;

const BASED: u8 = 1;
const OTHER: u8 = 2;
const MODIFIED: u8 = 4;

#[derive(Clone)]
pub struct Restriction {
    number: u64,
    /// The number of the one that the argument was based on.
    parent: u64,
    pub(super) block: u32,
    /// It points to `const`, so what it reaches may not be modified at all.
    is_const: bool,
    /// The depth of the call.
    depth: usize,
    declared: Loc,
    /// How each byte has been reached.
    pub(super) uses: FxHashMap<usize, u8>,
}

impl Memory {
    /// The value of a `restrict` parameter of the call at this depth.
    pub fn restrict(&mut self, pointer: Value, is_const: bool, depth: usize, declared: Loc) -> Value {
        let Some(block) = pointer.block().filter(|_| self.reported.has(Kind::Restrict)) else { return pointer };
        self.restrictions_made += 1;
        let (number, parent) = (self.restrictions_made, self.views[pointer.provenance.view as usize].based_on);
        self.restrictions.push(Restriction {
            number,
            parent,
            block,
            is_const,
            depth,
            declared,
            uses: FxHashMap::default(),
        });
        self.blocks[block as usize].is_restricted = true;
        let (start, end) = self.bounds(pointer);
        let is_loose = self.is_loose(pointer);
        self.viewed(pointer, View { start: start as u32, end: end as u32, based_on: number, is_loose })
    }

    /// Ends the promises of the calls from this depth on.
    #[inline]
    pub fn lift_restrictions(&mut self, depth: usize) {
        while let Some(Restriction { block, .. }) = self.restrictions.pop_if(|last| last.depth >= depth) {
            self.blocks[block as usize].is_restricted =
                self.restrictions.iter().rev().any(|other| other.block == block);
        }
    }

    pub(super) fn enforce_restrictions(&mut self, pointer: Value, range: Range<usize>, modifies: bool) -> Step {
        let (block, mut based_on) = (pointer.provenance.block, self.views[pointer.provenance.view as usize].based_on);
        // What an integer, or a pointer from a call that has returned, is based on cannot be told.
        let is_known = based_on == 0 || self.restrictions.iter().rev().any(|known| known.number == based_on);
        if !is_known || self.block(block).is_exposed {
            return Ok(());
        }
        for restriction in self.restrictions.iter_mut().rev().filter(|restriction| restriction.block == block) {
            let is_based = restriction.number == based_on;
            based_on = if is_based { restriction.parent } else { based_on };
            for offset in range.clone() {
                let uses = restriction.uses.entry(offset).or_default();
                *uses |= if is_based { BASED } else { OTHER } | if modifies { MODIFIED } else { 0 };
                if *uses == BASED | OTHER | MODIFIED || *uses == BASED | MODIFIED && restriction.is_const {
                    let notes = vec![(restriction.declared, "the `restrict` pointer is declared here".into())];
                    let how = if restriction.is_const { "to `const`" } else { "and otherwise too" };
                    refuse!(
                        self.reported,
                        Kind::Restrict,
                        [notes],
                        "a modified object is reached through a `restrict` pointer {how}"
                    );
                }
            }
        }
        Ok(())
    }
}
