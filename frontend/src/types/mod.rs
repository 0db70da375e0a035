//! C types, shared by typed C and Clight. They are interned, so a [`Type`] is one word.

mod compatibility;
mod display;
mod layout;

use cranelift_entity::{PrimaryMap, entity_impl};
pub use layout::{MemberDeclaration, Packing};
use rustc_hash::FxHashMap;

use crate::names::Name;
use crate::target::{DataModel, Target};
use crate::typed::LocalId;

/// A set of type qualifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Qualifiers(u8);

impl Qualifiers {
    pub const NONE: Self = Self(0);
    pub const CONST: Self = Self(1);
    pub const VOLATILE: Self = Self(2);
    pub const RESTRICT: Self = Self(4);
    pub const ATOMIC: Self = Self(8);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl std::ops::BitOr for Qualifiers {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// An index into [`Types`], with qualifiers. An array carries the qualifiers of its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

impl Type {
    pub const ERROR: Self = Self::at(0);
    pub const VOID: Self = Self::at(1);
    pub const BOOL: Self = Self::int(IntKind::Bool);
    pub const CHAR: Self = Self::int(IntKind::Char);
    pub const UNSIGNED_CHAR: Self = Self::int(IntKind::UnsignedChar);
    pub const INT: Self = Self::int(IntKind::Int);
    pub const UNSIGNED: Self = Self::int(IntKind::UnsignedInt);
    pub const LONG: Self = Self::int(IntKind::Long);
    pub const LONG_LONG: Self = Self::int(IntKind::LongLong);
    pub const UNSIGNED_LONG_LONG: Self = Self::int(IntKind::UnsignedLongLong);
    pub const FLOAT: Self = Self::at(14);
    pub const DOUBLE: Self = Self::at(15);
    pub const LONG_DOUBLE: Self = Self::at(16);
    pub const VOID_POINTER: Self = Self::at(17);
    /// Also `va_list`.
    pub const CHAR_POINTER: Self = Self::at(18);

    const fn at(index: usize) -> Self {
        Self((index as u32) << 4)
    }

    fn index(self) -> usize {
        (self.0 >> 4) as usize
    }

    pub const fn int(kind: IntKind) -> Self {
        Self::at(2 + kind as usize)
    }

    pub fn qualifiers(self) -> Qualifiers {
        Qualifiers(self.0 as u8 & 15)
    }

    #[must_use]
    pub fn qualified(self, qualifiers: Qualifiers) -> Self {
        Self(self.0 | u32::from(qualifiers.0))
    }

    #[must_use]
    pub fn unqualified(self) -> Self {
        Self(self.0 & !15)
    }

    pub fn is_const(self) -> bool {
        self.qualifiers().contains(Qualifiers::CONST)
    }

    pub fn is_volatile(self) -> bool {
        self.qualifiers().contains(Qualifiers::VOLATILE)
    }
}

/// The standard integer types, in order of rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum IntKind {
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
}

impl IntKind {
    pub fn size(self, target: Target) -> u32 {
        match self {
            Self::Bool | Self::Char | Self::SignedChar | Self::UnsignedChar => 1,
            Self::Short | Self::UnsignedShort => 2,
            Self::Int | Self::UnsignedInt => 4,
            Self::Long | Self::UnsignedLong => target.long_size(),
            Self::LongLong | Self::UnsignedLongLong => 8,
        }
    }

    pub fn is_signed(self, target: Target) -> bool {
        match self {
            Self::Char => !target.unsigned_char,
            _ => self != self.to_unsigned(),
        }
    }

    /// The unsigned type of the same rank.
    #[must_use]
    pub fn to_unsigned(self) -> Self {
        match self {
            Self::Char | Self::SignedChar => Self::UnsignedChar,
            Self::Short => Self::UnsignedShort,
            Self::Int => Self::UnsignedInt,
            Self::Long => Self::UnsignedLong,
            Self::LongLong => Self::UnsignedLongLong,
            _ => self,
        }
    }

    /// The signed type as wide as a pointer.
    pub fn pointer_sized(target: Target) -> Self {
        match target.data_model {
            DataModel::Ilp32 => Self::Int,
            DataModel::Lp64 => Self::Long,
            DataModel::Llp64 => Self::LongLong,
        }
    }
}

/// The real floating types, in order of rank. `long double` has the format of `double`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FloatKind {
    Float,
    Double,
    LongDouble,
}

