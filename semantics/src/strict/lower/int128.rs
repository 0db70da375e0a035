//! The instructions for expressions that have 128-bit operands or results.

use tandem_frontend::typed::{BinaryOp, ExprId, Switch};
use tandem_frontend::types::{Piece, Type, Types};
use tandem_midend::sources::Loc;

use super::Lowering;
use crate::block_memory::Access;
use crate::calls::Passed;
use crate::strict::code::{Label, Op, Operand};
use crate::strict::int128::{HALF, Layout, Operation, Sign};
use crate::undefined::Kind;
use crate::value::{Format, Scalar, Value};

/// How a value of type `ty` travels.
pub fn passed(types: &Types, ty: Type) -> Passed {
    if types.is_int128(ty) { Passed::Aggregate(types.size_of(ty)) } else { Passed::of(types, ty) }
}

impl Lowering<'_> {
    pub(super) fn is_int128(&self, id: ExprId) -> bool {
        self.types.is_int128(self.unit.exprs[id].ty)
    }

    fn sign_of(&self, ty: Type) -> Sign {
        if self.types.is_signed(ty) { Sign::Signed } else { Sign::Unsigned }
    }

    pub(super) fn sign(&self, id: ExprId) -> Sign {
        self.sign_of(self.unit.exprs[id].ty)
    }

    /// The first of two new registers.
    pub(super) fn register_pair(&mut self) -> u32 {
        let low = self.register();
        self.register();
        low
    }

    /// For an operation with a result of 128 bits.
    pub(super) fn compute_int128(&mut self, operation: Operation, loc: Loc) -> Operand {
        let result = self.register_pair();
        self.emit_into(result, operation.into(), loc)
    }

    pub(super) fn int128_zero(&mut self) -> Operand {
        let low = self.constant(Value::ZERO);
        self.constant(Value::ZERO);
        low
    }

    /// `whole` is the access to an lvalue of type `ty`, and `align` what that promises.
    pub(super) fn layout(&self, ty: Type, whole: Access, align: u32) -> Layout {
        let size = self.types.size_of(ty);
        let with_access = |piece: Piece| {
            let align = if piece.bits.is_none() && piece.offset == 0 { align.min(size) as u8 } else { 1 };
            (piece, Access { bits: piece.bits, align, ..whole })
        };
        let pieces = self.types.pieces(whole.bits).into_iter().map(with_access).collect();
        Layout { pieces, width: whole.bits.map_or(8 * size as u8, |bits| bits.width), sign: self.sign_of(ty) }
    }

    /// The value of `id` as it travels to a function, or back from one.
    pub(super) fn pack(&mut self, id: ExprId, value: Operand) -> Operand {
        if !self.is_int128(id) {
            return value;
        }
        let loc = self.loc(id);
        let object = self.temporary(self.unit.exprs[id].ty, loc);
        self.compute(Operation::Pack(object, value).into(), loc)
    }

    /// The value of the call or builtin `id`, from what its instruction gives.
    pub(super) fn unpack(&mut self, id: ExprId, result: Operand) -> Operand {
        if self.is_int128(id) { self.compute_int128(Operation::Unpack(result), self.loc(id)) } else { result }
    }

    /// The cast `id`, from or to a 128-bit type, and not to `void`.
    pub(super) fn int128_cast(&mut self, id: ExprId, operand: ExprId) -> Operand {
        let loc = self.loc(id);
        let value = self.value(operand);
        match (self.is_int128(operand), self.is_int128(id)) {
            (true, true) => value,
            (true, false) => self.compute(Operation::Narrow(self.sign(operand), self.scalar(id), value).into(), loc),
            (false, _) => self.compute_int128(Operation::Widen(self.scalar(operand), self.sign(id), value), loc),
        }
    }

    /// The type and the value of the right operand of `op`. One of 128 bits must be a count, and is narrowed.
    pub(super) fn right_operand(&mut self, op: BinaryOp, right: ExprId, value: Operand, loc: Loc) -> (Scalar, Operand) {
        if !self.is_int128(right) {
            return (self.scalar(right), value);
        }
        let kind = if matches!(op, BinaryOp::Shl | BinaryOp::Shr) { Kind::Shift } else { Kind::PointerArithmetic };
        let count = self.compute(Operation::Count(kind, self.sign(right), value).into(), loc);
        (Scalar { format: Format::Signed, ..HALF }, count)
    }

    /// An operator whose left operand has 128 bits. Each operand comes with its value.
    pub(super) fn int128_operation(&mut self, op: BinaryOp, operands: [(ExprId, Operand); 2], loc: Loc) -> Operand {
        let [(left, x), (right, y)] = operands;
        let sign = self.sign(left);
        let operation = match op {
            _ if op.is_comparison() => return self.compute(Operation::Compare(op, sign, x, y).into(), loc),
            BinaryOp::Shl | BinaryOp::Shr => Operation::Shift(op, sign, x, self.right_operand(op, right, y, loc)),
            _ => Operation::Binary(op, sign, x, y),
        };
        self.compute_int128(operation, loc)
    }

    pub(super) fn int128_switch(&mut self, switch: &Switch, value: Operand, default: Label) -> Op {
        let cases = switch.cases.iter().map(|case| (case.low, case.high, self.label(case.label))).collect();
        Operation::Switch(self.sign(switch.value), value, cases, default).into()
    }
}
