//! Complex arithmetic, spelled out on the real and imaginary parts.

use super::{Parsed, Parser};
use crate::source::Loc;
use crate::typed::{BinaryOp, Expr, ExprId, ExprKind, UnaryOp};
use crate::types::{IntKind, Type, TypeKind};

/// A real part, and an imaginary part unless the number is of a real type. Each can be used many times.
type Parts = (ExprId, Option<ExprId>);

impl Parser<'_> {
    /// The type of the parts of a complex type. A real type is its own.
    pub(super) fn part_type(&self, ty: Type) -> Type {
        if let TypeKind::Complex(part) = self.types.kind(ty) { part } else { ty }
    }

    /// A complex number whose parts have type `part`.
    pub(super) fn complex(&mut self, real: ExprId, imaginary: ExprId, part: Type, loc: Loc) -> ExprId {
        let kind = ExprKind::Complex(self.convert(real, part), self.convert(imaginary, part));
        let ty = self.types.intern(TypeKind::Complex(part));
        self.node(kind, ty, loc)
    }

    /// The parts of an arithmetic value, converted to the real type `to`.
    fn parts(&mut self, value: ExprId, to: Type, setup: &mut Vec<ExprId>) -> Parts {
        let Expr { kind, ty, loc, .. } = self.exprs[value];
        let (real, imaginary) = match kind {
            ExprKind::Complex(real, imaginary) => (self.share(real, setup), Some(self.share(imaginary, setup))),
            _ if !self.types.is_complex(ty) => (self.share(value, setup), None),
            _ => {
                let whole = self.share(value, setup);
                (self.member_node(whole, 0, loc), Some(self.member_node(whole, 1, loc)))
            }
        };
        (self.convert(real, to), imaginary.map(|imaginary| self.convert(imaginary, to)))
    }

    /// Converts between arithmetic types of which one or both are complex.
    pub(super) fn convert_complex(&mut self, value: ExprId, to: Type) -> ExprId {
        let (loc, part, mut setup) = (self.exprs[value].loc, self.part_type(to), Vec::new());
        let (real, imaginary) = self.parts(value, part, &mut setup);
        let imaginary = imaginary.unwrap_or_else(|| self.zero(part, loc));
        let converted = match self.types.kind(to) {
            TypeKind::Complex(_) => self.complex(real, imaginary, part, loc),
            TypeKind::Int(IntKind::Bool) => {
                let either = self.node(ExprKind::Or(real, imaginary), Type::INT, loc);
                self.convert(either, to)
            }
            _ => real,
        };
        self.after(&setup, converted)
    }

    /// `__real__ operand` for index 0, and `__imag__ operand` for 1.
    pub(super) fn complex_part(&mut self, operand: ExprId, index: u32, loc: Loc) -> Parsed<ExprId> {
        let Expr { kind, ty, .. } = self.exprs[operand];
        if !self.types.is_arithmetic(ty) {
            return self.fail(loc, format!("`{}` has no real or imaginary part", self.show(ty)));
        }
        if self.types.is_complex(ty) && !matches!(kind, ExprKind::Complex(..)) {
            return Ok(self.member_node(operand, index, loc));
        }
        if !self.types.is_complex(ty) && index == 0 {
            return Ok(operand);
        }
        let (value, part, mut setup) = (self.value(operand)?, self.types.plain(self.part_type(ty)), Vec::new());
        let (real, imaginary) = self.parts(value, part, &mut setup);
        let chosen = if index == 0 { real } else { imaginary.unwrap_or_else(|| self.zero(part, loc)) };
        Ok(self.after(&setup, chosen))
    }

    /// Negation, and `~` for the conjugate.
    pub(super) fn complex_unary(&mut self, op: UnaryOp, operand: ExprId, loc: Loc) -> Parsed<ExprId> {
        let (part, mut setup) = (self.part_type(self.ty(operand)), Vec::new());
        let (mut real, imaginary) = self.parts(operand, part, &mut setup);
        if op == UnaryOp::Negate {
            real = self.unary(Some(op), real, loc)?;
        }
        let imaginary = self.unary(Some(UnaryOp::Negate), imaginary.unwrap_or(real), loc)?;
        let result = self.complex(real, imaginary, part, loc);
        Ok(self.after(&setup, result))
    }

    /// A real operand is not made complex first: its missing part must not meet an infinity or change a zero's sign.
    pub(super) fn complex_binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, loc: Loc) -> Parsed<ExprId> {
        use BinaryOp::{Add, And, Div, Eq, Mul, Ne, Or, Sub};
        let ty = self.common_type(left, right);
        let (part, mut setup) = (self.part_type(ty), Vec::new());
        let ((a, b), (c, d)) = (self.parts(left, part, &mut setup), self.parts(right, part, &mut setup));
        let zero = self.zero(part, loc);
        let (real, imaginary) = match (op, b, d) {
            (Eq | Ne, ..) => {
                let (real, imaginary) =
                    (self.binary(op, a, c, loc)?, self.binary(op, b.unwrap_or(zero), d.unwrap_or(zero), loc)?);
                let result = self.binary(if op == Eq { And } else { Or }, real, imaginary, loc)?;
                return Ok(self.after(&setup, result));
            }
            (Add | Sub, Some(b), None) | (Add, None, Some(b)) => (self.binary(op, a, c, loc)?, b),
            (Sub, None, Some(d)) => (self.binary(op, a, c, loc)?, self.unary(Some(UnaryOp::Negate), d, loc)?),
            (Add | Sub, Some(b), Some(d)) => (self.binary(op, a, c, loc)?, self.binary(op, b, d, loc)?),
            (Mul | Div, Some(b), None) => (self.binary(op, a, c, loc)?, self.binary(op, b, c, loc)?),
            (Mul, None, Some(d)) => (self.binary(op, a, c, loc)?, self.binary(op, a, d, loc)?),
            _ => {
                let operands = [a, b.unwrap_or(zero), c, d.unwrap_or(zero)];
                if self.types.is_float(part) && !(setup.is_empty() && self.in_static_initializer) {
                    let name = if op == Mul { "__tandem_complex_multiply" } else { "__tandem_complex_divide" };
                    let result = self.call_library(name, operands.to_vec(), loc)?;
                    let result = self.convert(result, ty);
                    return Ok(self.after(&setup, result));
                }
                self.by_formula(op, operands, loc)?
            }
        };
        let result = self.complex(real, imaginary, part, loc);
        Ok(self.after(&setup, result))
    }

    /// The product or quotient of `a + bi` and `c + di`, without care for infinities or overflow.
    fn by_formula(&mut self, op: BinaryOp, [a, b, c, d]: [ExprId; 4], loc: Loc) -> Parsed<(ExprId, ExprId)> {
        use BinaryOp::{Add, Div, Mul, Sub};
        let mut products = |w, x, op, y, z| {
            let (first, second) = (self.binary(Mul, w, x, loc)?, self.binary(Mul, y, z, loc)?);
            self.binary(op, first, second, loc)
        };
        if op == Mul {
            return Ok((products(a, c, Sub, b, d)?, products(a, d, Add, b, c)?));
        }
        let (real, imaginary, norm) =
            (products(a, c, Add, b, d)?, products(b, c, Sub, a, d)?, products(c, c, Add, d, d)?);
        Ok((self.binary(Div, real, norm, loc)?, self.binary(Div, imaginary, norm, loc)?))
    }
}
