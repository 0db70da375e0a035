//! The values of C#minor and Cminor, and the signatures of functions over them.
//!
//! Engines hold any value in a `u64`: an `I32` zero-extended, a float as its IEEE bits.

use std::fmt;

use serde::{Deserialize, Serialize};
pub use tandem_frontend::DataModel;

/// The type of a value. Signedness belongs to operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    I32,
    I64,
    F32,
    F64,
}

impl Type {
    /// What an access or a call goes through, in every data model: memory is one range of 4 GiB. A C pointer has
    /// the type that [`Type::pointer`] gives, and its low 32 bits are its address.
    pub const ADDRESS: Self = Self::I32;

    /// The type of a C pointer.
    pub fn pointer(model: DataModel) -> Self {
        if model == DataModel::Ilp32 { Self::I32 } else { Self::I64 }
    }

    /// The size in bytes, which is also the alignment.
    #[inline]
    pub fn size(self) -> u32 {
        match self {
            Self::I32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// `I64` for `I32`, and any other type itself.
    pub fn widened(self) -> Self {
        if self == Self::I32 { Self::I64 } else { self }
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.size() * 8
    }

    #[inline]
    pub fn sign_bit(self) -> u64 {
        1 << (self.bits() - 1)
    }

    /// Drops the bits that a value of this type does not have.
    #[inline]
    pub fn wrap(self, bits: u64) -> u64 {
        if self.size() == 4 { u64::from(bits as u32) } else { bits }
    }

    /// An integer of this type, read as signed.
    #[inline]
    pub fn signed(self, bits: u64) -> i64 {
        if self.size() == 4 { i64::from(bits as i32) } else { bits as i64 }
    }

    /// The number that a float of this type stands for.
    #[inline]
    pub fn float(self, bits: u64) -> f64 {
        if self == Self::F32 { f64::from(f32::from_bits(bits as u32)) } else { f64::from_bits(bits) }
    }

    /// `number` rounded to a float of this type.
    #[inline]
    pub fn float_bits(self, number: f64) -> u64 {
        if self == Self::F32 { u64::from((number as f32).to_bits()) } else { number.to_bits() }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::I32 => "i32",
            Self::I64 => "i64",
            Self::F32 => "f32",
            Self::F64 => "f64",
        })
    }
}

/// What a function takes and gives. Aggregates and variable arguments have become addresses.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    pub params: Vec<Type>,
    pub result: Option<Type>,
}

impl Signature {
    /// The same with an `I64` for each `I32`.
    pub fn widened(&self) -> Self {
        Self { params: self.params.iter().map(|ty| ty.widened()).collect(), result: self.result.map(Type::widened) }
    }

    /// Whether a call made with this signature may reach a function of signature `callee`: where both have an
    /// argument or a result, its type is the same. Missing ones are unspecified and extra ones are ignored.
    pub fn can_call(&self, callee: &Self) -> bool {
        let mut pairs = self.params.iter().zip(&callee.params).chain(self.result.iter().zip(&callee.result));
        pairs.all(|(ours, theirs)| ours == theirs)
    }
}

/// A function that the engine's runtime answers: an event or a pure service.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct External {
    /// The name that C code calls it by.
    pub name: String,
    /// Its number in traces, and its trap number on DLX.
    pub number: u32,
    pub signature: Signature,
}
