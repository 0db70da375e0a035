//! The initial values of static objects: initialisers evaluated to bytes and relocations.

use std::collections::BTreeMap;
use std::ops::Range;

use super::constant::Constant;
use super::linkage::Facts;
use super::{Parsed, Parser};
use crate::fold::Scalar;
use crate::limits;
use crate::source::Loc;
use crate::target::Target;
use crate::typed::{Definition, ExprId, ExprKind, GlobalId, InitItem, Object, Relocation};
use crate::types::{BitField, IntKind, Length, Type, TypeKind};

#[derive(Default)]
struct Image {
    bytes: Vec<u8>,
    relocations: BTreeMap<u32, Relocation>,
}

impl Image {
    /// The bytes in `range`, which are about to be overwritten.
    fn claim(&mut self, range: Range<u32>) -> &mut [u8] {
        if (range.start as usize) < self.bytes.len() {
            self.relocations.extract_if(range.clone(), |_, _| true).for_each(drop);
        }
        let range = range.start as usize..range.end as usize;
        if self.bytes.len() < range.end {
            self.bytes.resize(range.end, 0);
        }
        &mut self.bytes[range]
    }

    /// Stores in a bit-field of at most 64 bits.
    fn set_bit_field(&mut self, target: Target, offset: u32, bits: BitField, value: u128) {
        let mask = ((1 << bits.width) - 1) << bits.shift;
        let bytes = self.claim(offset..offset + u32::from(bits.size));
        target.encode(target.decode(bytes) & !mask | value << bits.shift & mask, bytes);
    }

    fn clear(&mut self, range: Range<u32>) {
        let known = self.bytes.len() as u32;
        self.claim(range.start.min(known)..range.end.min(known)).fill(0);
    }
}

