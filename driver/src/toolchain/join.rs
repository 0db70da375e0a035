//! The links that give no program: `-r`, and `-shared`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use tandem_dlx::Machine;
use tandem_midend::csharpminor::{self, Definition, Linkage};
use tandem_midend::link::plain_name;

use super::elf::{self, Dynamic, Kind};
use super::listing::{Listing, Place, Section, Symbol};
use super::version_script::VersionScript;
use crate::objects::{self, Library, Object};
use crate::pipeline::{Gathered, Input, Pipeline};
use crate::threads::on_all_cores;
use crate::{CompileOptions, Error, LinkOptions};

/// So many hexadecimal digits of a hash tell libraries apart.
const DIGEST_LENGTH: usize = 12;

/// With its digest, the name of a symbol that every library has. A program holds a copy of its libraries, and Meson
/// links it again only if their symbols change.
const DIGEST_SYMBOL: &str = "__tandem_library_";

/// The linker's flags for a shared library.
#[derive(Default)]
pub struct LibraryOptions {
    pub version_scripts: Vec<PathBuf>,
    /// `--no-undefined`.
    pub must_be_complete: bool,
    /// `-Bsymbolic-functions`: nothing overrides its own uses of its functions.
    pub binds_functions: bool,
    /// `-Bsymbolic`: nor those of its data.
    pub binds_data: bool,
}

/// The objects of a link, with the members of archives that they need.
struct Joined {
    pipeline: Pipeline,
    objects: Vec<Object>,
    /// One for each object.
    units: Vec<csharpminor::Unit>,
    /// The units of the shared libraries among the inputs.
    libraries: Vec<Object>,
}

impl Joined {
    fn new(options: CompileOptions) -> Result<Self, Error> {
        let mut pipeline = Pipeline::new(options.clone());
        let Gathered { inputs, members, .. } = pipeline.gather()?;
        let mut arrivals: Vec<Object> = inputs.into_iter().filter_map(Input::into_object).collect();
        // Nothing is laid out yet, so the link need not be told the machine again.
        if arrivals.first().is_some_and(|first| first.big_endian) {
            let core = tandem_dlx::Core { machine: Machine::Textbook, ..options.core };
            pipeline = Pipeline::new(CompileOptions { core, ..options });
        }
        let mut definers = BTreeMap::new();
        for (index, member) in members.iter().enumerate().rev() {
            definers.extend(member.exports.iter().map(|name| (name, index)));
        }

        let libraries = members.iter().filter(|member| member.library.is_some()).cloned().collect();
        let mut needed = pipeline.options.link.wanted.clone();
        let mut joined = Self { pipeline, objects: Vec::new(), units: Vec::new(), libraries };
        loop {
            for object in joined.add(arrivals)? {
                object.exports.iter().for_each(|name| _ = definers.remove(name));
                needed.extend(object.imports.iter().flatten().cloned());
            }
            let is_in_archive = |&index: &usize| members[index].library.is_none();
            let next =
                std::iter::from_fn(|| needed.pop()).filter_map(|name| definers.remove(&name)).find(is_in_archive);
            let Some(index) = next else { return Ok(joined) };
            arrivals = vec![members[index].clone()];
        }
    }

    fn add(&mut self, objects: Vec<Object>) -> Result<&[Object], Error> {
        let first = self.objects.len();
        let inputs: Vec<Input<'_>> = objects.into_iter().map(|it| Object { library: None, ..it }.into()).collect();
        let units = self.pipeline.translate_inputs(&inputs)?.value;
        for (mut object, unit) in inputs.into_iter().filter_map(Input::into_object).zip(units) {
            // Version 1 did not list everything.
            object.describe(&unit);
            self.objects.push(object);
            self.units.push(unit);
        }
        Ok(&self.objects[first..])
    }

    fn listing(&self) -> Listing {
        Listing::of_units(self.objects.iter().zip(&self.units))
    }

