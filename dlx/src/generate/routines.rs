//! The library functions that stand in for operations which DLX lacks.

macro_rules! routines {
    ($($routine:ident = $name:literal,)*) => {
        #[derive(Clone, Copy)]
        pub enum Routine {
            $($routine,)*
        }

        /// What a program must be linked with before DLX code is generated for it. None has data or a stack
        /// block, so they move no address. An image holds only those that its code calls.
        pub const ROUTINES: &[&str] = &[$(concat!("__tandem_", $name),)*];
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
}
