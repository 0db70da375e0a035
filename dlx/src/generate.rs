//! Cminor to DLX, in small passes over one function at a time, each checked by a validator. It takes Cminor as the
//! linker leaves it, so nothing that the optimiser does can reach an image.

mod allocate;
mod emit;
mod immediates;
mod layout;
mod lines;
mod liveness;
mod prune;
mod relation;
mod routines;
mod rtl;
mod select;
mod simplify;
mod slots;
mod speculate;
mod stack_use;
mod tails;
mod tidy;
mod validate;

use cranelift_entity::PrimaryMap;
use rayon::prelude::*;
use tandem_midend::cminor::{Assembly, ExprKind, FuncId, Function, Program};

use self::layout::Layout;
use self::lines::{Code, Line, Reference};
use self::relation::FunctionRelation;
pub use self::relation::{Piece, Relation};
use self::routines::Routine;
pub use self::routines::routines;
pub use self::stack_use::StackUse;
use crate::assemble::{AssemblyError, Source};
use crate::core::Core;
use crate::image::Image;
use crate::isa::{Inst, Op};

#[derive(Debug, thiserror::Error)]
pub enum GenerateError {
    #[error("the code takes {size} bytes and does not fit below the data at {data_base:#x}; raise `--data-base`")]
    DoesNotFit { size: u64, data_base: u32 },
    #[error("the program was linked without the routine `{0}`")]
    MissingRoutine(&'static str),
    #[error("a validator rejects the DLX code for `{function}`, which is a defect in tandem: {problem}")]
    Defect { function: String, problem: String },
    #[error(transparent)]
    Assembly(#[from] AssemblyError),
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub core: Core,
    /// Leaves out the traps that report faults.
    pub freestanding: bool,
}

/// A function's code, and what was decided on the way to it.
struct Compiled {
    code: Code,
    frame_size: u32,
    relation: FunctionRelation,
}

/// The ways that save an instruction most often come first.
fn fill_slots(empty: &Code) -> Result<Code, String> {
    let moved = slots::fill_from_before(empty);
    validate::moved_slots(empty, &moved)?;
    let likely = speculate::fill_from_target(&moved, true);
    validate::copied_slots(&moved, &likely)?;
    let lifted = speculate::fill_from_after(&likely);
    validate::lifted_slots(&likely, &lifted)?;
    let filled = speculate::fill_from_target(&lifted, false);
    validate::copied_slots(&lifted, &filled)?;
    Ok(filled)
}

pub struct Generator<'a> {
    program: &'a Program,
    core: Core,
    freestanding: bool,
    routines: Vec<FuncId>,
    /// The functions that are assembly text.
    sources: PrimaryMap<FuncId, Option<Source>>,
}

impl<'a> Generator<'a> {
    pub fn new(program: &'a Program, Options { core, freestanding }: Options) -> Result<Self, GenerateError> {
        let find = |name: &'static str| {
            let found = program.functions.iter().rfind(|(_, function)| function.name == name);
            found.map(|(id, _)| id).ok_or(GenerateError::MissingRoutine(name))
        };
        let parse = |function: &Function| match &function.assembly {
            Some(Assembly::File { text, .. }) => Source::parse(core, &function.name, text).map(Some),
            Some(Assembly::Statement(text)) => {
                let place = program.sources.place(function.loc).map_or(String::new(), |place| place.to_string());
                Source::parse(core, &format!("{place}, in the `asm` text at "), text).map(Some)
            }
            Some(Assembly::Entry(_)) | None => Ok(None),
        };
        let (routines, sources) = (routines(core).map(find), program.functions.values().map(parse));
        Ok(Self {
            program,
            core,
            freestanding,
            routines: routines.collect::<Result<_, _>>()?,
            sources: sources.collect::<Result<_, _>>()?,
        })
    }

    pub fn image(&self) -> Result<Image, GenerateError> {
        self.lay_out(false)?.image()
    }

    /// An image whose delay slots are empty, so that each statement's code stands apart, with its relation.
    pub fn image_for_stepping(&self) -> Result<(Image, Relation), GenerateError> {
        let layout = self.lay_out(true)?;
        Ok((layout.image()?, layout.relation(&self.routines)))
    }

    pub fn stack_use(&self) -> Result<StackUse, GenerateError> {
        Ok(self.lay_out(false)?.stack_use())
    }

    fn routine(&self, routine: Routine) -> FuncId {
        self.routines[routine as usize]
    }

    fn function(&self, source: &Function, for_stepping: bool) -> Result<Compiled, String> {
        let mut rtl = select::select(self, source);
        tidy::tidy(&mut rtl);
        if !for_stepping {
            rtl.items.retain(|item| !matches!(item, rtl::Item::Statement(_)));
            // What the first round finds out about truth values leaves new jumps for the second.
            for _ in 0..2 {
                tails::copy_tails(&mut rtl);
                tidy::tidy(&mut rtl);
                simplify::simplify(self.core, &mut rtl);
                prune::prune(&mut rtl);
                tidy::tidy(&mut rtl);
            }
            prune::prune(&mut rtl);
        }
        let allocation = allocate::allocate(&mut rtl);
        validate::homes(&rtl, &allocation)?;
        let (mut code, frame_size) = emit::emit(self, &rtl, &allocation);
        validate::frame(source, frame_size, &code)?;
        code.reach_far_targets(self.core);
        if !for_stepping && !self.core.no_delay_slot {
            code = fill_slots(&code)?;
        }
        let relation = if for_stepping {
            FunctionRelation::new(&rtl, &allocation, frame_size)
        } else {
            FunctionRelation::default()
        };
        Ok(Compiled { code, frame_size, relation })
    }

    fn assembly(&self, id: FuncId, assembly: &Assembly) -> Compiled {
        let first_symbol = self.program.functions[id].exprs.values().next().map(|expr| expr.kind);
        let lines = match (assembly, first_symbol) {
            (Assembly::Entry(offset), Some(ExprKind::Const(file))) => {
                let target = self.program.function_at(file as u32).map(|file| Reference::Function(file, *offset));
                vec![Line::Inst(Inst::new(Op::Jump { link: false }, 0, 0, 0, 0), target), Line::Inst(Inst::NOP, None)]
            }
            _ => vec![self.assembly_line(id)],
        };
        Compiled { code: Code { lines, label_count: 0 }, frame_size: 0, relation: FunctionRelation::default() }
    }

    fn assembly_line(&self, id: FuncId) -> Line {
        Line::Assembly(id, self.sources[id].as_ref().map_or(0, Source::text_size))
    }

    fn lay_out(&self, for_stepping: bool) -> Result<Layout<'_>, GenerateError> {
        let defect = |function: &str, problem| GenerateError::Defect { function: function.to_owned(), problem };
        validate::data(self.program).map_err(|problem| defect("the data", problem))?;
        let functions: Vec<(FuncId, &Function)> = self.program.functions.iter().collect();
        let compiled = functions.into_par_iter().map(|(id, function)| match &function.assembly {
            Some(assembly) => Ok(self.assembly(id, assembly)),
            None => self.function(function, for_stepping).map_err(|problem| defect(&function.name, problem)),
        });
        Layout::new(self, compiled.collect::<Result<Vec<_>, _>>()?.into())
    }
}