/// The number of elements of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Fixed(u32),
    Unknown,
    /// Held by a hidden local of typed C. Clight only points at such arrays, and never needs their size.
    Variable(LocalId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RecordId(u32);
entity_impl!(RecordId, "record");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EnumId(u32);
entity_impl!(EnumId, "enum");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SignatureId(u32);
entity_impl!(SignatureId, "signature");

/// A type without its qualifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// The type of what could not be checked. No finished unit has it.
    Error,
    Void,
    Int(IntKind),
    Enum(EnumId),
    Float(FloatKind),
    /// Laid out as a structure of the real part and the imaginary part.
    Complex(Type),
    Pointer(Type),
    /// The element type is unqualified; see [`Types::element`].
    Array(Type, Length),
    /// A structure or union.
    Record(RecordId),
    Function(SignatureId),
}

/// All that a machine needs to know about the values of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Void,
    /// Integers and enumerations of 1, 2, 4 or 8 bytes.
    Int {
        size: u8,
        signed: bool,
    },
    /// IEEE numbers of 4 or 8 bytes.
    Float {
        size: u8,
    },
    Pointer,
    /// Structures, unions, arrays and complex numbers.
    Aggregate,
    Function,
}

/// What a function takes and gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub result: Type,
    /// Empty without a prototype.
    pub params: Vec<Type>,
    pub variadic: bool,
    pub prototyped: bool,
}

/// Where a bit-field lies in its container: an unsigned integer of `size` bytes, in the target's byte order, at the
/// member's offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitField {
    /// The size of the member's type; in a packed record, the 1 to 9 bytes that the field touches.
    pub size: u8,
    /// The number of less significant bits in the container.
    pub shift: u8,
    pub width: u8,
}

/// A member of a structure or union. Unnamed bit-fields are not members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    /// Empty for an anonymous structure or union.
    pub name: Name,
    pub ty: Type,
    pub offset: u32,
    /// The alignment that the layout gave it.
    pub align: u32,
    pub bits: Option<BitField>,
}

/// A structure or union.
#[derive(Clone, Debug)]
pub struct Record {
    pub tag: Name,
    pub is_union: bool,
    pub is_complete: bool,
    /// Whether a member, at any depth, is `const`.
    pub has_const_member: bool,
    /// Whether a parameter of this union type accepts the type of any member.
    pub is_transparent: bool,
    pub may_alias: bool,
    pub members: Vec<Member>,
    pub size: u32,
    pub align: u32,
}

impl Record {
    /// A record that is declared and not yet defined.
    pub fn incomplete(tag: Name, is_union: bool) -> Self {
        let members = Vec::new();
        Self {
            tag,
            is_union,
            is_complete: false,
            has_const_member: false,
            is_transparent: false,
            may_alias: false,
            members,
            size: 0,
            align: 1,
        }
    }
}

/// An enumerated type.
#[derive(Clone, Debug)]
pub struct Enum {
    pub tag: Name,
    pub is_complete: bool,
    pub underlying: IntKind,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    kind: TypeKind,
    /// What an `aligned` attribute on a typedef set.
    align: Option<u32>,
    /// Whether a typedef has the `may_alias` attribute.
    may_alias: bool,
    /// The same type without those attributes.
    natural: Type,
    /// The derivations on the longest path to a basic or tagged type.
    depth: u32,
}

/// The types of one unit.
#[derive(Clone, Debug)]
pub struct Types {
    pub target: Target,
    pub records: PrimaryMap<RecordId, Record>,
    pub enums: PrimaryMap<EnumId, Enum>,
    entries: Vec<Entry>,
    interned: FxHashMap<(TypeKind, Option<u32>, bool), Type>,
    signatures: PrimaryMap<SignatureId, Signature>,
    functions: FxHashMap<Signature, Type>,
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
        };
        let narrow = [Bool, Char, SignedChar, UnsignedChar, Short, UnsignedShort];
        let wide = [Int, UnsignedInt, Long, UnsignedLong, LongLong, UnsignedLongLong];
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
        if let Some(&ty) = self.interned.get(&(kind, None, false)) {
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
        self.entries.push(Entry { kind, align: None, may_alias: false, natural: ty, depth });
        self.interned.insert((kind, None, false), ty);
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
        self.variant(ty, Entry { align: Some(align), ..self.entries[ty.index()] })
    }

    /// `ty` as a typedef with a `may_alias` attribute has it.
    pub fn aliasing(&mut self, ty: Type) -> Type {
        self.variant(ty, Entry { may_alias: true, ..self.entries[ty.index()] })
    }

    /// Whether an lvalue of this type may access an object of any other.
    pub fn may_alias(&self, ty: Type) -> bool {
        self.entries[ty.index()].may_alias || self.record(ty).is_some_and(|record| record.may_alias)
    }

    fn variant(&mut self, ty: Type, entry: Entry) -> Type {
        let variant = *self.interned.entry((entry.kind, entry.align, entry.may_alias)).or_insert_with(|| {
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
        let int =
            |kind: IntKind| Shape::Int { size: kind.size(self.target) as u8, signed: kind.is_signed(self.target) };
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
