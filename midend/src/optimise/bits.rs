//! What the way an integer is computed tells about its bits.

use crate::ops::{Binary, Chunk, Unary};
use crate::ssa::{Function, Intrinsic, Leaf, Op, Value};
use crate::value::Type;

/// How many levels of operands are looked at.
const MAX_DEPTH: u32 = 3;
/// A count of bits is at most 64.
const BITS_OF_A_COUNT: u64 = 0x7F;

/// The bits of an integer that may be 1.
pub fn possible_bits(function: &Function, value: Value) -> u64 {
    search(function, value, MAX_DEPTH)
}

/// Whether an integer is sure not to be negative, so that it is the same number signed and unsigned.
pub fn is_natural(function: &Function, value: Value) -> bool {
    possible_bits(function, value) < function.ty(value).sign_bit()
}

/// The bits that some number from 0 to `highest` has.
fn up_to(highest: u64) -> u64 {
    u64::MAX.checked_shr(highest.leading_zeros()).unwrap_or(0)
}

fn search(function: &Function, value: Value, depth: u32) -> u64 {
    let ty = function.ty(value);
    let of = |operand| search(function, operand, depth - 1);
    ty.wrap(match *function.op(value) {
        Op::Leaf(Leaf::Const(bits)) => bits,
        Op::Leaf(Leaf::Global(..) | Leaf::Stack(..)) => Type::ADDRESS.wrap(u64::MAX),
        Op::Load(access, _) if matches!(access.chunk, Chunk::U8 | Chunk::U16) => access.chunk.normalise(u64::MAX),
        Op::Binary(Binary::Compare(_), ..) => 1,
        Op::Intrinsic(Intrinsic::LeadingZeros | Intrinsic::TrailingZeros | Intrinsic::CountOnes, ..) => BITS_OF_A_COUNT,
        _ if depth == 0 || ty.is_float() => u64::MAX,
        Op::Binary(Binary::And, x, y) => of(x) & of(y),
        Op::Binary(Binary::Or | Binary::Xor, x, y) | Op::Select(_, x, y) => of(x) | of(y),
        Op::Binary(Binary::Add, x, y) => up_to(of(x).saturating_add(of(y))),
        Op::Binary(Binary::Mul, x, y) => up_to(of(x).saturating_mul(of(y))),
        Op::Binary(Binary::DivU, x, _) | Op::Binary(Binary::RemU, _, x) => up_to(of(x)),
        Op::Binary(op @ (Binary::Shl | Binary::ShrU), x, y) => {
            function.as_constant(y).and_then(|count| op.evaluate(ty, of(x), count)).unwrap_or(u64::MAX)
        }
        Op::Unary(Unary::ConvertUnsigned, x) if function.ty(x) == Type::I32 => of(x),
        Op::Unary(Unary::Convert, x) if function.ty(x) == Type::I64 => of(x),
        _ => u64::MAX,
    })
}
