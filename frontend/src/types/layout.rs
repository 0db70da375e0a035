//! Sizes, alignments and the placing of members, as gcc does it on a System V target with natural alignment.

use super::{BitField, FloatKind, Length, Member, RecordId, Type, TypeKind, Types};
use crate::limits;
use crate::names::Name;
use crate::target::ByteOrder;

/// A member as it was declared.
#[derive(Clone, Copy, Debug)]
pub struct MemberDeclaration {
    pub name: Name,
    pub ty: Type,
    /// The width of a bit-field.
    pub width: Option<u8>,
    /// What `_Alignas` or `aligned` asks for.
    pub align: Option<u32>,
    pub packed: bool,
}

/// What attributes, flags and `#pragma pack` ask of a whole record.
#[derive(Clone, Copy, Debug, Default)]
pub struct Packing {
    pub packed: bool,
    /// The least alignment of the record.
    pub align: Option<u32>,
    /// The greatest alignment of a member.
    pub member_limit: Option<u32>,
    /// The greatest alignment that a bit-field of width 0 gives to what follows it.
    pub boundary_limit: Option<u32>,
}

impl Types {
    /// The size in bytes: 1 for `void` and functions, as in GNU C, and 0 where it is unknown or variable.
    pub fn size_of(&self, ty: Type) -> u32 {
        match self.kind(ty) {
            TypeKind::Error | TypeKind::Void | TypeKind::Function(_) => 1,
            TypeKind::Int(kind) => kind.size(self.target),
            TypeKind::Enum(id) => self.enums[id].underlying.size(self.target),
            TypeKind::Float(FloatKind::Float) => 4,
            TypeKind::Float(_) => 8,
            TypeKind::Complex(part) => 2 * self.size_of(part),
            TypeKind::Pointer(_) => self.target.pointer_size(),
            TypeKind::Array(element, Length::Fixed(length)) => self.size_of(element).saturating_mul(length),
            TypeKind::Array(..) => 0,
            TypeKind::Record(id) => self.records[id].size,
        }
    }

    pub fn align_of(&self, ty: Type) -> u32 {
        let entry = &self.entries[ty.index()];
        entry.variation.align.unwrap_or_else(|| match entry.kind {
            TypeKind::Complex(inner) | TypeKind::Array(inner, _) => self.align_of(inner),
            TypeKind::Record(id) => self.records[id].align,
            _ => self.size_of(ty),
        })
    }

    /// The alignment that `ty` would have if no typedef had changed it.
    pub fn natural_align_of(&self, ty: Type) -> u32 {
        match self.kind(ty) {
            TypeKind::Array(element, _) => self.natural_align_of(element),
            _ => self.align_of(self.plain(ty)),
        }
    }

    /// The bytes between neighbours of what the pointer type `ty` points to.
    pub fn stride(&self, ty: Type) -> u32 {
        self.pointee(ty).map_or(1, |pointee| self.size_of(pointee))
    }

    /// The member of a record with this index, or part 0 or 1 of a complex type.
    pub fn member(&self, ty: Type, index: u32) -> Member {
        match self.kind(ty) {
            TypeKind::Record(id) => self.records[id].members[index as usize],
            TypeKind::Complex(part) => {
                let size = self.size_of(part);
                Member { name: Name::EMPTY, ty: part, offset: index * size, align: size, bits: None }
            }
            kind => panic!("{kind:?} has no members"),
        }
    }

    /// Places the members of a record and completes it. Returns whether its size is within the limit.
    pub fn lay_out(&mut self, id: RecordId, declarations: &[MemberDeclaration], packing: Packing) -> bool {
        let is_union = self.records[id].is_union;
        let limit = |align: u32| packing.member_limit.map_or(align, |limit| align.min(limit));
        let mut members = Vec::with_capacity(declarations.len());
        let mut record_align = packing.align.unwrap_or(1);
        // Positions are in bits.
        let mut end = 0u64;
        for &MemberDeclaration { name, ty, width, align: requested, packed } in declarations {
            let packed = packed || packing.packed;
            let type_align = self.align_of(ty);
            let align = limit(if packed { 1 } else { type_align }.max(requested.unwrap_or(1)));
            let size = u64::from(self.size_of(ty)) * 8;
            let aligned = |position: u64, align: u32| position.next_multiple_of(u64::from(align) * 8);
            let mut start = if is_union { 0 } else { end };
            let Some(width) = width else {
                start = aligned(start, align);
                members.push(Member { name, ty, offset: (start / 8) as u32, align, bits: None });
                record_align = record_align.max(align);
                end = end.max(start + size);
                continue;
            };
            let is_tight = packed || packing.member_limit.is_some();
            if let Some(requested) = requested {
                start = aligned(start, limit(requested));
            }
            if width == 0 {
                start = aligned(start, packing.boundary_limit.map_or(type_align, |limit| limit.min(type_align)));
            } else if !is_tight && start % (u64::from(type_align) * 8) + u64::from(width) > size {
                start = aligned(start, type_align);
            }
            end = end.max(start + u64::from(width));
            if name != Name::EMPTY {
                let has_whole_unit = u64::from(align) * 8 >= size && start % size + u64::from(width) <= size;
                let (offset, bits) = self.container(start, width, has_whole_unit.then_some(size));
                members.push(Member { name, ty, offset, align, bits: Some(bits) });
                // Under `#pragma pack`, gcc lets even a packed bit-field align its record.
                record_align = record_align.max(align).max(packing.member_limit.map_or(1, |_| limit(type_align)));
            }
        }
        let size = end.div_ceil(8).next_multiple_of(u64::from(record_align));
        let has_const_member = declarations.iter().any(|member| self.has_const_part(member.ty));
        let record = &mut self.records[id];
        record.members = members;
        record.size = size.min(limits::OBJECT_SIZE) as u32;
        record.align = record_align;
        record.has_const_member = has_const_member;
        record.is_complete = true;
        size <= limits::OBJECT_SIZE
    }

    /// Whether some part of an object of type `ty` is `const`.
    pub fn has_const_part(&self, ty: Type) -> bool {
        ty.is_const()
            || match self.kind(ty) {
                TypeKind::Array(element, _) => self.has_const_part(element),
                TypeKind::Record(id) => self.records[id].has_const_member,
                _ => false,
            }
    }

    /// The container of the `width` bits from bit `start` on: an aligned `unit` of bits, or else the bytes touched.
    fn container(&self, start: u64, width: u8, unit: Option<u64>) -> (u32, BitField) {
        let before = start % unit.unwrap_or(8);
        let bits = unit.unwrap_or((before + u64::from(width)).next_multiple_of(8));
        let shift = match self.target.byte_order {
            ByteOrder::Little => before,
            ByteOrder::Big => bits - before - u64::from(width),
        };
        (((start - before) / 8) as u32, BitField { size: (bits / 8) as u8, shift: shift as u8, width })
    }
}
