//! Cminor's operators as Cranelift instructions.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use tandem_midend::ops::{Binary, Relation, Unary};
use tandem_midend::ssa::{Intrinsic, Value};
use tandem_midend::value::Type;

use super::{Translator, host_type};

fn int_condition(relation: Relation) -> IntCC {
    match relation {
        Relation::Eq => IntCC::Equal,
        Relation::Ne => IntCC::NotEqual,
        Relation::Lt => IntCC::SignedLessThan,
        Relation::Le => IntCC::SignedLessThanOrEqual,
        Relation::Gt => IntCC::SignedGreaterThan,
        Relation::Ge => IntCC::SignedGreaterThanOrEqual,
        Relation::LtU => IntCC::UnsignedLessThan,
        Relation::LeU => IntCC::UnsignedLessThanOrEqual,
        Relation::GtU => IntCC::UnsignedGreaterThan,
        Relation::GeU => IntCC::UnsignedGreaterThanOrEqual,
    }
}

fn float_condition(relation: Relation) -> FloatCC {
    match relation {
        Relation::Eq => FloatCC::Equal,
        Relation::Ne => FloatCC::NotEqual,
        Relation::Lt | Relation::LtU => FloatCC::LessThan,
        Relation::Le | Relation::LeU => FloatCC::LessThanOrEqual,
        Relation::Gt | Relation::GtU => FloatCC::GreaterThan,
        Relation::Ge | Relation::GeU => FloatCC::GreaterThanOrEqual,
    }
}

impl Translator<'_> {
    pub(super) fn unary(&mut self, op: Unary, operand: Value, to: Type) -> ir::Value {
        let (from, x, result) = (self.source.ty(operand), self.value(operand), host_type(to));
        let signed = op == Unary::Convert;
        match op {
            Unary::Neg if from.is_float() => self.ins().fneg(x),
            Unary::Neg => self.ins().ineg(x),
            Unary::Not => self.ins().bnot(x),
            Unary::Extend8 | Unary::Extend16 => {
                let narrow = self.ins().ireduce(if op == Unary::Extend8 { types::I8 } else { types::I16 }, x);
                self.ins().sextend(result, narrow)
            }
            Unary::Reinterpret => self.ins().bitcast(result, MemFlagsData::new(), x),
            Unary::Convert | Unary::ConvertUnsigned => match (from, to) {
                (Type::F32, Type::F64) => self.ins().fpromote(result, x),
                (Type::F64, Type::F32) => self.ins().fdemote(result, x),
                (Type::F32 | Type::F64, _) if signed => self.ins().fcvt_to_sint_sat(result, x),
                (Type::F32 | Type::F64, _) => self.ins().fcvt_to_uint_sat(result, x),
                (_, Type::F32 | Type::F64) if signed => self.ins().fcvt_from_sint(result, x),
                (_, Type::F32 | Type::F64) => self.ins().fcvt_from_uint(result, x),
                (_, Type::I32) => self.ins().ireduce(result, x),
                (_, Type::I64) if signed => self.ins().sextend(result, x),
                (_, Type::I64) => self.ins().uextend(result, x),
            },
        }
    }

    pub(super) fn binary(&mut self, op: Binary, left: Value, right: Value) -> ir::Value {
        let (ty, x, y) = (self.source.ty(left), self.value(left), self.value(right));
        match op {
            Binary::Add if ty.is_float() => self.ins().fadd(x, y),
            Binary::Sub if ty.is_float() => self.ins().fsub(x, y),
            Binary::Mul if ty.is_float() => self.ins().fmul(x, y),
            Binary::Div if ty.is_float() => self.ins().fdiv(x, y),
            Binary::Compare(relation) if ty.is_float() => self.ins().fcmp(float_condition(relation), x, y),
            Binary::Add => self.ins().iadd(x, y),
            Binary::Sub => self.ins().isub(x, y),
            Binary::Mul => self.ins().imul(x, y),
            Binary::Div if self.source.as_constant(right).is_some_and(|y| ty.signed(y) != -1) => self.ins().sdiv(x, y),
            Binary::Div => {
                // Cranelift traps on the least integer divided by -1, so that becomes `-x / 1`.
                let (minus_one, one) = (self.int(host_type(ty), u64::MAX), self.int(host_type(ty), 1));
                let (negates, negated) = (self.ins().icmp(IntCC::Equal, y, minus_one), self.ins().ineg(x));
                let (x, y) = (self.ins().select(negates, negated, x), self.ins().select(negates, one, y));
                self.ins().sdiv(x, y)
            }
            Binary::DivU => self.ins().udiv(x, y),
            Binary::Rem => self.ins().srem(x, y),
            Binary::RemU => self.ins().urem(x, y),
            Binary::And => self.ins().band(x, y),
            Binary::Or => self.ins().bor(x, y),
            Binary::Xor => self.ins().bxor(x, y),
            Binary::Shl => self.ins().ishl(x, y),
            Binary::Shr => self.ins().sshr(x, y),
            Binary::ShrU => self.ins().ushr(x, y),
            Binary::Compare(relation) => self.ins().icmp(int_condition(relation), x, y),
        }
    }

    pub(super) fn intrinsic(&mut self, intrinsic: Intrinsic, first: Value, second: Value) -> ir::Value {
        let x = self.value(first);
        let y = if first == second { x } else { self.value(second) };
        match intrinsic {
            Intrinsic::Sqrt => self.ins().sqrt(x),
            Intrinsic::Abs => self.ins().fabs(x),
            Intrinsic::Floor => self.ins().floor(x),
            Intrinsic::Ceil => self.ins().ceil(x),
            Intrinsic::Trunc => self.ins().trunc(x),
            Intrinsic::CopySign => self.ins().fcopysign(x, y),
            Intrinsic::LeadingZeros => self.ins().clz(x),
            Intrinsic::TrailingZeros => self.ins().ctz(x),
            Intrinsic::CountOnes => self.ins().popcnt(x),
            Intrinsic::SwapBytes => self.ins().bswap(x),
            Intrinsic::RotateLeft => self.ins().rotl(x, y),
            Intrinsic::RotateRight => self.ins().rotr(x, y),
            Intrinsic::MulHigh => self.ins().smulhi(x, y),
            Intrinsic::MulHighU => self.ins().umulhi(x, y),
        }
    }

    pub(super) fn add_constant(&mut self, x: ir::Value, y: u32) -> ir::Value {
        if y == 0 {
            return x;
        }
        let y = self.int(types::I32, y.into());
        self.ins().iadd(x, y)
    }
}
