//! The memory that holds one run's context and code, all within reach of 32-bit distances.
//!
//! Every function starts as a stub. Loading its code redirects the calls and the table slot that led to the stub,
//! or to its quick code.
//! Code is never writable and executable at once.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use memmap2::{MmapMut, MmapOptions};
use tandem_midend::address_map::PAGE;

use crate::artifact::{Artifact, Target, Tier};
use crate::context::{Context, TABLE_OFFSET, TableEntry, counter_offset};
use crate::outline::Outline;
use crate::x86_64::stub;

const CODE_LIMIT: usize = 1 << 30;
const FUNCTION_ALIGN: usize = 32;

#[derive(Default)]
struct Function {
    /// The offset of its stub, and later of its code.
    offset: usize,
    tier: Option<Tier>,
    /// Until its code is final, the relocations that lead to it, as offset and addend.
    callers: Vec<(u32, i32)>,
    slot: Option<usize>,
}

pub struct Loader {
    memory: MmapMut,
    functions: Vec<Function>,
    /// By ascending offset.
    loaded: Vec<(usize, Arc<Artifact>)>,
    end: usize,
}

impl Loader {
    pub fn new(outline: &Outline) -> io::Result<Self> {
        let memory = MmapOptions::new().len(CODE_LIMIT).no_reserve_swap().map_anon()?;
        let table_end = counter_offset(outline.jump_table.len(), outline.function_count);
        let stubs = table_end.next_multiple_of(PAGE as usize);
        let mut loader = Self { memory, functions: Vec::new(), loaded: Vec::new(), end: stubs };
        for function in 0..outline.function_count {
            let offset = loader.append(&stub(function, loader.end as u32), 1)?;
            loader.functions.push(Function { offset, ..Function::default() });
        }
        for (slot, &(function, signature)) in (1..).zip(&outline.jump_table) {
            loader.functions[function as usize].slot = Some(slot);
            let code = loader.address_of(function);
            *loader.table_entry(slot) = TableEntry { code, signature: signature.into() };
        }
        loader.protect(stubs..loader.end, libc::PROT_EXEC)?;
        Ok(loader)
    }

    /// The mapping starts zeroed, which is a valid context.
    pub fn context(&mut self) -> *mut Context {
        self.memory.as_mut_ptr().cast()
    }

    fn table_entry(&mut self, slot: usize) -> &mut TableEntry {
        let bytes = &mut self.memory[TABLE_OFFSET + slot * size_of::<TableEntry>()..][..size_of::<TableEntry>()];
        // SAFETY: the bytes are aligned for an entry and as large as one, and any bits are a valid entry.
        unsafe { &mut *bytes.as_mut_ptr().cast() }
    }

    pub fn address_of(&self, function: u32) -> usize {
        self.memory.as_ptr() as usize + self.functions[function as usize].offset
    }

    /// `None` while the function is a stub.
    pub fn tier(&self, function: u32) -> Option<Tier> {
        self.functions[function as usize].tier
    }

    pub fn set_counter(&mut self, offset: usize, count: i32) {
        self.memory[offset..offset + size_of::<i32>()].copy_from_slice(&count.to_ne_bytes());
    }

    /// The artifact that holds a host address, and the offset in it.
    pub fn find(&self, address: usize) -> Option<(&Artifact, u32)> {
        let offset = address.checked_sub(self.memory.as_ptr() as usize)?;
        let (start, artifact) = self.loaded[..self.loaded.partition_point(|entry| entry.0 <= offset)].last()?;
        (offset - start < artifact.code.len()).then(|| (&**artifact, (offset - start) as u32))
    }

    /// Loads artifacts, each the code of a function or of none, and gives the address of the last.
    pub fn load(&mut self, artifacts: Vec<(Option<u32>, Arc<Artifact>)>) -> io::Result<usize> {
        let (first, mut changed) = (self.loaded.len(), self.end);
        let callers = artifacts.iter().filter_map(|entry| entry.0).flat_map(|id| &self.functions[id as usize].callers);
        changed = callers.fold(changed, |lowest, caller| lowest.min(caller.0 as usize));
        self.protect(changed..self.end, libc::PROT_WRITE)?;
        let mut start = self.end;
        for (function, artifact) in artifacts {
            start = self.append(&artifact.code, FUNCTION_ALIGN)?;
            let tier = artifact.tier;
            self.loaded.push((start, artifact));
            let Some(function) = function else { continue };
            let entry = &mut self.functions[function as usize];
            (entry.offset, entry.tier) = (start, Some(tier));
            entry.callers.iter().for_each(|&(at, addend)| relocate(&mut self.memory, at as usize, start, addend));
            let slot = entry.slot;
            if let Some(slot) = slot {
                self.table_entry(slot).code = self.address_of(function);
            }
        }
        for (start, artifact) in &self.loaded[first..] {
            for relocation in &artifact.relocations {
                let at = start + relocation.offset as usize;
                let target = match relocation.target {
                    Target::Context => 0,
                    Target::Function(function) => {
                        let function = &mut self.functions[function as usize];
                        function
                            .callers
                            .extend((function.tier != Some(Tier::Final)).then_some((at as u32, relocation.addend)));
                        function.offset
                    }
                };
                relocate(&mut self.memory, at, target, relocation.addend);
            }
        }
        self.protect(changed..self.end, libc::PROT_EXEC)?;
        Ok(self.memory.as_ptr() as usize + start)
    }

    fn append(&mut self, code: &[u8], align: usize) -> io::Result<usize> {
        let start = self.end.next_multiple_of(align);
        let room = self.memory.get_mut(start..start + code.len());
        room.ok_or_else(|| io::Error::other("the program's machine code exceeds 1 GiB"))?.copy_from_slice(code);
        self.end = start + code.len();
        Ok(start)
    }

    fn protect(&mut self, range: Range<usize>, access: libc::c_int) -> io::Result<()> {
        let start = range.start / PAGE as usize * PAGE as usize;
        let pages = &mut self.memory[start..range.end];
        // SAFETY: the pages are part of this mapping, and hold only code, which does not run while the host does.
        let status = unsafe { libc::mprotect(pages.as_mut_ptr().cast(), pages.len(), libc::PROT_READ | access) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}

fn relocate(memory: &mut [u8], at: usize, target: usize, addend: i32) {
    let distance = (target as i32).wrapping_sub(at as i32).wrapping_add(addend);
    memory[at..at + 4].copy_from_slice(&distance.to_le_bytes());
}
