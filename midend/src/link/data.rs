//! Gives each reachable object its address, and writes the memory that a program starts with.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;
use tandem_frontend::limits::INITIAL_DATA;

use super::{Key, Linker, ThreadLocals};
use crate::address_map::{AddressMap, ByteOrder, InitialMemory, MemoryOptions, PAGE};
use crate::cminor::{Global, GlobalId};
use crate::csharpminor::{Definition, Object, SymbolId};

/// An object that ends in more zeros than this goes to the end of its section.
const MANY_ZEROS: usize = 1 << 20;

/// Objects lie in this order. The zeroed ones come last, so that an image need not hold them.
#[derive(Clone, Copy, PartialEq)]
enum Section {
    Constants,
    ThreadLocal,
    Initialised,
    Zeroed,
}

impl Section {
    fn of(object: &Object, has_threads: bool) -> Self {
        if object.thread_local && has_threads {
            Self::ThreadLocal
        } else if object.constant {
            Self::Constants
        } else if object.relocations.is_empty() && object.bytes.iter().all(|&byte| byte == 0) {
            Self::Zeroed
        } else {
            Self::Initialised
        }
    }
}

/// Where all objects lie.
pub(super) struct Placement {
    pub globals: PrimaryMap<GlobalId, Global>,
    pub map: AddressMap,
    /// `None` unless the program can start a thread.
    pub thread_locals: Option<ThreadLocals>,
}

impl Linker {
    pub(super) fn object(&self, key: Key) -> &Object {
        match &self.resolver.symbol(key).definition {
            Definition::Object(object) => object,
            _ => unreachable!("only functions and objects are reached"),
        }
    }

    /// `None` if the objects do not fit. A program that can start a thread has a [`ThreadLocals::shift`].
    pub(super) fn place_objects(
        &self,
        objects: &[Key],
        shift: Option<GlobalId>,
        options: MemoryOptions,
        byte_order: ByteOrder,
    ) -> Option<Placement> {
        let sections: Vec<Section> =
            objects.iter().map(|&key| Section::of(self.object(key), shift.is_some())).collect();
        let mut addresses = vec![0; objects.len()];
        let mut place = |section: Section, mut next: u32| {
            let mut chosen: Vec<usize> = (0..objects.len()).filter(|&index| sections[index] == section).collect();
            // Zeros at the end of a section need not be stored, so an object with very many goes there.
            if section != Section::Zeroed {
                chosen.sort_by_key(|&index| many_zeros(self.object(objects[index])));
            }
            for index in chosen {
                let object = self.object(objects[index]);
                addresses[index] = next.checked_next_multiple_of(object.align.max(natural_alignment(object.size)))?;
                next = addresses[index].checked_add(object.size)?;
            }
            Some(next)
        };
        let constants = options.data_base.checked_next_multiple_of(PAGE)?;
        let variables = place(Section::Constants, constants)?.checked_next_multiple_of(PAGE)?;
        let local_objects = objects.iter().zip(&sections).filter(|&(_, &section)| section == Section::ThreadLocal);
        let align = local_objects.map(|(&key, _)| self.object(key).align).fold(natural_alignment(u32::MAX), u32::max);
        let start = variables.checked_next_multiple_of(align)?;
        let size = (place(Section::ThreadLocal, start)? - start).checked_next_multiple_of(align)?;
        let thread_locals = shift.map(|shift| ThreadLocals { shift, start, size, align });
        let initialised = start.checked_add(size)?.checked_add(size)?;
        let zeroed = place(Section::Initialised, initialised)?;
        let end = place(Section::Zeroed, zeroed)?;
        let map = AddressMap::new(options, byte_order, variables - constants, end - variables)?;
        let targets = |&key: &Key| {
            self.object(key).relocations.iter().map(move |relocation| Key { symbol: relocation.symbol, ..key })
        };
        let pointed_to: FxHashSet<Key> =
            objects.iter().flat_map(targets).filter_map(|key| self.resolver.resolve(key)).collect();
        let global = |(&key, address)| {
            let (name, size) = (self.resolver.symbol(key).name.clone(), self.object(key).size);
            Global { name, address, size, align: self.object(key).align, pointed_to: pointed_to.contains(&key) }
        };
        Some(Placement { globals: objects.iter().zip(addresses).map(global).collect(), map, thread_locals })
    }

    /// `None` if it would pass the limit.
    pub(super) fn initial_memory(
        &self,
        objects: &[Key],
        Placement { globals, map, thread_locals }: &Placement,
        address: impl Fn(usize, SymbolId) -> u32,
    ) -> Option<InitialMemory> {
        let (mut constants, mut variables) = (Vec::new(), Vec::new());
        for (&key, global) in objects.iter().zip(globals.values()) {
            let object = self.object(key);
            let (bytes, start) = match Section::of(object, thread_locals.is_some()) {
                Section::Constants => (&mut constants, global.address - map.constants.start),
                Section::ThreadLocal | Section::Initialised => (&mut variables, global.address - map.variables.start),
                Section::Zeroed => continue,
            };
            if object.bytes.is_empty() && object.relocations.is_empty() {
                continue;
            } else if start as usize + object.bytes.len() > INITIAL_DATA {
                return None;
            }
            let mut write = |offset: u32, data: &[u8]| {
                let at = (start + offset) as usize;
                bytes.resize(bytes.len().max(at + data.len()), 0);
                bytes[at..at + data.len()].copy_from_slice(data);
            };
            write(0, &object.bytes);
            for relocation in &object.relocations {
                let pointer = u64::from(address(key.unit, relocation.symbol)).wrapping_add(relocation.addend);
                let bytes = &mut [0; size_of::<u64>()][..relocation.ty.size() as usize];
                map.byte_order.write(pointer, bytes);
                write(relocation.offset, bytes);
            }
        }
        if let Some(ThreadLocals { start, size, .. }) = *thread_locals {
            let start = (start - map.variables.start) as usize;
            let spare_copy = start + size as usize;
            let end = Some(spare_copy + size as usize).filter(|&end| end <= INITIAL_DATA)?;
            variables.resize(variables.len().max(end), 0);
            variables.copy_within(start..spare_copy, spare_copy);
        }
        Some(InitialMemory { map: map.clone(), constants, variables })
    }
}

/// The number of zeros after an object's initial bytes, if they are very many.
fn many_zeros(object: &Object) -> Option<usize> {
    let zeros = (object.size as usize).saturating_sub(object.bytes.len());
    (zeros > MANY_ZEROS).then_some(zeros)
}

/// Programs use byte arrays as storage for wider types, and count on the alignment that host compilers give them.
pub(crate) fn natural_alignment(size: u32) -> u32 {
    match size {
        0..4 => 1,
        4..8 => 4,
        8..16 => 8,
        _ => 16,
    }
}
