//! The initialisers of locals: zero the object, or copy its constant parts from a global, then assign the rest.

use super::builder::Builder;
use super::place::align_at;
use crate::clight::{Attributes, Builtin, Definition, ExprId, ExprKind, Global, Linkage, Object, StmtKind};
use crate::fold::Scalar;
use crate::source::Loc;
use crate::typed::{self, InitItem};

/// With more items than this, a copy is cheaper than assigning the constants one by one.
const COPY_FROM_ITEMS: usize = 16;

/// Unless the object has more than this many bytes for each item, and so is mostly zero.
const COPY_UP_TO_BYTES_AN_ITEM: usize = 32;

impl Builder<'_, '_> {
    pub(super) fn initialize(&mut self, local: typed::LocalId, initializer: typed::InitializerId, loc: Loc) {
        let source = self.source;
        let (typed::Local { ty, align, address_taken, .. }, items) =
            (source.locals[local], &source.initializers[initializer][..]);
        if source.types.is_int128(ty) {
            let parts = self.parts_of_local(local, loc);
            return self.initialize_parts(&parts, items.last().and_then(|item| item.value), loc);
        }
        let kind = ExprKind::Local(self.local(local));
        let object = self.node(kind, ty, loc);
        if !self.unit.types.is_aggregate(ty) {
            let value = items.last().and_then(|item| item.value).map(|value| self.value(value));
            let value = value.unwrap_or_else(|| self.zero(self.unit.types.plain(ty), loc));
            return self.set(object, value, loc);
        }
        if let [InitItem { value: Some(value), ty: part, .. }] = *items
            && self.unit.types.plain(part) == self.unit.types.plain(ty)
        {
            if matches!(source.exprs[value].kind, typed::ExprKind::Call(..)) && !address_taken {
                return self.invoke(value, Some(object));
            }
            let value = self.value(value);
            return self.set(object, value, loc);
        }
        let size = self.unit.types.size_of(ty);
        let copies = items.len() > COPY_FROM_ITEMS && size as usize <= COPY_UP_TO_BYTES_AN_ITEM * items.len();
        let mut template = vec![0; if copies { size as usize } else { 0 }];
        let (assignments, is_covered) =
            self.capture(|this| this.assign_items(object, align, items, &mut template) == size);
        if template.iter().any(|&byte| byte != 0) {
            let template = self.constant_object(template, object, align);
            self.set(object, template, loc);
        } else if copies || !is_covered {
            self.zero_out(object, loc);
        }
        self.block.extend(assignments);
    }

    /// Assigns the items, or writes them in `template` if there is one and they are constant. Gives the length of the
    /// start of the object that they cover without gaps.
    fn assign_items(&mut self, object: ExprId, align: u32, items: &[InitItem], template: &mut [u8]) -> u32 {
        let (mut covered, mut reached) = (0, 0);
        for &InitItem { offset, ty, bits, value } in items {
            let size = bits.map_or(self.unit.types.size_of(ty), |bits| bits.size.into());
            let is_new = offset >= reached && bits.is_none();
            covered += if is_new && offset == covered { size } else { 0 };
            reached = reached.max(offset + size);
            let qualifiers = self.expr(object).ty.qualifiers();
            if self.source.types.is_int128(ty) {
                let loc = value.map_or(self.expr(object).loc, |value| self.source.exprs[value].loc);
                let part = self.field(object, offset, None, ty.unqualified().qualified(qualifiers), loc);
                let parts = self.parts_in(part, bits, align_at(align, offset));
                self.initialize_parts(&parts, value, loc);
                continue;
            }
            let ty = self.unit.types.plain(ty).qualified(qualifiers);
            let value = value.map(|value| self.value(value));
            if let (Some(constant), true) =
                (value.and_then(|value| self.constant(value)), is_new && !template.is_empty())
            {
                let bits = match constant {
                    Scalar::Int(bits) => bits,
                    Scalar::Float(value) if size == 4 => (value as f32).to_bits().into(),
                    Scalar::Float(value) => value.to_bits().into(),
                };
                self.unit.types.target.encode(bits, &mut template[offset as usize..][..size as usize]);
                continue;
            }
            let loc = self.expr(value.unwrap_or(object)).loc;
            let part = self.field(object, offset, bits, ty, loc);
            self.note_alignment(part, align_at(align, offset));
            match value {
                Some(value) => self.store(part, value, loc),
                None => self.zero_out(part, loc),
            }
        }
        covered
    }

    fn zero_out(&mut self, place: ExprId, loc: Loc) {
        let ty = self.unit.types.plain(self.expr(place).ty);
        if self.unit.types.is_aggregate(ty) {
            self.emit(StmtKind::Builtin { result: None, builtin: Builtin::Zero, args: vec![place] }, loc);
        } else {
            let zero = self.zero(ty, loc);
            self.store(place, zero, loc);
        }
    }

    /// A read-only global with these bytes, of the type of `object`.
    fn constant_object(&mut self, bytes: Vec<u8>, object: ExprId, align: u32) -> ExprId {
        let (ty, loc) = (self.unit.types.plain(self.expr(object).ty), self.expr(object).loc);
        self.unit.origins.push(None);
        let global = self.unit.globals.push(Global {
            name: ".initializer".into(),
            ty,
            linkage: Linkage::Internal,
            attributes: Attributes::default(),
            read_only: true,
            align,
            loc,
            definition: Definition::Object(Object { size: bytes.len() as u32, bytes, ..Object::default() }),
        });
        self.node(ExprKind::Global(global), ty, loc)
    }
}
