//! Lvalues of 128-bit types, as the narrower lvalues that they are made of.

use smallvec::{SmallVec, smallvec};

use super::{HALF, Halves};
use crate::clight::{BinaryOp, Expr, ExprId, ExprKind, Local};
use crate::purify::builder::Builder;
use crate::purify::place::align_at;
use crate::source::Loc;
use crate::typed::{self, ExprKind as Typed};
use crate::types::{BitField, HALF_BITS};

const WIDTH: u8 = 2 * HALF_BITS;

/// An lvalue whose address no effect can change.
#[derive(Clone)]
pub(in crate::purify) struct Parts {
    /// Each is an `unsigned long long` or a bit-field of that type, with the position of its lowest bit in the whole.
    pieces: SmallVec<[(ExprId, u8); 4]>,
    /// Only a bit-field has fewer than 128 bits.
    pub(super) width: u8,
}

impl Parts {
    pub(super) fn whole(low: ExprId, high: ExprId) -> Self {
        Self { pieces: smallvec![(low, 0), (high, HALF_BITS)], width: WIDTH }
    }
}

impl Builder<'_, '_> {
    /// For an lvalue of typed C, or a member of an aggregate value.
    pub(super) fn parts(&mut self, id: typed::ExprId) -> Parts {
        let typed::Expr { kind, loc, .. } = self.source.exprs[id];
        let bits = match kind {
            Typed::Local(local) => return self.parts_of_local(local, loc),
            Typed::Literal(local, initializer) => {
                self.initialize(local, initializer, loc);
                return self.parts_of_local(local, loc);
            }
            Typed::Member(base, index) => self.source.types.member(self.source.exprs[base].ty, index).bits,
            _ => None,
        };
        let place = self.locate(id);
        let place = self.map_pointer(place, Self::save);
        self.parts_in(place, bits, self.alignment(id))
    }

    /// A local that needs no memory becomes two scalars, which every engine keeps as it keeps other scalars.
    pub(in crate::purify) fn parts_of_local(&mut self, id: typed::LocalId, loc: Loc) -> Parts {
        let typed::Local { name, ty, address_taken, loc: declared, .. } = self.source.locals[id];
        let is_parameter = self.unit.local_map[id].expand().is_some_and(|local| self.function.params.contains(&local));
        if address_taken || is_parameter || ty.is_volatile() {
            let object = ExprKind::Local(self.local(id));
            let object = self.node(object, ty, loc);
            return self.parts_of_object(object);
        }
        let half = Local { name, ty: HALF, align: self.unit.types.align_of(HALF), address_taken, loc: declared };
        let locals = *self.split_locals.entry(id).or_insert_with(|| [half; 2].map(|it| self.function.locals.push(it)));
        let [low, high] = locals.map(|local| self.node(ExprKind::Local(local), HALF, loc));
        Parts::whole(low, high)
    }

    /// For a structure that is a variable.
    pub(super) fn parts_of_object(&mut self, object: ExprId) -> Parts {
        self.parts_in(object, None, self.unit.types.align_of(self.expr(object).ty))
    }

    /// For the integer at `place`, or the bit-field whose container is there. `align` is that of the address.
    pub(in crate::purify) fn parts_in(&mut self, place: ExprId, bits: Option<BitField>, align: u32) -> Parts {
        let Expr { ty, loc, .. } = self.expr(place);
        let pieces = self.source.types.pieces(bits).into_iter().map(|piece| {
            let field = self.field(place, piece.offset, piece.bits, HALF.qualified(ty.qualifiers()), loc);
            self.note_alignment(field, align_at(align, piece.offset));
            (field, piece.position)
        });
        Parts { pieces: pieces.collect(), width: bits.map_or(WIDTH, |bits| bits.width) }
    }

    pub(super) fn load_parts(&mut self, parts: &Parts, is_signed: bool, loc: Loc) -> Halves {
        let mut halves = [self.int(0, HALF, loc); 2];
        for &(piece, position) in &parts.pieces {
            let half = &mut halves[usize::from(position / HALF_BITS)];
            let value = self.load(piece);
            let placed = self.shift_half(BinaryOp::Shl, value, position % HALF_BITS, false, loc);
            *half = self.on_halves(BinaryOp::Or, placed, *half, loc);
        }
        let value = self.pair(halves[0], halves[1]);
        if is_signed { self.truncate_halves(value, parts.width, is_signed, loc) } else { value }
    }

    /// The value in a structure that a call has given.
    pub(super) fn load_object(&mut self, object: ExprId, loc: Loc) -> Halves {
        let parts = self.parts_of_object(object);
        self.load_parts(&parts, false, loc)
    }

    pub(super) fn store_parts(&mut self, parts: &Parts, value: Halves, loc: Loc) {
        for &(piece, position) in &parts.pieces {
            let half = if position < HALF_BITS { value.low } else { value.high };
            let bits = self.shift_half(BinaryOp::Shr, half, position % HALF_BITS, false, loc);
            self.store(piece, bits, loc);
        }
    }

    /// Stores the value of an expression, or zero.
    pub(in crate::purify) fn initialize_parts(&mut self, parts: &Parts, value: Option<typed::ExprId>, loc: Loc) {
        let value = match value {
            Some(value) => self.halves(value),
            None => self.constant_halves(0, loc),
        };
        self.store_parts(parts, value, loc);
    }

    /// What a bit-field of this width holds after `value` is stored in it.
    pub(super) fn truncate_halves(&mut self, value: Halves, width: u8, is_signed: bool, loc: Loc) -> Halves {
        let raised = self.shift_by_constant(BinaryOp::Shl, value, WIDTH - width, is_signed, loc);
        self.shift_by_constant(BinaryOp::Shr, raised, WIDTH - width, is_signed, loc)
    }
}
