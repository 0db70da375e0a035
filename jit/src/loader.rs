//! Which code stands for each function in one run.
//!
//! Every function starts as a stub. Loading its code redirects the calls and the table slot that led to the stub,
//! or to its quick code.

use std::io;
use std::sync::Arc;

use tandem_host::{CodeMemory, Label, Relocation, Symbol, stubs};

use crate::artifact::{Artifact, Tier};
use crate::context::{Context, TABLE_OFFSET, TableEntry, counter_offset};
use crate::outline::Outline;

struct Function {
    /// Its stub, and later its code.
    label: Label,
    /// `None` while it is a stub.
    tier: Option<Tier>,
    /// Until its code is final, the calls of it: the address of the caller's code, and the place in that.
    callers: Vec<(usize, Relocation)>,
    /// In the jump table.
    slot: Option<usize>,
}

pub struct Loader {
    /// Its data is the context, the jump table and the counters.
    memory: CodeMemory,
    table_length: usize,
    functions: Vec<Function>,
    /// By ascending address.
    loaded: Vec<(usize, Arc<Artifact>)>,
}

impl Loader {
    pub fn new(outline: &Outline) -> io::Result<Self> {
        let table_length = outline.jump_table.len();
        let mut memory = CodeMemory::new(counter_offset(table_length, outline.function_count))?;
        let all_stubs = memory.declare(None)?;
        memory.define(all_stubs, &stubs::function_stubs(outline.function_count), |_| all_stubs)?;
        memory.finish()?;

        let as_stub = |function| {
            let label = all_stubs.plus(stubs::stub_offset(function));
            Function { label, tier: None, callers: Vec::new(), slot: None }
        };
        let functions = (0..outline.function_count).map(as_stub).collect();
        let mut loader = Self { memory, table_length, functions, loaded: Vec::new() };
        for (slot, &(function, signature)) in (1..).zip(&outline.jump_table) {
            loader.functions[function as usize].slot = Some(slot);
            let code = loader.address_of(function);
            *loader.table_entry(slot) = TableEntry { code, signature: signature.into() };
        }
        Ok(loader)
    }

    /// The room for the context, which the run must fill.
    pub fn context(&mut self) -> *mut Context {
        self.memory.data().cast()
    }

    fn table_entry(&mut self, slot: usize) -> &mut TableEntry {
        assert!(slot <= self.table_length);
        // SAFETY: the data holds the table there, aligned, and any bits are a valid entry.
        unsafe { &mut *self.memory.data().add(TABLE_OFFSET).cast::<TableEntry>().add(slot) }
    }

    /// Sets the count of a function's calls and loop rounds.
    pub fn set_counter(&mut self, function: u32, count: i32) {
        assert!((function as usize) < self.functions.len());
        // SAFETY: the data holds a counter for each function there, aligned.
        unsafe { self.memory.data().add(counter_offset(self.table_length, function)).cast::<i32>().write(count) };
    }

    pub fn address_of(&self, function: u32) -> usize {
        self.memory.address(self.functions[function as usize].label)
    }

    /// `None` while the function is a stub.
    pub fn tier(&self, function: u32) -> Option<Tier> {
        self.functions[function as usize].tier
    }

    /// The artifact that holds a host address, and the offset in it.
    pub fn find(&self, address: usize) -> Option<(&Artifact, u32)> {
        let (start, artifact) = self.loaded[..self.loaded.partition_point(|entry| entry.0 <= address)].last()?;
        (address - start < artifact.code.bytes.len()).then(|| (&**artifact, (address - start) as u32))
    }

    /// Loads new code for some functions. Those for which `name` gives one are made known to Linux `perf`.
    pub fn load<'a>(
        &mut self,
        artifacts: Vec<(u32, Arc<Artifact>)>,
        name: impl Fn(u32) -> Option<&'a str>,
    ) -> io::Result<()> {
        // They may call one another, so all have their labels before any is defined.
        let mut earlier_calls = Vec::new();
        for (number, artifact) in &artifacts {
            let function = &mut self.functions[*number as usize];
            function.label = self.memory.declare(name(*number))?;
            function.tier = Some(artifact.tier);
            earlier_calls.push(function.callers.len());
        }
        for ((number, artifact), earlier_calls) in artifacts.into_iter().zip(earlier_calls) {
            let address = self.define(self.functions[number as usize].label, artifact)?;
            let function = &self.functions[number as usize];
            for &(caller, relocation) in &function.callers[..earlier_calls] {
                self.memory.redirect(caller, relocation, address)?;
            }
            if let Some(slot) = function.slot {
                self.table_entry(slot).code = address;
            }
        }
        self.memory.finish()
    }

    /// Loads code that is no function's own, and gives its address.
    pub fn load_adapter(&mut self, artifact: Artifact) -> io::Result<usize> {
        let label = self.memory.declare(None)?;
        let address = self.define(label, Arc::new(artifact))?;
        self.memory.finish()?;
        Ok(address)
    }

    fn define(&mut self, label: Label, artifact: Arc<Artifact>) -> io::Result<usize> {
        let address = self.memory.define(label, &artifact.code, |callee| self.functions[callee as usize].label)?;
        for &relocation in &artifact.code.relocations {
            if let Symbol::Function(callee) = relocation.symbol
                && self.tier(callee) != Some(Tier::Final)
            {
                self.functions[callee as usize].callers.push((address, relocation));
            }
        }
        self.loaded.push((address, artifact));
        Ok(address)
    }
}
