//! The C type of an external function's integer result. A call's signature says only whether it has 32 or 64 bits.

use std::ops::RangeInclusive;

/// An integer type of C.
#[derive(Clone, Debug)]
pub struct IntegerType {
    pub name: &'static str,
    /// 1 for `_Bool`.
    pub bits: u32,
    pub is_signed: bool,
}

impl IntegerType {
    /// The least and the greatest.
    pub fn values(&self) -> RangeInclusive<i128> {
        if self.is_signed { -(1 << (self.bits - 1))..=(1 << (self.bits - 1)) - 1 } else { 0..=(1 << self.bits) - 1 }
    }

    /// As a cast in C does. A type of full width keeps the number as it is, since the engine drops the rest.
    pub fn convert(&self, number: i64) -> i64 {
        let unused = i64::BITS - self.bits;
        match self.bits {
            1 => (number != 0).into(),
            32.. => number,
            _ if self.is_signed => number << unused >> unused,
            _ => ((number as u64) << unused >> unused) as i64,
        }
    }
}
