//! How arguments and results travel. A scalar goes as it is, and an aggregate as its address.
//!
//! Code for 64-bit pointers passes small structures by value as freely as scalars, since x86-64 has them in registers.
//! So there an aggregate of one or two aligned words of 64 bits is passed as those words, and one word is returned so.

use tandem_frontend::types::{self, Types};

use super::Resolver;
use super::places::Place;
use crate::cminor::{ExprId, Var};
use crate::ops::{Access, Binary, Chunk};
use crate::value::Type;

const WORD_SIZE: u32 = 8;
const MAX_WORDS: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// Also for `void`.
    Scalar,
    /// So many `I64`s, in the order of memory.
    Words(u32),
    Address,
}

impl Passing {
    pub fn of_argument(types: &Types, ty: types::Type) -> Self {
        if !types.is_aggregate(ty) {
            return Self::Scalar;
        }
        let words = types.size_of(ty) / WORD_SIZE;
        let has_wide_pointers = types.target.pointer_size() == WORD_SIZE;
        let is_small = has_wide_pointers && types.natural_align_of(ty) >= WORD_SIZE && (1..=MAX_WORDS).contains(&words);
        if is_small { Self::Words(words) } else { Self::Address }
    }

    pub fn of_result(types: &Types, ty: types::Type) -> Self {
        match Self::of_argument(types, ty) {
            Self::Words(2..) => Self::Address,
            other => other,
        }
    }
}

impl Resolver<'_> {
    /// Reads a word of the aggregate at an address.
    pub(super) fn load_word(&mut self, aggregate: ExprId, index: u32, align: u32) -> ExprId {
        let place = self.word(aggregate, index, align);
        self.load(place)
    }

    /// Sets a word of a variable that is an aggregate.
    pub(super) fn store_word(&mut self, aggregate: Var, index: u32, value: ExprId) {
        let address = self.address_of(aggregate);
        let place = self.word(address, index, self.function.vars[aggregate].align);
        self.store(place, value);
    }

    fn word(&mut self, aggregate: ExprId, index: u32, align: u32) -> Place {
        let access = Access { unaligned: align < WORD_SIZE, ..Chunk::I64.into() };
        if index == 0 {
            return Place::Memory(access, aggregate);
        }
        let offset = self.constant(Type::ADDRESS, (index * WORD_SIZE).into());
        Place::Memory(access, self.step(Binary::Add, aggregate, offset))
    }
}
