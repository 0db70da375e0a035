//! Cranelift, set up for this processor: a function in, machine code without an address out.

use std::io;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self, ExternalName};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetFrontendConfig};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompiledCode, Context, FinalizedMachReloc, FinalizedRelocTarget};
use serde::{Deserialize, Serialize};

use crate::rounding::Rounding;

/// The namespaces of Cranelift's external names.
const FUNCTIONS: u32 = 0;
const DATA: u32 = 1;

/// The choices that differ between engines and tiers.
#[derive(Clone, Copy, Default)]
pub struct BackendOptions {
    /// Runs Cranelift's verifier.
    pub verify: bool,
    /// Keeps the address that [`enter`](crate::enter) is given as `memory` in the pinned register.
    pub pinned_register: bool,
    /// Allocates registers quickly and badly.
    pub single_pass: bool,
}

/// Something outside a function that its code refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Symbol {
    /// By the engine's own number.
    Function(u32),
    /// The start of [`CodeMemory::data`](crate::CodeMemory::data).
    Data,
    /// Stands in for an instruction that this processor lacks.
    Rounding(Rounding),
}

/// A place in the code that is to lead to a symbol.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Relocation {
    pub offset: u32,
    pub symbol: Symbol,
    pub addend: i32,
}

/// One function's code before it has an address.
#[derive(Default, Serialize, Deserialize)]
pub struct MachineCode {
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
}

/// A code generator. Several threads may use it at once.
pub struct Backend(pub(crate) OwnedTargetIsa);

impl Symbol {
    /// The name by which `caller` refers to a function. It must be declared as colocated.
    pub fn name_function(caller: &mut ir::Function, number: u32) -> ExternalName {
        ExternalName::user(caller.declare_imported_user_function(ir::UserExternalName::new(FUNCTIONS, number)))
    }

    /// The name by which `user` refers to the data. It must be declared as colocated.
    pub fn name_data(user: &mut ir::Function) -> ExternalName {
        ExternalName::user(user.declare_imported_user_function(ir::UserExternalName::new(DATA, 0)))
    }

    /// What lies in code memory is reached by a 32-bit distance, and tandem's own functions by their address.
    pub(crate) fn relocation_kind(self) -> Reloc {
        match self {
            Self::Function(_) | Self::Data => Reloc::X86PCRel4,
            Self::Rounding(_) => Reloc::Abs8,
        }
    }
}

impl Backend {
    /// Uses every feature of this processor.
    pub fn new(options: BackendOptions) -> io::Result<Self> {
        let switch = |on: bool| if on { "true" } else { "false" };
        let mut flags = settings::builder();
        for (name, value) in [
            // The engines' own passes have done what Cranelift's would, which add a fifth to the time.
            ("opt_level", "none"),
            ("regalloc_algorithm", if options.single_pass { "single_pass" } else { "backtracking" }),
            ("enable_verifier", switch(options.verify)),
            ("enable_pinned_reg", switch(options.pinned_register)),
            // Backtraces and `longjmp` follow the frame pointers.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            // A large frame must not step over the stack's guard.
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
        ] {
            flags.set(name, value).map_err(io::Error::other)?;
        }
        let processor = cranelift_native::builder().map_err(io::Error::other)?;
        processor.finish(settings::Flags::new(flags)).map(Self).map_err(io::Error::other)
    }

    /// What a `FunctionBuilder` needs to know of the target.
    pub fn frontend_config(&self) -> TargetFrontendConfig {
        self.0.frontend_config()
    }

    /// Gives the code, and Cranelift's tables of its traps, calls and places. `context` only saves allocations.
    pub fn compile<'a>(
        &self,
        function: ir::Function,
        context: &'a mut Context,
    ) -> io::Result<(MachineCode, &'a CompiledCode)> {
        context.clear();
        context.func = function;
        let compiled = context.compile(&*self.0, &mut ControlPlane::default());
        compiled.map_err(|error| io::Error::other(format!("{:?}", error.inner)))?;
        let compiled = context.compiled_code().ok_or_else(|| io::Error::other("Cranelift gave no code"))?;
        let relocations = compiled.buffer.relocs().iter().map(|found| relocation(&context.func, found));
        let relocations = relocations.collect::<io::Result<_>>()?;
        Ok((MachineCode { bytes: compiled.code_buffer().to_vec(), relocations }, compiled))
    }
}

fn relocation(function: &ir::Function, found: &FinalizedMachReloc) -> io::Result<Relocation> {
    let symbol = match found.target {
        FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
            match function.params.user_named_funcs()[name] {
                ir::UserExternalName { namespace: FUNCTIONS, index } => Some(Symbol::Function(index)),
                _ => Some(Symbol::Data),
            }
        }
        FinalizedRelocTarget::ExternalName(ExternalName::LibCall(call)) => Rounding::of(call).map(Symbol::Rounding),
        _ => None,
    };
    // A call's distance is filled in as any other is.
    let kind = if found.kind == Reloc::X86CallPCRel4 { Reloc::X86PCRel4 } else { found.kind };
    match symbol {
        Some(symbol) if symbol.relocation_kind() == kind => {
            Ok(Relocation { offset: found.offset, symbol, addend: found.addend as i32 })
        }
        _ => Err(io::Error::other(format!("cannot load a reference ({kind}) to {}", found.target.display(None)))),
    }
}

/// The features of this processor that machine code may depend on.
pub fn processor() -> String {
    let features = Backend::new(BackendOptions::default()).map(|backend| backend.0.isa_flags());
    features.iter().flatten().map(|feature| format!("{feature} ")).collect()
}
