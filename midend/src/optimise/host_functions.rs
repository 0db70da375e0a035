//! The functions of the C library for which the host has an instruction or a faster routine.

use crate::cminor;
use crate::ssa::{Intrinsic, Routine};
use crate::value::External;

/// What stands in place of a call.
#[derive(Clone, Copy)]
pub enum Replacement {
    Intrinsic(Intrinsic),
    Routine(Routine),
}

/// The instruction that computes one of the runtime's services. `sqrt` itself stays, since it also sets `errno`.
pub fn instruction_for(external: &External) -> Option<Intrinsic> {
    matches!(external.name.as_str(), "__tandem_sqrt" | "__tandem_sqrtf").then_some(Intrinsic::Sqrt)
}

/// What may stand for a function. A program's own function of the same name is left alone.
pub fn replacement(function: &cminor::Function) -> Option<Replacement> {
    use Replacement::{Intrinsic as I, Routine as R};
    Some(match function.traits.library.then_some(function.name.as_str())? {
        "fabs" | "fabsf" => I(Intrinsic::Abs),
        "floor" | "floorf" => I(Intrinsic::Floor),
        "ceil" | "ceilf" => I(Intrinsic::Ceil),
        "trunc" | "truncf" => I(Intrinsic::Trunc),
        "copysign" | "copysignf" => I(Intrinsic::CopySign),
        "__tandem_clz" | "__tandem_clzll" => I(Intrinsic::LeadingZeros),
        "__tandem_ctz" | "__tandem_ctzll" => I(Intrinsic::TrailingZeros),
        "__tandem_popcount" | "__tandem_popcountll" => I(Intrinsic::CountOnes),
        "__tandem_bswap32" | "__tandem_bswap64" => I(Intrinsic::SwapBytes),
        "__tandem_multiply_high" => I(Intrinsic::MulHighU),
        "__tandem_multiply_high_signed" => I(Intrinsic::MulHigh),
        "memcpy" | "memmove" => R(Routine::Memmove),
        "memset" => R(Routine::Memset),
        "memcmp" => R(Routine::Memcmp),
        "memchr" => R(Routine::Memchr),
        "strlen" => R(Routine::Strlen),
        "strcmp" => R(Routine::Strcmp),
        "strchr" => R(Routine::Strchr),
        _ => return None,
    })
}
