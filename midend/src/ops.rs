//! The operators and memory accesses of C#minor and Cminor, and what each one computes.
//!
//! Every operator is total except division by zero. The functions here are the definition that the engines follow.

use std::fmt;

use crate::value::Type;

/// The width of a memory access, and how a narrow load is extended to an `I32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Chunk {
    I8,
    U8,
    I16,
    U16,
    I32,
    I64,
    F32,
    F64,
}

impl Chunk {
    #[inline]
    pub fn size(self) -> u32 {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    /// The type of the value that is loaded or stored.
    #[inline]
    pub fn ty(self) -> Type {
        match self {
            Self::I64 => Type::I64,
            Self::F32 => Type::F32,
            Self::F64 => Type::F64,
            _ => Type::I32,
        }
    }

    /// The chunk that holds a whole value of type `ty`.
    #[inline]
    pub fn of(ty: Type) -> Self {
        match ty {
            Type::I32 => Self::I32,
            Type::I64 => Self::I64,
            Type::F32 => Self::F32,
            Type::F64 => Self::F64,
        }
    }

    /// The integer chunk of `size` bytes, which is 1, 2, 4 or 8.
    pub fn integer(size: u32, signed: bool) -> Self {
        match (size, signed) {
            (1, true) => Self::I8,
            (1, false) => Self::U8,
            (2, true) => Self::I16,
            (2, false) => Self::U16,
            (4, _) => Self::I32,
            _ => Self::I64,
        }
    }

    /// The value that a load gives after `bits` was stored.
    #[inline]
    pub fn normalise(self, bits: u64) -> u64 {
        match self {
            Self::I8 => u64::from(bits as i8 as u32),
            Self::U8 => u64::from(bits as u8),
            Self::I16 => u64::from(bits as i16 as u32),
            Self::U16 => u64::from(bits as u16),
            Self::I32 | Self::F32 => u64::from(bits as u32),
            Self::I64 | Self::F64 => bits,
        }
    }
}

/// How a load or store touches memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub chunk: Chunk,
    /// The address need not be a multiple of the size. Only integer chunks are accessed so.
    pub unaligned: bool,
    /// Happens exactly as written: never merged, moved or dropped.
    pub volatile: bool,
    /// Is volatile, or starts an atomic operation, so it gets a scheduling point if the program has those.
    pub yields: bool,
}

impl From<Chunk> for Access {
    fn from(chunk: Chunk) -> Self {
        Self { chunk, unaligned: false, volatile: false, yields: false }
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let volatile = if self.volatile { "volatile " } else { "" };
        let unaligned = if self.unaligned { "unaligned " } else { "" };
        write!(f, "{volatile}{unaligned}{}", format!("{:?}", self.chunk).to_lowercase())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// Negation of an integer or a float.
    Neg,
    /// The bitwise complement.
    Not,
    /// Sign-extends the low 8 bits of an `I32`.
    Extend8,
    /// Sign-extends the low 16 bits of an `I32`.
    Extend16,
    /// Converts to another type, reading or giving a signed integer. Floats truncate and saturate; NaN gives 0.
    Convert,
    /// The same with an unsigned integer: `I32` to `I64`, integer to float, or float to integer.
    ConvertUnsigned,
    /// The same bits as an integer or a float of the same size.
    Reinterpret,
}

impl Unary {
    /// Whether the operator turns a `from` into a `to`.
    pub fn accepts(self, from: Type, to: Type) -> bool {
        match self {
            Self::Neg => from == to,
            Self::Not => from == to && !from.is_float(),
            Self::Extend8 | Self::Extend16 => from == Type::I32 && to == Type::I32,
            Self::Convert => from != to,
            Self::ConvertUnsigned => from.is_float() != to.is_float() || (from, to) == (Type::I32, Type::I64),
            Self::Reinterpret => from != to && from.size() == to.size(),
        }
    }

