//! The values of C#minor and Cminor, and the signatures of functions over them.
//!
//! Engines hold any value in a `u64`: an `I32` zero-extended, a float as its IEEE bits.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The type of a value. Pointers are `I32`; signedness belongs to operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    I32,
    I64,
    F32,
    F64,
}

impl Type {
    /// The size in bytes, which is also the alignment.
    pub fn size(self) -> u32 {
        match self {
            Self::I32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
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

/// What a function takes and gives. Aggregates and variable arguments have become pointers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    pub params: Vec<Type>,
    pub result: Option<Type>,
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
