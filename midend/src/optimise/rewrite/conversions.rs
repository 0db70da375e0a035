//! Identities of the unary operators, most of which are conversions.

use super::Simplifier;
use crate::ops::{Binary, Chunk, Unary};
use crate::ssa::{Leaf, Op, Value};
use crate::value::Type;

/// What fills the high half of an `I64`.
#[derive(Clone, Copy)]
pub enum Extension {
    Sign,
    Zeros,
    /// The low half is not negative.
    Either,
}

impl Simplifier<'_> {
    /// A value with the same low `size` bytes, without a conversion that only sets the others.
    pub fn unnarrowed(&self, value: Value, size: u32) -> Value {
        let low_bytes = u64::MAX >> (64 - 8 * size);
        match (self.op(value), self.as_with_constant(value)) {
            (&Op::Unary(Unary::Extend8, x), _) if size == 1 => x,
            (&Op::Unary(Unary::Extend16, x), _) if size <= 2 => x,
            (_, Some((Binary::And, x, mask))) if mask & low_bytes == low_bytes => x,
            _ => value,
        }
    }

    pub(super) fn rewrite_unary(&mut self, op: Unary, x: Value, ty: Type) -> Option<Value> {
        let from = self.function.ty(x);
        // op(c) = its value
        if let Some(bits) = self.function.as_constant(x) {
            return Some(self.function.constant(ty, op.evaluate(from, ty, bits)));
        }
        match (op, from, ty) {
            // -(-y) = ~(~y) = reinterpret(reinterpret(y)) = y
            (Unary::Neg | Unary::Not | Unary::Reinterpret, ..) => match *self.op(x) {
                Op::Unary(inner, y) if inner == op => Some(y),
                _ => None,
            },
            (Unary::Extend8 | Unary::Extend16, ..) => self.rewrite_extension(op, x),
            (Unary::Convert, Type::I64, Type::I32) => self.rewrite_narrowing(x),
            // (float)(double)y = y, for a float y
            (Unary::Convert, Type::F64, Type::F32) => match *self.op(x) {
                Op::Unary(Unary::Convert, y) if self.function.ty(y) == Type::F32 => Some(y),
                _ => None,
            },
            // (unsigned long)(&object + c) is a leaf, if c is within the object
            (Unary::ConvertUnsigned, Type::I32, Type::I64) => match *self.op(x) {
                Op::Leaf(leaf) if self.is_within_object(leaf, 0) => Some(self.function.leaf(leaf, ty)),
                _ => None,
            },
            // Extending the sign of x = extending it with zeros, which is free, if x is not negative
            (Unary::Convert, Type::I32, Type::I64) if self.is_natural(x) => {
                Some(self.make(Op::Unary(Unary::ConvertUnsigned, x), ty))
            }
            // (double)(unsigned)x = (double)x, which is cheaper, if x is not negative
            (Unary::ConvertUnsigned, _, Type::F32 | Type::F64) if self.is_natural(x) => {
                Some(self.make(Op::Unary(Unary::Convert, x), ty))
            }
            _ => None,
        }
    }

    fn rewrite_extension(&mut self, op: Unary, x: Value) -> Option<Value> {
        match (op, self.op(x)) {
            // extend(x) = x, if x was itself extended from as many bits or fewer
            (_, Op::Unary(Unary::Extend8, _)) | (Unary::Extend16, Op::Unary(Unary::Extend16, _)) => return Some(x),
            // extend(x) = x, if x was loaded from a chunk whose every value fits
            (Unary::Extend8, Op::Load(access, _)) if access.chunk == Chunk::I8 => return Some(x),
            (Unary::Extend16, Op::Load(access, _)) if matches!(access.chunk, Chunk::I8 | Chunk::U8 | Chunk::I16) => {
                return Some(x);
            }
            _ => {}
        }
        let size = if op == Unary::Extend8 { 1 } else { 2 };
        let sign_bit = 1 << (8 * size - 1);
        // extend(x) = x, if x is below the narrow type's sign bit
        if self.possible_bits(x) < sign_bit {
            return Some(x);
        }
        // extend(narrow(y)) = extend(y), if narrowing keeps the bytes that are extended
        let wide = self.unnarrowed(x, size);
        (wide != x).then(|| self.make(Op::Unary(op, wide), Type::I32))
    }

    /// How an `I64` comes from its low half, if that costs nothing.
    pub(super) fn extension(&self, value: Value) -> Option<Extension> {
        let natural_or_zeros = |is_natural| if is_natural { Extension::Either } else { Extension::Zeros };
        match *self.op(value) {
            _ if self.function.ty(value) != Type::I64 => None,
            Op::Unary(_, inner) if self.function.ty(inner) != Type::I32 => None,
            Op::Unary(Unary::Convert, _) => Some(Extension::Sign),
            Op::Unary(Unary::ConvertUnsigned, inner) => Some(natural_or_zeros(self.is_natural(inner))),
            Op::Leaf(Leaf::Const(bits)) if u32::try_from(bits).is_ok() => {
                Some(natural_or_zeros(i32::try_from(bits).is_ok()))
            }
            Op::Leaf(Leaf::Const(bits)) => i32::try_from(bits.cast_signed()).is_ok().then_some(Extension::Sign),
            Op::Leaf(_) => Some(Extension::Zeros),
            _ => None,
        }
    }

    /// The simplest value for the low 32 bits of an integer.
    pub fn low_half(&mut self, value: Value) -> Value {
        let is_wide = self.function.ty(value) == Type::I64;
        if is_wide { self.make(Op::Unary(Unary::Convert, value), Type::I32) } else { value }
    }

    /// The simplest value for an `I32` as an integer of type `ty`, with no further bits set.
    pub fn with_zeros(&mut self, value: Value, ty: Type) -> Value {
        if ty == Type::I64 { self.make(Op::Unary(Unary::ConvertUnsigned, value), ty) } else { value }
    }

    /// Whether the low half of an `I64` costs no more than the whole, because it comes from `I32`s and leaves.
    fn has_cheap_low_half(&self, value: Value) -> bool {
        match self.as_with_constant(value) {
            Some((Binary::Shl | Binary::Mul, scaled, _)) => self.extension(scaled).is_some(),
            _ => self.function.is_leaf(value) || self.extension(value).is_some(),
        }
    }

    /// From `I64` to `I32`.
    fn rewrite_narrowing(&mut self, x: Value) -> Option<Value> {
        let (op, y, z) = match *self.op(x) {
            // (int)(long)&object = &object
            Op::Leaf(leaf) => return Some(self.function.leaf(leaf, Type::I32)),
            // (int)(long)y = y
            Op::Unary(_, y) if self.extension(x).is_some() => return Some(y),
            // (int)(y | z) = (int)z, if the low half of y is 0
            Op::Binary(Binary::Or, y, z) if Type::I32.wrap(self.possible_bits(y)) == 0 => {
                return Some(self.low_half(z));
            }
            // (int)(y | z) = (int)y, if the low half of z is 0
            Op::Binary(Binary::Or, y, z) if Type::I32.wrap(self.possible_bits(z)) == 0 => {
                return Some(self.low_half(y));
            }
            Op::Binary(op, y, z) => (op, y, z),
            _ => return None,
        };
        let distributes = match op {
            // (int)(y + leaf) = (int)y + (int)leaf, which is the normal form of an address
            Binary::Add if self.function.is_leaf(z) => true,
            // (int)(y ∘ z) = (int)y ∘ (int)z, for + - * &
            Binary::Add | Binary::Sub | Binary::Mul | Binary::And => {
                self.has_cheap_low_half(y) && self.has_cheap_low_half(z)
            }
            // (int)(y << c) = (int)y << c, if c < 32
            Binary::Shl => {
                self.has_cheap_low_half(y) && self.function.as_constant(z).is_some_and(|c| c < Type::I32.bits().into())
            }
            _ => false,
        };
        distributes.then(|| {
            let y = self.low_half(y);
            let z = self.low_half(z);
            self.binary(op, y, z)
        })
    }
}
