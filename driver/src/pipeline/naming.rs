//! Changes the names that the linker sees in a unit. `--wrap`, `--defsym` and the private names of a shared library all
//! come to this, so no linker needs to know of them.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use tandem_frontend::typed;
use tandem_midend::csharpminor;

use super::{Input, Pipeline};
use crate::objects::{Naming, Object};

impl Pipeline {
    pub(super) fn naming<'a>(&self, input: &'a Input<'_>) -> Cow<'a, Naming> {
        match input {
            Input::Source(_) => {
                Cow::Owned(Naming { redirected: self.options.link.redirected.clone(), ..Naming::default() })
            }
            Input::Object(object) => Cow::Borrowed(&object.naming),
        }
    }
}

impl Naming {
    fn marked(&self, name: &str) -> String {
        if self.private.contains(name) { format!("{name}@{}", self.mark) } else { name.to_owned() }
    }

    /// Changes `name`, and gives the old one if a definition is to have that as well.
    fn rename(&self, name: &mut String, is_defined: bool) -> Option<String> {
        let redirected = self.redirected.get(name).filter(|_| !is_defined);
        let new = self.marked(redirected.unwrap_or(name));
        Some(std::mem::replace(name, new)).filter(|old| is_defined && self.still_exported.contains(old))
    }

    fn changes_nothing(&self) -> bool {
        self.redirected.is_empty() && self.private.is_empty()
    }

    pub(super) fn apply_to_c(&self, unit: &mut typed::Unit) {
        if self.changes_nothing() {
            return;
        }
        for id in unit.globals.keys() {
            let global = &mut unit.globals[id];
            if global.linkage == typed::Linkage::Internal {
                continue;
            }
            let is_defined = !matches!(global.definition, typed::Definition::Declared);
            let Some(name) = self.rename(&mut global.name, is_defined) else { continue };
            let (target, is_tentative) = match &global.definition {
                typed::Definition::Alias(target) => (*target, false),
                typed::Definition::Object(object) => (id, object.tentative),
                _ => (id, false),
            };
            let attributes = typed::Attributes { weak: global.attributes.weak || is_tentative, ..Default::default() };
            let alias = typed::Global { name, attributes, definition: typed::Definition::Alias(target), ..*global };
            unit.globals.push(alias);
        }
    }

    pub(super) fn apply_to_assembly(&self, unit: &mut csharpminor::Unit) {
        for id in unit.symbols.keys() {
            let symbol = &mut unit.symbols[id];
            if symbol.linkage == csharpminor::Linkage::Internal {
                continue;
            }
            let is_defined = !matches!(symbol.definition, csharpminor::Definition::Elsewhere(_));
            if let Some(name) = self.rename(&mut symbol.name, is_defined) {
                let alias = csharpminor::Symbol { name, definition: csharpminor::Definition::Alias(id, 0), ..*symbol };
                unit.symbols.push(alias);
            }
        }
    }
}

impl Object {
    /// Gives it other names in place of some that it uses and does not define.
    pub(super) fn redirect(&mut self, redirected: &BTreeMap<String, String>) {
        for name in self.naming.redirected.values_mut().chain(self.imports.iter_mut().flatten()) {
            if let Some(new) = redirected.get(name).filter(|_| !self.exports.contains(name)) {
                name.clone_from(new);
            }
        }
        for (old, new) in redirected {
            self.naming.redirected.entry(old.clone()).or_insert_with(|| new.clone());
        }
    }

    /// Keeps the `private` names to the units that have the same `mark`. The `still_exported` among them keep their
    /// plain name too, but only for other units.
    pub(crate) fn make_private(&mut self, private: BTreeSet<String>, still_exported: &BTreeSet<String>, mark: &str) {
        let exported: Vec<String> =
            self.exports.iter().filter(|name| still_exported.contains(*name)).cloned().collect();
        self.naming.private.extend(private);
        self.naming.still_exported.extend(exported.iter().cloned());
        self.naming.mark = mark.to_owned();
        for name in self.exports.iter_mut().chain(self.imports.iter_mut().flatten()) {
            *name = self.naming.marked(name);
        }
        self.exports.extend(exported);
    }
}
