//! What is known of each byte beside its value: its state, its effective type, and how that type can change.

use tandem_frontend::types::{Type, TypeKind, Types};

use crate::value::{ANY, CHARACTER, Scalar};

/// The fields of a tag. The zero tag is an uninitialised byte of allocated memory.
pub struct Tag;

impl Tag {
    /// The class of the scalar that the byte is part of.
    pub const CLASS: u8 = 0x0F;

    /// Without either of these, each store sets the class.
    pub const MODE: u8 = 0x30;
    pub const DECLARED: u8 = 0x10;
    /// A store through the union sets it.
    pub const IN_UNION: u8 = 0x20;

    pub const STATE: u8 = 0xC0;
    pub const UNINITIALISED: u8 = 0x00;
    pub const PADDING: u8 = 0x40;
    pub const DATA: u8 = 0x80;
    /// It has the bit of `DATA` too.
    pub const POINTER: u8 = 0xC0;
}

fn fill(types: &Types, ty: Type, tags: &mut [u8]) {
    let members = match types.kind(ty) {
        TypeKind::Array(element, _) | TypeKind::Complex(element) => {
            let size = (types.size_of(element) as usize).min(tags.len());
            if size > 0 {
                let (first, rest) = tags.split_at_mut(size);
                fill(types, element, first);
                rest.chunks_mut(size).for_each(|chunk| chunk.copy_from_slice(&first[..chunk.len()]));
            }
            return;
        }
        TypeKind::Record(id) if types.records[id].is_union => return tags.fill(Tag::IN_UNION),
        TypeKind::Record(id) => &types.records[id].members,
        _ => return tags.fill(Tag::DECLARED | Scalar::of(types, ty).map_or(ANY, |scalar| scalar.class)),
    };
    tags.fill(Tag::DECLARED | CHARACTER);
    for (index, member) in members.iter().enumerate().filter(|(_, member)| member.bits.is_none()) {
        let (start, size) = (member.offset as usize, types.size_of(member.ty) as usize);
        let is_flexible = size == 0 && index + 1 == members.len();
        let end = if is_flexible { tags.len() } else { start + size };
        fill(types, member.ty, tags.get_mut(start..end).unwrap_or_default());
    }
}

/// The tags of an uninitialised object of so many bytes. For an array they are those of one element.
pub fn declared_tags(types: &Types, mut ty: Type, mut size: u32) -> Vec<u8> {
    while let Some(element) = types.element(ty) {
        (ty, size) = (element, types.size_of(element));
    }
    let mut tags = vec![0; size as usize];
    fill(types, ty, &mut tags);
    tags
}
