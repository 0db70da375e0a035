//! Who chose a `long`: the program, or the library's headers.
//!
//! The program's own `long` was probably meant to have 64 bits, so arithmetic that soon outgrows 32 earns a note. The
//! library's types are marked where its headers write them, and a value is traced back to the types that it came from.

use super::Parser;
use crate::names::Name;
use crate::source::Loc;
use crate::typed::{BinaryOp, Expr, ExprId, ExprKind};
use crate::types::{IntKind, Type};

/// The types that have 64 bits here in every model, and are `long` to `gcc -m32` and its library.
const LONG_IN_GCC: [&str; 5] = ["blkcnt_t", "ino_t", "off_t", "rlim_t", "time_t"];

/// How many operators deep a value is traced.
const TRACED_DEPTH: u32 = 6;

/// Where a value has its type from. Of two operands, the later in this order decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    /// A constant or a conversion, which may only be following the other operand.
    Unclear,
    Library,
    Program,
}

impl Parser<'_> {
    /// Whether `ty` is `long` or `unsigned long`.
    pub(super) fn is_long(&self, ty: Type) -> bool {
        self.types.int_kind(ty).map(IntKind::to_unsigned) == Some(IntKind::UnsignedLong)
    }

    /// The same, if it has fewer bits than on 64-bit Linux.
    pub(super) fn is_narrow_long(&self, ty: Type) -> bool {
        self.is_long(ty) && self.types.width(ty) < i64::BITS
    }

    /// The type of the specifiers at `loc`, which have the keyword `long`.
    pub(super) fn long_as_written(&mut self, ty: Type, loc: Loc) -> Type {
        let is_marked = self.pp.cx.gives_warnings() && self.is_long(ty) && self.is_in_library(loc);
        if is_marked { self.types.library_long(ty) } else { ty }
    }

    /// The type of the typedef `name` at `loc`.
    pub(super) fn long_as_named(&mut self, ty: Type, name: Name, loc: Loc) -> Type {
        let is_listed = || LONG_IN_GCC.iter().any(|listed| listed.as_bytes() == self.pp.cx.names.bytes(name));
        let is_marked = self.pp.cx.gives_warnings() && is_listed() && self.is_in_library(loc);
        if is_marked { self.types.library_long(ty) } else { ty }
    }

    /// Notes that `result` is that of a cast to `ty`, which the expression itself may not show.
    pub(super) fn note_cast(&mut self, result: ExprId, ty: Type) {
        if self.pp.cx.gives_warnings() && (self.is_long(ty) || self.types.is_library_long(ty)) {
            self.long_casts.insert(result, ty);
        }
    }

    /// Whether a value has its type from the library alone, where gcc's library has `long`.
    pub(super) fn has_library_long(&self, id: ExprId) -> bool {
        self.origin(id, TRACED_DEPTH) == Origin::Library
    }

    fn origin(&self, id: ExprId, depth: u32) -> Origin {
        let Expr { kind, ty, loc, .. } = self.exprs[id];
        let of_type = |ty| if self.types.is_library_long(ty) { Origin::Library } else { Origin::Program };
        let of_operand = |operand| self.origin(operand, depth - 1);
        if let Some(&written) = self.long_casts.get(&id) {
            return of_type(written);
        }
        match kind {
            _ if depth == 0 => Origin::Unclear,
            ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Deref(_) | ExprKind::Member(..) => of_type(ty),
            ExprKind::Call(callee, _) => self.types.pointee(self.ty(callee)).map_or(Origin::Unclear, of_type),
            ExprKind::Int(_) if self.is_long(ty) && self.pp.cx.sources.outside_system_macros(loc) != loc => {
                Origin::Library
            }
            ExprKind::Load(operand)
            | ExprKind::Unary(_, operand)
            | ExprKind::Binary(BinaryOp::Shl | BinaryOp::Shr, operand, _)
            | ExprKind::Comma(_, operand)
            | ExprKind::Assign(operand, _)
            | ExprKind::Modify { target: operand, .. } => of_operand(operand),
            ExprKind::Binary(_, a, b) | ExprKind::Conditional(_, a, b) => of_operand(a).max(of_operand(b)),
            _ => Origin::Unclear,
        }
    }

    /// Notes `result` if it multiplies or shifts left in the program's own `long`. Its operands are given as written.
    pub(super) fn note_long_arithmetic(&mut self, result: ExprId, left: ExprId, right: ExprId) {
        let Expr { kind, ty, loc, .. } = self.exprs[result];
        let ExprKind::Binary(op @ (BinaryOp::Mul | BinaryOp::Shl), first, second) = kind else { return };
        if !self.pp.options.notes_long_arithmetic || !self.pp.cx.gives_warnings() || !self.is_long(ty) {
            return;
        }
        let is_own = |operand| self.is_long(self.ty(operand)) && !self.has_library_long(operand);
        let has_own_long = is_own(left) || op == BinaryOp::Mul && is_own(right);
        if has_own_long && !self.exact_value(op, first, second).is_some_and(|exact| self.types.holds(ty, exact)) {
            self.pp.cx.note_long_arithmetic(loc);
        }
    }

    /// The product or the left shift of two constants, without wrapping.
    fn exact_value(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<i128> {
        let [left, right] = [left, right].map(|operand| {
            let bits = self.known_value(operand)?.bits()?;
            Some(self.types.number(bits, self.ty(operand)))
        });
        let factor = if op == BinaryOp::Mul { right? } else { 2i128.checked_pow(right?.try_into().ok()?)? };
        left?.checked_mul(factor)
    }
}
