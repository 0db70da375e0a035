//! The library functions that stand in for operations which a core lacks.

use crate::core::Core;

macro_rules! routines {
    ($($routine:ident = $name:literal,)*) => {
        #[derive(Clone, Copy)]
        pub enum Routine {
            $($routine,)*
        }

        const NAMES: &[&str] = &[$(concat!("__tandem_", $name),)*];
    };
}

routines! {
    Mul32 = "mul32",
    Div32 = "div32",
    DivU32 = "divu32",
    Rem32 = "rem32",
    RemU32 = "remu32",
    Mul64 = "mul64",
    Div64 = "div64",
    DivU64 = "divu64",
    Rem64 = "rem64",
    RemU64 = "remu64",
    Shl64 = "shl64",
    Shr64 = "shr64",
    ShrU64 = "shru64",
    U32ToF64 = "u32_to_f64",
    I64ToF64 = "i64_to_f64",
    U64ToF64 = "u64_to_f64",
    I64ToF32 = "i64_to_f32",
    U64ToF32 = "u64_to_f32",
    F64ToU32 = "f64_to_u32",
    F64ToI64 = "f64_to_i64",
    F64ToU64 = "f64_to_u64",
    AddF64 = "add_f64",
    MulF64 = "mul_f64",
    DivF64 = "div_f64",
    CompareF64 = "compare_f64",
    I32ToF64 = "i32_to_f64",
    F64ToI32 = "f64_to_i32",
    F32ToF64 = "f32_to_f64",
    F64ToF32 = "f64_to_f32",
}

/// What a program must be linked with before code is generated for it. None has data or a stack block, so they move
/// no address. An image holds only those that its code calls.
pub fn routines(core: Core) -> impl Iterator<Item = &'static str> {
    NAMES[..if core.soft_float { NAMES.len() } else { Routine::AddF64 as usize }].iter().copied()
}
