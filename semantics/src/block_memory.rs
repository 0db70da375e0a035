//! Block memory. Each object is a block with bounds, a permission and a lifetime, and a pointer can reach only the
//! block that it was made from. Each byte is uninitialised, padding, data or a piece of a pointer.
//!
//! Blocks also have addresses, which a program sees when it turns a pointer into an integer. That *exposes* the
//! block, and only an exposed block can be reached from an integer.

mod access;
mod addresses;
mod bytes;
mod collect;
mod pointers;
mod races;
mod restrict;
mod tags;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tandem_frontend::Target;
use tandem_midend::sources::Loc;
use tandem_runtime::Limit;

pub use self::access::Access;
use self::addresses::Addresses;
pub use self::pointers::Confinement;
pub use self::races::Races;
use self::restrict::Restriction;
pub use self::tags::{Tag, declared_tags};
use crate::undefined::{Kinds, Step, limit};
use crate::value::{Provenance, Value};

/// The bytes that all living blocks may have together.
const MAX_BYTES: u64 = 1 << 30;
/// Those of them that are automatic.
const MAX_STACK: u64 = 64 << 20;
/// An ended block keeps buffers up to this size for the next in its slot.
const KEPT_BYTES: usize = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// A slot of the table that holds no block.
    #[default]
    Vacant,
    Static,
    Automatic,
    /// A value of aggregate type, or the variable arguments of a call. It can only be initialised.
    Temporary,
    /// The variable arguments that one `va_list` has before it, from its start to its `va_end`.
    List,
    Heap,
    /// The index of a `Callable`.
    Function(u32),
}

/// What a block is made as.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub size: u32,
    pub align: u32,
    pub origin: Origin,
    pub read_only: bool,
    pub volatile: bool,
    pub made: Loc,
}

impl Shape {
    pub fn new(origin: Origin, size: u32, align: u32, made: Loc) -> Self {
        Self { size, align, origin, read_only: origin == Origin::Temporary, volatile: false, made }
    }

    fn stack_bytes(&self) -> u64 {
        if self.origin == Origin::Automatic { self.size.into() } else { 0 }
    }
}

#[derive(Clone, Default)]
pub struct Block {
    pub shape: Shape,
    pub address: u64,
    pub ended: Option<Loc>,
    is_exposed: bool,
    /// Whether a `restrict` pointer into it is in force.
    is_restricted: bool,
    bytes: Vec<u8>,
    tags: Vec<u8>,
    /// For each byte that is a piece of a pointer. Empty until there is one.
    pointers: Vec<Provenance>,
    /// For each byte, when it was read and written. Empty until `Races` needs it.
    clocks: Vec<[u64; 2]>,
}

/// A part of a block that a pointer is confined to.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct View {
    start: u32,
    end: u32,
    /// The number of the `restrict` pointer that it is based on, or 0.
    based_on: u64,
    /// See [`Confinement::Loose`].
    is_loose: bool,
}

#[derive(Clone)]
pub struct Memory {
    pub target: Target,
    /// What is reported now.
    pub reported: Kinds,
    pub races: Races,
    /// An ended block stays, for reports, until `collect` finds that nothing points to it.
    blocks: Vec<Block>,
    vacant: Vec<u32>,
    /// The ended blocks and new views until a collection is due.
    credit: isize,
    views: Vec<View>,
    vacant_views: Vec<u32>,
    view_numbers: FxHashMap<View, u32>,
    addresses: Addresses,
    /// The living blocks that are exposed, by address.
    exposed: BTreeMap<u64, u32>,
    restrictions: Vec<Restriction>,
    restrictions_made: u64,
    living_bytes: u64,
    stack_bytes: u64,
}

impl Memory {
    pub fn new(target: Target) -> Self {
        Self {
            target,
            reported: Kinds::default(),
            races: Races::default(),
            blocks: vec![Block::default()],
            vacant: Vec::new(),
            credit: collect::LEAST_CREDIT,
            views: vec![View::default()],
            vacant_views: Vec::new(),
            view_numbers: FxHashMap::default(),
            addresses: Addresses::default(),
            exposed: BTreeMap::new(),
            restrictions: Vec::new(),
            restrictions_made: 0,
            living_bytes: 0,
            stack_bytes: 0,
        }
    }

