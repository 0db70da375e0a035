//! The optimiser's passes, and the order in which they run.

use super::{
    Optimiser, carry, clean, division, hoist, induction, inline, jump_threading, layout, loads, narrow, recursion,
    rotate, scalars, selects, simplify, unroll,
};
use crate::cminor::FuncId;
use crate::ssa::{self, Function};

/// How many levels of calls are inlined, at most.
const INLINING_ROUNDS: usize = 4;
/// Replacing one object by scalars can free another, whose address the first held.
const SCALAR_ROUNDS: usize = 3;
/// Cleaning can give a parameter a known value, with which more can be simplified.
const SIMPLIFYING_ROUNDS: usize = 3;

crate::passes! {
    /// Cminor to SSA.
    required Build = "build";
    optional Simplify = "simplify";
    optional Clean = "clean";
    optional Scalars = "scalars";
    optional JumpThreading = "jump-threading";
    optional Inline = "inline";
    optional Recursion = "recursion";
    optional Narrow = "narrow";
    optional Rotate = "rotate";
    optional Loads = "loads";
    optional Selects = "selects";
    optional UnrollCompletely = "unroll-completely";
    optional Hoist = "hoist";
    optional Carry = "carry";
    optional Induction = "induction";
    optional UnrollPartly = "unroll-partly";
    optional Division = "division";
    /// Only the JIT needs it, and no later pass.
    optional Switches = "switches";
    optional Layout = "layout";
}

/// One function on its way through the passes.
pub struct Run<'a> {
    optimiser: &'a Optimiser,
    pub function: Function,
    watched: Option<Pass>,
    /// The function as the latest run of the watched pass left it.
    pub seen: Option<Function>,
}

impl<'a> Run<'a> {
    /// What the quick tier does: only what costs less time than it saves in Cranelift.
    pub fn touch_up(&mut self) {
        self.run(Pass::Simplify);
        self.run(Pass::Clean);
        self.run(Pass::Division);
        self.run(Pass::Switches);
    }

    /// The first passes. Their result is also what is inlined into the function's callers.
    pub fn prepare(&mut self) {
        self.tidy();
        self.run_and_simplify(Pass::JumpThreading);
    }

    /// The passes after `prepare`.
    pub fn optimise(&mut self) {
        for _ in 0..INLINING_ROUNDS {
            if !self.run(Pass::Inline) {
                break;
            }
            self.tidy();
        }
        self.run_and_simplify(Pass::JumpThreading);
        self.run_and_simplify(Pass::Recursion);
        self.run_and_simplify(Pass::Narrow);
        let has_loops = self.run_and_simplify(Pass::Rotate);
        self.run_and_simplify(Pass::Loads);
        self.run_and_simplify(Pass::Selects);
        if has_loops {
            if self.run(Pass::UnrollCompletely) {
                self.tidy();
                self.run_and_simplify(Pass::Loads);
            }
            self.run(Pass::Hoist);
            self.run_and_simplify(Pass::Carry);
            self.run_and_simplify(Pass::Induction);
            self.run_and_simplify(Pass::UnrollPartly);
        }
        self.run(Pass::Division);
        self.run(Pass::Switches);
        self.run(Pass::Layout);
    }

    fn tidy(&mut self) {
        self.simplify();
        for _ in 0..SCALAR_ROUNDS {
            if !self.run_and_simplify(Pass::Scalars) {
                break;
            }
        }
    }

    fn simplify(&mut self) {
        for _ in 0..SIMPLIFYING_ROUNDS {
            self.run(Pass::Simplify);
            if !self.run(Pass::Clean) {
                break;
            }
        }
    }

    fn run_and_simplify(&mut self, pass: Pass) -> bool {
        let changed = self.run(pass);
        if changed {
            self.simplify();
        }
        changed
    }

    /// Gives the pass's own answer, which for most is whether it changed anything.
    fn run(&mut self, pass: Pass) -> bool {
        let optimiser = self.optimiser;
        let function = &mut self.function;
        let answer = match pass {
            _ if optimiser.switched_off == Some(pass) => false,
            Pass::Build => unreachable!("a run starts with it"),
            Pass::Simplify => simplify::simplify(optimiser, function),
            Pass::Clean => clean::clean(optimiser, function),
            Pass::Scalars => scalars::replace_objects(function, optimiser.program.memory.map.byte_order),
            Pass::JumpThreading => jump_threading::thread_jumps(function),
            Pass::Inline => inline::inline_calls(optimiser, function),
            Pass::Recursion => recursion::loop_tail_calls(function),
            Pass::Narrow => narrow::narrow_integers(function),
            Pass::Rotate => rotate::rotate_loops(function),
            Pass::Loads => loads::reuse_loads(optimiser, function),
            Pass::Selects => selects::make_selects(function),
            Pass::UnrollCompletely => unroll::unroll_completely(function),
            Pass::Hoist => hoist::hoist_invariants(optimiser, function),
            Pass::Carry => carry::carry_loads(optimiser, function),
            Pass::Induction => induction::reduce_strength(function),
            Pass::UnrollPartly => unroll::unroll_partly(function),
            Pass::Division => division::divide_by_multiplying(function),
            Pass::Switches => ssa::lower_switches(function),
            Pass::Layout => layout::arrange(optimiser, function),
        };
        self.finish(pass);
        answer
    }

    /// Starts with a function of the program.
    pub fn build(optimiser: &'a Optimiser, id: FuncId, watched: Option<Pass>) -> Self {
        let mut function = ssa::build(&optimiser.program, id);
        for (slot, object) in &mut function.slots {
            object.exposed = optimiser.exposure.has_slot(id, slot);
        }
        let mut run = Self { optimiser, function, watched, seen: None };
        run.finish(Pass::Build);
        run
    }

    /// Goes on with a function that has been through `prepare`.
    pub fn resume(optimiser: &'a Optimiser, function: Function) -> Self {
        Self { optimiser, function, watched: None, seen: None }
    }

    fn finish(&mut self, pass: Pass) {
        let program = &self.optimiser.program;
        if self.optimiser.verify_passes
            && let Err(problem) = ssa::verify(program, &self.function)
        {
            let id = self.function.frames[ssa::OWN_FRAME].function;
            panic!("the pass `{}` broke `{}`: {problem}", pass.name(), program.functions[id].name);
        }
        if self.watched == Some(pass) {
            self.seen = Some(self.function.clone());
        }
    }
}
