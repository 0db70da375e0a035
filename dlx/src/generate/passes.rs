//! The generator's passes, and the order in which they run.

use tandem_midend::cminor;

use super::lines::Code;
use super::print::Printer;
use super::relation::FunctionRelation;
use super::rtl::{self, Item};
use super::{Compiled, Generator, allocate, emit, prune, select, simplify, slots, speculate, tails, tidy, validate};

/// What the first round finds out about truth values leaves new jumps for the second.
const IMPROVING_ROUNDS: usize = 2;

tandem_midend::passes! {
    /// Cminor to RTL.
    required Select = "select";
    optional Tidy = "tidy";
    optional Tails = "tails";
    optional Simplify = "simplify";
    optional Prune = "prune";
    required Allocate = "allocate";
    /// RTL to machine instructions, with a frame and empty delay slots.
    required Emit = "emit";
    /// Only the encoding needs it, and no later pass.
    optional FarBranches = "far-branches";
    optional SlotsFromBefore = "slots-from-before";
    optional SlotsFromLikelyTarget = "slots-from-likely-target";
    optional SlotsFromAfter = "slots-from-after";
    optional SlotsFromTarget = "slots-from-target";
}

/// Compares the code after a pass with the code before it.
type Validator = fn(&Code, &Code) -> Result<(), String>;

/// One function on its way through the passes.
pub struct Run<'a> {
    pub generator: &'a Generator<'a>,
    pub source: &'a cminor::Function,
    pub switched_off: Option<Pass>,
    pub watched: Option<Pass>,
    /// The text of the function as the latest run of the watched pass left it.
    pub seen: Option<String>,
}

impl<'a> Run<'a> {
    pub fn new(generator: &'a Generator<'a>, source: &'a cminor::Function) -> Self {
        Self { generator, source, switched_off: None, watched: None, seen: None }
    }

    /// With `for_stepping`, each statement's code stays apart. An error is a validator's.
    pub fn compile(&mut self, for_stepping: bool) -> Result<Compiled, String> {
        let core = self.generator.core;

        let mut rtl = select::select(self.generator, self.source);
        self.show(Pass::Select, |printer| printer.rtl(&rtl, None));
        self.improve(Pass::Tidy, &mut rtl, tidy::tidy);
        if !for_stepping {
            rtl.items.retain(|item| !matches!(item, Item::Statement(_)));
            for _ in 0..IMPROVING_ROUNDS {
                self.improve(Pass::Tails, &mut rtl, tails::copy_tails);
                self.improve(Pass::Tidy, &mut rtl, tidy::tidy);
                self.improve(Pass::Simplify, &mut rtl, |rtl| simplify::simplify(core, rtl));
                self.improve(Pass::Prune, &mut rtl, prune::prune);
                self.improve(Pass::Tidy, &mut rtl, tidy::tidy);
            }
            self.improve(Pass::Prune, &mut rtl, prune::prune);
        }

        let allocation = allocate::allocate(&mut rtl);
        validate::homes(&rtl, &allocation)?;
        self.show(Pass::Allocate, |printer| printer.rtl(&rtl, Some(&allocation)));

        let (mut code, frame_size) = emit::emit(self.generator, &rtl, &allocation);
        validate::frame(self.source, frame_size, &code)?;
        self.show(Pass::Emit, |printer| printer.code(&code));

        if self.switched_off != Some(Pass::FarBranches) {
            code.reach_far_targets(core);
        }
        self.show(Pass::FarBranches, |printer| printer.code(&code));

        if !for_stepping && !core.no_delay_slot {
            // The ways that save an instruction most often come first.
            self.fill(Pass::SlotsFromBefore, &mut code, slots::fill_from_before, validate::moved_slots)?;
            self.fill(
                Pass::SlotsFromLikelyTarget,
                &mut code,
                speculate::fill_from_likely_target,
                validate::copied_slots,
            )?;
            self.fill(Pass::SlotsFromAfter, &mut code, speculate::fill_from_after, validate::lifted_slots)?;
            self.fill(Pass::SlotsFromTarget, &mut code, speculate::fill_from_any_target, validate::copied_slots)?;
        }

        let relation = for_stepping.then(|| FunctionRelation::new(&rtl, &allocation, frame_size));
        Ok(Compiled { code, frame_size, relation: relation.unwrap_or_default() })
    }

    /// Runs a pass from RTL to RTL.
    fn improve(&mut self, pass: Pass, rtl: &mut rtl::Function, run: impl FnOnce(&mut rtl::Function)) {
        if self.switched_off != Some(pass) {
            run(rtl);
        }
        self.show(pass, |printer| printer.rtl(rtl, None));
    }

    /// Runs a pass that fills delay slots, and its validator.
    fn fill(&mut self, pass: Pass, code: &mut Code, run: fn(&Code) -> Code, validate: Validator) -> Result<(), String> {
        if self.switched_off != Some(pass) {
            let filled = run(code);
            validate(code, &filled)?;
            *code = filled;
        }
        self.show(pass, |printer| printer.code(code));
        Ok(())
    }

    fn show(&mut self, pass: Pass, text: impl FnOnce(Printer<'_>) -> String) {
        if self.watched == Some(pass) {
            self.seen = Some(text(Printer { generator: self.generator, source: self.source }));
        }
    }
}