impl Parser<'_> {
    /// Defines a global by the initialiser that comes next, or by `items` if those have been read already.
    pub(super) fn initialize_global(&mut self, id: GlobalId, items: Option<Vec<InitItem>>) -> Parsed<()> {
        let outer = std::mem::replace(&mut self.in_static_initializer, true);
        let ty = self.globals[id].ty;
        let may_grow = !self.symbols.facts[id].is_compound_literal;
        let result = match items {
            Some(items) => self.define_object(id, ty, items, 0),
            None => self
                .initializer(ty, may_grow)
                .and_then(|(ty, read)| self.define_object(id, ty, read.items, read.extent)),
        };
        self.in_static_initializer = outer;
        if result.is_err() {
            // Its length and its value are both unknown now.
            self.globals[id].ty = Type::ERROR;
        }
        result
    }

    fn define_object(&mut self, id: GlobalId, ty: Type, items: Vec<InitItem>, extent: u32) -> Parsed<()> {
        self.globals[id].ty = ty;
        let mut image = Image::default();
        for item in items {
            if let Some(value) = item.value {
                let end = self.initial_data + item.offset as usize;
                self.within_limit(end, limits::INITIAL_DATA, "bytes of initial data", self.exprs[value].loc)?;
            }
            let stored = self.reporting_flaws(|this| this.store(item, &mut image));
            if let (None, Some(value)) = (stored, item.value) {
                return self.fail(self.exprs[value].loc, "the initialiser of a static object must be constant");
            }
        }
        if !self.symbols.facts[id].is_compound_literal {
            self.refuse_varying_addresses(&image, self.globals[id].loc);
        }
        self.initial_data += image.bytes.len();
        let (size, relocations) = (extent.max(self.types.size_of(ty)), image.relocations.into_values().collect());
        self.globals[id].definition =
            Definition::Object(Object { size, bytes: image.bytes, relocations, tentative: false });
        Ok(())
    }

    /// Refuses the addresses that are constant here, but not in C.
    fn refuse_varying_addresses(&mut self, image: &Image, loc: Loc) {
        let problem = image.relocations.values().find_map(|relocation| match self.symbols.facts[relocation.target] {
            Facts { is_thread_local: true, .. } => Some("a thread-local object"),
            Facts { is_compound_literal: true, is_in_function: true, .. } => Some("a compound literal in a function"),
            _ => None,
        });
        if let Some(object) = problem {
            self.forbid(
                loc,
                format!("the initialiser of a static object must be constant; the address of {object} is not"),
            );
        }
    }

    /// Gives `None` if the item is not constant.
    fn store(&self, item: InitItem, image: &mut Image) -> Option<()> {
        let InitItem { offset, ty, bits, value } = item;
        let target = self.types.target;
        let range = offset..offset + bits.map_or(self.types.size_of(ty), |bits| bits.size.into());
        let constant = match value {
            Some(value) if self.types.is_aggregate(ty) => return self.store_aggregate(value, range, image),
            Some(value) => self.evaluate(value, true)?,
            None => Constant::Scalar(Scalar::Int(0)),
        };
        match (constant, bits) {
            (Constant::Scalar(Scalar::Int(value)), Some(_)) if self.types.is_int128(ty) => {
                for piece in self.types.pieces(bits) {
                    image.set_bit_field(target, offset + piece.offset, piece.bits?, value >> piece.position);
                }
            }
            (Constant::Scalar(Scalar::Int(value)), Some(bits)) => image.set_bit_field(target, offset, bits, value),
            (_, Some(_)) => return None,
            (Constant::Scalar(Scalar::Int(0)), _) => image.clear(range),
            (Constant::Scalar(Scalar::Int(value)), _) => target.encode(value, image.claim(range)),
            (Constant::Scalar(Scalar::Float(value)), _) => {
                let bits = if range.len() == 4 { (value as f32).to_bits().into() } else { value.to_bits().into() };
                target.encode(bits, image.claim(range));
            }
            (Constant::Address(target, addend), _) => {
                image.claim(range).fill(0);
                image.relocations.insert(offset, Relocation { offset, target, addend });
            }
        }
        Some(())
    }

    fn store_aggregate(&self, value: ExprId, range: Range<u32>, image: &mut Image) -> Option<()> {
        match (self.exprs[value].kind, self.types.kind(self.ty(value))) {
            (ExprKind::Complex(real, imaginary), TypeKind::Complex(ty)) => {
                let part = |offset, value| InitItem { offset, ty, bits: None, value: Some(value) };
                self.store(part(range.start, real), image)?;
                self.store(part(range.start + self.types.size_of(ty), imaginary), image)
            }
            (ExprKind::Load(place), _) => {
                let (object, from) = self.constant_object(place, true)?;
                let bytes = object.bytes.get(from as usize..).unwrap_or_default();
                let count = bytes.len().min(range.len());
                image.clear(range.clone());
                image.claim(range.start..range.start + count as u32).copy_from_slice(&bytes[..count]);
                for relocation in &object.relocations {
                    if let Some(offset) =
                        relocation.offset.checked_sub(from).filter(|&offset| (offset as usize) < count)
                    {
                        let offset = range.start + offset;
                        image.relocations.insert(offset, Relocation { offset, ..*relocation });
                    }
                }
                Some(())
            }
            _ => None,
        }
    }

    /// The lvalue of a string literal with these code units, to which a terminator is added.
    pub(super) fn string_object(&mut self, units: &[u32], kind: IntKind, loc: Loc) -> ExprId {
        let size = kind.size(self.types.target) as usize;
        let mut bytes = vec![0; size * (units.len() + 1)];
        for (&unit, bytes) in units.iter().zip(bytes.chunks_exact_mut(size)) {
            self.types.target.encode(unit.into(), bytes);
        }
        let ty = self.types.array_of(Type::int(kind), Length::Fixed(units.len() as u32 + 1));
        let key = (bytes, kind);
        let id = self.symbols.strings.get(&key).copied().unwrap_or_else(|| {
            let id = self.new_global(".string".into(), ty, loc);
            let object = Object { size: key.0.len() as u32, bytes: key.0.clone(), ..Object::default() };
            self.globals[id].definition = Definition::Object(object);
            self.globals[id].read_only = true;
            self.symbols.facts[id].is_string = true;
            self.symbols.strings.insert(key, id);
            id
        });
        self.node(ExprKind::Global(id), ty, loc)
    }
}
