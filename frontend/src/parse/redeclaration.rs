//! A later declaration of a name with linkage: whether it agrees with the earlier ones, and what it adds to them.

use super::declarator::Declarator;
use super::scope::{EARLIER, Symbol};
use super::specifier::{Specifiers, Storage};
use super::{Failed, Parsed, Parser};
use crate::diagnostic::{Diagnostic, Severity};
use crate::typed::{Definition, GlobalId, Linkage};
use crate::types::Type;
use crate::warnings::Warning;

const NEWLY_STATIC: &str = "is `static` here, but was not earlier";

impl Parser<'_> {
    /// Merges a declaration into the global `id`. After a conflict, no use of the global can be judged.
    pub(super) fn redeclare(
        &mut self,
        id: GlobalId,
        specifiers: &Specifiers,
        declarator: &Declarator,
        has_body: bool,
    ) -> Parsed<()> {
        let merged = self.merged_type(id, specifiers, declarator, has_body);
        self.globals[id].ty = merged.unwrap_or(Type::ERROR);
        merged.map(drop).inspect_err(|_| self.lose(declarator.name))
    }

    fn merged_type(
        &mut self,
        id: GlobalId,
        specifiers: &Specifiers,
        declarator: &Declarator,
        has_body: bool,
    ) -> Parsed<Type> {
        let old = self.usable(self.globals[id].ty)?;
        let new = declarator.ty;
        let facts = self.symbols.facts[id];
        let is_internal = self.globals[id].linkage == Linkage::Internal;
        let is_static = specifiers.storage == Storage::Static || specifiers.is_constexpr;
        let is_function = self.types.is_function(new);
        let result = self.types.signature(new).filter(|_| is_function).map(|signature| signature.result);
        if facts.is_implicit && (facts.is_guessed || matches!(result, Some(Type::VOID | Type::INT))) {
            self.replace_implicit_declaration(id, declarator, is_static)?;
            return Ok(new);
        }
        if !self.types_agree(old, new, has_body) {
            return self.fail_with(self.conflict_of_types(id, declarator));
        }
        if is_static && !is_internal && !facts.is_replaceable {
            return self.fail_with(self.conflict(id, declarator, NEWLY_STATIC));
        }
        if is_internal && !is_static && !is_function && specifiers.storage != Storage::Extern {
            return self.fail_with(self.conflict(id, declarator, "was `static` earlier, but is not here"));
        }
        let visible = self.scopes.ordinary(declarator.name);
        let is_hidden = !matches!(visible, None | Some(Symbol::Unknown)) && visible != Some(Symbol::Global(id));
        if is_internal && !is_function && is_hidden {
            let problem = "was `static` earlier, but that is hidden here, so `extern` makes it external";
            self.forbid_conflict(self.conflict(id, declarator, problem))?;
        }
        if facts.is_thread_local != specifiers.is_thread_local {
            self.forbid_conflict(self.conflict(id, declarator, "is thread-local in only one of its declarations"))?;
        }
        if !self.suits_old_style_definition(id, new) {
            self.forbid_conflict(self.conflict(id, declarator, "has other parameters here than in its definition"))?;
        }
        Ok(self.types.composite(old, new))
    }

    fn types_agree(&self, old: Type, new: Type, has_body: bool) -> bool {
        if !self.types.is_function(new) || !self.types.is_function(old) {
            return self.types.compatible(old, new);
        }
        match (self.types.signature(old), self.types.signature(new)) {
            // The parameters of an old-style definition are compared with the prototype once they have been declared.
            (Some(old), Some(new)) if has_body && !new.prototyped => self.types.compatible(old.result, new.result),
            _ => self.types.compatible_unqualified(old, new),
        }
    }

    /// Whether a prototype of type `ty` has the parameters that an earlier definition without one receives.
    fn suits_old_style_definition(&self, id: GlobalId, ty: Type) -> bool {
        let global = &self.globals[id];
        let (Definition::Function(definition), Some(old), Some(new)) =
            (&global.definition, self.types.signature(global.ty), self.types.signature(ty))
        else {
            return true;
        };
        if old.prototyped || !new.prototyped {
            return true;
        }
        let mut pairs = definition.params.iter().zip(&new.params);
        definition.params.len() == new.params.len()
            && pairs.all(|(&received, &declared)| self.types.compatible_unqualified(self.locals[received].ty, declared))
    }

    /// The first real declaration of a function that has been called already.
    fn replace_implicit_declaration(&mut self, id: GlobalId, declarator: &Declarator, is_static: bool) -> Parsed<()> {
        if is_static {
            self.forbid_conflict(self.conflict(id, declarator, NEWLY_STATIC))?;
        }
        let is_guessed = self.symbols.facts[id].is_guessed;
        if !is_guessed && !self.types.compatible_unqualified(self.globals[id].ty, declarator.ty) {
            let conflict = self.conflict_of_types(id, declarator);
            if self.types.signature(declarator.ty).is_some_and(|signature| signature.result == Type::VOID) {
                self.pp.cx.report(Diagnostic { severity: Severity::Warning, kind: Some(Warning::Unnamed), ..conflict });
            } else {
                self.forbid_conflict(conflict)?;
            }
        }
        self.globals[id].loc = declarator.loc;
        self.symbols.facts[id].is_implicit = false;
        Ok(())
    }

    fn forbid_conflict(&mut self, conflict: Diagnostic) -> Parsed<()> {
        if self.pp.cx.forbid(conflict) { Err(Failed) } else { Ok(()) }
    }

    fn conflict_of_types(&self, id: GlobalId, declarator: &Declarator) -> Diagnostic {
        let new = self.show(declarator.ty);
        let old = self.show(self.globals[id].ty);
        self.conflict(id, declarator, &format!("is declared here as `{new}`, but earlier as `{old}`"))
    }

    /// The error that says `problem` of the declared name.
    fn conflict(&self, id: GlobalId, declarator: &Declarator, problem: &str) -> Diagnostic {
        let note = if self.symbols.facts[id].is_implicit { "this call declared it implicitly" } else { EARLIER };
        let message = format!("`{}` {problem}", self.text(declarator.name));
        Diagnostic::error(declarator.loc, message).with_note(self.globals[id].loc, note)
    }
}
