//! What is known at one point of a function. Only recent facts are kept, which bounds both the work and how long a
//! register is held for the sake of a later use.

use tandem_midend::ops::Chunk;

use super::values::Value;
use crate::generate::rtl::Reg;

const MAX_FACTS: usize = 32;

/// Some bytes of memory, at an offset from a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub base: Value,
    pub offset: u32,
    pub chunk: Chunk,
}

impl Cell {
    pub fn is_apart_from(self, other: Self) -> bool {
        let distance = other.offset.wrapping_sub(self.offset);
        self.base == other.base && distance >= self.chunk.size() && distance.wrapping_neg() >= other.chunk.size()
    }
}

/// Each list has its oldest fact first.
#[derive(Clone, Default)]
pub struct Facts {
    pub registers: Vec<(Reg, Value)>,
    pub memory: Vec<(Cell, Value)>,
    /// Whether a value is other than 0.
    pub truths: Vec<(Value, bool)>,
}

pub fn learn<T>(facts: &mut Vec<T>, fact: T) {
    if facts.len() == MAX_FACTS {
        facts.remove(0);
    }
    facts.push(fact);
}

pub fn look_up<K: PartialEq, V: Copy>(facts: &[(K, V)], key: K) -> Option<V> {
    facts.iter().find(|fact| fact.0 == key).map(|fact| fact.1)
}

impl Facts {
    /// What holds on both of two ways to a label. `None` stands for no way.
    pub fn meet(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        match (one, other) {
            (Some(mut one), Some(other)) => {
                one.registers.retain(|fact| other.registers.contains(fact));
                one.memory.retain(|fact| other.memory.contains(fact));
                one.truths.retain(|fact| other.truths.contains(fact));
                Some(one)
            }
            (one, other) => one.or(other),
        }
    }
}
