//! The functions of a program as one pass of the optimiser or of the DLX generator leaves them.

use rayon::prelude::*;
use tandem_midend::Optimiser;
use tandem_midend::cminor::{FuncId, Program};

use crate::Error;
use crate::pipeline::Pipeline;

/// What to show of SSA or RTL.
#[derive(Clone, Default)]
pub struct View {
    /// The name of the pass whose result is shown.
    pub after: Option<String>,
    /// Whether the functions of the C library are shown too.
    pub with_library: bool,
    /// The name of an optional pass to leave out. Only tests set it.
    pub without: Option<String>,
}

/// The pass of this name, if a name is given.
fn find<P: Copy>(
    wanted: Option<&str>,
    stage: &str,
    all: &[P],
    name: fn(P) -> &'static str,
) -> Result<Option<P>, Error> {
    let Some(wanted) = wanted else { return Ok(None) };
    if let Some(&pass) = all.iter().find(|&&pass| name(pass) == wanted) {
        return Ok(Some(pass));
    }
    let names: Vec<&str> = all.iter().copied().map(name).collect();
    let problem = Error::new(format_args!("`{stage}` has no pass `{wanted}`"));
    Err(problem.with_help(format_args!("its passes, in order, are {}", names.join(", "))))
}

impl View {
    /// The other stages have no passes, and no choice of functions.
    pub(super) fn refuse_choices(&self) -> Result<(), Error> {
        let option = match self {
            Self { after: Some(_), .. } => "--after",
            Self { with_library: true, .. } => "--with-library",
            _ => return Ok(()),
        };
        Err(Error::new(format_args!("`{option}` goes only with the stages `ssa` and `rtl`")))
    }

    pub(super) fn ssa(&self, pipeline: &Pipeline) -> Result<String, Error> {
        use tandem_midend::Pass;
        let find = |name: &Option<String>| find(name.as_deref(), "ssa", Pass::ALL, Pass::name);
        // At `-O0` the JIT takes each function as it is built.
        let last = if pipeline.options.unoptimised { Pass::Build } else { Pass::Layout };
        let pass = find(&self.after)?.unwrap_or(last);
        let program = pipeline.portable_cminor()?;
        let optimiser = Optimiser::new(program.clone(), pipeline.options.check_passes).without(find(&self.without)?);
        self.each_function(program, pass.name(), |id| {
            Ok(optimiser.after(id, pass).map(|function| function.display(program).to_string()))
        })
    }

    pub(super) fn rtl(&self, pipeline: &Pipeline) -> Result<String, Error> {
        use tandem_dlx::Pass;
        let find = |name: &Option<String>| find(name.as_deref(), "rtl", Pass::ALL, Pass::name);
        let pass = find(&self.after)?.unwrap_or(Pass::Prune);
        let without = find(&self.without)?;
        let generator = pipeline.generator()?;
        self.each_function(pipeline.cminor()?, pass.name(), |id| {
            generator.text_after(id, pass, without).map_err(Error::new)
        })
    }

    /// `text` gives `None` for a function that the pass does not run on.
    fn each_function(
        &self,
        program: &Program,
        pass: &str,
        text: impl Fn(FuncId) -> Result<Option<String>, Error> + Sync,
    ) -> Result<String, Error> {
        let is_shown = |&id: &FuncId| self.with_library || !program.functions[id].traits.library;
        let shown: Vec<FuncId> = program.functions.keys().filter(is_shown).collect();
        let not_run = |id: FuncId| format!("function {}: `{pass}` does not run on it\n", program.functions[id].name);
        let texts = shown.into_par_iter().map(|id| Ok(text(id)?.unwrap_or_else(|| not_run(id))));
        Ok(texts.collect::<Result<Vec<String>, Error>>()?.join("\n"))
    }
}
