//! The calling convention, which traps follow too.
//!
//! A frame is at r30 and starts with the three words of the C0 paper. Arguments that find no register follow them,
//! then come the spilled values and the saved registers. A function that calls nothing and spills nothing has none.

use std::ops::RangeInclusive;

use tandem_midend::value::Type;

use crate::core::Core;

pub const DATA_STACK: u8 = 28;
pub const HEAP: u8 = 29;
pub const STACK: u8 = 30;
pub const LINK: u8 = 31;

pub const ARGUMENTS: RangeInclusive<u8> = 1..=8;
pub const CALLER_SAVED: RangeInclusive<u8> = 1..=11;
pub const CALLEE_SAVED: RangeInclusive<u8> = 12..=24;
/// The first two hold spilled operands, and the third a far address.
pub const SCRATCH: [u8; 3] = [25, 26, 27];

/// Of floating-point registers only the even ones are allocated: a value of either size takes a pair.
pub const FLOAT_ARGUMENTS: RangeInclusive<u8> = 0..=14;
pub const FLOAT_CALLER_SAVED: RangeInclusive<u8> = 0..=14;
pub const FLOAT_CALLEE_SAVED: RangeInclusive<u8> = 16..=26;
pub const FLOAT_SCRATCH: [u8; 2] = [28, 30];

/// The offsets of the words of a frame's header. The second is written only where the result is an aggregate.
pub const RETURN_ADDRESS: i32 = 0;
pub const RESULT_ADDRESS: i32 = 4;
pub const PREVIOUS_FRAME: i32 = 8;
pub const HEADER_SIZE: u32 = 12;

/// The traps by which generated code reports a fault. External functions have numbers from 16 on.
pub mod trap {
    pub const DIVISION: i32 = 8;
    pub const ILLEGAL: i32 = 9;
    pub const STACK_OVERFLOW: i32 = 10;
}

/// Where one word or one float is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Integer(u8),
    Float(u8),
    /// At this offset in the caller's frame.
    Stack(u32),
}

/// The types of the pieces in which a value travels. An `I64` is two words, the low one first.
pub fn pieces(ty: Type) -> &'static [Type] {
    match ty {
        Type::I32 => &[Type::I32],
        Type::I64 => &[Type::I32, Type::I32],
        Type::F32 => &[Type::F32],
        Type::F64 => &[Type::F64],
    }
}

/// The type and the location of each piece of some arguments, or of a result.
pub fn locations(core: Core, types: impl IntoIterator<Item = Type>) -> impl Iterator<Item = (Type, Location)> {
    let (mut integers, mut floats, mut end) = (ARGUMENTS, FLOAT_ARGUMENTS.step_by(2), HEADER_SIZE);
    types.into_iter().flat_map(move |ty| pieces(core.held(ty))).map(move |&ty| {
        let register =
            if ty.is_float() { floats.next().map(Location::Float) } else { integers.next().map(Location::Integer) };
        let location = register.unwrap_or_else(|| {
            end = end.next_multiple_of(ty.size()) + ty.size();
            Location::Stack(end - ty.size())
        });
        (ty, location)
    })
}
