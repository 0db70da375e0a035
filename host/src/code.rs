//! One run's machine code and its data, all within reach of 32-bit distances.
//!
//! Cranelift's `JITModule` places the code and fills in its relocations. It has no way to take back a function, so a
//! better version is a new one, and [`CodeMemory::redirect`] moves the calls over.

mod arena;

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, ModuleReloc, ModuleRelocTarget};

use self::arena::Arena;
use crate::backend::{Backend, BackendOptions, MachineCode, Relocation, Symbol};
use crate::mapping::PAGE;
use crate::rounding::Rounding;

const FUNCTION_ALIGN: u64 = 32;

/// A place in code that is declared, and may not have an address yet.
#[derive(Clone, Copy)]
pub struct Label {
    code: FuncId,
    offset: u32,
}

impl Label {
    /// The place so many bytes further on.
    pub fn plus(self, offset: u32) -> Self {
        Self { offset: self.offset + offset, ..self }
    }
}

/// Code is declared, then defined, and may run after [`CodeMemory::finish`]. It lives as long as this does.
pub struct CodeMemory {
    module: JITModule,
    arena: Arena,
    data: DataId,
    /// What [`CodeMemory::finish`] has yet to tell Linux `perf`.
    perf_lines: String,
}

impl CodeMemory {
    /// With so many bytes of zeroed, writable data.
    pub fn new(data_size: usize) -> io::Result<Self> {
        let arena = Arena::new()?;
        let isa = Backend::new(BackendOptions::default())?.0;
        let mut builder = JITBuilder::with_isa(isa, Box::new(|call| call.to_string()));
        builder.symbols(Rounding::ALL.iter().map(|rounding| (rounding.call().to_string(), rounding.address())));
        builder.memory_provider(Box::new(arena.clone()));
        let mut module = JITModule::new(builder);

        let data = module.declare_anonymous_data(true, false).map_err(io::Error::other)?;
        let mut description = DataDescription::new();
        description.define_zeroinit(data_size);
        description.set_align(PAGE as u64);
        module.define_data(data, &description).map_err(io::Error::other)?;
        Ok(Self { module, arena, data, perf_lines: String::new() })
    }

    /// Where [`Symbol::Data`] leads. It is aligned to a page.
    pub fn data(&self) -> *mut u8 {
        self.module.get_address(&self.data.into()).cast_mut()
    }

    /// Makes a label that other code can refer to. Code with a `name` is listed in `/tmp/perf-PID.map`.
    pub fn declare(&mut self, name: Option<&str>) -> io::Result<Label> {
        // The module only keeps a signature, since it is given bytes.
        let signature = Signature::new(CallConv::Tail);
        let code = match name {
            Some(name) => {
                // Static functions share names, and so do the versions of one function.
                let mut unique = name.to_owned();
                while self.module.get_name(&unique).is_some() {
                    unique.push('\'');
                }
                self.module.declare_function(&unique, Linkage::Local, &signature)
            }
            None => self.module.declare_anonymous_function(&signature),
        };
        Ok(Label { code: code.map_err(io::Error::other)?, offset: 0 })
    }

    /// Whether there is room for this code.
    pub fn has_room_for(&self, code: &MachineCode) -> bool {
        self.arena.room() >= code.bytes.len() + FUNCTION_ALIGN as usize
    }

    /// Gives a new label its code, and returns the address. `function` says where each [`Symbol::Function`] is.
    pub fn define(&mut self, label: Label, code: &MachineCode, function: impl Fn(u32) -> Label) -> io::Result<usize> {
        let for_module = |&Relocation { offset, symbol, addend }: &Relocation| {
            let name = match symbol {
                Symbol::Function(number) => function(number).target(),
                Symbol::Data => self.data.into(),
                Symbol::Rounding(rounding) => ModuleRelocTarget::LibCall(rounding.call()),
            };
            ModuleReloc { offset, kind: symbol.relocation_kind(), name, addend: addend.into() }
        };
        let relocations: Vec<_> = code.relocations.iter().map(for_module).collect();
        let defined = self.module.define_function_bytes(label.code, FUNCTION_ALIGN, &code.bytes, &relocations);
        defined.map_err(io::Error::other)?;
        let address = self.address(label);
        if let Some(name) = &self.module.declarations().get_function_decl(label.code).name {
            self.perf_lines += &format!("{address:x} {:x} {name}\n", code.bytes.len());
        }
        Ok(address)
    }

    /// The address of a label whose code is defined.
    pub fn address(&self, label: Label) -> usize {
        self.module.get_address(&label.target()).expose_provenance()
    }

    /// Makes a relocation of a function's symbol, in the finished code at `start`, lead to `target` instead.
    pub fn redirect(&mut self, start: usize, relocation: Relocation, target: usize) -> io::Result<()> {
        let place = start + relocation.offset as usize;
        let distance = (target.wrapping_sub(place) as i32).wrapping_add(relocation.addend);
        self.arena.overwrite(place, &distance.to_le_bytes())
    }

    /// Fills in the relocations of the new code, and lets all code run.
    pub fn finish(&mut self) -> io::Result<()> {
        self.module.finalize_definitions().map_err(io::Error::other)?;
        if self.perf_lines.is_empty() {
            return Ok(());
        }
        let path = format!("/tmp/perf-{}.map", std::process::id());
        let file = File::options().create(true).append(true).custom_flags(libc::O_NOFOLLOW).open(&path);
        let written = file.and_then(|mut file| file.write_all(std::mem::take(&mut self.perf_lines).as_bytes()));
        written.map_err(|error| io::Error::other(format!("cannot write {path}: {error}")))
    }
}

impl Label {
    fn target(self) -> ModuleRelocTarget {
        ModuleRelocTarget::FunctionOffset(self.code, self.offset)
    }
}
