//! The table that interns one unit's types, and answers what kind each is.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::{
    Enum, EnumId, FloatKind, FormatRoles, IntKind, Length, Record, RecordId, Shape, Signature, SignatureId, Type,
    TypeKind,
};
use crate::target::Target;

/// What tells apart types that are the same to C.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Variation {
    /// What an `aligned` attribute on a typedef set.
    pub align: Option<u32>,
    /// Whether a typedef has the `may_alias` attribute.
    may_alias: bool,
    /// Whether the library's headers chose this integer type, or a function's result, where gcc's have `long`.
    is_library_long: bool,
    format_roles: FormatRoles,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub kind: TypeKind,
    pub variation: Variation,
    /// The same type without its variation.
    pub natural: Type,
    /// The derivations on the longest path to a basic or tagged type.
    depth: u32,
}

/// The types of one unit.
#[derive(Clone, Debug)]
pub struct Types {
    pub target: Target,
    pub records: PrimaryMap<RecordId, Record>,
    pub enums: PrimaryMap<EnumId, Enum>,
    pub(super) entries: Vec<Entry>,
    interned: FxHashMap<(TypeKind, Variation), Type>,
    pub(super) signatures: PrimaryMap<SignatureId, Signature>,
    functions: FxHashMap<Signature, Type>,
    /// The structure that Clight has for 128-bit integers, if the unit has any.
    pub(super) halves: Option<Type>,
}

