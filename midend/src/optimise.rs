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
use self::summary::Summary;
use crate::cminor::{FuncId, GlobalId, Program};
use crate::ssa::{self, Function};

/// How many levels of calls are inlined, at most.
const INLINING_ROUNDS: usize = 4;

/// A pass says whether it changed anything.
type Pass = fn(&Optimiser, &mut Function) -> bool;

pub struct Optimiser {
    program: Arc<Program>,
    summary: Summary,
    exposure: Exposure,
    /// Each function as it is inlined: simplified, but with its own calls left alone.
    bodies: PrimaryMap<FuncId, OnceLock<Function>>,
    verify_passes: bool,
}

impl Optimiser {
    /// With `verify_passes`, the verifier runs after every pass, and a pass that fails it is a panic.
    pub fn new(program: Arc<Program>, verify_passes: bool) -> Self {
        let bodies = program.functions.keys().map(|_| OnceLock::new()).collect();
        Self { summary: Summary::of(&program), exposure: Exposure::of(&program), program, bodies, verify_passes }
    }

    /// Whether a call of the function may look at the data stack pointer.
    pub fn uses_stack(&self, id: FuncId) -> bool {
        self.summary.functions[id].effects.uses_stack
    }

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
        let mut function = self.build(id);
        self.run(&mut function, "simplify", simplify::simplify);
        self.run(&mut function, "clean", clean::clean);
        self.run(&mut function, "divide", division::divide_by_multiplying);
        ssa::lower_switches(&mut function);
        function
    }

    /// The function, optimised and with its switches lowered.
    pub fn optimise(&self, id: FuncId) -> Function {
        let mut function = self.bodies[id].get().cloned().unwrap_or_else(|| self.simplified(id));
        let f = &mut function;
        for _ in 0..INLINING_ROUNDS {
            if !self.run(f, "inline", inline::inline_calls) {
                break;
            }
            self.tidy(f);
        }
        self.run_and_simplify(f, "thread", jump_threading::thread_jumps);
        self.run_and_simplify(f, "recursion", recursion::loop_tail_calls);
        let has_loops = self.run_and_simplify(f, "rotate", rotate::rotate_loops);
        self.run_and_simplify(f, "loads", loads::reuse_loads);
        self.run_and_simplify(f, "selects", selects::make_selects);
        if has_loops {
            if self.run(f, "unroll", unroll::unroll_completely) {
                self.tidy(f);
                self.run_and_simplify(f, "loads", loads::reuse_loads);
            }
            self.run(f, "hoist", hoist::hoist_invariants);
            self.run_and_simplify(f, "carry", carry::carry_loads);
            self.run_and_simplify(f, "induction", induction::reduce_strength);
            self.run_and_simplify(f, "unroll", unroll::unroll_partly);
        }
        self.run(f, "divide", division::divide_by_multiplying);
        ssa::lower_switches(f);
        self.run(f, "layout", layout::arrange);
        function
    }

    fn build(&self, id: FuncId) -> Function {
        let mut function = ssa::build(&self.program, id);
        for (slot, object) in &mut function.slots {
            object.exposed = self.exposure.has_slot(id, slot);
        }
        function
    }

    fn simplified(&self, id: FuncId) -> Function {
        let mut function = self.build(id);
        self.tidy(&mut function);
        self.run_and_simplify(&mut function, "thread", jump_threading::thread_jumps);
        function
    }

    fn body(&self, id: FuncId) -> &Function {
        self.bodies[id].get_or_init(|| self.simplified(id))
    }

    fn tidy(&self, function: &mut Function) {
        self.simplify(function);
        // Replacing one object can free another, whose address the first held.
        for _ in 0..3 {
            if !self.run_and_simplify(function, "scalars", scalars::replace_objects) {
                break;
            }
        }
    }

    fn simplify(&self, function: &mut Function) {
        for _ in 0..3 {
            self.run(function, "simplify", simplify::simplify);
            if !self.run(function, "clean", clean::clean) {
                break;
            }
        }
    }

    fn run_and_simplify(&self, function: &mut Function, name: &str, pass: Pass) -> bool {
        let changed = self.run(function, name, pass);
        if changed {
            self.simplify(function);
        }
        changed
    }

    fn run(&self, function: &mut Function, name: &str, pass: Pass) -> bool {
        let changed = pass(self, function);
        if let Some(Err(problem)) = self.verify_passes.then(|| ssa::verify(&self.program, function)) {
            let id = function.frames[ssa::OWN_FRAME].function;
            panic!("the pass `{name}` broke `{}`: {problem}", self.program.functions[id].name);
        }
        changed
    }
}
