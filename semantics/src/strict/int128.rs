//! 128-bit integers. A value has two registers in a row, the low half first, and travels to and from a call as an
//! aggregate. The arithmetic is the host's, so it shares nothing with the halves that Clight is given.

use std::ops::Range;

use tandem_frontend::typed::{BinaryOp, UnaryOp};
use tandem_frontend::types::{HALF_BITS, Piece};
use tandem_runtime::{Fault, Runtime};

use super::code::{Address, Instruction, Label, Op, Operand, Slot};
use super::machine::Machine;
use crate::arithmetic::{convert, holds, number};
use crate::block_memory::Access;
use crate::undefined::{Kind, Kinds, Step, fault, refuse};
use crate::value::{ANY, Format, Scalar, Value};

/// What memory sees of one.
pub const HALF: Scalar = Scalar { format: Format::Unsigned, size: 8, class: ANY };

const WIDTH: u32 = u128::BITS;
const SIZE: u64 = size_of::<u128>() as u64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
}

/// How an lvalue is read or written.
pub struct Layout {
    /// Each with the access that reaches it.
    pub pieces: Vec<(Piece, Access)>,
    pub width: u8,
    pub sign: Sign,
}

/// The operands have 128 bits unless a `Scalar` gives their type.
pub enum Operation {
    Move(Operand),
    Load(Address, Layout),
    Store(Address, Layout, Operand),
    /// Gives a pointer to this temporary object, after putting the value in it.
    Pack(Slot, Operand),
    /// The value in the temporary object that a pointer points to.
    Unpack(Operand),
    /// The value of a bit-field of this width after a value is stored in it.
    Truncate(Sign, u8, Operand),
    Unary(UnaryOp, Sign, Operand),
    Binary(BinaryOp, Sign, Operand, Operand),
    /// Gives an `int`.
    Compare(BinaryOp, Sign, Operand, Operand),
    /// The count has at most 64 bits.
    Shift(BinaryOp, Sign, Operand, (Scalar, Operand)),
    Widen(Scalar, Sign, Operand),
    Narrow(Sign, Scalar, Operand),
    /// Gives the count of a shift or of a pointer's steps as a signed half. One that does not fit is of this kind.
    Count(Kind, Sign, Operand),
    /// With the first value, the last and the target of each case, in order, and the default.
    Switch(Sign, Operand, Vec<(u128, u128, Label)>, Label),
}

impl From<Operation> for Op {
    fn from(operation: Operation) -> Self {
        Self::Int128(Box::new(operation))
    }
}

impl Sign {
    fn show(self, value: u128) -> String {
        if self == Self::Signed { (value as i128).to_string() } else { value.to_string() }
    }

    /// A key that orders values as their numbers.
    fn key(self, value: u128) -> u128 {
        value ^ u128::from(self == Self::Signed) << (WIDTH - 1)
    }

    fn shift_right(self, value: u128, count: u32) -> u128 {
        if self == Self::Signed { (value as i128 >> count) as u128 } else { value >> count }
    }

    /// The low `width` bits, extended.
    fn extend(self, value: u128, width: u8) -> u128 {
        let unused = WIDTH - u32::from(width);
        self.shift_right(value << unused, unused)
    }
}

