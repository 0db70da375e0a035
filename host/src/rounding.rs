//! The functions that Cranelift calls to round a number on a processor without SSE4.1.
//!
//! They run on the guest's stack, hold no lock and allocate nothing, so a signal may abandon them.

use cranelift_codegen::ir::LibCall;
use serde::{Deserialize, Serialize};

macro_rules! roundings {
    ($($call:ident: $ty:ty = $function:path,)*) => {
        /// A direction and a format, by Cranelift's name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum Rounding {
            $($call,)*
        }

        impl Rounding {
            pub(crate) const ALL: &[Self] = &[$(Self::$call,)*];

            pub(crate) fn call(self) -> LibCall {
                match self {
                    $(Self::$call => LibCall::$call,)*
                }
            }

            pub(crate) fn address(self) -> *const u8 {
                match self {
                    $(Self::$call => {
                        extern "C" fn round(number: $ty) -> $ty {
                            $function(number)
                        }
                        round as *const u8
                    })*
                }
            }
        }
    };
}

roundings! {
    FloorF32: f32 = libm::floorf,
    FloorF64: f64 = libm::floor,
    CeilF32: f32 = libm::ceilf,
    CeilF64: f64 = libm::ceil,
    TruncF32: f32 = libm::truncf,
    TruncF64: f64 = libm::trunc,
    NearestF32: f32 = libm::roundevenf,
    NearestF64: f64 = libm::roundeven,
}

impl Rounding {
    pub(crate) fn of(call: LibCall) -> Option<Self> {
        Self::ALL.iter().copied().find(|rounding| rounding.call() == call)
    }
}
