//! C's operators on scalars. Where a kind is not reported, the result is the one that Cminor gives.

use tandem_frontend::typed::{BinaryOp, UnaryOp};
use tandem_runtime::Fault;

use crate::block_memory::Memory;
use crate::undefined::{Kind, Kinds, Step, fault, refuse};
use crate::value::{CLASSES, Format, Scalar, Value};

#[inline]
pub fn holds<T: PartialOrd>(op: BinaryOp, x: T, y: T) -> Value {
    let truth = match op {
        BinaryOp::Eq => x == y,
        BinaryOp::Ne => x != y,
        BinaryOp::Lt => x < y,
        BinaryOp::Le => x <= y,
        BinaryOp::Gt => x > y,
        _ => x >= y,
    };
    Value::int(truth.into())
}

/// An integer, exactly.
#[inline]
pub fn number(ty: Scalar, value: Value) -> i128 {
    if ty.format == Format::Signed { (value.bits as i64).into() } else { value.bits.into() }
}

#[inline]
fn fitted(reported: Kinds, ty: Scalar, exact: i128, (x, sign, y): (i128, &str, i128)) -> Step<Value> {
    let result = Value::int(ty.wrap(exact as u64));
    if ty.format == Format::Signed && number(ty, result) != exact {
        refuse!(reported, Kind::Overflow, "{x} {sign} {y} does not fit in {}", CLASSES[usize::from(ty.class)]);
    }
    Ok(result)
}

fn shift(reported: Kinds, op: BinaryOp, ty: Scalar, x: Value, count: i64) -> Step<Value> {
    let (width, value) = (i64::from(ty.width()), number(ty, x));
    if !(0..width).contains(&count) {
        refuse!(reported, Kind::Shift, "shift of a {width}-bit value by {count}");
    }
    let count = count & (width - 1);
    if op == BinaryOp::Shr {
        return Ok(Value::int((value >> count) as u64));
    }
    if ty.format == Format::Signed && (value < 0 || value >> (width - 1 - count) != 0) {
        let problem = if value < 0 { "shifts a negative value" } else { "does not fit in its signed type" };
        refuse!(reported, Kind::Shift, "{value} << {count} {problem}");
    }
    Ok(Value::int(ty.wrap(x.bits << count)))
}

fn divide(reported: Kinds, op: BinaryOp, ty: Scalar, x: Value, y: Value) -> Step<Value> {
    if y.bits == 0 {
        refuse!(reported, Kind::Division, "division by zero");
        return Err(fault(Fault::DivisionByZero));
    }
    let (quotient, remainder) = match (ty.format, x.bits as i64, y.bits as i64) {
        (Format::Signed, x, -1) => (fitted(reported, ty, -i128::from(x), (x.into(), "/", -1))?.bits, 0),
        (Format::Signed, x, y) => ((x / y) as u64, (x % y) as u64),
        _ => (x.bits / y.bits, x.bits % y.bits),
    };
    Ok(Value::int(if op == BinaryOp::Div { quotient } else { remainder }))
}

/// An operator on two numbers, of which the first has type `ty`.
#[inline]
pub fn binary(reported: Kinds, op: BinaryOp, ty: Scalar, x: Value, y: Value) -> Step<Value> {
    if ty.format == Format::Float {
        let (x, y) = (x.float(), y.float());
        return Ok(match op {
            BinaryOp::Add => ty.round(x + y),
            BinaryOp::Sub => ty.round(x - y),
            BinaryOp::Mul => ty.round(x * y),
            BinaryOp::Div => ty.round(x / y),
            _ => holds(op, x, y),
        });
    }
    let (a, b) = (number(ty, x), number(ty, y));
    match op {
        BinaryOp::Add => fitted(reported, ty, a + b, (a, "+", b)),
        BinaryOp::Sub => fitted(reported, ty, a - b, (a, "-", b)),
        BinaryOp::Mul => fitted(reported, ty, a.wrapping_mul(b), (a, "*", b)),
        BinaryOp::Div | BinaryOp::Rem => divide(reported, op, ty, x, y),
        BinaryOp::And => Ok(Value::int(x.bits & y.bits)),
        BinaryOp::Or => Ok(Value::int(x.bits | y.bits)),
        BinaryOp::Xor => Ok(Value::int(x.bits ^ y.bits)),
        BinaryOp::Shl | BinaryOp::Shr => shift(reported, op, ty, x, y.bits as i64),
        _ => Ok(holds(op, a, b)),
    }
}

/// Whether a scalar is other than zero.
#[inline]
pub fn truth(memory: &Memory, ty: Scalar, value: Value) -> Step<bool> {
    match ty.format {
        Format::Float => Ok(value.float() != 0.0),
        Format::Pointer => memory.use_pointer(value, "test of").map(|()| value.bits != 0),
        _ => Ok(value.bits != 0),
    }
}

pub fn unary(memory: &Memory, op: UnaryOp, ty: Scalar, x: Value) -> Step<Value> {
    match op {
        UnaryOp::Not => Ok(Value::int((!truth(memory, ty, x)?).into())),
        UnaryOp::Complement => Ok(Value::int(ty.wrap(!x.bits))),
        UnaryOp::Negate if ty.format == Format::Float => Ok(Value::int((-x.float()).to_bits())),
        UnaryOp::Negate => fitted(memory.reported, ty, -number(ty, x), (0, "-", number(ty, x))),
    }
}

fn truncate(reported: Kinds, value: f64, to: Scalar) -> Step<Value> {
    // A narrow type is reached through `int`.
    let wide = if to.size < 4 { Scalar::INT } else { to };
    let range = |ty: Scalar| match ty.format {
        Format::Signed => (-1i128 << (ty.width() - 1), (1i128 << (ty.width() - 1)) - 1),
        _ => (0, (1i128 << ty.width()) - 1),
    };
    if value.is_nan() || !(range(to).0..=range(to).1).contains(&(value as i128)) {
        refuse!(
            reported,
            Kind::Conversion,
            "{value:?} is outside the range of the integer type that it is converted to"
        );
    }
    Ok(Value::int(to.wrap((value as i128).clamp(range(wide).0, range(wide).1) as u64)))
}

#[inline]
pub fn convert(memory: &mut Memory, from: Scalar, to: Scalar, value: Value) -> Step<Value> {
    Ok(match (from.format, to.format) {
        (_, Format::Bool) => Value::int(truth(memory, from, value)?.into()),
        (Format::Pointer, Format::Pointer) => value,
        (Format::Pointer, _) => {
            memory.use_pointer(value, "conversion of")?;
            if to.size < from.size && to.size < 4 && value.block().is_some() {
                refuse!(
                    memory.reported,
                    Kind::Conversion,
                    "a pointer does not fit in {}",
                    CLASSES[usize::from(to.class)]
                );
            }
            Value::int(to.wrap(memory.expose(value)))
        }
        (_, Format::Pointer) => memory.pointer_at(to.wrap(value.bits)),
        (Format::Float, Format::Float) => to.round(value.float()),
        (Format::Float, _) => truncate(memory.reported, value.float(), to)?,
        (_, Format::Float) if to.size == 4 => to.round((number(from, value) as f32).into()),
        (_, Format::Float) => to.round(number(from, value) as f64),
        // A byte stays what it is: a piece of a pointer, or indeterminate.
        _ if from.size == 1 && to.size == 1 => Value { bits: to.wrap(value.bits), ..value },
        _ => Value::int(to.wrap(value.bits)),
    })
}
