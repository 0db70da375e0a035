//! Lvalues: where they are, how well they are aligned, and reading and writing them.

use super::builder::Builder;
use crate::clight::{BinaryOp, Expr, ExprId, ExprKind};
use crate::source::Loc;
use crate::target::ByteOrder;
use crate::typed;
use crate::types::{BitField, Type};

/// The alignment of what lies `offset` bytes past an address aligned to `align`.
pub(super) fn align_at(align: u32, offset: u32) -> u32 {
    1 << (align | offset).trailing_zeros()
}

impl Builder<'_, '_> {
    /// The lvalue for an lvalue of typed C, or for a member of an aggregate value.
    pub(super) fn place(&mut self, id: typed::ExprId) -> ExprId {
        let place = self.locate(id);
        if let typed::ExprKind::Deref(_) | typed::ExprKind::Member(..) = self.source.exprs[id].kind {
            self.note_alignment(place, self.alignment(id));
        }
        place
    }

    /// Marks a new lvalue as misaligned if `align` is too little for it.
    pub(super) fn note_alignment(&mut self, place: ExprId, align: u32) {
        let needed = match self.expr(place) {
            Expr { kind: ExprKind::Field { bits: Some(bits), .. }, .. } => bits.size.into(),
            Expr { ty, .. } => self.unit.types.natural_align_of(ty),
        };
        self.function.exprs[place].misaligned = align < needed;
    }

    /// The alignment that the declarations behind an lvalue promise.
    pub(super) fn alignment(&self, id: typed::ExprId) -> u32 {
        let (source, types) = (self.source, &self.source.types);
        let typed::Expr { kind, ty, .. } = source.exprs[id];
        match kind {
            typed::ExprKind::Member(base, index) => {
                align_at(self.alignment(base), types.member(source.exprs[base].ty, index).offset)
            }
            typed::ExprKind::Deref(mut pointer) => loop {
                match source.exprs[pointer].kind {
                    typed::ExprKind::Binary(BinaryOp::PointerAdd | BinaryOp::PointerSub, base, _) => pointer = base,
                    typed::ExprKind::AddressOf(place) => return self.alignment(place).min(types.align_of(ty)),
                    _ => return types.align_of(ty),
                }
            },
            _ => types.align_of(ty),
        }
    }

    /// The same as `place`, without regard to alignment.
    pub(super) fn locate(&mut self, id: typed::ExprId) -> ExprId {
        let typed::Expr { kind, ty, loc, .. } = self.source.exprs[id];
        let kind = match kind {
            typed::ExprKind::Local(local) if self.unit.types.is_variable_length(ty) => {
                let pointer = ExprKind::Local(self.local(local));
                ExprKind::Deref(self.node(pointer, Type::VOID_POINTER, loc))
            }
            typed::ExprKind::Local(local) => ExprKind::Local(self.local(local)),
            typed::ExprKind::Global(global) => ExprKind::Global(self.unit.global(global)),
            typed::ExprKind::Deref(pointer) => ExprKind::Deref(self.value(pointer)),
            typed::ExprKind::Literal(local, initializer) => {
                self.initialize(local, initializer, loc);
                ExprKind::Local(self.local(local))
            }
            typed::ExprKind::Member(base, index) => {
                let member = self.source.types.member(self.source.exprs[base].ty, index);
                let base = self.locate(base);
                return self.field(base, member.offset, member.bits, ty, loc);
            }
            _ => return self.value(id),
        };
        self.node(kind, ty, loc)
    }

    /// A part of an aggregate lvalue. The base of the result is not itself a `Field`.
    pub(super) fn field(&mut self, base: ExprId, offset: u32, bits: Option<BitField>, ty: Type, loc: Loc) -> ExprId {
        let (base, offset) = match self.expr(base).kind {
            ExprKind::Field { base, offset: outer, .. } => (base, outer + offset),
            _ => (base, offset),
        };
        let field = self.node(ExprKind::Field { base, offset, bits }, ty, loc);
        self.function.exprs[field].misaligned = self.expr(base).misaligned;
        field
    }

    /// The variable or the `Deref` that an lvalue is, or is a part of.
    fn root(&self, place: ExprId) -> ExprId {
        if let ExprKind::Field { base, .. } = self.expr(place).kind { base } else { place }
    }

    /// The pointer that an lvalue is reached through, if it is not a variable or a part of one.
    pub(super) fn pointer_of(&self, place: ExprId) -> Option<ExprId> {
        if let ExprKind::Deref(pointer) = self.expr(self.root(place)).kind { Some(pointer) } else { None }
    }

    pub(super) fn address_of(&mut self, place: ExprId, ty: Type, loc: Loc) -> ExprId {
        let offset = if let ExprKind::Field { offset, .. } = self.expr(place).kind { offset } else { 0 };
        match self.expr(self.root(place)).kind {
            ExprKind::Deref(pointer) if offset == 0 => return pointer,
            ExprKind::Deref(pointer) => {
                if let ExprKind::Int(address) = self.expr(pointer).kind {
                    return self.int(self.unit.types.wrap(address.wrapping_add(offset.into()), ty), ty, loc);
                }
            }
            ExprKind::Local(local) => self.function.locals[local].address_taken = true,
            _ => {}
        }
        self.node(ExprKind::AddressOf(place), ty, loc)
    }

