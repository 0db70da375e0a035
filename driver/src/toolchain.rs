//! What `tandem cc` makes: objects, executables and make rules.

use std::path::Path;

use tandem_frontend::ByteOrder;

use crate::objects::{self, Object};
use crate::pipeline::{Pipeline, Warned};
use crate::threads::on_all_cores;
use crate::{CompileOptions, Error};

/// An input after the preprocessor.
pub fn preprocess(pipeline: &Pipeline, input: &Path) -> Result<Warned<Vec<u8>>, Error> {
    on_all_cores(|| pipeline.preprocessed(pipeline.source(input)?))
}

/// Finds a C file's errors, and gives it as an object.
pub fn compile(pipeline: &Pipeline, input: &Path) -> Result<Warned<Object>, Error> {
    let unit = on_all_cores(|| pipeline.csharpminor(pipeline.source(input)?))?;
    let text = preprocess(pipeline, input)?.value.into();
    let options = &pipeline.options.frontend;
    let dialect = if options.standard.gnu { "gnu" } else { "c" };
    let edition = format!("{:?}", options.standard.edition);
    Ok(unit.map(|unit| Object {
        name: input.to_string_lossy().into_owned(),
        standard: format!("{dialect}{}", edition.trim_start_matches('C')),
        big_endian: options.target.byte_order == ByteOrder::Big,
        data_model: options.target.data_model,
        unsigned_char: options.target.unsigned_char,
        layout: options.layout,
        exports: unit.exports().map(str::to_owned).collect(),
        text,
    }))
}

/// The bytes of one object file that has all these units.
pub fn join(options: &CompileOptions, objects: &[Object]) -> Result<Vec<u8>, Error> {
    let chosen = options.has_chosen_model.then_some(options.frontend.target.data_model);
    if let Some(model) = chosen.or(objects.first().map(|first| first.data_model)) {
        objects.iter().try_for_each(|object| object.require_model(model))?;
    }
    Ok(objects::write(objects))
}

/// Links, and gives the bytes of a script that starts this `tandem` on the result.
pub fn executable(options: CompileOptions) -> Result<Vec<u8>, Error> {
    let level = if options.unoptimised { " -O0" } else { "" };
    let pipeline = Pipeline::new(options);
    let linked = &pipeline.linked()?.value;
    let machine = pipeline.options.core.machine.name();
    let run_options = format!("--machine={machine} {}{level}", linked.program.data_model.flag());
    let tandem =
        std::env::current_exe().map_err(|error| Error::new(format_args!("cannot find tandem's own path: {error}")))?;
    let data = [&linked.program.memory.constants[..], &linked.program.memory.variables];
    Ok(objects::write_executable(&tandem, &run_options, &linked.objects, &data))
}

/// A path as a makefile spells it.
pub fn for_make(path: &Path) -> String {
    path.to_string_lossy().replace('$', "$$").replace(' ', "\\ ").replace('#', "\\#")
}

/// A make rule by which `targets` depend on what the pipeline has read. With `phony`, each header has an empty rule.
pub fn make_rule(pipeline: &Pipeline, input: &Path, targets: &str, phony: bool) -> String {
    let consulted = pipeline.files.consulted().into_iter();
    let read = consulted.filter(|(path, contents)| contents.is_some() && path != input && path.exists());
    let headers: Vec<String> = read.map(|(path, _)| for_make(&path)).collect();
    let mut rule = format!("{targets}: {}", for_make(input));
    rule.extend(headers.iter().map(|header| format!(" \\\n {header}")));
    rule.push('\n');
    if phony {
        rule.extend(headers.iter().map(|header| format!("{header}:\n")));
    }
    rule
}
