//! Sorts the inputs into what is linked in any case and what is linked only when it is needed.
//!
//! A unit of a shared library counts as a member of an archive, so a program holds only those that it needs. That gives
//! what loading the whole library would, except for the units that [`Gathered::load_libraries`] finds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use tandem_midend::csharpminor::Home;

use super::Pipeline;
use crate::Error;
use crate::objects::{Contents, Library, Object};

/// What follows `@` in a hidden name of the program that a shared library also defines.
const PROGRAM_MARK: &str = "program";

pub(crate) enum Input<'a> {
    Source(&'a Path),
    Object(Box<Object>),
}

impl From<Object> for Input<'_> {
    fn from(object: Object) -> Self {
        Self::Object(Box::new(object))
    }
}

impl Input<'_> {
    pub fn into_object(self) -> Option<Object> {
        if let Self::Object(object) = self { Some(*object) } else { None }
    }

    pub fn object(&self) -> Option<&Object> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    pub(super) fn path(&self) -> &Path {
        match self {
            Self::Source(path) => path,
            Self::Object(object) => object.name.as_ref(),
        }
    }

    pub(super) fn home(&self) -> Home {
        let library = self.object().and_then(|object| object.library.as_ref());
        library.map_or_else(Home::default, |&Library { rank, depth, .. }| Home { rank, depth })
    }
}

#[derive(Default)]
pub(crate) struct Gathered<'a> {
    /// What is linked in any case.
    pub inputs: Vec<Input<'a>>,
    /// The members of archives and the units of shared libraries, in the order of the search for a name.
    pub members: Vec<Object>,
    /// The shared libraries, by rank.
    libraries: Vec<Library>,
    /// The ranks of those that were named under `--as-needed` only.
    as_needed: BTreeSet<u32>,
}

impl Pipeline {
    pub(crate) fn gather(&self) -> Result<Gathered<'_>, Error> {
        let mut gathered = Gathered::default();
        let mut archives = BTreeSet::new();
        let mut needed_by_libraries = Vec::new();
        for path in &self.options.inputs {
            let mode = self.options.mode(path);
            match self.contents(path)? {
                Contents::Source => gathered.inputs.push(Input::Source(path)),
                Contents::Objects(objects) if mode.is_optional => gathered.members.extend(self.adapt(path, objects)),
                Contents::Objects(objects) => gathered.inputs.extend(self.adapt(path, objects).map(Input::from)),
                Contents::Archive(_) if !archives.insert(path) => {}
                Contents::Archive(objects) if mode.is_whole => {
                    gathered.inputs.extend(self.adapt(path, objects).map(Input::from));
                }
                Contents::Archive(objects) => gathered.members.extend(self.adapt(path, objects)),
                Contents::Library(units) => {
                    let mut libraries = units.chunk_by(|x, y| x.library == y.library).map(<[Object]>::to_vec);
                    gathered.add_library(libraries.next().unwrap_or_default(), true, mode.is_as_needed);
                    needed_by_libraries.extend(libraries.map(|units| (units, mode.is_as_needed)));
                }
            }
        }
        for (units, is_as_needed) in needed_by_libraries {
            gathered.add_library(units, false, is_as_needed);
        }
        Ok(gathered)
    }

    /// Applies the linker's flags to the objects from the file at `path`.
    fn adapt(&self, path: &Path, objects: Vec<Object>) -> impl Iterator<Item = Object> {
        let link = &self.options.link;
        let is_named = |name: &String| {
            let is_this = [path.file_name(), path.file_stem()].contains(&Some(name.as_ref()));
            is_this || name == "ALL" && path.extension().is_some_and(|ending| ending == "a")
        };
        let hides_all = link.hidden_archives.iter().any(is_named);
        objects.into_iter().map(move |mut object| {
            if object.library.is_none() {
                object.redirect(&link.redirected);
            }
            if hides_all {
                object.hidden.extend(object.exports.iter().cloned());
            }
            object
        })
    }

    /// What a program links in any case, and what it links if it needs it.
    pub(super) fn inputs(&self) -> Result<(Vec<Input<'_>>, Vec<Object>), Error> {
        let mut gathered = self.gather()?;
        if !gathered.libraries.is_empty() {
            gathered.keep_hidden_names_to_program();
            gathered.load_libraries(self.files.library);
        }
        Ok((gathered.inputs, gathered.members))
    }
}