    #[inline]
    pub fn block(&self, block: u32) -> &Block {
        &self.blocks[block as usize]
    }

    /// Roughly what a copy of the memory takes of the host's.
    pub fn weight(&self) -> u64 {
        4 * self.living_bytes + (self.blocks.len() * size_of::<Block>()) as u64
    }

    /// A pointer to a new, uninitialised block, or `None` if memory is full. `tags` gives its declared type, and is
    /// repeated to fill it; without any it has none.
    pub fn make(&mut self, shape: Shape, tags: &[u8]) -> Option<Value> {
        let size = shape.size as usize;
        let stack_bytes = self.stack_bytes + shape.stack_bytes();
        if self.living_bytes + size as u64 > MAX_BYTES || stack_bytes > MAX_STACK {
            return None;
        }
        let address = self.addresses.take(shape.size, shape.align)?;
        (self.living_bytes, self.stack_bytes) = (self.living_bytes + size as u64, stack_bytes);
        let number = self.vacant.pop().unwrap_or_else(|| {
            self.blocks.push(Block::default());
            self.blocks.len() as u32 - 1
        });
        let block = &mut self.blocks[number as usize];
        (block.shape, block.address, block.ended) = (shape, address, None);
        for buffer in [&mut block.bytes, &mut block.tags] {
            // The host gives large zeroed buffers without touching them.
            if size > KEPT_BYTES { *buffer = vec![0; size] } else { buffer.resize(size, 0) }
        }
        if !tags.is_empty() {
            block.tags.chunks_mut(tags.len()).for_each(|chunk| chunk.copy_from_slice(&tags[..chunk.len()]));
        }
        Some(Value { bits: address, provenance: Provenance { block: number, view: 0 } })
    }

    /// As `make`, for an object without which the program cannot go on.
    pub fn push(&mut self, shape: Shape, tags: &[u8]) -> Step<Value> {
        self.make(shape, tags).ok_or_else(|| limit(Limit::Stack))
    }

    /// Ends the lifetime of the living block that `make` gave this pointer to.
    pub fn end(&mut self, pointer: Value, loc: Loc) {
        fn release<T>(buffer: &mut Vec<T>) {
            if buffer.capacity() > KEPT_BYTES { *buffer = Vec::new() } else { buffer.clear() }
        }
        let block = &mut self.blocks[pointer.provenance.block as usize];
        self.races.note_end(&block.clocks);
        if std::mem::take(&mut block.is_exposed) {
            self.exposed.remove(&block.address);
        }
        self.addresses.give_back(block.address, block.shape.size, block.shape.align);
        self.living_bytes -= u64::from(block.shape.size);
        self.stack_bytes -= block.shape.stack_bytes();
        (block.ended, block.is_restricted, self.credit) = (Some(loc), false, self.credit - 1);
        release(&mut block.bytes);
        release(&mut block.tags);
        release(&mut block.pointers);
        release(&mut block.clocks);
    }

    /// Where a block was made and ended, for a report.
    pub fn history(&self, block: u32) -> Vec<(Loc, String)> {
        let Block { shape, ended, .. } = self.block(block);
        let (made, end) = match shape.origin {
            Origin::Heap => ("was allocated", "it was freed here"),
            Origin::Temporary => ("was made", "it ended with this expression"),
            Origin::List => ("was started", "it was ended here"),
            _ => ("is declared", "its lifetime ended here"),
        };
        let made = match shape.origin {
            Origin::Function(_) => "the function is declared here".to_owned(),
            Origin::List => format!("the list {made} here"),
            _ => format!("the object, of {}, {made} here", bytes(shape.size.into())),
        };
        [(shape.made, made)].into_iter().chain(ended.map(|loc| (loc, end.to_owned()))).collect()
    }
}

pub fn bytes(count: u64) -> String {
    format!("{count} byte{}", if count == 1 { "" } else { "s" })
}