fn binary(reported: Kinds, op: BinaryOp, sign: Sign, x: u128, y: u128) -> Step<u128> {
    let (a, b) = (x as i128, y as i128);
    let (symbol, (result, overflows)) = match (op, sign) {
        (BinaryOp::And, _) => return Ok(x & y),
        (BinaryOp::Or, _) => return Ok(x | y),
        (BinaryOp::Xor, _) => return Ok(x ^ y),
        (BinaryOp::Add, _) => ("+", a.overflowing_add(b)),
        (BinaryOp::Sub, _) => ("-", a.overflowing_sub(b)),
        (BinaryOp::Mul, _) => ("*", a.overflowing_mul(b)),
        _ if y == 0 => {
            refuse!(reported, Kind::Division, "division by zero");
            return Err(fault(Fault::DivisionByZero));
        }
        (BinaryOp::Div, Sign::Unsigned) => return Ok(x / y),
        (_, Sign::Unsigned) => return Ok(x % y),
        (BinaryOp::Div, Sign::Signed) => ("/", a.overflowing_div(b)),
        // A remainder is undefined where the quotient overflows.
        (_, Sign::Signed) => ("/", a.overflowing_rem(b)),
    };
    if overflows && sign == Sign::Signed {
        refuse!(reported, Kind::Overflow, "{a} {symbol} {b} does not fit in `__int128`");
    }
    Ok(result as u128)
}

fn shift(reported: Kinds, op: BinaryOp, sign: Sign, x: u128, count: i128) -> Step<u128> {
    if !(0..WIDTH.into()).contains(&count) {
        refuse!(reported, Kind::Shift, "shift of a {WIDTH}-bit value by {count}");
    }
    let count = count as u32 % WIDTH;
    if op == BinaryOp::Shr {
        return Ok(sign.shift_right(x, count));
    }
    let value = x as i128;
    if sign == Sign::Signed && value >> (WIDTH - 1 - count) != 0 {
        let problem = if value < 0 { "shifts a negative value" } else { "does not fit in its signed type" };
        refuse!(reported, Kind::Shift, "{value} << {count} {problem}");
    }
    Ok(x << count)
}

fn truncate(reported: Kinds, value: f64, sign: Sign) -> Step<u128> {
    let half_range = -(i128::MIN as f64);
    let (range, saturated): (Range<f64>, u128) = match sign {
        Sign::Signed => (-half_range..half_range, value as i128 as u128),
        Sign::Unsigned => (0.0..2.0 * half_range, value as u128),
    };
    if !range.contains(&value.trunc()) {
        refuse!(
            reported,
            Kind::Conversion,
            "{value:?} is outside the range of the integer type that it is converted to"
        );
    }
    Ok(saturated)
}

fn to_float(value: u128, sign: Sign, to: Scalar) -> Value {
    to.round(match (sign, to.size) {
        (Sign::Signed, 4) => (value as i128 as f32).into(),
        (Sign::Unsigned, 4) => (value as f32).into(),
        (Sign::Signed, _) => value as i128 as f64,
        (Sign::Unsigned, _) => value as f64,
    })
}