    #[inline]
    pub fn evaluate(self, from: Type, to: Type, x: u64) -> u64 {
        let signed = from.signed(x);
        to.wrap(match (self, from, to) {
            (Self::Neg, Type::F32 | Type::F64, _) => x ^ from.sign_bit(),
            (Self::Neg, ..) => x.wrapping_neg(),
            (Self::Not, ..) => !x,
            (Self::Extend8, ..) => x as i8 as u64,
            (Self::Extend16, ..) => x as i16 as u64,
            (Self::Reinterpret, ..) => x,
            (Self::Convert, Type::F32 | Type::F64, Type::I32) => from.float(x) as i32 as u64,
            (Self::Convert, Type::F32 | Type::F64, Type::I64) => from.float(x) as i64 as u64,
            (Self::ConvertUnsigned, Type::F32 | Type::F64, Type::I32) => u64::from(from.float(x) as u32),
            (Self::ConvertUnsigned, Type::F32 | Type::F64, Type::I64) => from.float(x) as u64,
            (_, Type::F32 | Type::F64, _) => to.float_bits(from.float(x)),
            (Self::Convert, _, Type::F32) => u64::from((signed as f32).to_bits()),
            (Self::Convert, _, Type::F64) => (signed as f64).to_bits(),
            (Self::Convert, ..) => signed as u64,
            (Self::ConvertUnsigned, _, Type::F32) => u64::from((x as f32).to_bits()),
            (Self::ConvertUnsigned, _, Type::F64) => (x as f64).to_bits(),
            (Self::ConvertUnsigned, ..) => x,
        })
    }
}

/// A relation between two values of one type. On floats only `Ne` holds for a NaN, and none is unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    LtU,
    LeU,
    GtU,
    GeU,
}

impl Relation {
    /// The relation with its operands exchanged.
    pub fn swapped(self) -> Self {
        match self {
            Self::Eq | Self::Ne => self,
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            Self::LtU => Self::GtU,
            Self::LeU => Self::GeU,
            Self::GtU => Self::LtU,
            Self::GeU => Self::LeU,
        }
    }

    /// The opposite relation on integers.
    pub fn negated(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
            Self::LtU => Self::GeU,
            Self::LeU => Self::GtU,
            Self::GtU => Self::LeU,
            Self::GeU => Self::LtU,
        }
    }

    /// The same order on signed numbers.
    pub fn signed(self) -> Self {
        match self {
            Self::LtU => Self::Lt,
            Self::LeU => Self::Le,
            Self::GtU => Self::Gt,
            Self::GeU => Self::Ge,
            _ => self,
        }
    }

    /// The same order on unsigned numbers.
    pub fn unsigned(self) -> Self {
        match self {
            Self::Lt => Self::LtU,
            Self::Le => Self::LeU,
            Self::Gt => Self::GtU,
            Self::Ge => Self::GeU,
            _ => self,
        }
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Self::LtU | Self::LeU | Self::GtU | Self::GeU)
    }

    #[inline]
    pub fn holds(self, ty: Type, x: u64, y: u64) -> bool {
        let order = if ty.is_float() {
            ty.float(x).partial_cmp(&ty.float(y))
        } else if self.is_unsigned() {
            Some(x.cmp(&y))
        } else {
            Some(ty.signed(x).cmp(&ty.signed(y)))
        };
        order.map_or(self == Self::Ne, |order| match self {
            Self::Eq => order.is_eq(),
            Self::Ne => order.is_ne(),
            Self::Lt | Self::LtU => order.is_lt(),
            Self::Le | Self::LeU => order.is_le(),
            Self::Gt | Self::GtU => order.is_gt(),
            Self::Ge | Self::GeU => order.is_ge(),
        })
    }
}

/// Both operands have one type, except that a shift count is always an `I32`. Integers wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// Float or signed division. The least integer divided by -1 is itself.
    Div,
    DivU,
    Rem,
    RemU,
    And,
    Or,
    Xor,
    /// Shifts take their count modulo the width.
    Shl,
    Shr,
    ShrU,
    /// Gives the `I32` 1 or 0.
    Compare(Relation),
}

