//! Uses of `static` names that can be judged only at the end of the unit: of a function that is never defined, and of
//! anything from an inline definition, which stands for a function of another unit.

use super::Parser;
use super::declarator::Declarator;
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
use crate::typed::{Definition, GlobalId, Linkage};
use crate::warnings::Warning;

impl Parser<'_> {
    /// Notes that an expression names a global.
    #[inline]
    pub(super) fn note_use(&mut self, id: GlobalId, loc: Loc) {
        let facts = &mut self.symbols.facts[id];
        let has_internal_linkage = self.globals[id].linkage == Linkage::Internal && facts.name.is_some();
        if !has_internal_linkage || self.is_unevaluated {
            return;
        }
        facts.first_use.get_or_insert(loc);
        if let Some(function) = self.inline_definition() {
            self.warn_if_inline(function, loc, &format!("uses the `static` name `{}`", self.globals[id].name));
        }
    }

    pub(super) fn note_static_local(&mut self, declarator: &Declarator) {
        if let Some(function) = self.inline_definition().filter(|_| !declarator.ty.is_const()) {
            let problem = format!("has the `static` variable `{}`", self.text(declarator.name));
            self.warn_if_inline(function, declarator.loc, &problem);
        }
    }

    /// The current function, if so far it has only an inline definition.
    fn inline_definition(&self) -> Option<GlobalId> {
        let id = self.function.as_ref()?.id;
        (self.globals[id].linkage == Linkage::External && !self.symbols.facts[id].provides_definition).then_some(id)
    }

    fn warn_if_inline(&mut self, function: GlobalId, loc: Loc, problem: &str) {
        let message = format!("`{}` is `inline` and not `static`, but {problem}", self.globals[function].name);
        self.symbols.inline_warnings.push((function, Diagnostic::warning(Warning::Unnamed, loc, message)));
    }

    pub(super) fn warn_of_internal_uses(&mut self) {
        for (function, warning) in std::mem::take(&mut self.symbols.inline_warnings) {
            if !self.symbols.facts[function].provides_definition {
                self.pp.cx.report(warning);
            }
        }
        for (id, global) in &self.globals {
            let facts = self.symbols.facts[id];
            let is_undefined = matches!(global.definition, Definition::Declared) && facts.alias.is_none();
            if let Some(loc) = facts.first_use.filter(|_| is_undefined && self.types.is_function(global.ty)) {
                self.pp.cx.warning(
                    Warning::Unnamed,
                    loc,
                    format!("the `static` function `{}` is used, but never defined", global.name),
                );
            }
        }
    }
}
