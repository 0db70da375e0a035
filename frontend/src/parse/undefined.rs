//! Undefined behaviour that shows in the text. Such programs compile as they do with gcc, unless `Options::strict`
//! is set. What GNU C gives a meaning to is refused only in an ISO dialect.

use super::Parser;
use super::declarator::Declarator;
use super::specifier::Specifiers;
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
use crate::typed::{Definition, ExprId, ExprKind, GlobalId, Linkage};
use crate::types::{Qualifiers, Type};

impl Parser<'_> {
    /// Refuses something that the clause of C11 leaves undefined, or forbids.
    pub(super) fn undefined(&mut self, loc: Loc, clause: &str, message: &str) {
        if self.pp.options.strict && !self.pp.cx.sources.is_system(loc) {
            let help = format!("see C11 {clause}; only the strict engine refuses this");
            self.pp.cx.report(Diagnostic::error(loc, message).with_help(help));
        }
    }

    pub(super) fn undefined_in_iso_c(&mut self, loc: Loc, clause: &str, message: &str) {
        if !self.pp.options.standard.gnu {
            self.undefined(loc, clause, message);
        }
    }

    /// Checks any declarator, with its specifiers.
    pub(super) fn refuse_undefined_declarator(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        if !self.pp.options.strict {
            return;
        }
        let Declarator { name, loc, ty, attributes, .. } = *declarator;
        if self.text(name) == "__func__" {
            self.undefined(loc, "6.4.2.2p2", "`__func__` is declared");
        }
        if self.types.is_function(specifiers.ty) && specifiers.ty.qualifiers() != Qualifiers::NONE {
            self.undefined_in_iso_c(loc, "6.7.3p9", "a function type is qualified");
        }
        if attributes.alignas.is_some_and(|align| align < self.types.align_of(ty)) {
            self.undefined(loc, "6.7.5p4", "`_Alignas` asks for less than the type needs");
        }
    }

    fn is_type_of_main(&mut self, ty: Type) -> bool {
        let strings = self.types.pointer_to(Type::CHAR_POINTER);
        self.types.signature(ty).is_some_and(|signature| {
            let mut params = signature.params.iter().zip([Type::INT, strings, strings]);
            signature.result == Type::INT
                && matches!(signature.params.len(), 0 | 2 | 3)
                && params.all(|(&param, usual)| self.types.compatible_unqualified(param, usual))
        })
    }

    /// Checks a global at the end of the unit, before tentative definitions are settled.
    pub(super) fn refuse_undefined_global(&mut self, id: GlobalId) {
        let (global, facts) = (&self.globals[id], self.symbols.facts[id]);
        let (loc, ty, is_external) = (global.loc, global.ty, global.linkage == Linkage::External);
        match global.definition {
            Definition::Function(_) if is_external && global.name == "main" => {
                let problem = (!self.is_type_of_main(ty)).then_some("`main` has none of the types that C gives it");
                problem.into_iter().for_each(|problem| self.undefined_in_iso_c(loc, "5.1.2.2.1p1", problem));
            }
            Definition::Declared if is_external && global.attributes.inline => {
                self.undefined_in_iso_c(loc, "6.7.4p7", "an `inline` function is not defined in this file");
            }
            _ if facts.was_incomplete && !is_external => {
                self.undefined_in_iso_c(loc, "6.9.2p3", "a `static` object is defined with an incomplete type");
            }
            _ => {}
        }
    }

    /// A `restrict` pointer may be set from another only if that belongs to an outer block.
    pub(super) fn refuse_restrict_copy(&mut self, target: ExprId, value: ExprId, loc: Loc) {
        let ExprKind::Load(source) = self.exprs[value].kind else { return };
        let is_from_outside = match (self.exprs[target].kind, self.exprs[source].kind) {
            (ExprKind::Local(target), ExprKind::Local(source)) => source.as_u32() <= target.as_u32(),
            (ExprKind::Global(target), ExprKind::Global(source)) => source == target,
            _ => true,
        };
        if !is_from_outside
            && [target, source].iter().all(|&it| self.ty(it).qualifiers().contains(Qualifiers::RESTRICT))
        {
            self.undefined(loc, "6.7.3.1p4", "a `restrict` pointer is set from another that is not of an outer block");
        }
    }
}