    /// The same lvalue, reached through what `change` makes of its pointer.
    pub(super) fn map_pointer(&mut self, place: ExprId, change: impl FnOnce(&mut Self, ExprId) -> ExprId) -> ExprId {
        let Some(pointer) = self.pointer_of(place) else { return place };
        let changed = change(self, pointer);
        if changed == pointer {
            return place;
        }
        let base = self.function.exprs.push(Expr { kind: ExprKind::Deref(changed), ..self.expr(self.root(place)) });
        match self.expr(place) {
            outer @ Expr { kind: ExprKind::Field { offset, bits, .. }, .. } => {
                self.function.exprs.push(Expr { kind: ExprKind::Field { base, offset, bits }, ..outer })
            }
            _ => base,
        }
    }

    /// The value that an lvalue holds.
    pub(super) fn load(&mut self, place: ExprId) -> ExprId {
        let Expr { ty, loc, .. } = self.expr(place);
        let Some(bits) = self.split_bits(place) else {
            return if ty.is_volatile() && !self.unit.types.is_aggregate(ty) { self.save(place) } else { place };
        };
        let wide = if bits.width > 32 { Type::UNSIGNED_LONG_LONG } else { Type::UNSIGNED };
        let mut value = self.int(0, wide, loc);
        for (piece, position) in self.pieces(place, bits) {
            let piece = self.load(piece);
            let (piece, position) = (self.cast(piece, wide, loc), self.int(position.into(), Type::INT, loc));
            let shifted = self.binary(BinaryOp::Shl, piece, position, wide, loc);
            value = self.binary(BinaryOp::Or, shifted, value, wide, loc);
        }
        self.truncate(value, bits.width, self.unit.types.plain(ty))
    }

    pub(super) fn store(&mut self, place: ExprId, value: ExprId, loc: Loc) {
        let Some(bits) = self.split_bits(place) else { return self.set(place, value, loc) };
        let wide = if bits.width > 32 { Type::UNSIGNED_LONG_LONG } else { Type::UNSIGNED };
        let (place, value) = (self.map_pointer(place, Self::save), self.cast(value, wide, loc));
        let value = self.save(value);
        for (piece, position) in self.pieces(place, bits) {
            let position = self.int(position.into(), Type::INT, loc);
            let shifted = self.binary(BinaryOp::Shr, value, position, wide, loc);
            let byte = self.cast(shifted, Type::UNSIGNED_CHAR, loc);
            self.set(piece, byte, loc);
        }
    }

    /// The position of a packed bit-field whose container is not of a size that Clight has.
    fn split_bits(&self, place: ExprId) -> Option<BitField> {
        let ExprKind::Field { bits, .. } = self.expr(place).kind else { return None };
        bits.filter(|bits| !bits.size.is_power_of_two())
    }

    /// Such a bit-field as one bit-field for each byte that it touches, with the position of each in the whole value.
    fn pieces(&mut self, place: ExprId, bits: BitField) -> Vec<(ExprId, u8)> {
        let Expr { ty, loc, .. } = self.expr(place);
        let touched = bits.shift / 8..(bits.shift + bits.width).div_ceil(8);
        let pieces = touched.map(|significance| {
            let byte = match self.unit.types.target.byte_order {
                ByteOrder::Little => significance,
                ByteOrder::Big => bits.size - 1 - significance,
            };
            let (low, high) = (bits.shift.max(8 * significance), (bits.shift + bits.width).min(8 * significance + 8));
            let piece = BitField { size: 1, shift: low % 8, width: high - low };
            let piece_type = Type::UNSIGNED_CHAR.qualified(ty.qualifiers());
            (self.field(place, byte.into(), Some(piece), piece_type, loc), low - bits.shift)
        });
        pieces.collect()
    }

    /// What a bit-field of type `ty` holds after `value` is stored in it.
    pub(super) fn truncate(&mut self, value: ExprId, width: u8, ty: Type) -> ExprId {
        let loc = self.expr(value).loc;
        let wide = match (self.unit.types.size_of(ty) == 8, self.unit.types.is_signed(ty)) {
            (true, true) => Type::LONG_LONG,
            (true, false) => Type::UNSIGNED_LONG_LONG,
            (false, true) => Type::INT,
            (false, false) => Type::UNSIGNED,
        };
        let unused = self.int((8 * self.unit.types.size_of(wide) - u32::from(width)).into(), Type::INT, loc);
        let value = self.cast(value, wide, loc);
        let raised = self.binary(BinaryOp::Shl, value, unused, wide, loc);
        let lowered = self.binary(BinaryOp::Shr, raised, unused, wide, loc);
        self.cast(lowered, ty, loc)
    }
}
