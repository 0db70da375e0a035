//! The optimiser, which only the JIT uses. It works on one function at a time, when that function is wanted.
//!
//! It keeps what a program can observe: its events, the kind of its fault, and the address of every stack object
//! whose address is used. It assumes that a pointer made from a named object stays within that object, unless the
//! object's address may become an integer.

mod alias;
mod bits;
mod carry;
mod clean;
mod clone;
mod counters;
mod division;
mod exposure;
mod hoist;
mod host_functions;
mod induction;
mod inline;
mod jump_threading;
mod layout;
mod loads;
mod loops;
mod narrow;
mod passes;
mod recursion;
mod rewrite;
mod rotate;
mod scalars;
mod selects;
mod simplify;
mod summary;
mod unroll;

use std::sync::{Arc, OnceLock};

use cranelift_entity::PrimaryMap;

pub use self::bits::is_natural;
use self::exposure::Exposure;
pub use self::passes::Pass;
use self::passes::Run;
use self::summary::Summary;
use crate::cminor::{FuncId, GlobalId, Program};
use crate::ssa::Function;

/// Holds what is known of the whole program. The order of its passes is in `passes`.
pub struct Optimiser {
    program: Arc<Program>,
    summary: Summary,
    exposure: Exposure,
    /// Each function as it is inlined: simplified, but with its own calls left alone.
    bodies: PrimaryMap<FuncId, OnceLock<Function>>,
    verify_passes: bool,
    switched_off: Option<Pass>,
}

impl Optimiser {
    /// With `verify_passes`, the verifier runs after every pass, and a pass that fails it is a panic.
    pub fn new(program: Arc<Program>, verify_passes: bool) -> Self {
        let bodies = program.functions.keys().map(|_| OnceLock::new()).collect();
        Self {
            summary: Summary::of(&program),
            exposure: Exposure::of(&program),
            program,
            bodies,
            verify_passes,
            switched_off: None,
        }
    }

    /// Leaves an optional pass out, so that a test can see what it does.
    pub fn without(self, pass: Option<Pass>) -> Self {
        Self { switched_off: pass, ..self }
    }

    /// Whether a call of the function may look at the data stack pointer.
    pub fn uses_stack(&self, id: FuncId) -> bool {
        self.summary.functions[id].effects.uses_stack
    }

    /// Whether the function itself has a loop or a `goto`.
    pub fn has_loop(&self, id: FuncId) -> bool {
        self.summary.functions[id].has_loop
    }

    /// Whether a global's address may become an integer, so that an address computed from it may lie anywhere.
    pub fn is_exposed(&self, global: GlobalId) -> bool {
        self.exposure.has_global(global)
    }

    /// Roughly the number of operations in the program, without the C library.
    pub fn own_size(&self) -> usize {
        self.summary.own_size
    }

    /// The function with only what costs less time than it saves in Cranelift, and with its switches lowered.
    pub fn touch_up(&self, id: FuncId) -> Function {
        let mut run = Run::build(self, id, None);
        run.touch_up();
        run.function
    }

    /// The function, optimised and with its switches lowered.
    pub fn optimise(&self, id: FuncId) -> Function {
        let prepared = self.bodies[id].get().cloned().unwrap_or_else(|| self.prepared(id));
        let mut run = Run::resume(self, prepared);
        run.optimise();
        run.function
    }

    /// The function as the last run of a pass leaves it during `optimise`. `None` if the pass does not run on it.
    pub fn after(&self, id: FuncId, pass: Pass) -> Option<Function> {
        let mut run = Run::build(self, id, Some(pass));
        run.prepare();
        run.optimise();
        run.seen
    }

    fn prepared(&self, id: FuncId) -> Function {
        let mut run = Run::build(self, id, None);
        run.prepare();
        run.function
    }

    fn body(&self, id: FuncId) -> &Function {
        self.bodies[id].get_or_init(|| self.prepared(id))
    }
}
