//! Structures and unions, written so that gcc for i386, which aligns nothing to 8 by itself, lays them out alike.

use super::identifiers::identifier;
use super::types::TypeWriter;
use crate::names::Name;
use crate::target::ByteOrder;
use crate::types::{BitField, Member, Record, RecordId, Type, TypeKind};

/// A gap of more bits than this is filled by an array rather than by unnamed bit-fields.
const SMALL_GAP: u64 = 64;

/// Members that fill the bits from `start` to `end`.
fn padding(mut start: u64, end: u64) -> String {
    let mut text = String::new();
    while start < end {
        let is_large = start.is_multiple_of(8) && end - start > SMALL_GAP;
        let bits = if is_large { (end - start) / 8 * 8 } else { (8 - start % 8).min(end - start) };
        text += &match is_large {
            true => format!("    char padding_{}[{}];\n", start / 8, bits / 8),
            false => format!("    char : {bits};\n"),
        };
        start += bits;
    }
    text
}

impl TypeWriter<'_> {
    pub fn member_name(&self, member: Member, index: usize) -> String {
        if member.name == Name::EMPTY { format!("member_{index}") } else { identifier(&self.names.text(member.name)) }
    }

    /// The first bit of what lies at `offset`, in the order in which a record is filled.
    pub fn first_bit(&self, offset: u32, bits: Option<BitField>) -> u64 {
        let before = bits.map_or(0, |bits| match self.table.target.byte_order {
            ByteOrder::Little => bits.shift,
            ByteOrder::Big => 8 * bits.size - bits.shift - bits.width,
        });
        8 * u64::from(offset) + u64::from(before)
    }

    /// A new packed structure. Each part is a type, an offset and, for a bit-field, its place.
    pub fn structure(&mut self, parts: &[(Type, u32, Option<BitField>)], size: u32) -> Type {
        let members = parts.iter().map(|&(ty, offset, bits)| Member { name: Name::EMPTY, ty, offset, align: 1, bits });
        let record =
            Record { is_complete: true, members: members.collect(), size, ..Record::incomplete(Name::EMPTY, false) };
        let id = self.table.records.push(record);
        self.table.intern(TypeKind::Record(id))
    }

    /// Whether a member could not be where it is if its record were not packed.
    fn needs_packing(&self, member: &Member, record: &Record) -> bool {
        let (align, start) = (self.table.natural_align_of(member.ty), self.first_bit(member.offset, member.bits));
        let into_unit = start % (8 * u64::from(align));
        align > record.align
            || member.bits.map_or(into_unit != 0, |bits| into_unit + u64::from(bits.width) > 8 * u64::from(align))
    }

    /// What follows the tag in a definition.
    pub fn record_body(&mut self, id: RecordId) -> String {
        let record = self.table.records[id].clone();
        let is_packed = record.members.iter().any(|member| self.needs_packing(member, &record));
        let (mut text, mut end, mut reached_align) = (String::from("{\n"), 0u64, 1);
        for (index, &member) in record.members.iter().enumerate() {
            let (ty, start) = (self.simplify(member.ty), self.first_bit(member.offset, member.bits));
            let align = if is_packed { 1 } else { self.table.align_of(ty) };
            if !record.is_union && (member.bits.is_some() || end.next_multiple_of(8 * u64::from(align)) != start) {
                text += &padding(end, start);
            }
            self.define(ty);
            let suffix = match member.bits {
                Some(bits) => format!(" : {}", bits.width),
                None if align == 8 => " __attribute__((aligned(8)))".into(),
                None => String::new(),
            };
            text += &format!("    {}{suffix};\n", self.declare(ty, &self.member_name(member, index)));
            end = end.max(start + member.bits.map_or(8 * u64::from(self.table.size_of(ty)), |bits| bits.width.into()));
            reached_align = reached_align.max(if member.bits.is_some() { align.min(4) } else { align });
        }
        let size = 8 * u64::from(record.size);
        if end.next_multiple_of(8 * u64::from(record.align)) < size {
            text += &if record.is_union { format!("    char padding[{}];\n", record.size) } else { padding(end, size) };
        }
        let packed = if is_packed { " __attribute__((packed))" } else { "" };
        match record.align {
            align if align > reached_align => format!("{text}}}{packed} __attribute__((aligned({align})))"),
            _ => format!("{text}}}{packed}"),
        }
    }
}
