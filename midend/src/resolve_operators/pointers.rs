//! Pointers and addresses. A pointer keeps all its bits, which may be 64, through arithmetic, comparison and conversion.
//! An access or a call uses its low 32: the address.
//!
//! The low half of a sum or a product depends only on the low halves of the operands. So what is computed just to be an
//! address is computed in 32 bits, and is the same in both data models.

use tandem_frontend::clight::{self, BinaryOp};

use super::{Resolver, symbol_of};
use crate::cminor::{Arithmetic, ExprId};
use crate::csharpminor::{Address, ExprKind};
use crate::ops::{Binary, Relation, Unary};
use crate::value::Type;

/// Each step of Newton's method doubles the correct bits of an inverse, from three to more than 64.
const INVERSE_STEPS: u32 = 5;

impl Resolver<'_> {
    pub(super) fn pointer_type(&self) -> Type {
        Type::pointer(self.types.target.data_model)
    }

    /// The pointer whose high bits are 0.
    pub(super) fn pointer_from(&mut self, address: ExprId) -> ExprId {
        self.convert(address, self.pointer_type(), false)
    }

    /// `&lvalue`
    pub(super) fn pointer_to(&mut self, lvalue: clight::ExprId) -> ExprId {
        self.locate(lvalue, self.pointer_type())
    }

    /// Where an access to an lvalue goes.
    pub(super) fn address(&mut self, lvalue: clight::ExprId) -> ExprId {
        self.locate(lvalue, Type::ADDRESS)
    }

    /// The place of an lvalue, as a pointer or as an address.
    fn locate(&mut self, lvalue: clight::ExprId, ty: Type) -> ExprId {
        let object = match self.source.exprs[lvalue].kind {
            clight::ExprKind::Local(local) => Address::Var(self.local(local)),
            clight::ExprKind::Global(global) => Address::Symbol(symbol_of(global)),
            clight::ExprKind::Deref(pointer) if ty == Type::ADDRESS => return self.low_word(pointer),
            clight::ExprKind::Deref(pointer) => return self.value(pointer),
            clight::ExprKind::Field { base, mut offset, .. } => {
                let mut whole = base;
                while let clight::ExprKind::Field { base, offset: outer, .. } = self.source.exprs[whole].kind {
                    whole = base;
                    offset = offset.wrapping_add(outer);
                }
                let whole = self.locate(whole, ty);
                if offset == 0 {
                    return whole;
                }
                let offset = self.constant(ty, offset.into());
                return self.step(Binary::Add, whole, offset);
            }
            other => unreachable!("{other:?} is no lvalue"),
        };
        let address = self.make(ExprKind::Address(object), Type::ADDRESS);
        self.convert(address, ty, false)
    }

    /// The low 32 bits of an integer or a pointer.
    pub(super) fn low_word(&mut self, id: clight::ExprId) -> ExprId {
        let expr = self.source.exprs[id];
        if self.types.size_of(expr.ty) <= Type::I32.size() {
            return self.value(id);
        }
        if let Some(known) = self.low_words[id] {
            return known;
        }
        let outer = std::mem::replace(&mut self.loc, expr.loc.into());
        let word = match expr.kind {
            clight::ExprKind::Int(bits) => self.constant(Type::I32, bits),
            clight::ExprKind::AddressOf(lvalue) => self.address(lvalue),
            clight::ExprKind::Cast(from) if !self.types.is_float(self.source.exprs[from].ty) => self.low_word(from),
            clight::ExprKind::Binary(op @ (BinaryOp::PointerAdd | BinaryOp::PointerSub), pointer, count) => {
                let stride = self.types.stride(self.source.exprs[pointer].ty);
                let pointer = self.low_word(pointer);
                let count = self.low_word(count);
                self.index(op, pointer, count, stride)
            }
            clight::ExprKind::Binary(BinaryOp::Add, x, y) => self.on_low_words(Binary::Add, x, y),
            clight::ExprKind::Binary(BinaryOp::Sub, x, y) => self.on_low_words(Binary::Sub, x, y),
            clight::ExprKind::Binary(BinaryOp::Mul, x, y) => self.on_low_words(Binary::Mul, x, y),
            _ => {
                let whole = self.value(id);
                self.convert(whole, Type::I32, false)
            }
        };
        self.loc = outer;
        self.low_words[id] = Some(word);
        word
    }

    fn on_low_words(&mut self, op: Binary, left: clight::ExprId, right: clight::ExprId) -> ExprId {
        let x = self.low_word(left);
        let y = self.low_word(right);
        self.binary(op, x, y)
    }

    /// A `size_t` in 32 bits. One that does not fit becomes the greatest, for which memory has no room either.
    pub(super) fn saturated(&mut self, size: clight::ExprId) -> ExprId {
        let size = self.value(size);
        if self.ty(size) == Type::I32 {
            return size;
        }
        let is_too_large = self.with(Binary::Compare(Relation::GtU), size, u32::MAX.into());
        let ones = self.unary(Unary::Neg, is_too_large, Type::I32);
        let low = self.convert(size, Type::I32, false);
        self.binary(Binary::Or, low, ones)
    }

    /// A pointer plus or minus so many strides.
    pub(super) fn index(&mut self, op: BinaryOp, pointer: ExprId, count: ExprId, stride: u32) -> ExprId {
        let bytes = self.with(Binary::Mul, count, stride.into());
        self.step(if op == BinaryOp::PointerAdd { Binary::Add } else { Binary::Sub }, pointer, bytes)
    }

    /// A pointer moved forwards or backwards within its object.
    pub(super) fn step(&mut self, op: Binary, pointer: ExprId, bytes: ExprId) -> ExprId {
        let moved = self.binary(op, pointer, bytes);
        self.function.arithmetic[moved] = Arithmetic::PointerStep;
        moved
    }

    /// The division is exact, so a shift and the inverse of the stride's odd part do it.
    pub(super) fn distance(&mut self, x: ExprId, y: ExprId, stride: u32) -> ExprId {
        let odd = u64::from(stride >> stride.trailing_zeros());
        let improve = |guess: u64| guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess)));
        let inverse = (0..INVERSE_STEPS).fold(odd, |guess, _| improve(guess));
        let bytes = self.binary(Binary::Sub, x, y);
        self.function.arithmetic[bytes] = Arithmetic::PointerDistance;
        let shifted = self.with(Binary::Shr, bytes, stride.trailing_zeros().into());
        self.with(Binary::Mul, shifted, inverse)
    }
}
