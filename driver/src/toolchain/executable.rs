//! An executable: the units that a program needs, and code that starts this `tandem` on them.

use tandem_host::launcher;
use tandem_midend::address_map::{MemoryOptions, PAGE};

use super::elf::{self, Dynamic, Kind};
use super::listing::Listing;
use crate::pipeline::{Input, Pipeline};
use crate::{CompileOptions, Error, objects};

/// Links objects, archives and shared libraries, and gives the bytes of the file.
///
/// A name need only be defined if the program reaches it. But a program of one unit is how a build system asks whether
/// something links, so there every name must be, unless the link `drops_unused` code as `--gc-sections` does.
pub fn executable(options: CompileOptions, dynamic: &Dynamic, drops_unused: bool) -> Result<Vec<u8>, Error> {
    let mut pipeline = Pipeline::new(options);
    if let [Input::Object(only)] = &pipeline.gather()?.inputs[..]
        && only.imports.is_some()
        && !drops_unused
    {
        let exports = only.exports.clone();
        pipeline.options.link.wanted.extend(exports);
    }
    let linked = &pipeline.linked()?.value;
    let mut run_options = run_options(&pipeline.options);
    if pipeline.portable_cminor().is_err() {
        pipeline.image()?;
        run_options.push("--engine=dlx-jit".into());
    }
    let tandem =
        std::env::current_exe().map_err(|error| Error::new(format_args!("cannot find tandem's own path: {error}")))?;
    let start_code = launcher::code(&tandem, &run_options.join(" "));
    let exports = linked.objects.iter().flat_map(|object| &object.exports).map(String::as_str).collect();
    let listing = Listing::of_program(&linked.program, start_code, exports);
    elf::write(&Kind::Executable(dynamic), listing, &objects::bundle(&linked.objects))
}

/// The options of `tandem run` that repeat what the link was told.
fn run_options(options: &CompileOptions) -> Vec<String> {
    let CompileOptions { core, memory, .. } = options;
    let mut words =
        vec![format!("--machine={}", core.machine.name()), options.frontend.target.data_model.flag().into()];
    let switches = [
        (options.unoptimised, "-O0"),
        (options.freestanding, "--freestanding"),
        (options.trace_volatile, "--trace-volatile"),
        (core.soft_float, "--soft-float"),
        (core.soft_multiply, "--soft-multiply"),
        (core.no_delay_slot, "--no-delay-slot"),
    ];
    words.extend(switches.into_iter().filter(|&(is_on, _)| is_on).map(|(_, option)| option.to_owned()));
    let usual = MemoryOptions::default();
    let sizes = [
        ("--memory-size", memory.memory_size, usual.memory_size),
        ("--data-base", memory.data_base, usual.data_base),
        ("--stack-size", memory.stack_size, usual.stack_size),
    ];
    let is_given = |&(_, size, usual): &(&str, u32, u32)| size != usual && size.is_multiple_of(PAGE);
    words.extend(sizes.into_iter().filter(is_given).map(|(option, size, _)| format!("{option}={size}")));
    words.extend(options.externals.iter().map(|name| format!("--extern={name}")));
    words
}
