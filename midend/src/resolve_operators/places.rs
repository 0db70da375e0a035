//! Clight's lvalues: how each kind is read and written.

use tandem_frontend::clight;
use tandem_frontend::types::BitField;

use super::{Resolver, chunk_of};
use crate::cminor::{ExprId, Var};
use crate::csharpminor::{ExprKind, Shape, StmtKind};
use crate::ops::{Access, Binary, Chunk, Unary};
use crate::value::Type;

/// Where a scalar is.
#[derive(Clone, Copy)]
pub enum Place {
    Var(Var),
    Memory(Access, ExprId),
    /// Part of the unsigned integer that the access reaches.
    Bits {
        container: Access,
        address: ExprId,
        field: BitField,
        ty: Type,
        signed: bool,
    },
}

impl Resolver<'_> {
    pub(super) fn place(&mut self, lvalue: clight::ExprId) -> Place {
        let clight::Expr { kind, ty, misaligned, loc } = self.source.exprs[lvalue];
        let volatile = ty.is_volatile();
        let yields = if ty.is_atomic() {
            self.atomic_operations.insert(loc)
        } else {
            volatile && !self.atomic_operations.contains(&loc)
        };
        let access = |chunk: Chunk| Access { chunk, unaligned: misaligned && chunk.size() > 1, volatile, yields };
        let chunk = chunk_of(self.types, ty).unwrap_or(Chunk::I32);
        match kind {
            clight::ExprKind::Temp(temp) => Place::Var(self.temps[temp]),
            clight::ExprKind::Local(local)
                if !ty.is_volatile()
                    && matches!(self.function.vars[self.local(local)].shape, Shape::Scalar(own) if own == chunk) =>
            {
                Place::Var(self.local(local))
            }
            clight::ExprKind::Field { bits: Some(field), .. } => {
                let (container, signed) = (access(Chunk::integer(field.size.into(), false)), self.types.is_signed(ty));
                Place::Bits { container, address: self.address(lvalue), field, ty: chunk.ty(), signed }
            }
            _ => Place::Memory(access(chunk), self.address(lvalue)),
        }
    }

    pub(super) fn load(&mut self, place: Place) -> ExprId {
        match place {
            Place::Var(var) => self.read(var),
            Place::Memory(access, address) if access.unaligned && access.chunk.ty().is_float() => {
                let bits = self.load(Place::Memory(as_integer(access), address));
                self.unary(Unary::Reinterpret, bits, access.chunk.ty())
            }
            Place::Memory(access, address) => self.make(ExprKind::Load(access, address), access.chunk.ty()),
            Place::Bits { container, address, field, ty, signed } => {
                let word = self.load(Place::Memory(container, address));
                let (bits, shift, width) =
                    (u64::from(self.ty(word).bits()), u64::from(field.shift), u64::from(field.width));
                let value = if signed {
                    let raised = self.with(Binary::Shl, word, bits - shift - width);
                    self.with(Binary::Shr, raised, bits - width)
                } else {
                    let lowered = self.with(Binary::ShrU, word, shift);
                    self.with(Binary::And, lowered, u64::MAX >> (64 - width))
                };
                self.convert(value, ty, signed)
            }
        }
    }

    pub(super) fn store(&mut self, place: Place, value: ExprId) {
        match place {
            Place::Var(var) => self.emit(StmtKind::Assign(var, value)),
            Place::Memory(access, address) if access.unaligned && access.chunk.ty().is_float() => {
                let bits = self.unary(Unary::Reinterpret, value, as_integer(access).chunk.ty());
                self.store(Place::Memory(as_integer(access), address), bits);
            }
            Place::Memory(access, address) => self.emit(StmtKind::Store { access, address, value }),
            Place::Bits { container, address, field, signed, .. } => {
                let (whole, ty) = (Place::Memory(container, address), container.chunk.ty());
                let mask = u64::MAX >> (64 - field.width) << field.shift;
                let (old, value) = (self.load(whole), self.convert(value, ty, signed));
                let raised = self.with(Binary::Shl, value, field.shift.into());
                let (others, new) = (self.with(Binary::And, old, ty.wrap(!mask)), self.with(Binary::And, raised, mask));
                let merged = self.binary(Binary::Or, others, new);
                self.store(whole, merged);
            }
        }
    }

    pub(super) fn assign(&mut self, to: clight::ExprId, from: clight::ExprId) {
        let (target, source) = (self.source.exprs[to], self.source.exprs[from]);
        if self.types.is_aggregate(target.ty) {
            let (to, from) = (self.address(to), self.address(from));
            self.copy(to, from, target.ty, target.misaligned || source.misaligned);
        } else {
            let (place, value) = (self.place(to), self.value(from));
            self.store(place, value);
        }
    }
}

fn as_integer(access: Access) -> Access {
    Access { chunk: Chunk::integer(access.chunk.size(), false), ..access }
}