impl Machine<'_> {
    fn get_int128(&self, Operand(low): Operand) -> u128 {
        u128::from(self.get(Operand(low + 1)).bits) << HALF_BITS | u128::from(self.get(Operand(low)).bits)
    }

    /// Executes the instruction `at`, which holds `operation`.
    pub(super) fn execute_int128(
        &mut self,
        at: &Instruction,
        operation: &Operation,
        runtime: &mut Runtime<'_>,
    ) -> Step {
        let reported = self.memory.reported;
        let result = match *operation {
            Operation::Move(x) => self.get_int128(x),
            Operation::Load(address, ref layout) => self.load_int128(at, address, layout, runtime)?,
            Operation::Store(address, ref layout, x) => {
                return self.store_int128(at, address, layout, self.get_int128(x), runtime);
            }
            Operation::Unpack(pointer) => {
                let target = self.memory.target;
                target.decode(self.memory.read_bytes(self.get(pointer), SIZE)?)
            }
            Operation::Truncate(sign, width, x) => sign.extend(self.get_int128(x), width),
            Operation::Unary(UnaryOp::Negate, sign, x) => binary(reported, BinaryOp::Sub, sign, 0, self.get_int128(x))?,
            Operation::Unary(_, _, x) => !self.get_int128(x),
            Operation::Binary(op, sign, x, y) => binary(reported, op, sign, self.get_int128(x), self.get_int128(y))?,
            Operation::Shift(op, sign, x, (ty, count)) => {
                shift(reported, op, sign, self.get_int128(x), number(ty, self.get(count)))?
            }
            Operation::Widen(from, sign, x) => self.widen(from, sign, self.get(x))?,
            Operation::Switch(sign, x, ref cases, default) => {
                let key = sign.key(self.get_int128(x));
                let case = cases.get(cases.partition_point(|case| sign.key(case.1) < key));
                let label = case.filter(|case| sign.key(case.0) <= key).map_or(default, |case| case.2);
                self.frame.pc = self.frame.function.labels[label as usize].0;
                return Ok(());
            }
            Operation::Pack(..) | Operation::Compare(..) | Operation::Narrow(..) | Operation::Count(..) => {
                *self.register(at.result) = self.narrower_result(operation)?;
                return Ok(());
            }
        };
        *self.register(at.result) = Value::int(result as u64);
        *self.register(at.result + 1) = Value::int((result >> HALF_BITS) as u64);
        Ok(())
    }

    /// The result of an operation that needs only one register for it.
    fn narrower_result(&mut self, operation: &Operation) -> Step<Value> {
        match *operation {
            Operation::Pack(slot, x) => {
                let object = self.object(slot)?;
                let value = self.get_int128(x);
                let target = self.memory.target;
                self.memory.write_bytes(object, SIZE, true, |bytes| target.encode(value, bytes))?;
                Ok(object)
            }
            Operation::Compare(op, sign, x, y) => {
                Ok(holds(op, sign.key(self.get_int128(x)), sign.key(self.get_int128(y))))
            }
            Operation::Narrow(sign, to, x) => {
                let value = self.get_int128(x);
                match to.format {
                    Format::Bool => Ok(Value::int((value != 0).into())),
                    Format::Float => Ok(to_float(value, sign, to)),
                    _ => convert(&mut self.memory, HALF, to, Value::int(value as u64)),
                }
            }
            Operation::Count(kind, sign, x) => {
                let count = self.get_int128(x);
                let fits = match sign {
                    Sign::Signed => i64::try_from(count as i128).is_ok(),
                    Sign::Unsigned => i64::try_from(count).is_ok(),
                };
                if !fits {
                    let what = if kind == Kind::Shift { "shift" } else { "a pointer is moved" };
                    refuse!(self.memory.reported, kind, "{what} by {}", sign.show(count));
                }
                Ok(Value::int(count as u64))
            }
            _ => unreachable!("the other operations give 128 bits or nothing"),
        }
    }

    fn widen(&mut self, from: Scalar, sign: Sign, value: Value) -> Step<u128> {
        match from.format {
            Format::Float => truncate(self.memory.reported, value.float(), sign),
            Format::Pointer => Ok(convert(&mut self.memory, from, HALF, value)?.bits.into()),
            _ => Ok(number(from, value) as u128),
        }
    }

    fn load_int128(
        &mut self,
        at: &Instruction,
        address: Address,
        layout: &Layout,
        runtime: &mut Runtime<'_>,
    ) -> Step<u128> {
        let mut whole = 0;
        for (piece, access) in &layout.pieces {
            let pointer = self.address(address).plus(piece.offset.into());
            let value = self.memory.load(pointer, access)?;
            self.accessed(at, (pointer, access, value), false, runtime)?;
            whole |= u128::from(value.bits) << piece.position;
        }
        Ok(layout.sign.extend(whole, layout.width))
    }

    fn store_int128(
        &mut self,
        at: &Instruction,
        address: Address,
        layout: &Layout,
        whole: u128,
        runtime: &mut Runtime<'_>,
    ) -> Step {
        for (piece, access) in &layout.pieces {
            let pointer = self.address(address).plus(piece.offset.into());
            let value = Value::int((whole >> piece.position) as u64);
            self.memory.store(pointer, access, value)?;
            self.accessed(at, (pointer, access, value), true, runtime)?;
        }
        Ok(())
    }
}
