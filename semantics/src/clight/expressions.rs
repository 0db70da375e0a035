//! The big-step evaluation of Clight's expressions, in left-value position and for their values.

use cranelift_entity::EntityRef;
use tandem_frontend::clight::{BinaryOp, Expr, ExprId, ExprKind, Local};
use tandem_frontend::types::{BitField, Types};

use super::{Frame, Machine};
use crate::arithmetic::{binary, convert, number, unary};
use crate::block_memory::Access;
use crate::calls::Passed;
use crate::external::report_volatile;
use crate::undefined::Step;
use crate::value::{Format, Scalar, Value};

/// What an lvalue designates.
enum Location {
    /// The variable with this index, which is not in memory.
    Environment(usize),
    Memory(Value, Option<BitField>),
}

pub fn is_in_memory(types: &Types, local: &Local) -> bool {
    local.address_taken || types.is_aggregate(local.ty)
}

impl<'p> Machine<'p, '_, '_> {
    fn expr(&mut self, id: ExprId) -> (Expr, &'p Types) {
        let Frame { unit, function, .. } = *self.frame();
        (function.exprs[id], &unit.unit.types)
    }

    pub(super) fn passed(&mut self, id: ExprId) -> Passed {
        let (expr, types) = self.expr(id);
        Passed::of(types, expr.ty)
    }

    fn lvalue(&mut self, id: ExprId) -> Step<Location> {
        let ((expr, types), frame) = (self.expr(id), self.frame());
        Ok(match expr.kind {
            ExprKind::Local(local) if is_in_memory(types, &frame.function.locals[local]) => {
                Location::Memory(frame.locals[local.index()], None)
            }
            ExprKind::Local(local) => Location::Environment(local.index()),
            ExprKind::Global(global) => Location::Memory(frame.unit.addresses[global], None),
            ExprKind::Deref(pointer) => Location::Memory(self.operand(pointer)?.1, None),
            ExprKind::Field { base, offset, bits } => Location::Memory(self.address(base)?.plus(offset.into()), bits),
            _ => unreachable!("only an lvalue is in left-value position"),
        })
    }

    pub(super) fn address(&mut self, id: ExprId) -> Step<Value> {
        let Location::Memory(pointer, _) = self.lvalue(id)? else { unreachable!("what has an address is in memory") };
        Ok(pointer)
    }

    /// A scalar that an operator is about to use. Clight leaves out a cast between a pointer and an unsigned integer.
    pub(super) fn operand(&mut self, id: ExprId) -> Step<(Scalar, Value)> {
        let Passed::Scalar(ty) = self.passed(id) else { unreachable!("an operand is a scalar") };
        let value = self.rvalue(id)?;
        let value = self.memory.determinate(value, "a value")?;
        if ty.format != Format::Pointer {
            self.memory.expose(value);
        }
        Ok((ty, value))
    }

    /// The value of a scalar, or a pointer to an aggregate.
    pub(super) fn rvalue(&mut self, id: ExprId) -> Step<Value> {
        let (expr, types) = self.expr(id);
        let Some(ty) = Scalar::of(types, expr.ty) else { return self.address(id) };
        match expr.kind {
            ExprKind::Int(bits) => Ok(Value::int(bits)),
            ExprKind::Float(value) => Ok(ty.round(value)),
            ExprKind::Temp(temp) => Ok(self.frame().temps[temp.index()]),
            ExprKind::AddressOf(place) => self.address(place),
            ExprKind::Unary(op, x) => self.operand(x).and_then(|(ty, x)| unary(&self.memory, op, ty, x)),
            ExprKind::Binary(op, left, right) => {
                let ((x_type, x), (y_type, y)) = (self.operand(left)?, self.operand(right)?);
                let step = |ty| i128::from(types.stride(ty)) * number(y_type, y);
                match op {
                    BinaryOp::PointerAdd => self.memory.advance(x, step(self.expr_type(left)), false),
                    BinaryOp::PointerSub => self.memory.advance(x, -step(self.expr_type(left)), false),
                    BinaryOp::PointerDiff => self.memory.distance(x, y, types.stride(self.expr_type(left))),
                    _ => binary(self.memory.reported, op, x_type, x, y),
                }
            }
            ExprKind::Cast(x) => match (self.passed(x), self.rvalue(x)?) {
                (Passed::Scalar(from), value) if value.why_indeterminate().is_none() => {
                    convert(&mut self.memory, from, ty, value)
                }
                (_, value) => Ok(Value { bits: ty.wrap(value.bits), ..value }),
            },
            _ => match self.lvalue(id)? {
                Location::Environment(local) => Ok(self.frame().locals[local]),
                Location::Memory(pointer, bits) => {
                    let value = self.memory.load(pointer, &Access { bits, is_lenient: true, ..Access::plain(ty) })?;
                    self.observe(expr, (pointer, ty, value), false).map(|()| value)
                }
            },
        }
    }

    fn expr_type(&self, id: ExprId) -> tandem_frontend::types::Type {
        self.frames[self.frames.len() - 1].function.exprs[id].ty
    }

    fn observe(&mut self, place: Expr, access: (Value, Scalar, Value), is_store: bool) -> Step {
        if !self.trace_volatile || !place.ty.is_volatile() {
            return Ok(());
        }
        let loc = self.site();
        report_volatile(&mut self.memory, self.runtime, access, is_store, loc)
    }

    pub(super) fn assign(&mut self, target: ExprId, value: Value) -> Step {
        match (self.lvalue(target)?, self.passed(target)) {
            (Location::Environment(local), _) => self.frame().locals[local] = value,
            (Location::Memory(pointer, bits), Passed::Scalar(ty)) => {
                self.memory.store(pointer, &Access { bits, ..Access::plain(ty) }, value)?;
                let place = self.expr(target).0;
                self.observe(place, (pointer, ty, value), true)?;
            }
            (Location::Memory(pointer, _), Passed::Aggregate(size)) => {
                self.memory.copy(pointer, value, size.into(), false)?
            }
            (_, Passed::Nothing) => {}
        }
        Ok(())
    }
}
