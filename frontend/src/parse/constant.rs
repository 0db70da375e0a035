//! The values of constant expressions.
//!
//! For the initialiser of a static object, evaluation is `lenient`, as gcc's is: it also reads `const` objects whose
//! values are known. For an integer constant expression it is not.

use super::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::fold::Scalar;
use crate::source::Loc;
use crate::typed::{BinaryOp, Definition, ExprId, ExprKind, GlobalId, Object, UnaryOp};
use crate::types::{IntKind, Type};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Constant {
    Scalar(Scalar),
    /// So many bytes past the address of a global.
    Address(GlobalId, i64),
}

impl From<bool> for Constant {
    fn from(truth: bool) -> Self {
        Self::Scalar(Scalar::Int(truth.into()))
    }
}

impl Parser<'_> {
    /// `constant-expression: conditional-expression`, of integer type
    pub(super) fn constant_expression(&mut self) -> Parsed<i128> {
        self.typed_constant_expression().map(|(value, _)| value)
    }

    /// The same, with its promoted type.
    pub(super) fn typed_constant_expression(&mut self) -> Parsed<(i128, Type)> {
        self.constant_expression_bits().map(|(bits, ty)| (self.types.number(bits, ty), ty))
    }

    /// The same, as [`Scalar::Int`] holds it.
    pub(super) fn constant_expression_bits(&mut self) -> Parsed<(u128, Type)> {
        let loc = self.token.loc;
        let value = self.nested(Self::conditional_expression)?;
        let value = self.integer_value(value, "this constant")?;
        Ok((self.required_constant(value, loc, "this expression must be constant")?, self.ty(value)))
    }

    /// The bits of an integer expression that starts at `loc`. `demand` is the error if it is not constant.
    pub(super) fn required_constant(&mut self, id: ExprId, loc: Loc, demand: &str) -> Parsed<u128> {
        if let Some(value) = self.reporting_flaws(|this| this.constant_bits(id, false)) {
            return Ok(value);
        }
        let Some(value) = self.constant_bits(id, true) else { return self.fail(loc, demand) };
        let help = "in C the value of a `const` object is not a constant; name the value with `enum` or `#define`";
        self.pp.cx.forbid(Diagnostic::error(loc, demand).with_help(help));
        Ok(value)
    }

    /// Runs `evaluate`. If that finds a constant, reports the first flaw that it met on the way.
    pub(super) fn reporting_flaws<T>(&mut self, evaluate: impl FnOnce(&Self) -> Option<T>) -> Option<T> {
        self.constant_flaw.set(None);
        let value = evaluate(self)?;
        if let Some((loc, flaw)) = self.constant_flaw.take() {
            self.pp.cx.report_flaw(loc, Some(flaw));
        }
        Some(value)
    }

    /// Notes the flaw if the shift `id` has a negative `count`, which has type `ty`.
    fn note_negative_count(&self, id: ExprId, count: Constant, ty: Type) {
        if matches!(count, Constant::Scalar(Scalar::Int(bits)) if self.types.number(bits, ty) < 0) {
            let flaw = Flaw::Forbidden("a shift by a negative count is not a constant");
            self.constant_flaw.set(self.constant_flaw.get().or(Some((self.exprs[id].loc, flaw))));
        }
    }

    pub(super) fn integer_constant(&self, id: ExprId, lenient: bool) -> Option<i128> {
        self.constant_bits(id, lenient).map(|bits| self.types.number(bits, self.ty(id)))
    }

    /// The value of an integer constant, as [`Scalar::Int`] holds it.
    pub(super) fn constant_bits(&self, id: ExprId, lenient: bool) -> Option<u128> {
        let Constant::Scalar(Scalar::Int(bits)) = self.evaluate(id, lenient)? else { return None };
        Some(bits)
    }

    pub(super) fn is_null_pointer_constant(&self, id: ExprId) -> bool {
        let ty = self.ty(id);
        (ty == Type::VOID_POINTER || self.types.is_integer(ty)) && self.integer_constant(id, false) == Some(0)
    }

    pub(super) fn evaluate(&self, id: ExprId, lenient: bool) -> Option<Constant> {
        let ty = self.ty(id);
        let truth = |id| self.truth(self.evaluate(id, lenient)?);
        Some(match self.exprs[id].kind {
            ExprKind::Int(value) => Constant::Scalar(Scalar::of(value, self.types.is_signed(ty))),
            ExprKind::Float(value) => Constant::Scalar(Scalar::Float(value)),
            ExprKind::AddressOf(place) => self.constant_address(place, lenient)?,
            ExprKind::Load(place) => self.constant_contents(place, lenient)?,
            ExprKind::Unary(UnaryOp::Not, operand) => (!truth(operand)?).into(),
            ExprKind::Unary(op, operand) => match self.evaluate(operand, lenient)? {
                Constant::Scalar(value) => Constant::Scalar(self.types.fold_unary(op, value, ty)),
                Constant::Address(..) => return None,
            },
            ExprKind::Binary(op, left, right) => {
                let first = self.evaluate(left, lenient)?;
                let second = self.evaluate(right, lenient)?;
                if matches!(op, BinaryOp::Shl | BinaryOp::Shr) {
                    self.note_negative_count(id, second, self.ty(right));
                }
                self.constant_binary(op, first, second, self.ty(left))?
            }
            ExprKind::Cast(_) if self.types.is_void(ty) => return None,
            ExprKind::Cast(operand) if self.types.int_kind(ty) == Some(IntKind::Bool) => truth(operand)?.into(),
            ExprKind::Cast(operand) => match self.evaluate(operand, lenient)? {
                Constant::Scalar(value) => Constant::Scalar(self.types.fold_cast(value, self.ty(operand), ty)),
                address if !self.types.is_float(ty) && self.types.size_of(ty) == self.types.target.pointer_size() => {
                    address
                }
                Constant::Address(..) => return None,
            },
            ExprKind::And(left, right) => (truth(left)? && truth(right)?).into(),
            ExprKind::Or(left, right) => (truth(left)? || truth(right)?).into(),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.evaluate(if truth(condition)? { then } else { otherwise }, lenient)?
            }
            ExprKind::Expect(operand, _) => self.evaluate(operand, lenient)?,
            _ => return None,
        })
    }

    fn truth(&self, constant: Constant) -> Option<bool> {
        match constant {
            Constant::Scalar(value) => Some(value.is_true()),
            Constant::Address(global, _) => (!self.globals[global].attributes.weak).then_some(true),
        }
    }

    fn constant_binary(&self, op: BinaryOp, left: Constant, right: Constant, ty: Type) -> Option<Constant> {
        let fold = |a, b| self.types.fold_binary(op, a, b, ty);
        let offset = |value: i64| Scalar::Int(value as u128);
        let moved = |global, offset| match offset {
            Scalar::Int(bits) => {
                Some(Constant::Address(global, self.types.extend(bits, self.types.ptrdiff_t()) as i64))
            }
            Scalar::Float(_) => None,
        };
        match (left, op, right) {
            (Constant::Scalar(a), _, Constant::Scalar(b)) => fold(a, b).map(Constant::Scalar),
            (
                Constant::Address(global, a),
                BinaryOp::Add | BinaryOp::Sub | BinaryOp::PointerAdd | BinaryOp::PointerSub,
                Constant::Scalar(b),
            )
            | (Constant::Scalar(b), BinaryOp::Add, Constant::Address(global, a)) => moved(global, fold(offset(a), b)?),
            (Constant::Address(first, a), _, Constant::Address(second, b))
                if first == second && (op.is_comparison() || matches!(op, BinaryOp::Sub | BinaryOp::PointerDiff)) =>
            {
                fold(offset(a), offset(b)).map(Constant::Scalar)
            }
            (address, BinaryOp::Eq | BinaryOp::Ne, Constant::Scalar(Scalar::Int(0)))
            | (Constant::Scalar(Scalar::Int(0)), BinaryOp::Eq | BinaryOp::Ne, address) => {
                Some((self.truth(address)? == (op == BinaryOp::Ne)).into())
            }
            _ => None,
        }
    }

    fn constant_address(&self, place: ExprId, lenient: bool) -> Option<Constant> {
        match self.exprs[place].kind {
            ExprKind::Global(id) => Some(Constant::Address(id, 0)),
            ExprKind::Deref(pointer) => self.evaluate(pointer, lenient),
            ExprKind::Member(base, index) => {
                let member = Some(self.types.member(self.ty(base), index)).filter(|member| member.bits.is_none())?;
                let offset = Constant::Scalar(Scalar::Int(member.offset.into()));
                self.constant_binary(
                    BinaryOp::PointerAdd,
                    self.constant_address(base, lenient)?,
                    offset,
                    Type::CHAR_POINTER,
                )
            }
            _ => None,
        }
    }

    /// The initial value of the object that `place` is in, if it may be read now, and the offset of `place` in it.
    pub(super) fn constant_object(&self, place: ExprId, lenient: bool) -> Option<(&Object, u32)> {
        let Constant::Address(id, offset) = self.constant_address(place, lenient)? else { return None };
        let (global, facts) = (&self.globals[id], &self.symbols.facts[id]);
        let Definition::Object(object) = &global.definition else { return None };
        let is_fixed = global.read_only && !global.attributes.weak;
        let offset = u32::try_from(offset).ok()?;
        let is_inside = offset.checked_add(self.types.size_of(self.ty(place)))? <= object.size;
        let is_readable =
            facts.is_constexpr || lenient && (is_fixed || facts.is_compound_literal && self.in_static_initializer);
        (is_inside && is_readable).then_some((object, offset))
    }

    fn constant_contents(&self, place: ExprId, lenient: bool) -> Option<Constant> {
        let ty = Some(self.ty(place)).filter(|&ty| !self.types.is_aggregate(ty) && !ty.is_volatile())?;
        if let ExprKind::Local(local) = self.exprs[place].kind {
            return self.local_constants.get(&local).filter(|_| lenient).map(|&value| Constant::Scalar(value));
        }
        let (object, offset) = self.constant_object(place, lenient)?;
        let (size, pointer_size) = (self.types.size_of(ty), self.types.target.pointer_size());
        if let Some(found) =
            object.relocations.iter().find(|it| it.offset < offset + size && offset < it.offset + pointer_size)
        {
            let is_whole = found.offset == offset && size == pointer_size && !self.types.is_float(ty);
            return is_whole.then_some(Constant::Address(found.target, found.addend));
        }
        let bytes: Vec<u8> =
            (offset..offset + size).map(|at| object.bytes.get(at as usize).copied().unwrap_or(0)).collect();
        let bits = self.types.target.decode(&bytes);
        Some(Constant::Scalar(match (self.types.is_float(ty), size) {
            (true, 4) => Scalar::Float(f32::from_bits(bits as u32).into()),
            (true, _) => Scalar::Float(f64::from_bits(bits as u64)),
            (false, _) => Scalar::Int(self.types.extend(bits, ty)),
        }))
    }
}
