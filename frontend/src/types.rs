//! C types, shared by typed C and Clight. They are interned, so a [`Type`] is one word.

mod compatibility;
mod display;
mod format;
mod halves;
mod layout;
mod table;

use cranelift_entity::entity_impl;
pub(crate) use format::{Format, FormatFamily, FormatRoles};
pub use halves::{HALF_BITS, Piece};
pub use layout::{MemberDeclaration, Packing};
pub use table::Types;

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
    pub const INT128: Self = Self::int(IntKind::Int128);
    pub const UNSIGNED_INT128: Self = Self::int(IntKind::UnsignedInt128);
    pub const FLOAT: Self = Self::at(16);
    pub const DOUBLE: Self = Self::at(17);
    pub const LONG_DOUBLE: Self = Self::at(18);
    pub const VOID_POINTER: Self = Self::at(19);
    /// Also `va_list`.
    pub const CHAR_POINTER: Self = Self::at(20);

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

    pub fn is_atomic(self) -> bool {
        self.qualifiers().contains(Qualifiers::ATOMIC)
    }
}

/// The integer types, in order of rank.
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
    /// Only typed C has these two.
    Int128,
    UnsignedInt128,
}

impl IntKind {
    /// Whether the target has this type.
    pub fn exists(self, target: Target) -> bool {
        self < Self::Int128 || target.pointer_size() == 8
    }

    pub fn size(self, target: Target) -> u32 {
        match self {
            Self::Bool | Self::Char | Self::SignedChar | Self::UnsignedChar => 1,
            Self::Short | Self::UnsignedShort => 2,
            Self::Int | Self::UnsignedInt => 4,
            Self::Long | Self::UnsignedLong => target.long_size(),
            Self::LongLong | Self::UnsignedLongLong => 8,
            Self::Int128 | Self::UnsignedInt128 => 16,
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
            Self::Int128 => Self::UnsignedInt128,
            _ => self,
        }
    }

    /// The first signed type with 64 bits, which is `int64_t`.
    pub fn of_64_bits(target: Target) -> Self {
        if target.data_model == DataModel::Lp64 { Self::Long } else { Self::LongLong }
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
    /// Structures, unions, arrays, complex numbers and 128-bit integers.
    Aggregate,
    Function,
}

/// What a function takes and gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub result: Type,
    /// Empty without a prototype. They have no qualifier but `_Atomic`.
    pub params: Vec<Type>,
    pub variadic: bool,
    pub prototyped: bool,
}

/// Where a bit-field lies in its container: an unsigned integer of `size` bytes, in the target's byte order, at the
/// member's offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitField {
    /// The size of the member's type; in a packed record, the 1 to 17 bytes that the field touches.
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
