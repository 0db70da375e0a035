//! Symbol versions, from `.symver` and the `symver` attribute.
//!
//! A version is part of a name: `get@V1`. The default one, `get@@V2`, is defined both as `get@V2` and as plain `get`.

use super::attribute::Attributes;
use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::source::Loc;
use crate::typed::{self, Definition, GlobalId, Linkage};

/// The C library has one definition of a name, which stands for each of its versions in glibc.
const LIBRARY_VERSIONS: &str = "GLIBC_";

#[derive(Default)]
pub(super) struct Versions {
    /// The text of each `symver` attribute, and the one before it in the same declaration.
    attributes: Vec<(Name, Option<u32>)>,
    requests: Vec<Request>,
}

/// That the global `name` is to be known as `versioned`.
struct Request {
    name: Name,
    versioned: String,
    loc: Loc,
}

impl Parser<'_> {
    /// `symver ( string )`, after its name.
    pub(super) fn version_attribute(&mut self, attributes: &mut Attributes) -> Parsed<()> {
        let versioned = self.in_parentheses(Self::string_as_name)?;
        let known = &mut self.symbols.versions.attributes;
        let earlier = attributes.version.replace(known.len() as u32);
        known.push((versioned, earlier));
        Ok(())
    }

    pub(super) fn note_version_attributes(&mut self, name: Name, attributes: &Attributes, loc: Loc) {
        let mut next = attributes.version;
        while let Some(index) = next {
            let (versioned, earlier) = self.symbols.versions.attributes[index as usize];
            let versioned = self.text(versioned);
            self.symbols.versions.requests.push(Request { name, versioned, loc });
            next = earlier;
        }
    }

    /// Obeys a statement of assembly if it is `.symver NAME, NAME@VERSION`. Returns whether it is.
    pub(super) fn version_directive(&mut self, statement: &str, loc: Loc) -> bool {
        let words: Vec<&str> = statement.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
        let [".symver", name, versioned] = words[..] else { return false };
        let name = self.pp.cx.names.intern(name.as_bytes());
        self.symbols.versions.requests.push(Request { name, versioned: versioned.to_owned(), loc });
        true
    }

    /// Obeys the requests, once it is known what the unit defines.
    pub(super) fn give_versions(&mut self) {
        for Request { name, versioned, loc } in std::mem::take(&mut self.symbols.versions.requests) {
            let Some((plain, version)) = versioned.split_once('@') else {
                self.pp.cx.forbid(Diagnostic::error(loc, format!("`{versioned}` has no `@` and version")));
                continue;
            };
            let Some(&id) = self.symbols.linked.get(&name) else { continue };
            let is_default = version.starts_with('@');
            let full = format!("{plain}@{}", version.trim_start_matches('@'));
            let global = &mut self.globals[id];
            if matches!(global.definition, Definition::Declared) {
                global.name = if version.starts_with(LIBRARY_VERSIONS) { plain.to_owned() } else { full };
            } else if global.name == plain && !is_default {
                global.name = full;
            } else {
                if is_default && global.name != plain {
                    self.add_alias(id, plain.to_owned());
                }
                self.add_alias(id, full);
            }
        }
    }

    fn add_alias(&mut self, id: GlobalId, name: String) {
        let original = &self.globals[id];
        let target = if let Definition::Alias(target) = original.definition { target } else { id };
        let attributes = typed::Attributes { constructor: None, destructor: None, ..original.attributes };
        let alias = self.new_global(name, original.ty, original.loc);
        let alias = &mut self.globals[alias];
        alias.linkage = Linkage::External;
        alias.attributes = attributes;
        alias.definition = Definition::Alias(target);
    }
}
