//! The unit's globals: merging the declarations of one name, and settling at the end what each has become.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::declarator::Declarator;
use super::scope::Symbol;
use super::specifier::{Specifiers, Storage};
use super::versions::Versions;
use super::{Failed, Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::source::Loc;
use crate::typed::{Attributes, Definition, Global, GlobalId, Linkage, Object};
use crate::types::{IntKind, Length, Type, TypeKind};
use crate::warnings::Warning;

#[derive(Default)]
pub(super) struct Symbols {
    /// The globals that have linkage, by their names in C, whatever scope declared them.
    pub linked: FxHashMap<Name, GlobalId>,
    /// The library functions that builtins call.
    pub library: FxHashMap<String, GlobalId>,
    pub strings: FxHashMap<(Vec<u8>, IntKind), GlobalId>,
    pub facts: SecondaryMap<GlobalId, Facts>,
    /// Warnings about functions, each of which is due if the function turns out to have only an inline definition.
    pub inline_warnings: Vec<(GlobalId, Diagnostic)>,
    pub versions: Versions,
}

/// What only the parser needs to know about a global.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    pub name: Option<Name>,
    /// Declared only by being called.
    pub is_implicit: bool,
    /// That declaration took its type from the standard library.
    pub is_guessed: bool,
    pub is_tentative: bool,
    /// One of its tentative definitions has an incomplete type.
    pub was_incomplete: bool,
    pub is_constexpr: bool,
    pub is_string: bool,
    pub is_compound_literal: bool,
    /// For a compound literal: it is written in a function, where C would give it automatic storage.
    pub is_in_function: bool,
    pub is_thread_local: bool,
    /// Where an expression that is evaluated first names it, if it is internal.
    pub first_use: Option<Loc>,
    /// Some declaration makes a definition in this unit an external one, rather than only an inline one.
    pub provides_definition: bool,
    /// The definition is `extern inline` in the GNU sense, and another may replace it.
    pub is_replaceable: bool,
    gnu_inline: bool,
    pub alias: Option<Name>,
}