impl Binary {
    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::Shr | Self::ShrU)
    }

    pub fn is_division(self) -> bool {
        matches!(self, Self::Div | Self::DivU | Self::Rem | Self::RemU)
    }

    /// The type of the result, if the operator takes these operands.
    pub fn result(self, left: Type, right: Type) -> Option<Type> {
        let on_floats = match self {
            Self::Compare(relation) => !relation.is_unsigned(),
            _ => matches!(self, Self::Add | Self::Sub | Self::Mul | Self::Div),
        };
        let fits = right == if self.is_shift() { Type::I32 } else { left } && (on_floats || !left.is_float());
        fits.then_some(if matches!(self, Self::Compare(_)) { Type::I32 } else { left })
    }

    /// The result for a left operand of type `ty`, or `None` for an integer division by zero.
    #[inline]
    pub fn evaluate(self, ty: Type, x: u64, y: u64) -> Option<u64> {
        if let Self::Compare(relation) = self {
            return Some(u64::from(relation.holds(ty, x, y)));
        }
        if ty.is_float() {
            // A double holds more than twice a float's digits, so rounding twice gives the float result.
            let (x, y) = (ty.float(x), ty.float(y));
            return Some(ty.float_bits(match self {
                Self::Add => x + y,
                Self::Sub => x - y,
                Self::Mul => x * y,
                _ => x / y,
            }));
        }
        if self.is_division() && y == 0 {
            return None;
        }
        let count = y as u32 % ty.bits();
        Some(ty.wrap(match self {
            Self::Add => x.wrapping_add(y),
            Self::Sub => x.wrapping_sub(y),
            Self::Mul => x.wrapping_mul(y),
            Self::Div => ty.signed(x).wrapping_div(ty.signed(y)) as u64,
            Self::DivU => x / y,
            Self::Rem => ty.signed(x).wrapping_rem(ty.signed(y)) as u64,
            Self::RemU => x % y,
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::Shl => x << count,
            Self::Shr => (ty.signed(x) >> count) as u64,
            Self::ShrU | Self::Compare(_) => x >> count,
        }))
    }
}

impl fmt::Display for Unary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Neg => "neg",
            Self::Not => "not",
            Self::Extend8 => "extend8",
            Self::Extend16 => "extend16",
            Self::Convert => "convert",
            Self::ConvertUnsigned => "convertu",
            Self::Reinterpret => "reinterpret",
        })
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::DivU => "/u",
            Self::Rem => "%",
            Self::RemU => "%u",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::ShrU => ">>u",
            Self::Compare(Relation::Eq) => "==",
            Self::Compare(Relation::Ne) => "!=",
            Self::Compare(Relation::Lt) => "<",
            Self::Compare(Relation::Le) => "<=",
            Self::Compare(Relation::Gt) => ">",
            Self::Compare(Relation::Ge) => ">=",
            Self::Compare(Relation::LtU) => "<u",
            Self::Compare(Relation::LeU) => "<=u",
            Self::Compare(Relation::GtU) => ">u",
            Self::Compare(Relation::GeU) => ">=u",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edge_cases_are_total() {
        let least = u64::from(i32::MIN as u32);
        assert_eq!(Binary::Div.evaluate(Type::I32, least, 0xFFFF_FFFF), Some(least));
        assert_eq!(Binary::Rem.evaluate(Type::I64, 1 << 63, u64::MAX), Some(0));
        assert_eq!(Binary::DivU.evaluate(Type::I32, 1, 0), None);
        assert_eq!(Binary::Shl.evaluate(Type::I32, 1, 33), Some(2));
        assert_eq!(Binary::Shr.evaluate(Type::I32, least, 31), Some(0xFFFF_FFFF));
        assert_eq!(Unary::Convert.evaluate(Type::F64, Type::I32, 1e30f64.to_bits()), 0x7FFF_FFFF);
        assert_eq!(Unary::Convert.evaluate(Type::F64, Type::I64, f64::NAN.to_bits()), 0);
        assert_eq!(Unary::ConvertUnsigned.evaluate(Type::F64, Type::I32, (-3.0f64).to_bits()), 0);
    }

    #[test]
    fn only_inequality_holds_for_nan() {
        let nan = f64::NAN.to_bits();
        assert!(Relation::Ne.holds(Type::F64, nan, nan));
        assert!(!Relation::Ge.holds(Type::F64, nan, nan));
    }
}
