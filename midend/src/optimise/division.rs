//! Division by a constant, done by multiplying.

use crate::ops::{Binary, Unary};
use crate::ssa::{Block, Function, Intrinsic, Op, Value};
use crate::value::Type;

/// Replaces each integer division by a constant with multiplications and shifts, after Granlund and Montgomery.
/// Says whether there were any.
pub fn divide_by_multiplying(function: &mut Function) -> bool {
    let mut changed = false;
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function.blocks[block].insts) {
            let ty = function.ty(value);
            match *function.op(value) {
                Op::Binary(op, x, y)
                    if op.is_division()
                        && !ty.is_float()
                        && let Some(divisor @ 1..) = function.as_constant(y) =>
                {
                    let result = Division { function, block, ty }.expand(op, x, divisor);
                    function.insts[value].op = Op::Alias(result);
                    changed = true;
                }
                _ => function.blocks[block].insts.push(value),
            }
        }
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}

/// Writes the instructions for one division at the end of a block.
struct Division<'a> {
    function: &'a mut Function,
    block: Block,
    ty: Type,
}

impl Division<'_> {
    fn emit(&mut self, op: Op, ty: Type) -> Value {
        self.function.append(self.block, op, ty, self.function.any_site())
    }

    fn binary(&mut self, op: Binary, x: Value, y: Value) -> Value {
        self.emit(Op::Binary(op, x, y), self.function.ty(x))
    }

    fn with_constant(&mut self, op: Binary, x: Value, y: u64) -> Value {
        let ty = if op.is_shift() { Type::I32 } else { self.function.ty(x) };
        let y = self.function.constant(ty, y);
        self.binary(op, x, y)
    }

    /// `x * factor >> (width + shift)`, where the product is twice as wide.
    fn high_product(&mut self, signed: bool, x: Value, factor: u64, shift: u32) -> Value {
        let (widen, down) = if signed { (Unary::Convert, Binary::Shr) } else { (Unary::ConvertUnsigned, Binary::ShrU) };
        if self.ty == Type::I32 {
            let wide = self.emit(Op::Unary(widen, x), Type::I64);
            let product = self.with_constant(Binary::Mul, wide, factor);
            let high = self.with_constant(down, product, (32 + shift).into());
            return self.emit(Op::Unary(Unary::Convert, high), Type::I32);
        }
        let constant = self.function.constant(Type::I64, factor);
        let multiply = if signed { Intrinsic::MulHigh } else { Intrinsic::MulHighU };
        let mut high = self.emit(Op::Intrinsic(multiply, x, constant), Type::I64);
        // A signed multiplication reads a factor with its top bit set as 2⁶⁴ less, so the high half lacks one `x`.
        if signed && factor.cast_signed() < 0 {
            high = self.binary(Binary::Add, high, x);
        }
        self.with_constant(down, high, shift.into())
    }

    /// The unsigned quotient.
    fn unsigned(&mut self, x: Value, divisor: u64) -> Value {
        if divisor.is_power_of_two() {
            return self.with_constant(Binary::ShrU, x, divisor.ilog2().into());
        }
        let bits = self.ty.bits();
        let log = divisor.ilog2();
        let divisor = u128::from(divisor);
        // x / divisor = x * factor / scale, if rounding the factor up adds too little to change any quotient.
        let scale = 1u128 << (bits + log);
        let factor = scale.div_ceil(divisor);
        let rounding_error = factor * divisor - scale;
        if rounding_error <= 1 << log {
            return self.high_product(false, x, factor as u64, log);
        }
        // Otherwise the factor needs one bit more than a word has. That bit adds `x` to the high product, and
        // (x + high) / 2 is computed as (x - high) / 2 + high, which cannot overflow.
        let factor = (((2 << log) - divisor) << bits) / divisor + 1;
        let high = self.high_product(false, x, factor as u64, 0);
        let rest = self.binary(Binary::Sub, x, high);
        let half = self.with_constant(Binary::ShrU, rest, 1);
        let sum = self.binary(Binary::Add, half, high);
        self.with_constant(Binary::ShrU, sum, log.into())
    }

    /// The signed quotient.
    fn signed(&mut self, x: Value, divisor: i64) -> Value {
        let bits = self.ty.bits();
        let magnitude = divisor.unsigned_abs();
        let log = magnitude.ilog2();
        // -1 if `x` is negative, and otherwise 0. Shifts round down and C rounds towards zero, so a negative `x` is
        // raised before the shift, or its quotient after it.
        let sign = self.with_constant(Binary::Shr, x, (bits - 1).into());
        let quotient = if magnitude.is_power_of_two() {
            let bias = self.with_constant(Binary::And, sign, magnitude - 1);
            let raised = self.binary(Binary::Add, x, bias);
            self.with_constant(Binary::Shr, raised, log.into())
        } else {
            let factor = (1u128 << (bits + log)) / u128::from(magnitude) + 1;
            let floor = self.high_product(true, x, factor as u64, log);
            self.binary(Binary::Sub, floor, sign)
        };
        if divisor < 0 { self.emit(Op::Unary(Unary::Neg, quotient), self.ty) } else { quotient }
    }

    /// The quotient, or the remainder as `x - quotient * divisor`.
    fn expand(&mut self, op: Binary, x: Value, divisor: u64) -> Value {
        let signed = matches!(op, Binary::Div | Binary::Rem);
        let quotient = if signed { self.signed(x, self.ty.signed(divisor)) } else { self.unsigned(x, divisor) };
        if matches!(op, Binary::Div | Binary::DivU) {
            return quotient;
        }
        let multiple = self.with_constant(Binary::Mul, quotient, divisor);
        self.binary(Binary::Sub, x, multiple)
    }
}
