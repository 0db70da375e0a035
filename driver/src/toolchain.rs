//! What `tandem cc` makes: objects, shared libraries, executables and make rules.

mod elf;
mod executable;
mod join;
mod listing;
pub mod make_rule;
mod version_script;

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use tandem_dlx::assemble::{self, Source};
use tandem_frontend::globals::Visibility;
use tandem_frontend::{ByteOrder, Diagnostic, Loc, Printing, Severity, SourceMap, clight};
use tandem_midend::cminor::Assembly;
use tandem_midend::csharpminor::{self, Definition, Linkage};

pub use self::elf::Dynamic;
pub use self::executable::executable;
pub use self::join::{LibraryOptions, join, shared_library};
use self::listing::Listing;
use crate::objects::{self, Object, Text};
use crate::pipeline::{Pipeline, Warned};
use crate::threads::on_all_cores;
use crate::{CompileOptions, Error};

const ONLY_DLX: &str = "tandem assembles only DLX code; build the portable C in its place";

/// A source file that has no errors.
pub struct Compiled {
    /// `None` for assembly that no other file could use.
    pub object: Option<Object>,
    unit: csharpminor::Unit,
}

impl Compiled {
    /// The bytes of its object file.
    pub fn file(&self) -> Result<Vec<u8>, Error> {
        let listing = Listing::of_units(self.object.iter().map(|object| (object, &self.unit)));
        elf::write(&elf::Kind::Object, listing, &objects::bundle(&self.object))
    }

    /// The files that it read.
    pub fn sources(&self) -> &SourceMap {
        &self.unit.sources
    }
}

/// An input after the preprocessor, and the files that it read.
pub fn preprocess(
    pipeline: &Pipeline,
    input: &Path,
    printing: Printing,
) -> Result<Warned<(Vec<u8>, SourceMap)>, Error> {
    on_all_cores(|| pipeline.preprocessed(pipeline.source(input)?, printing))
}

/// Finds a source file's errors, and makes its object.
pub fn compile(pipeline: &Pipeline, input: &Path) -> Result<Warned<Compiled>, Error> {
    let options = &pipeline.options.frontend;
    let dialect = if options.standard.gnu { "gnu" } else { "c" };
    let edition = format!("{:?}", options.standard.edition);
    let object = Object {
        name: input.to_string_lossy().into_owned(),
        standard: format!("{dialect}{}", edition.trim_start_matches('C')),
        gnu_inline: options.gnu_inline,
        is_assembly: pipeline.options.language(input).is_assembly(),
        big_endian: options.target.byte_order == ByteOrder::Big,
        data_model: options.target.data_model,
        unsigned_char: options.target.unsigned_char,
        layout: options.layout,
        ..Object::default()
    };
    let compile = if object.is_assembly { compile_assembly } else { compile_c };
    on_all_cores(|| compile(pipeline, input, object))
}

/// Compiles the only input of each of these, in parallel.
pub fn compile_each(compilations: Vec<CompileOptions>) -> Result<Warned<Vec<Option<Object>>>, Error> {
    let compile_one = |options: CompileOptions| {
        let input = options.inputs.first().cloned().unwrap_or_default();
        Ok(compile(&Pipeline::new(options), &input)?.map(|compiled| compiled.object))
    };
    on_all_cores(|| Warned::gather(compilations.into_par_iter().map(compile_one).collect()))
}

fn compile_assembly(pipeline: &Pipeline, input: &Path, mut object: Object) -> Result<Warned<Compiled>, Error> {
    let text = pipeline.assembly_text(input)?;
    let unit = Source::parse(pipeline.options.core, &object.name, &text).and_then(|source| assemble::unit(&source));
    let unit = unit.map_err(|problem| Error::new(problem).with_help(ONLY_DLX))?;
    object.text = Text::pack(text.as_bytes());
    object.describe(&unit);
    let object = Some(object).filter(|object| !object.exports.is_empty());
    Ok(Warned { value: Compiled { object, unit }, warnings: Default::default() })
}

fn compile_c(pipeline: &Pipeline, input: &Path, mut object: Object) -> Result<Warned<Compiled>, Error> {
    let Warned { value: (clight, sources), warnings } = pipeline.clight(pipeline.source(input)?)?;
    let unit = tandem_midend::resolve_operators(&clight, Arc::new(sources));
    refuse_foreign_assembly(pipeline, &unit)?;
    let (text, _) = preprocess(pipeline, input, Printing::default())?.value;
    object.text = Text::pack(&text);
    object.describe(&unit);
    object.note_visibility(&clight, pipeline.options.visibility);
    Ok(Warned { value: Compiled { object: Some(object), unit }, warnings })
}

/// Build systems find out which processor they have by trying its instructions.
fn refuse_foreign_assembly(pipeline: &Pipeline, unit: &csharpminor::Unit) -> Result<(), Error> {
    for symbol in unit.symbols.values() {
        let Definition::Function(function) = &symbol.definition else { continue };
        let Some(Assembly::Statement(text)) = &function.assembly else { continue };
        let Err(problem) = Source::parse(pipeline.options.core, "", text) else { continue };
        let message = format!("this `asm` statement is not DLX assembly: {}", problem.message());
        let error = Diagnostic::new(Severity::Error, Loc(function.loc.0), message).with_help(ONLY_DLX);
        return Err(Error(error.render(&unit.sources, pipeline.options.colour)));
    }
    Ok(())
}

impl Object {
    /// Lists what its translation defines and needs.
    fn describe(&mut self, unit: &csharpminor::Unit) {
        let is_needed = |symbol: &&csharpminor::Symbol| {
            symbol.linkage == Linkage::External && matches!(symbol.definition, Definition::Elsewhere(_))
        };
        self.exports = unit.exports().map(str::to_owned).collect();
        self.imports = Some(unit.symbols.values().filter(is_needed).map(|symbol| symbol.name.clone()).collect());
        self.has_hooks = unit.symbols.values().any(|symbol| match &symbol.definition {
            Definition::Function(function) => function.constructor.or(function.destructor).is_some(),
            _ => false,
        });
    }

    /// `usual` is that of the definitions that state none.
    fn note_visibility(&mut self, unit: &clight::Unit, usual: Visibility) {
        for global in unit.globals.values().filter(|global| global.linkage == clight::Linkage::External) {
            let is_defined = !matches!(global.definition, clight::Definition::Declared);
            match global.attributes.visibility.or(is_defined.then_some(usual)) {
                Some(Visibility::Hidden) => self.hidden.push(global.name.clone()),
                Some(Visibility::Protected) => self.protected.push(global.name.clone()),
                Some(Visibility::Default) | None => {}
            }
        }
    }
}
