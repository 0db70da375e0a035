//! The builtins behind `<stdarg.h>`. A `va_list` is a `char *`, so copying one is an assignment and ending one is
//! nothing; remarks tell the strict engine which they were.

use super::{Parsed, Parser};
use crate::options::Edition;
use crate::source::Loc;
use crate::token::TokenKind;
use crate::typed::{Builtin, ExprId, ExprKind, Remark};
use crate::types::Type;
use crate::warnings::Warning;

impl Parser<'_> {
    fn is_va_list(&self, list: ExprId) -> bool {
        self.types.plain(self.ty(list)) == Type::CHAR_POINTER && self.is_lvalue(list)
    }

    fn va_list(&mut self, list: ExprId) -> Parsed<ExprId> {
        if self.is_va_list(list) {
            return Ok(list);
        }
        self.fail(self.exprs[list].loc, format!("expected a `va_list` variable, found `{}`", self.show(self.ty(list))))
    }

    pub(super) fn va_start(&mut self, loc: Loc) -> Parsed<ExprId> {
        let args = self.arguments()?;
        let Some(&list) = args.first() else { return self.wrong_argument_count(None, 1, true, 0, loc) };
        if !self.current_function(loc)?.variadic {
            return self.fail(loc, "`va_start` is only allowed in a function with `...`");
        }
        let list = self.va_list(list)?;
        let start = self.builtin_node(Builtin::VaStart, &[list], Type::VOID, loc);
        if let Some(fault) = args.get(1).and_then(|&named| self.fault_of_last_parameter(named)) {
            self.remark(start, Remark::StartsListWrongly(fault));
        }
        Ok(start)
    }

    /// What is wrong with `named` as the second argument of `va_start`. C23 ignores that argument, and `<stdarg.h>`
    /// passes 0 for one that is left out.
    fn fault_of_last_parameter(&self, named: ExprId) -> Option<&'static str> {
        let (last, is_adjusted) = self.function.as_ref()?.last_parameter?;
        let ty = self.locals[last].ty;
        match self.exprs[named].kind {
            _ if self.pp.options.standard.edition >= Edition::C23 => None,
            ExprKind::Int(0) => None,
            ExprKind::Local(local) if local == last => {
                if self.locals[last].is_register {
                    Some("is a `register` parameter")
                } else if is_adjusted {
                    Some("is declared as an array or a function")
                } else if !self.types.compatible_unqualified(ty, self.types.promoted_argument(ty)) {
                    Some("has a type that the argument promotions change")
                } else {
                    None
                }
            }
            _ => Some("is not the last parameter"),
        }
    }

    /// `assignment-expression , type-name`
    pub(super) fn va_arg(&mut self, loc: Loc) -> Parsed<ExprId> {
        let list = self.assignment_expression()?;
        let list = self.va_list(list)?;
        self.expect(TokenKind::Comma)?;
        let outer = self.lengths.len();
        let ty = self.type_name()?;
        let (ty, lengths) = (self.types.plain(ty), self.take_lengths(outer));
        if !self.types.is_complete(ty) || self.types.is_array(ty) {
            return self.fail(loc, format!("no argument has type `{}`", self.show(ty)));
        }
        let passed = self.types.promoted_argument(ty);
        if self.types.size_of(passed) != self.types.size_of(ty) {
            self.warn(
                Warning::Unnamed,
                loc,
                format!("`{}` is passed through `...` as `{}`", self.show(ty), self.show(passed)),
            );
        }
        let value = self.builtin_node(Builtin::VaArg, &[list], passed, loc);
        let value = self.convert(value, ty);
        Ok(self.after(&lengths, value))
    }

    pub(super) fn va_copy(&mut self, loc: Loc) -> Parsed<ExprId> {
        let [to, from] = self.fixed_arguments(loc)?;
        let assignment = self.assign(to, from, loc)?;
        let copy = self.convert(assignment, Type::VOID);
        if self.is_va_list(to) && self.is_va_list(from) {
            self.remark(copy, Remark::CopiesList { to, from });
        }
        Ok(copy)
    }

    pub(super) fn va_end(&mut self, loc: Loc) -> Parsed<ExprId> {
        let [list] = self.fixed_arguments(loc)?;
        let value = self.value(list)?;
        let nothing = self.nothing(loc);
        let end = self.after_effects_of(&[value], nothing);
        if self.is_va_list(list) {
            self.remark(end, Remark::EndsList(list));
        }
        Ok(end)
    }
}
