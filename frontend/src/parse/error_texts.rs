//! `strerror_r`, which exists in two forms: GNU's gives the text, and that of POSIX an error number.
//!
//! `_GNU_SOURCE` declares GNU's. But some programs expect that only where `__GLIBC__` is defined, as it is not here, and
//! would take the text's address for an error. So a call whose result is used as a number is one of the other form.

use super::{Parsed, Parser};
use crate::typed::{Expr, ExprId, ExprKind};
use crate::types::Type;

const GNU_FORM: &str = "__gnu_strerror_r";
const POSIX_FORM: &str = "__xpg_strerror_r";

impl Parser<'_> {
    /// `value`, for assignment to the type `other` or comparison with a value of it.
    pub(super) fn in_form_for(&mut self, value: ExprId, other: Type) -> Parsed<ExprId> {
        let Expr { kind: ExprKind::Call(callee, args), loc, .. } = self.exprs[value] else { return Ok(value) };
        let ExprKind::AddressOf(function) = self.exprs[callee].kind else { return Ok(value) };
        let is_gnu = matches!(self.exprs[function].kind, ExprKind::Global(id) if self.globals[id].name == GNU_FORM);
        if !is_gnu || !self.types.is_integer(other) || self.pp.options.is_for_version_1 {
            return Ok(value);
        }
        self.call_library(POSIX_FORM, args.as_slice(&self.expr_lists).to_vec(), loc)
    }
}
