//! Drives Cranelift: one function of the program in, one artifact out.

use std::sync::Arc;

use cranelift_codegen::ir::{self, TrapCode};
use cranelift_codegen::{Context, FinalizedMachExceptionHandler};
use tandem_host::{Backend, BackendOptions};
use tandem_midend::cminor::{FuncId, Function, Program};
use tandem_midend::value::Signature;
use tandem_midend::{Optimiser, ssa};

use crate::artifact::{Artifact, Place, Tier, Trap};
use crate::outline::Outline;
use crate::translate::{self, Environment};
use crate::{Error, Options};

/// In operations, without the C library.
const SMALL_PROGRAM: usize = 4000;

/// What the machine code depends on besides the program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mode {
    pub options: Options,
    /// Guest memory starts at host address 0. Otherwise Cranelift's pinned register holds its base.
    pub zero_based: bool,
    /// The code counts fuel.
    pub metered: bool,
}

pub struct Compiler {
    thorough: Backend,
    /// With the quick register allocator.
    single_pass: Backend,
    environment: Environment,
}

impl Compiler {
    pub fn new(program: Arc<Program>, outline: &Outline, mode: Mode) -> Result<Self, Error> {
        Ok(Self {
            thorough: backend(mode, false)?,
            single_pass: backend(mode, true)?,
            environment: Environment::new(program, outline, mode),
        })
    }

    pub fn program(&self) -> &Program {
        &self.environment.program
    }

    /// A call that is in quick code stays there, however long it loops. So in a small program, where optimising
    /// costs little, a function with a loop is optimised at once.
    pub fn first_tier(&self, function: u32, tiered: bool) -> Tier {
        let (id, optimiser) = (FuncId::from_u32(function), self.environment.optimiser.as_ref());
        let is_worth_it = |optimiser: &Optimiser| optimiser.own_size() <= SMALL_PROGRAM && optimiser.has_loop(id);
        let is_own = !self.program().functions[id].traits.library;
        let may_skip = is_own && !self.environment.mode.options.promote_early;
        if !tiered || may_skip && optimiser.is_some_and(is_worth_it) { Tier::Final } else { Tier::Quick }
    }

    /// The function as Cranelift receives it.
    pub fn translate(&self, id: FuncId, tier: Tier) -> Result<(ir::Function, Vec<Place>), Error> {
        let plain = || {
            let mut function = ssa::build(self.program(), id);
            ssa::lower_switches(&mut function);
            function
        };
        let function = self.environment.optimiser.as_ref().map_or_else(plain, |optimiser| match tier {
            Tier::Quick => optimiser.touch_up(id),
            Tier::Final => optimiser.optimise(id),
        });
        if self.environment.mode.options.check_passes {
            let name = &self.program().functions[id].name;
            ssa::verify(self.program(), &function).map_err(|problem| Error::compiler(format!("{name}: {problem}")))?;
        }
        Ok(translate::function(&self.environment, &function, tier))
    }

    pub fn compile(&self, id: FuncId, tier: Tier, context: &mut Context) -> Result<Artifact, Error> {
        let (function, places) = self.translate(id, tier)?;
        let Function { name, traits, .. } = &self.program().functions[id];
        // The quick allocator's code is slow, so it is kept from where a call may stay for long.
        let is_brief = |optimiser: &Optimiser| traits.library || !optimiser.has_loop(id);
        let single_pass =
            tier == Tier::Quick && !traits.calls_setjmp && self.environment.optimiser.as_ref().is_some_and(is_brief);
        finish(if single_pass { &self.single_pass } else { &self.thorough }, function, places, context)
            .map(|artifact| Artifact { tier, ..artifact })
            .map_err(|problem| Error::compiler(format!("{name}: {problem}")))
    }
}

fn backend(mode: Mode, single_pass: bool) -> Result<Backend, Error> {
    let options = BackendOptions { verify: mode.options.check_passes, pinned_register: !mode.zero_based, single_pass };
    Backend::new(options).map_err(Error::compiler)
}

/// Code that takes a call of signature `caller` and passes it to a function of signature `callee`.
pub fn adapter(caller: &Signature, id: FuncId, callee: &Signature, mode: Mode) -> Result<Artifact, Error> {
    finish(&backend(mode, false)?, translate::adapter(caller, id, callee), Vec::new(), &mut Context::new())
        .map_err(Error::compiler)
}

fn finish(
    backend: &Backend,
    function: ir::Function,
    places: Vec<Place>,
    context: &mut Context,
) -> std::io::Result<Artifact> {
    let (code, compiled) = backend.compile(function, context)?;
    let buffer = &compiled.buffer;
    let trap = |code| match code {
        TrapCode::HEAP_OUT_OF_BOUNDS => None,
        TrapCode::INTEGER_DIVISION_BY_ZERO | TrapCode::INTEGER_OVERFLOW => Some(Trap::Division),
        translate::OUT_OF_FUEL => Some(Trap::Fuel),
        TrapCode::STACK_OVERFLOW => Some(Trap::StackOverflow),
        _ => Some(Trap::Illegal),
    };
    let handlers = buffer.call_sites().filter_map(|site| match site.exception_handlers {
        [FinalizedMachExceptionHandler::Default(handler)] => Some((site.ret_addr, *handler)),
        _ => None,
    });
    let ranges = buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
    let mut lines: Vec<(u32, u32)> = places.first().map(|_| (0, 0)).into_iter().collect();
    lines.extend(ranges.map(|range| (range.start, range.loc.bits())));
    lines.dedup_by_key(|line| line.1);
    Ok(Artifact {
        tier: Tier::Final,
        code,
        frame_size: buffer.frame_layout().map_or(0, |layout| layout.frame_to_fp_offset),
        traps: buffer.traps().iter().filter_map(|site| Some((site.offset, trap(site.code)?))).collect(),
        handlers: handlers.collect(),
        lines,
        places,
    })
}
