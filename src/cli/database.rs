//! `compile_commands.json` as an input: each file that it lists is compiled with its own flags.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Parser;
use serde::Deserialize;
use tandem_driver::files::{has_ending, read_file};
use tandem_driver::objects::{self, Object};
use tandem_driver::{CompileOptions, Error, toolchain};
use tandem_frontend::decode_text;

use super::cc::Cc;
use super::flags::{LeftOut, Reader, Translation, expand_response_files};
use super::input::Input;
use super::invocation::compiler_flags;
use super::messages::{report, show_warnings};

const SOURCE_ENDINGS: [&str; 5] = ["c", "i", "s", "S", "sx"];

/// An error names no more programs than this.
const MOST_LISTED: usize = 8;

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    /// The command as a list, or else as a line for the shell.
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

#[derive(Parser)]
struct EntryCommand {
    #[command(flatten)]
    cc: Cc,
}

pub fn is_database(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name == "compile_commands.json")
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn read(path: &Path) -> Result<Vec<Entry>, Error> {
    let text = decode_text(&read_file(path).map_err(|error| Error::file("read", path, error))?);
    let mut entries: Vec<Entry> = serde_json::from_slice(&text).map_err(|error| Error::file("read", path, error))?;
    for entry in &mut entries {
        entry.directory = path.with_file_name("").join(&entry.directory);
        entry.file = entry.directory.join(&entry.file);
    }
    Ok(entries)
}

impl Entry {
    /// The options for its file: its own flags, and then those of the command line. Adds to the flags that are
    /// `left_out`.
    fn options(&self, input: &Input, left_out: &mut Vec<LeftOut>) -> Result<CompileOptions, Error> {
        let unreadable = |problem: &str| Error::file("read the command for", &self.file, problem);
        let words = self.arguments.clone().or_else(|| shlex::split(self.command.as_ref()?));
        let words = words.ok_or_else(|| unreadable("it has neither `arguments` nor a well-formed `command`"))?;
        let words = expand_response_files(words.into_iter().map(OsString::from), &self.directory);
        // The compiler may come after another program, as in `ccache cc`.
        let implied = words.iter().find_map(|word| compiler_flags(word)).unwrap_or_default().iter().map(OsString::from);
        let line = [OsString::from("cc")].into_iter().chain(implied).chain(words);
        let translation = Translation::of(line, Reader::Database);
        let command = EntryCommand::try_parse_from(translation.args);
        let own = command.map_err(|error| unreadable(error.to_string().lines().next().unwrap_or_default()))?.cc.input;
        for flag in translation.left_out {
            if !left_out.contains(&flag) {
                left_out.push(flag);
            }
        }

        let mut options = input.options_before_source_flags();
        if let Some(model) = input.target.data_model.or(own.target.data_model) {
            options.choose_model(model);
        }
        own.source.apply(&mut options);
        self.anchor_paths(&mut options.frontend);
        input.source.apply(&mut options);
        options.frontend.warnings.never_fail = true;
        options.inputs.push(self.file.clone());
        Ok(options)
    }

    /// Makes the paths of its flags lead from the working directory to where they led from its own.
    fn anchor_paths(&self, options: &mut tandem_frontend::Options) {
        let folders =
            [&mut options.quote_dirs, &mut options.include_dirs, &mut options.system_dirs, &mut options.after_dirs];
        folders.into_iter().flatten().for_each(|folder| *folder = self.directory.join(&folder));
        // A file that is not there is searched for, as a header is.
        for file in options.macro_files.iter_mut().chain(&mut options.forced_includes) {
            if self.directory.join(&file).exists() {
                *file = self.directory.join(&file);
            }
        }
    }
}

/// Compiles the C and assembly files of these databases. Of the entries for one file, the first counts.
fn compile_all(databases: &[PathBuf], input: &Input) -> Result<Vec<Object>, Error> {
    let mut entries = Vec::new();
    for database in databases {
        entries.extend(read(database)?);
    }
    let mut seen = BTreeSet::new();
    entries.retain(|entry| seen.insert(identity(&entry.file)));
    let (sources, others): (Vec<_>, Vec<_>) =
        entries.iter().partition(|entry| has_ending(&entry.file, &SOURCE_ENDINGS));

    let mut left_out = Vec::new();
    let compilations = sources.iter().map(|entry| entry.options(input, &mut left_out)).collect::<Result<_, _>>()?;
    if !input.source.no_warnings {
        left_out.iter().for_each(LeftOut::warn);
        for entry in others {
            report(format_args!("warning: `{}` is left out, since it is not C\n", entry.file.display()));
        }
    }
    let compiled = toolchain::compile_each(compilations)?;
    show_warnings(compiled.warnings.texts());
    Ok(compiled.value.into_iter().flatten().collect())
}

fn has_main(object: &Object) -> bool {
    object.exports.iter().any(|name| name == "main")
}

fn several_programs(database: &Path, mains: &[&Object]) -> Error {
    let names: Vec<&str> = mains.iter().take(MOST_LISTED).map(|object| object.name.as_str()).collect();
    let more = if mains.len() > MOST_LISTED { ", …" } else { "" };
    let database = database.display();
    Error::new(format_args!("`{database}` lists {} files with a `main`: {}{more}", mains.len(), names.join(", ")))
        .with_help(format_args!("name one as well, as in `{database} {}`", names[0]))
}

/// Replaces the databases among the inputs by objects.
///
/// Databases that stand alone are one program. Beside other inputs they serve as an archive does, without the other
/// programs' `main`, and a file that is also named as an input takes its flags from them.
pub fn compile_entries(input: &Input, options: &mut CompileOptions) -> Result<(), Error> {
    let (databases, named): (Vec<PathBuf>, _) = options.inputs.drain(..).partition(|path| is_database(path));
    let mut objects = compile_all(&databases, input)?;
    let mains: Vec<&Object> = objects.iter().filter(|object| has_main(object)).collect();
    let has_several_programs = mains.len() > 1;
    if named.is_empty() {
        if has_several_programs {
            return Err(several_programs(&databases[0], &mains));
        }
        let name = mains.first().map_or(databases[0].clone(), |main| main.name.clone().into());
        options.add_text(name, objects::bundle(&objects));
        return Ok(());
    }

    for path in &named {
        let file = identity(path);
        match objects.iter().position(|object| identity(object.name.as_ref()) == file) {
            Some(index) => options.add_text(path, objects::bundle([&objects.remove(index)])),
            None => options.inputs.push(path.clone()),
        }
    }
    objects.retain(|object| !(has_several_programs && has_main(object)));
    // Where several programs have a helper of one name, the one that lies nearest is meant.
    let first = identity(&named[0]);
    let nearness =
        |object: &Object| identity(object.name.as_ref()).iter().zip(&first).take_while(|(x, y)| x == y).count();
    objects.sort_by_cached_key(|object| std::cmp::Reverse(nearness(object)));
    options.add_text(&databases[0], objects::bundle(&objects));
    options.modes.entry(databases[0].clone()).or_default().is_optional = true;
    Ok(())
}
