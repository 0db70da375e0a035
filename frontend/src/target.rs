//! What C leaves to the implementation and a user may choose. Alignment is always natural.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The order of the bytes of a scalar in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    #[default]
    Little,
    Big,
}

/// The widths of `long` and of pointers. `int` always has 32 bits and `long long` 64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DataModel {
    #[default]
    Ilp32,
    Lp64,
    Llp64,
}

impl DataModel {
    /// The option that asks for it.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Ilp32 => "-m32",
            Self::Lp64 => "-m64",
            Self::Llp64 => "--data-model=llp64",
        }
    }
}

impl fmt::Display for DataModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ilp32 => "ILP32",
            Self::Lp64 => "LP64",
            Self::Llp64 => "LLP64",
        })
    }
}

/// The machine that a unit is checked and laid out for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Target {
    pub byte_order: ByteOrder,
    pub data_model: DataModel,
    /// Whether plain `char` is unsigned.
    pub unsigned_char: bool,
}

impl Target {
    pub fn pointer_size(self) -> u32 {
        if self.data_model == DataModel::Ilp32 { 4 } else { 8 }
    }

    pub fn long_size(self) -> u32 {
        if self.data_model == DataModel::Lp64 { 8 } else { 4 }
    }

    /// Fills `bytes`, at most 16 of them, with the low bytes of `value`.
    pub fn encode(self, value: u128, bytes: &mut [u8]) {
        bytes.copy_from_slice(&value.to_le_bytes()[..bytes.len()]);
        if self.byte_order == ByteOrder::Big {
            bytes.reverse();
        }
    }

    /// The unsigned integer that `bytes`, at most 16 of them, hold.
    pub fn decode(self, bytes: &[u8]) -> u128 {
        let append = |value: u128, &byte: &u8| value << 8 | u128::from(byte);
        match self.byte_order {
            ByteOrder::Little => bytes.iter().rev().fold(0, append),
            ByteOrder::Big => bytes.iter().fold(0, append),
        }
    }
}
