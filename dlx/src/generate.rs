//! Cminor to DLX, in small passes over one function at a time. It takes Cminor as the linker leaves it, so nothing
//! that the optimiser does can reach an image.

mod allocate;
mod emit;
mod immediates;
mod layout;
mod lines;
mod listing;
mod liveness;
mod routines;
mod rtl;
mod select;
mod tidy;

use rayon::prelude::*;
use tandem_midend::cminor::{FuncId, Function, Program};

use self::layout::Layout;
use self::lines::Code;
pub use self::routines::ROUTINES;
use self::routines::Routine;
use crate::image::Image;
use crate::machine::Machine;

#[derive(Debug, thiserror::Error)]
pub enum GenerateError {
    #[error("the code takes {size} bytes and does not fit below the data at {data_base:#x}")]
    DoesNotFit { size: u64, data_base: u32 },
    #[error("the program was linked without the routine `{0}`")]
    MissingRoutine(&'static str),
    #[error("internal error in the DLX code for `{function}`: {problem}")]
    Defect { function: String, problem: String },
}

/// What the generation of every function needs.
struct Environment<'a> {
    program: &'a Program,
    machine: Machine,
    routines: Vec<FuncId>,
}

impl<'a> Environment<'a> {
    fn new(program: &'a Program, machine: Machine) -> Result<Self, GenerateError> {
        let find = |&name: &&'static str| {
            let found = program.functions.iter().rfind(|(_, function)| function.name == name);
            found.map(|(id, _)| id).ok_or(GenerateError::MissingRoutine(name))
        };
        Ok(Self { program, machine, routines: ROUTINES.iter().map(find).collect::<Result<_, _>>()? })
    }

    fn routine(&self, routine: Routine) -> FuncId {
        self.routines[routine as usize]
    }

    fn function(&self, source: &Function) -> Code {
        let mut rtl = select::select(self, source);
        tidy::tidy(&mut rtl);
        let allocation = allocate::allocate(&mut rtl);
        let mut code = emit::emit(self.machine, &rtl, &allocation);
        code.reach_far_targets();
        code
    }

    fn lay_out(&self) -> Result<Layout<'a>, GenerateError> {
        let functions = self.program.functions.values().as_slice().par_iter();
        let code: Vec<Code> = functions.map(|function| self.function(function)).collect();
        Layout::new(self.program, self.machine, code.into())
    }
}

pub fn generate(program: &Program, machine: Machine) -> Result<Image, GenerateError> {
    Environment::new(program, machine)?.lay_out()?.image()
}

/// The program's code in assembly syntax.
pub fn listing(program: &Program, machine: Machine) -> Result<String, GenerateError> {
    Ok(Environment::new(program, machine)?.lay_out()?.to_string())
}
