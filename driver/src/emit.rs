//! A program as text, at each stage of the pipeline.

mod passes;

use std::path::Path;

use tandem_frontend::{LayoutFlags, Options, Printing, clight};

pub use self::passes::View;
use crate::pipeline::{Pipeline, Unit, Warned};
use crate::threads::on_all_cores;
use crate::{CompileOptions, Error, Program};

/// How often Clight is printed and read again, at most.
const CLIGHT_ROUNDS: usize = 4;

/// A stage that can be printed.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Stage {
    /// Each input after the preprocessor
    Preprocessed,
    /// Each input as C whose expressions have no effects
    Clight,
    /// Each input with operators resolved
    Csharpminor,
    /// The linked program with variables placed
    Cminor,
    /// Each function as the optimiser sees it
    Ssa,
    /// What Cranelift receives, after the optimiser
    Clif,
    /// Each function as the DLX generator sees it
    Rtl,
    /// DLX assembly
    Dlx,
}

/// The text of the program at that stage.
pub fn text(options: CompileOptions, stage: Stage, view: &View) -> Result<Warned<Vec<u8>>, Error> {
    if !matches!(stage, Stage::Ssa | Stage::Rtl) {
        view.refuse_choices()?;
    }
    let pipeline = Pipeline::new(CompileOptions { cache: None, ..options });
    let texts = match stage {
        Stage::Preprocessed => {
            pipeline.each_input(|unit| Ok(pipeline.preprocessed(unit, Printing::default())?.map(|(text, _)| text)))?
        }
        Stage::Clight => pipeline.each_input(|unit| Ok(clight_text(&pipeline, unit)?.map(String::into_bytes)))?,
        Stage::Csharpminor => {
            pipeline.each_input(|unit| Ok(pipeline.csharpminor(unit)?.map(|unit| unit.to_string().into())))?
        }
        Stage::Cminor | Stage::Ssa | Stage::Clif | Stage::Rtl | Stage::Dlx => {
            return whole_program(pipeline, stage, view);
        }
    };
    Ok(texts.map(|texts| texts.concat()))
}

fn whole_program(pipeline: Pipeline, stage: Stage, view: &View) -> Result<Warned<Vec<u8>>, Error> {
    let warnings = pipeline.linked()?.warnings.clone();
    let text = on_all_cores(|| match stage {
        Stage::Ssa => view.ssa(&pipeline),
        Stage::Rtl => view.rtl(&pipeline),
        Stage::Clif => pipeline.jit(true)?.clif().map_err(Error::new),
        Stage::Dlx => Ok(Program::from_pipeline(pipeline)?.image()?.assembly().to_string()),
        _ => Ok(pipeline.cminor()?.to_string()),
    })?;
    Ok(Warned { value: text.into(), warnings })
}

/// Clight as C that prints as itself. Reading the text can simplify it, so it is printed until it stays the same.
fn clight_text(pipeline: &Pipeline, unit: Unit<'_>) -> Result<Warned<String>, Error> {
    let Warned { value: (clight, _), warnings } = pipeline.clight(unit)?;
    let mut text = clight.to_string();
    // An `asm` statement is printed as a comment, which reading would drop.
    let is_assembly = |global: &clight::Global| {
        clight.types.is_function(global.ty) && matches!(global.definition, clight::Definition::Object(_))
    };
    let rounds = if clight.globals.values().any(is_assembly) { 0 } else { CLIGHT_ROUNDS };
    for _ in 0..rounds {
        match read_and_print(&text, unit.options.target) {
            Some(again) if again != text => text = again,
            _ => break,
        }
    }
    // The text spells out every layout, the library's among them, so the same flags must not apply to it again.
    if unit.options.layout != LayoutFlags::default() {
        text = format!("{}\n{text}", LayoutFlags::CANCELLING_PRAGMA);
    }
    Ok(Warned { value: text, warnings })
}

fn read_and_print(text: &str, target: tandem_frontend::Target) -> Option<String> {
    let path = Path::new("<clight>");
    let frontend = Options { target, suppress_warnings: true, ..Options::default() };
    let mut options = CompileOptions { frontend, ..CompileOptions::default() };
    options.add_text(path, text);
    let pipeline = Pipeline::new(options);
    let (clight, _) = pipeline.clight(pipeline.source(path).ok()?).ok()?.value;
    Some(clight.to_string())
}
