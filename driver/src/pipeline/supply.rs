//! Adds archive members and files of the C library to a linker, for as long as they define something that is missing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use rayon::prelude::*;
use tandem_frontend::Options;
use tandem_midend::link::Link;

use super::{Pipeline, Unit, Warned};
use crate::Error;
use crate::files::library_source;
use crate::objects::Object;

/// Whether a freestanding program may take this from the library: only what the compiler itself calls.
fn is_support(name: &str) -> bool {
    name.starts_with("__") || ["memcpy", "memmove", "memset", "memcmp"].contains(&name)
}

/// For each name, the index of the first member that defines it.
fn first_definers(members: &[Object]) -> BTreeMap<&String, usize> {
    let mut definers = BTreeMap::new();
    for (index, member) in members.iter().enumerate() {
        for name in &member.exports {
            definers.entry(name).or_insert(index);
        }
    }
    definers
}

impl Pipeline {
    /// The library is asked only when no member defines anything that is missing. Gives the members that were added.
    pub(super) fn supply<L: Link<Unit: Send>>(
        &self,
        linker: &mut L,
        members: &[Object],
        library_options: &Options,
        translate_member: impl Fn(&Object) -> Result<Warned<L::Unit>, Error> + Sync,
        translate_library: impl Fn(Unit<'_>) -> Result<Warned<L::Unit>, Error> + Sync,
    ) -> Result<Vec<Object>, Error> {
        let definers = first_definers(members);
        let mut added_members = BTreeSet::new();
        let mut added_files = BTreeSet::new();
        loop {
            let resolver = linker.resolver();
            let missing = resolver.missing();
            let defining_members = missing.iter().filter_map(|name| definers.get(name).copied());
            let new_members: Vec<usize> = defining_members.filter(|&index| added_members.insert(index)).collect();
            let is_library = new_members.is_empty();
            let units: Vec<_> = if is_library {
                let may_supply =
                    |name: &&String| !resolver.is_built_in(name) && (!self.options.freestanding || is_support(name));
                let files =
                    missing.iter().filter(may_supply).filter_map(|name| self.files.library.source_defining(name));
                let paths: Vec<PathBuf> =
                    files.filter(|file| added_files.insert(file.name)).map(library_source).collect();
                let translate =
                    |path: &PathBuf| translate_library(Unit { path, options: library_options, files: &self.files });
                paths.par_iter().map(translate).collect()
            } else {
                new_members.par_iter().map(|&index| translate_member(&members[index])).collect()
            };
            if units.is_empty() {
                return Ok(added_members.into_iter().map(|index| members[index].clone()).collect());
            }
            for unit in Warned::gather(units)?.value {
                linker.add(unit, is_library);
            }
        }
    }
}
