//! Scalars, as the interpreters over block memory hold them.

use tandem_frontend::types::{FloatKind, IntKind, Shape, Type, TypeKind, Types};

/// Which block a pointer may reach, and which part of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Provenance {
    /// 0 is none.
    pub block: u32,
    /// 0 is all of the block.
    pub view: u32,
}

impl Provenance {
    pub const NONE: Self = Self { block: 0, view: 0 };
}

/// An integer is extended to 64 bits as its type says, a float is the bits of a double, and a pointer is an address
/// with a provenance. A character may be a piece of a pointer, and then keeps that pointer's provenance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value {
    pub bits: u64,
    pub provenance: Provenance,
}

/// Why a value is none in particular.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indeterminate {
    Uninitialised,
    Padding,
}

impl Value {
    const INDETERMINATE: u32 = u32::MAX;
    pub const ZERO: Self = Self::int(0);
    pub const UNSET: Self = Self::indeterminate(Indeterminate::Uninitialised, 0);

    pub const fn int(bits: u64) -> Self {
        Self { bits, provenance: Provenance::NONE }
    }

    pub const fn indeterminate(why: Indeterminate, bits: u64) -> Self {
        Self { bits, provenance: Provenance { block: Self::INDETERMINATE, view: why as u32 } }
    }

    #[inline]
    pub fn why_indeterminate(self) -> Option<Indeterminate> {
        let reasons = [Indeterminate::Uninitialised, Indeterminate::Padding];
        (self.provenance.block == Self::INDETERMINATE).then(|| reasons[self.provenance.view as usize])
    }

    /// The block that it points into.
    #[inline]
    pub fn block(self) -> Option<u32> {
        Some(self.provenance.block).filter(|&block| block != 0 && block != Self::INDETERMINATE)
    }

    pub fn float(self) -> f64 {
        f64::from_bits(self.bits)
    }

    /// The same pointer, so many bytes on.
    #[inline]
    #[must_use]
    pub fn plus(self, bytes: u64) -> Self {
        Self { bits: self.bits.wrapping_add(bytes), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Bool,
    Signed,
    Unsigned,
    Float,
    Pointer,
}

/// A scalar type, as far as values and the rules on effective types tell it from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scalar {
    pub format: Format,
    pub size: u8,
    /// An index into `CLASSES`.
    pub class: u8,
}

/// The types that may not stand in for one another. Signedness does not count, and nor does what a pointer points to.
pub const CLASSES: [&str; 11] = [
    "any type",
    "`char`",
    "`_Bool`",
    "`short`",
    "`int`",
    "`long`",
    "`long long`",
    "`float`",
    "`double`",
    "`long double`",
    "a pointer",
];
pub const ANY: u8 = 0;
pub const CHARACTER: u8 = 1;

impl Scalar {
    pub const BYTE: Self = Self { format: Format::Unsigned, size: 1, class: CHARACTER };
    pub const INT: Self = Self { format: Format::Signed, size: 4, class: 4 };

    pub fn pointer(size: u32) -> Self {
        Self { format: Format::Pointer, size: size as u8, class: 10 }
    }

    /// `None` for `void`, functions and aggregates.
    #[inline]
    pub fn of(types: &Types, ty: Type) -> Option<Self> {
        let class = match (types.int_kind(ty).map(IntKind::to_unsigned), types.kind(ty)) {
            (Some(IntKind::Bool), _) => return Some(Self { format: Format::Bool, size: 1, class: 2 }),
            (Some(IntKind::UnsignedChar), _) => CHARACTER,
            (Some(IntKind::UnsignedShort), _) => 3,
            (Some(IntKind::UnsignedInt), _) => 4,
            (Some(IntKind::UnsignedLong), _) => 5,
            (Some(_), _) => 6,
            (_, TypeKind::Float(FloatKind::Float)) => 7,
            (_, TypeKind::Float(FloatKind::Double)) => 8,
            _ => 9,
        };
        match types.shape(ty) {
            Shape::Int { size, signed: true } => Some(Self { format: Format::Signed, size, class }),
            Shape::Int { size, signed: false } => Some(Self { format: Format::Unsigned, size, class }),
            Shape::Float { size } => Some(Self { format: Format::Float, size, class }),
            Shape::Pointer => Some(Self::pointer(types.target.pointer_size())),
            Shape::Void | Shape::Aggregate | Shape::Function => None,
        }
    }

    #[inline]
    pub fn width(self) -> u32 {
        8 * u32::from(self.size)
    }

    /// The low `width` bits, extended as this type's signedness says.
    #[inline]
    pub fn extend(self, bits: u64, width: u32) -> u64 {
        let raised = bits << (64 - width);
        if self.format == Format::Signed { ((raised as i64) >> (64 - width)) as u64 } else { raised >> (64 - width) }
    }

    #[inline]
    pub fn wrap(self, bits: u64) -> u64 {
        self.extend(bits, self.width())
    }

    /// A float of this type.
    #[inline]
    pub fn round(self, value: f64) -> Value {
        Value::int(if self.size == 4 { f64::from(value as f32) } else { value }.to_bits())
    }

    /// From the bits in memory to those of a value.
    #[inline]
    pub fn decode(self, raw: u64) -> u64 {
        match (self.format, self.size) {
            (Format::Float, 4) => f64::from(f32::from_bits(raw as u32)).to_bits(),
            _ => self.wrap(raw),
        }
    }

    #[inline]
    pub fn encode(self, bits: u64) -> u64 {
        if (self.format, self.size) == (Format::Float, 4) {
            (f64::from_bits(bits) as f32).to_bits().into()
        } else {
            bits
        }
    }
}