    /// The names that only the library sees, and those that others see but cannot override for it.
    fn hidden_and_bound(&self, options: &LibraryOptions) -> Result<[BTreeSet<String>; 2], Error> {
        let script = VersionScript::read(&options.version_scripts)?;
        let said_hidden: BTreeSet<&String> = self.objects.iter().flat_map(|object| &object.hidden).collect();
        let protected: BTreeSet<&String> = self.objects.iter().flat_map(|object| &object.protected).collect();
        let mut hidden = BTreeSet::new();
        let mut bound = BTreeSet::new();
        for unit in &self.units {
            for symbol in unit.symbols.values().filter(|symbol| symbol.linkage != Linkage::Internal) {
                let definition = match symbol.definition {
                    Definition::Elsewhere(_) => continue,
                    Definition::Alias(target, _) => &unit.symbols[target].definition,
                    ref own => own,
                };
                let is_function = matches!(definition, Definition::Function(_));
                let binds = if is_function { options.binds_functions } else { options.binds_data };
                if said_hidden.contains(&symbol.name) || script.hides(plain_name(&symbol.name)) {
                    hidden.insert(symbol.name.clone());
                } else if binds || protected.contains(&symbol.name) {
                    bound.insert(symbol.name.clone());
                }
            }
        }
        Ok([hidden, bound])
    }
}

/// The bytes of one object file with all the inputs.
pub fn join(options: CompileOptions) -> Result<Vec<u8>, Error> {
    on_all_cores(|| {
        let joined = Joined::new(options)?;
        if let Some(library) = joined.libraries.first().and_then(|unit| unit.library.as_ref()) {
            return Err(Error::new(format_args!("`-r` cannot join the shared library `{}` to objects", library.name)));
        }
        let listing = joined.listing();
        joined.pipeline.refuse_duplicates(joined.units)?;
        elf::write(&Kind::Object, listing, &objects::bundle(&joined.objects))
    })
}

/// The bytes of a shared library that is to be written to `output`. It holds copies of the libraries that it needs.
pub fn shared_library(
    options: CompileOptions,
    library_options: &LibraryOptions,
    dynamic: &Dynamic,
    output: &Path,
) -> Result<Vec<u8>, Error> {
    on_all_cores(|| {
        let joined = Joined::new(options)?;
        let [hidden, bound] = joined.hidden_and_bound(library_options)?;
        let mut listing = joined.listing();
        listing.finish_library(|name| hidden.contains(name));

        let Joined { pipeline, mut objects, units, libraries } = joined;
        let mut hasher = blake3::Hasher::new();
        hasher.update(&objects::bundle(objects.iter().chain(&libraries)));
        hasher.update(format!("{:?}", (&hidden, &bound, &dynamic.soname, output.file_name())).as_bytes());
        let file_name = || output.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let depths = libraries.iter().flat_map(|unit| &unit.library).map(|needed| needed.depth.saturating_add(1));
        let library = Library {
            name: dynamic.soname.clone().unwrap_or_else(file_name),
            has_soname: dynamic.soname.is_some(),
            digest: hasher.finalize().to_hex()[..DIGEST_LENGTH].to_owned(),
            depth: depths.max().unwrap_or(0),
            rank: 0,
        };
        for (object, unit) in objects.iter_mut().zip(&units) {
            let names = unit.symbols.values().map(|symbol| &symbol.name);
            let private = names.filter(|name| hidden.contains(*name) || bound.contains(*name)).cloned().collect();
            object.make_private(private, &bound, &library.digest);
            object.library = Some(library.clone());
        }
        pipeline.refuse_duplicates(units)?;

        listing.symbols.push(Symbol {
            name: format!("{DIGEST_SYMBOL}{}", library.digest),
            place: Place::In(Section::Constants, 0),
            size: 0,
            linkage: Linkage::External,
            is_hidden: false,
        });
        let file = elf::write(&Kind::Library(dynamic), listing, &objects::bundle(objects.iter().chain(&libraries)))?;
        if library_options.must_be_complete {
            require_complete(&pipeline.options, &objects, &file)?;
        }
        Ok(file)
    })
}

/// Fails if a program that used all of the library in `file` would lack a name.
fn require_complete(options: &CompileOptions, own: &[Object], file: &[u8]) -> Result<(), Error> {
    let wanted = own.iter().flat_map(|object| &object.exports).cloned().collect();
    let link = LinkOptions { wanted, ..LinkOptions::default() };
    let mut options = CompileOptions { inputs: Vec::new(), texts: Vec::new(), link, ..options.clone() };
    options.add_text("<library>", file);
    Pipeline::new(options).require_wanted_names()
}