impl Parser<'_> {
    /// An internal global without a definition.
    pub(super) fn new_global(&mut self, name: String, ty: Type, loc: Loc) -> GlobalId {
        self.globals.push(Global {
            name,
            ty,
            linkage: Linkage::Internal,
            attributes: Attributes::default(),
            read_only: ty.is_const() && !ty.is_volatile(),
            align: 1,
            loc,
            definition: Definition::Declared,
        })
    }

    pub(super) fn new_linked_global(&mut self, name: Name, ty: Type, loc: Loc) -> GlobalId {
        let id = self.new_global(self.text(name), ty, loc);
        self.globals[id].linkage = Linkage::External;
        self.symbols.linked.insert(name, id);
        self.symbols.facts[id].name = Some(name);
        id
    }

    /// Declares a function, or an object that has linkage.
    pub(super) fn declare_linked(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        has_body: bool,
    ) -> Parsed<GlobalId> {
        let Declarator { name, loc, ty, attributes, .. } = *declarator;
        let is_static = specifiers.storage == Storage::Static || specifiers.is_constexpr;
        let is_extern = specifiers.storage == Storage::Extern;
        let id = match self.symbols.linked.get(&name) {
            Some(&id) => self.redeclare(id, specifiers, declarator, has_body).map(|()| id)?,
            None => self.new_linked_global(name, ty, loc),
        };
        self.symbols.facts[id].is_thread_local = specifiers.is_thread_local;
        self.note_version_attributes(name, &attributes, loc);
        let link_name =
            attributes.alias.filter(|_| attributes.weakref).or(attributes.link_name).map(|name| self.text(name));
        let (global, facts) = (&mut self.globals[id], &mut self.symbols.facts[id]);
        if attributes.weakref {
            global.attributes.weak = true;
        } else {
            facts.alias = facts.alias.or(attributes.alias);
            if is_static {
                global.linkage = Linkage::Internal;
            }
        }
        if let Some(link_name) = link_name {
            global.name = link_name;
        }
        global.align = global.align.max(attributes.align.unwrap_or(1));
        merge(&mut global.attributes, attributes.global);
        global.attributes.visibility = global.attributes.visibility.or(self.pragmas.visibilities.last().copied());

        facts.gnu_inline |= attributes.gnu_inline || self.pp.options.has_gnu_inline();
        let is_inline = attributes.global.inline;
        facts.provides_definition |= match facts.gnu_inline {
            true => is_inline && !is_extern || !is_inline && has_body,
            false => self.scopes.is_file_scope() && (is_extern || !is_inline),
        };
        if has_body {
            if facts.is_replaceable {
                global.definition = Definition::Declared;
            }
            facts.is_replaceable = facts.gnu_inline && is_inline && is_extern;
            facts.provides_definition &= !facts.is_replaceable || !attributes.gnu_inline;
        }
        self.declare(name, Symbol::Global(id), loc);
        Ok(id)
    }

    /// Checks that a global has no definition yet, and notes that the one at `loc` is it.
    pub(super) fn start_definition(&mut self, id: GlobalId, loc: Loc) -> Parsed<()> {
        let global = &mut self.globals[id];
        if matches!(global.definition, Definition::Declared) {
            global.loc = loc;
            return Ok(());
        }
        let error = Diagnostic::error(loc, format!("`{}` is defined twice", global.name));
        let error = error.with_note(global.loc, "the first definition is here");
        self.fail_with(error)
    }

    /// Settles tentative, inline and alias definitions, weak names and alignments.
    pub(super) fn finish_globals(&mut self) {
        for name in &self.pragmas.weak {
            if let Some(&id) = self.symbols.linked.get(name) {
                self.globals[id].attributes.weak = true;
            }
        }
        for id in self.globals.keys() {
            self.refuse_undefined_global(id);
            let facts = self.symbols.facts[id];
            match self.globals[id].definition {
                Definition::Declared if facts.is_tentative && facts.alias.is_none() => _ = self.define_tentative(id),
                Definition::Function(_) if !facts.provides_definition => self.globals[id].linkage = Linkage::Internal,
                _ => {}
            }
            let global = &mut self.globals[id];
            global.attributes.thread_local = facts.is_thread_local;
            global.align = global.align.max(self.types.align_of(global.ty)).max(self.types.natural_align_of(global.ty));
        }
        for id in self.globals.keys() {
            if self.symbols.facts[id].alias.is_some()
                && let Ok(target) = self.alias_target(id)
            {
                self.globals[id].definition = Definition::Alias(target);
            }
        }
        self.give_versions();
    }

    fn define_tentative(&mut self, id: GlobalId) -> Parsed<()> {
        let Global { mut ty, loc, linkage, .. } = self.globals[id];
        if let TypeKind::Array(element, Length::Unknown) = self.types.kind(ty) {
            self.warn(Warning::Unnamed, loc, "this array has no length, so it is given one element");
            ty = self.types.array_of(element.qualified(ty.qualifiers()), Length::Fixed(1));
        }
        let size = self.object_size(ty, self.symbols.facts[id].name.ok_or(Failed)?, loc)?;
        self.globals[id].ty = ty;
        self.globals[id].definition =
            Definition::Object(Object { size, tentative: linkage == Linkage::External, ..Object::default() });
        Ok(())
    }

    fn alias_target(&mut self, alias: GlobalId) -> Parsed<GlobalId> {
        let step = |id: &GlobalId| {
            let name = self.symbols.facts[*id].alias?;
            let by_label =
                || self.symbols.linked.values().find(|&&id| self.globals[id].name == self.pp.cx.names.text(name));
            self.symbols.linked.get(&name).or_else(by_label).copied()
        };
        let last = std::iter::successors(Some(alias), step).take(self.globals.len() + 1).last().unwrap_or(alias);
        match self.globals[last].definition {
            Definition::Object(_) | Definition::Function(_) if self.symbols.facts[last].alias.is_none() => Ok(last),
            _ => self.fail(self.globals[alias].loc, "an alias must name something else that this file defines"),
        }
    }
}

fn merge(known: &mut Attributes, new: Attributes) {
    known.weak |= new.weak;
    known.constructor = new.constructor.or(known.constructor);
    known.destructor = new.destructor.or(known.destructor);
    known.visibility = new.visibility.or(known.visibility);
    known.inline |= new.inline;
    known.noinline |= new.noinline;
    known.always_inline |= new.always_inline;
    known.noreturn |= new.noreturn;
    known.cold |= new.cold;
}