impl Types {
    pub fn new(target: Target) -> Self {
        use IntKind::*;
        let mut types = Self {
            target,
            records: PrimaryMap::new(),
            enums: PrimaryMap::new(),
            entries: Vec::with_capacity(128),
            interned: FxHashMap::with_capacity_and_hasher(128, Default::default()),
            signatures: PrimaryMap::new(),
            functions: FxHashMap::default(),
            halves: None,
        };
        let narrow = [Bool, Char, SignedChar, UnsignedChar, Short, UnsignedShort];
        let wide = [Int, UnsignedInt, Long, UnsignedLong, LongLong, UnsignedLongLong, Int128, UnsignedInt128];
        // The order is that of the constants of `Type`.
        let kinds = [TypeKind::Error, TypeKind::Void]
            .into_iter()
            .chain(narrow.into_iter().chain(wide).map(TypeKind::Int))
            .chain([FloatKind::Float, FloatKind::Double, FloatKind::LongDouble].map(TypeKind::Float))
            .chain([Type::VOID, Type::CHAR].map(TypeKind::Pointer));
        for kind in kinds {
            types.intern(kind);
        }
        types
    }

    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&ty) = self.interned.get(&(kind, Variation::default())) {
            return ty;
        }
        let depth = match kind {
            TypeKind::Pointer(inner) | TypeKind::Array(inner, _) => self.depth(inner) + 1,
            TypeKind::Function(id) => {
                let Signature { result, params, .. } = &self.signatures[id];
                params.iter().fold(self.depth(*result), |depth, &param| depth.max(self.depth(param))) + 1
            }
            _ => 0,
        };
        let ty = Type::at(self.entries.len());
        self.entries.push(Entry { kind, variation: Variation::default(), natural: ty, depth });
        self.interned.insert((kind, Variation::default()), ty);
        ty
    }

    pub fn pointer_to(&mut self, pointee: Type) -> Type {
        self.intern(TypeKind::Pointer(pointee))
    }

    pub fn array_of(&mut self, element: Type, length: Length) -> Type {
        self.intern(TypeKind::Array(element.unqualified(), length)).qualified(element.qualifiers())
    }

    pub fn function(&mut self, signature: Signature) -> Type {
        if let Some(&ty) = self.functions.get(&signature) {
            return ty;
        }
        let id = self.signatures.push(signature.clone());
        let ty = self.intern(TypeKind::Function(id));
        self.functions.insert(signature, ty);
        ty
    }

    /// `ty` with another alignment, as a typedef with an `aligned` attribute has.
    pub fn with_alignment(&mut self, ty: Type, align: u32) -> Type {
        self.variant(ty, Variation { align: Some(align), ..self.variation(ty) })
    }

    /// `ty` as a typedef with a `may_alias` attribute has it.
    pub fn aliasing(&mut self, ty: Type) -> Type {
        self.variant(ty, Variation { may_alias: true, ..self.variation(ty) })
    }

    /// Whether an lvalue of this type may access an object of any other.
    pub fn may_alias(&self, ty: Type) -> bool {
        self.variation(ty).may_alias || self.record(ty).is_some_and(|record| record.may_alias)
    }

    pub(crate) fn library_long(&mut self, ty: Type) -> Type {
        self.variant(ty, Variation { is_library_long: true, ..self.variation(ty) })
    }

    pub(crate) fn is_library_long(&self, ty: Type) -> bool {
        self.variation(ty).is_library_long
    }

    /// A function type whose parameters have these roles too.
    pub(crate) fn with_format_roles(&mut self, ty: Type, roles: FormatRoles) -> Type {
        self.variant(ty, Variation { format_roles: self.format_roles(ty).with(roles), ..self.variation(ty) })
    }

    pub(crate) fn format_roles(&self, ty: Type) -> FormatRoles {
        self.variation(ty).format_roles
    }

    fn variation(&self, ty: Type) -> Variation {
        self.entries[ty.index()].variation
    }

    fn variant(&mut self, ty: Type, variation: Variation) -> Type {
        let entry = Entry { variation, ..self.entries[ty.index()] };
        let variant = *self.interned.entry((entry.kind, variation)).or_insert_with(|| {
            self.entries.push(entry);
            Type::at(self.entries.len() - 1)
        });
        variant.qualified(ty.qualifiers())
    }

    /// The type of a value read from an object of type `ty`: no qualifiers, and natural alignment.
    pub fn plain(&self, ty: Type) -> Type {
        self.entries[ty.index()].natural
    }

    #[inline]
    pub fn kind(&self, ty: Type) -> TypeKind {
        self.entries[ty.index()].kind
    }

    /// The derivations on the longest path from `ty` to a basic or tagged type.
    pub fn depth(&self, ty: Type) -> u32 {
        self.entries[ty.index()].depth
    }

    pub fn shape(&self, ty: Type) -> Shape {
        let int = |kind: IntKind| match kind {
            IntKind::Int128 | IntKind::UnsignedInt128 => Shape::Aggregate,
            _ => Shape::Int { size: kind.size(self.target) as u8, signed: kind.is_signed(self.target) },
        };
        match self.kind(ty) {
            TypeKind::Error | TypeKind::Void => Shape::Void,
            TypeKind::Int(kind) => int(kind),
            TypeKind::Enum(id) => int(self.enums[id].underlying),
            TypeKind::Float(kind) => Shape::Float { size: if kind == FloatKind::Float { 4 } else { 8 } },
            TypeKind::Pointer(_) => Shape::Pointer,
            TypeKind::Complex(_) | TypeKind::Array(..) | TypeKind::Record(_) => Shape::Aggregate,
            TypeKind::Function(_) => Shape::Function,
        }
    }

    pub fn size_t(&self) -> Type {
        Type::int(IntKind::pointer_sized(self.target).to_unsigned())
    }

    pub fn ptrdiff_t(&self) -> Type {
        Type::int(IntKind::pointer_sized(self.target))
    }

    /// The standard type of an integer, or the underlying type of an enumeration.
    pub fn int_kind(&self, ty: Type) -> Option<IntKind> {
        match self.kind(ty) {
            TypeKind::Int(kind) => Some(kind),
            TypeKind::Enum(id) => Some(self.enums[id].underlying),
            _ => None,
        }
    }

    pub fn pointee(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Pointer(pointee) = self.kind(ty) { Some(pointee) } else { None }
    }

    /// The type of an array's elements, with their qualifiers.
    pub fn element(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Array(element, _) = self.kind(ty) { Some(element.qualified(ty.qualifiers())) } else { None }
    }

    pub fn record(&self, ty: Type) -> Option<&Record> {
        if let TypeKind::Record(id) = self.kind(ty) { Some(&self.records[id]) } else { None }
    }

    /// The signature of a function type, or of the function that a pointer type points to.
    pub fn signature(&self, ty: Type) -> Option<&Signature> {
        let function = self.pointee(ty).unwrap_or(ty);
        if let TypeKind::Function(id) = self.kind(function) { Some(&self.signatures[id]) } else { None }
    }

    pub fn is_integer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Int(_) | TypeKind::Enum(_))
    }

    pub fn is_signed(&self, ty: Type) -> bool {
        self.int_kind(ty).is_some_and(|kind| kind.is_signed(self.target))
    }

    pub fn is_float(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Float(_))
    }

    pub fn is_complex(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Complex(_))
    }

    pub fn is_pointer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Pointer(_))
    }

    pub fn is_array(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Array(..))
    }

    pub fn is_function(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Function(_))
    }

    pub fn is_void(&self, ty: Type) -> bool {
        self.kind(ty) == TypeKind::Void
    }

    pub fn is_error(&self, ty: Type) -> bool {
        self.kind(ty) == TypeKind::Error
    }

    /// Whether `ty` is an integer or real floating type.
    pub fn is_real(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Int(_) | TypeKind::Enum(_) | TypeKind::Float(_))
    }

    pub fn is_arithmetic(&self, ty: Type) -> bool {
        self.is_real(ty) || self.is_complex(ty)
    }

    /// Whether `ty` is a structure, union, array or complex type.
    pub fn is_aggregate(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Complex(_) | TypeKind::Array(..) | TypeKind::Record(_))
    }

    /// Whether `ty` is an array whose size is only known at run time.
    pub fn is_variable_length(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::Array(_, Length::Variable(_)) => true,
            TypeKind::Array(element, _) => self.is_variable_length(element),
            _ => false,
        }
    }

    /// Whether `ty` is derived from a variable-length array.
    pub fn is_variably_modified(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::Array(_, Length::Variable(_)) => true,
            TypeKind::Array(inner, _) | TypeKind::Pointer(inner) => self.is_variably_modified(inner),
            TypeKind::Function(id) => self.is_variably_modified(self.signatures[id].result),
            _ => false,
        }
    }

    /// Whether an object of type `ty` can be made.
    pub fn is_complete(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::Void | TypeKind::Function(_) | TypeKind::Array(_, Length::Unknown) => false,
            TypeKind::Record(id) => self.records[id].is_complete,
            TypeKind::Enum(id) => self.enums[id].is_complete,
            _ => true,
        }
    }
}
