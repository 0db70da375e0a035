//! The 128-bit integers as machines have them: two halves of 64 bits, in the target's byte order.

use smallvec::SmallVec;

use super::{BitField, IntKind, Member, MemberDeclaration, Packing, Record, RecordId, Type, TypeKind, Types};
use crate::names::{Name, Names};
use crate::target::ByteOrder;

/// The bits in a half.
pub const HALF_BITS: u8 = 64;
const HALF_BYTES: u8 = 8;

/// A part of a 128-bit integer or bit-field that one access to an `unsigned long long` reaches. It lies in one half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    pub offset: u32,
    /// `None` for a whole half. A container has at most 8 bytes.
    pub bits: Option<BitField>,
    /// The number of less significant bits in the whole value.
    pub position: u8,
}

impl Types {
    /// Whether the unit has mentioned a 128-bit integer type so far.
    #[inline]
    pub(crate) fn has_int128(&self) -> bool {
        self.halves.is_some()
    }

    /// Whether `ty` is an integer or an enumeration of 128 bits.
    #[inline]
    pub fn is_int128(&self, ty: Type) -> bool {
        self.has_int128() && self.int_kind(ty) >= Some(IntKind::Int128)
    }

    /// The pieces of a 128-bit integer, or of a bit-field of such a type, the least significant first.
    pub fn pieces(&self, field: Option<BitField>) -> SmallVec<[Piece; 4]> {
        let BitField { size, shift, width } =
            field.unwrap_or(BitField { size: 2 * HALF_BYTES, shift: 0, width: 2 * HALF_BITS });
        let mut pieces = SmallVec::new();
        let mut position = 0;
        while position < width {
            // The container is cut into words from its least significant end.
            let bytes_below = (shift + position) / HALF_BITS * HALF_BYTES;
            let word_size = HALF_BYTES.min(size - bytes_below);
            let offset = match self.target.byte_order {
                ByteOrder::Little => bytes_below,
                ByteOrder::Big => size - bytes_below - word_size,
            };
            let word_shift = (shift + position) % HALF_BITS;
            let length = (width - position).min(HALF_BITS - word_shift).min(HALF_BITS - position % HALF_BITS);
            let bits = field.map(|_| BitField { size: word_size, shift: word_shift, width: length });
            pieces.push(Piece { offset: offset.into(), bits, position });
            position += length;
        }
        pieces
    }

    /// Lets the unit have 128-bit integers, by defining the structure that stands for them in Clight.
    pub(crate) fn admit_int128(&mut self, names: &mut Names) {
        if !self.has_int128() {
            let mut members = [names.intern(b"low"), names.intern(b"high")];
            if self.target.byte_order == ByteOrder::Big {
                members.reverse();
            }
            let align = 2 * u32::from(HALF_BYTES);
            self.halves = Some(self.pair(names.intern(b"int128"), members, Type::UNSIGNED_LONG_LONG, align));
        }
    }

    /// A new structure with two members of one type.
    fn pair(&mut self, tag: Name, names: [Name; 2], ty: Type, align: u32) -> Type {
        let id = self.records.push(Record::incomplete(tag, false));
        let members = names.map(|name| MemberDeclaration { name, ty, width: None, align: None, packed: false });
        self.lay_out(id, &members, Packing { align: Some(align), ..Packing::default() });
        self.intern(TypeKind::Record(id))
    }

    /// The table for Clight, where each type that is a 128-bit integer here is a structure of the same layout. Only
    /// this table can say which member of a record has some index.
    pub(crate) fn without_int128(&self) -> Self {
        let mut lowered = self.clone();
        let Some(halves) = lowered.halves.take() else { return lowered };
        let complex = lowered.pair(Name::EMPTY, [Name::EMPTY; 2], halves, self.align_of(halves));
        for index in 0..self.entries.len() {
            let ty = Type::at(index);
            let structure = match self.kind(ty) {
                TypeKind::Complex(part) if self.is_int128(part) => complex,
                _ if self.is_int128(ty) => halves,
                _ => continue,
            };
            lowered.entries[index].kind = lowered.kind(structure);
            lowered.entries[index].natural = structure;
        }
        for (id, record) in &self.records {
            if record.members.iter().any(|member| member.bits.is_some() && self.is_int128(member.ty)) {
                lowered.records[id].members = self.members_in_pieces(id);
            }
        }
        lowered
    }

    /// The members of a record, with narrower ones in place of each bit-field of a 128-bit type.
    fn members_in_pieces(&self, id: RecordId) -> Vec<Member> {
        let mut members = Vec::new();
        for &member in &self.records[id].members {
            if member.bits.is_none() || !self.is_int128(member.ty) {
                members.push(member);
                continue;
            }
            let mut pieces = self.pieces(member.bits);
            if self.target.byte_order == ByteOrder::Big {
                pieces.reverse();
            }
            // Every member of a union starts at its first bit, so the later pieces are left without one.
            if self.records[id].is_union {
                pieces.truncate(1);
            }
            members.extend(pieces.into_iter().map(|piece| Member {
                name: Name::EMPTY,
                ty: Type::UNSIGNED_LONG_LONG.qualified(member.ty.qualifiers()),
                offset: member.offset + piece.offset,
                align: member.align.min(HALF_BYTES.into()),
                bits: piece.bits,
            }));
        }
        members
    }
}
