//! `tandem emit`

use clap::{Args, ValueEnum};

use super::input::{Input, show_warnings};
use crate::Error;
use crate::output::print;
use crate::pipeline::Pipeline;
use crate::threads::on_all_cores;

/// Print a program at one stage of its compilation
#[derive(Args)]
pub struct Emit {
    stage: Stage,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    /// Each input after the preprocessor
    Preprocessed,
    /// Each input as C whose expressions have no effects
    Clight,
    /// Each input with operators resolved
    Csharpminor,
    /// The linked program with variables placed
    Cminor,
    /// What Cranelift receives, after the optimiser
    Clif,
    /// DLX assembly
    Dlx,
}

impl Emit {
    pub fn execute(self) -> Result<u8, Error> {
        let pipeline = Pipeline::new(crate::Compiler { cache: None, ..self.input.compiler()? });
        let texts = match self.stage {
            Stage::Preprocessed => pipeline.each_input(|unit| pipeline.preprocessed(unit))?,
            Stage::Clight => pipeline.each_input(|unit| Ok(pipeline.clight_text(unit)?.map(String::into_bytes)))?,
            Stage::Csharpminor => {
                pipeline.each_input(|unit| Ok(pipeline.csharpminor(unit)?.map(|unit| unit.to_string().into())))?
            }
            Stage::Cminor | Stage::Clif | Stage::Dlx => return self.whole_program(pipeline),
        };
        show_warnings(&texts.warnings);
        texts.value.iter().try_for_each(print).map(|()| 0)
    }

    fn whole_program(&self, pipeline: Pipeline) -> Result<u8, Error> {
        let linked = pipeline.linked()?;
        show_warnings(&linked.warnings);
        let program = linked.value.program.clone();
        print(on_all_cores(|| match self.stage {
            Stage::Clif => crate::Program::from_source(pipeline)?.jit(true)?.clif().map_err(Error::new),
            Stage::Dlx => Ok(crate::Program::from_source(pipeline)?.image()?.assembly().to_string()),
            _ => Ok(program.to_string()),
        })?)?;
        Ok(0)
    }
}