fn rank(object: &Object) -> u32 {
    object.library.as_ref().map_or(0, |library| library.rank)
}

impl Gathered<'_> {
    /// Adds a library unless it is there already. One that `is_named` on the command line may be newer than the copy
    /// in another library, so those come last.
    fn add_library(&mut self, units: Vec<Object>, is_named: bool, is_as_needed: bool) {
        let Some(new) = units.first().and_then(|unit| unit.library.clone()) else { return };
        let is_same =
            |known: &&Library| known.name == new.name && (new.has_soname || !is_named || known.digest == new.digest);
        if let Some(known) = self.libraries.iter().find(is_same) {
            if !is_as_needed {
                self.as_needed.remove(&known.rank);
            }
            return;
        }
        let library = Library { rank: self.libraries.len() as u32 + 1, ..new };
        self.as_needed.extend(is_as_needed.then_some(library.rank));
        self.members.extend(units.into_iter().map(|unit| Object { library: Some(library.clone()), ..unit }));
        self.libraries.push(library);
    }

    /// A hidden definition in the program overrides nothing. Only objects say which theirs are.
    fn keep_hidden_names_to_program(&mut self) {
        let Some(objects) = self.inputs.iter().map(Input::object).collect::<Option<Vec<_>>>() else { return };
        let defined: BTreeSet<&String> = objects.iter().flat_map(|object| &object.exports).collect();
        let hidden: BTreeSet<&String> = objects.iter().flat_map(|object| &object.hidden).collect();
        let exported = self.members.iter().filter(|member| member.library.is_some()).flat_map(|unit| &unit.exports);
        let private: BTreeSet<String> =
            exported.filter(|name| defined.contains(name) && hidden.contains(name)).cloned().collect();
        if private.is_empty() {
            return;
        }
        let objects = self.inputs.iter_mut().filter_map(|input| match input {
            Input::Object(object) => Some(&mut **object),
            Input::Source(_) => None,
        });
        for object in objects.chain(&mut self.members).filter(|object| object.library.is_none()) {
            object.make_private(private.clone(), &BTreeSet::new(), PROGRAM_MARK);
        }
    }

    /// The ranks of the libraries that `--as-needed` leaves out.
    fn unneeded_libraries(&self) -> BTreeSet<u32> {
        let mut unneeded = self.as_needed.clone();
        // Neither source text nor an object of version 1 says what it needs.
        let imports = self.inputs.iter().map(|input| input.object()?.imports.as_ref());
        let Some(imports) = imports.collect::<Option<Vec<_>>>() else { return BTreeSet::new() };
        let mut definers = BTreeMap::new();
        for member in self.members.iter().rev() {
            definers.extend(member.exports.iter().map(|name| (name, member)));
        }
        let in_loaded_library = |member: &&Object| member.library.is_some() && !unneeded.contains(&rank(member));
        let of_libraries = self.members.iter().filter(in_loaded_library).flat_map(|unit| &unit.imports);
        let mut needed: Vec<&String> = imports.into_iter().chain(of_libraries).flatten().collect();
        while let Some(name) = needed.pop() {
            let Some(definer) = definers.remove(name) else { continue };
            if unneeded.remove(&rank(definer)) {
                let units = self.members.iter().filter(|member| rank(member) == rank(definer));
                needed.extend(units.flat_map(|unit| unit.imports.iter().flatten()));
            }
            needed.extend(definer.imports.iter().flatten());
        }
        unneeded
    }

    /// Links in any case the units of libraries that matter even if no name of theirs is missing: those that run by
    /// themselves, and those whose definition might lose to one that merely came first.
    fn load_libraries(&mut self, c_library: &tandem_libc::Library) {
        let unneeded = self.unneeded_libraries();
        let is_loaded = |member: &Object| member.library.is_some() && !unneeded.contains(&rank(member));
        let mut seen = BTreeSet::new();
        let exported = self.members.iter().filter(|member| is_loaded(member)).flat_map(|unit| &unit.exports);
        let contested = exported.filter(|&name| !seen.insert(name) || c_library.source_defining(name).is_some());
        let contested: BTreeSet<String> = contested.cloned().collect();
        let matters = |unit: &mut Object| {
            is_loaded(unit) && (unit.has_hooks || unit.exports.iter().any(|name| contested.contains(name)))
        };
        self.inputs.extend(self.members.extract_if(.., matters).map(Input::from));
    }
}
