//! Cminor to DLX, in small passes over one function at a time, whose order is in `passes`. It takes Cminor as the
//! linker leaves it, so nothing that the optimiser does can reach an image.

mod allocate;
mod emit;
mod immediates;
mod layout;
mod lines;
mod liveness;
mod passes;
mod print;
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
pub use self::passes::Pass;
use self::passes::Run;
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

    /// The text of a function as the last run of a pass leaves it. `None` if the pass does not run on it.
    ///
    /// The optional pass `without` is left out, so that a test can see what it does.
    pub fn text_after(&self, id: FuncId, pass: Pass, without: Option<Pass>) -> Result<Option<String>, GenerateError> {
        let function = &self.program.functions[id];
        if function.assembly.is_some() {
            return Ok(None);
        }
        let mut run = Run { watched: Some(pass), switched_off: without, ..Run::new(self, function) };
        run.compile(false).map_err(|problem| GenerateError::Defect { function: function.name.clone(), problem })?;
        Ok(run.seen)
    }

    fn routine(&self, routine: Routine) -> FuncId {
        self.routines[routine as usize]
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
            None => Run::new(self, function).compile(for_stepping).map_err(|problem| defect(&function.name, problem)),
        });
        Layout::new(self, compiled.collect::<Result<Vec<_>, _>>()?.into())
    }
}
