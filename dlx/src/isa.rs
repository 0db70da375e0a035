//! What DLX instructions do, apart from how any one machine encodes them.

use tandem_midend::ops::{Chunk, Relation};
use tandem_midend::value::Type;

/// An operation on two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Alu {
    Add,
    Sub,
    /// These two signal signed overflow.
    AddChecked,
    SubChecked,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    ShrU,
    /// The second operand's low half, moved to the high half.
    High,
    /// 1 if the relation holds, else 0.
    Set(Relation),
    /// Always this truth value.
    Constant(bool),
}

impl Alu {
    /// `None` on a signalled overflow.
    #[inline(always)]
    pub fn evaluate(self, x: u32, y: u32) -> Option<u32> {
        let (sx, sy) = (x as i32, y as i32);
        Some(match self {
            Self::Add => x.wrapping_add(y),
            Self::Sub => x.wrapping_sub(y),
            Self::AddChecked => sx.checked_add(sy)? as u32,
            Self::SubChecked => sx.checked_sub(sy)? as u32,
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::Shl => x.wrapping_shl(y),
            Self::Shr => sx.wrapping_shr(y) as u32,
            Self::ShrU => x.wrapping_shr(y),
            Self::High => y << 16,
            Self::Constant(truth) => truth.into(),
            Self::Set(relation) => u32::from(match relation {
                Relation::Eq => x == y,
                Relation::Ne => x != y,
                Relation::Lt => sx < sy,
                Relation::Le => sx <= sy,
                Relation::Gt => sx > sy,
                Relation::Ge => sx >= sy,
                Relation::LtU => x < y,
                Relation::LeU => x <= y,
                Relation::GtU => x > y,
                Relation::GeU => x >= y,
            }),
        })
    }
}

/// What a floating-point register is read or written as. A double takes an even register and the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Single,
    Double,
    Integer,
}

impl Format {
    #[inline]
    pub fn of(ty: Type) -> Self {
        match ty {
            Type::F32 => Self::Single,
            Type::F64 => Self::Double,
            Type::I32 | Type::I64 => Self::Integer,
        }
    }

    #[inline]
    pub fn ty(self) -> Type {
        match self {
            Self::Single => Type::F32,
            Self::Double => Type::F64,
            Self::Integer => Type::I32,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fpu {
    Add,
    Sub,
    Mul,
    Div,
    /// These two take the integer format only.
    MulU,
    DivU,
}

/// The outcomes of a floating-point comparison that set the condition flag. Bit 8 asks for an exception on a NaN, and
/// none is modelled.
pub mod outcome {
    pub const UNORDERED: u8 = 1;
    pub const EQUAL: u8 = 2;
    pub const LESS: u8 = 4;
    pub const GREATER: u8 = 16;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `rd = rs1 ∘ rs2`
    Alu(Alu),
    /// `rd = rs1 ∘ imm`
    AluImm(Alu),
    /// `rd = memory[rs1 + imm]`; a float chunk goes to a floating-point register.
    Load(Chunk),
    /// `memory[rs1 + imm] = rs2`. Narrow chunks are the unsigned ones.
    Store(Chunk),
    /// Goes `imm` bytes past the delay slot. With `link`, r31 gets the address after the delay slot.
    Jump {
        link: bool,
    },
    /// Goes to `rs1`.
    JumpRegister {
        link: bool,
    },
    /// Jumps if `rs1 != 0` has this truth value.
    Branch(bool),
    /// Jumps if the floating-point condition flag has this value.
    BranchFlag(bool),
    /// Asks the outside for service `imm`. It has no delay slot.
    Trap,
    ReturnFromException,
    /// `rd = special[imm]`
    FromSpecial,
    /// `special[imm] = rs1`
    ToSpecial,
    /// `rd = rs1 ∘ rs2`, in floating-point registers.
    Fpu(Fpu, Format),
    Negate(Format),
    Absolute(Format),
    Copy(Format),
    /// From the first format to the second. To an integer it truncates and saturates.
    Convert(Format, Format),
    /// Sets the condition flag if comparing `rs1` with `rs2` has one of these outcomes.
    Compare(u8, Format),
    /// Moves a word from a floating-point register to an integer one.
    ToInteger,
    FromInteger,
}

/// The kind of register that an operand names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Integer,
    Single,
    Double,
}

impl Class {
    #[inline]
    pub fn of(ty: Type) -> Self {
        match ty {
            Type::I32 | Type::I64 => Self::Integer,
            Type::F32 => Self::Single,
            Type::F64 => Self::Double,
        }
    }
}

impl Op {
    /// The classes of `rd`, `rs1` and `rs2`, for those that the operation has.
    pub fn operands(self) -> [Option<Class>; 3] {
        let int = Some(Class::Integer);
        let float = |format| Some(if format == Format::Double { Class::Double } else { Class::Single });
        match self {
            Self::AluImm(Alu::High) | Self::FromSpecial => [int, None, None],
            Self::Alu(Alu::High) => [int, None, int],
            Self::Alu(_) => [int, int, int],
            Self::AluImm(_) => [int, int, None],
            Self::Load(chunk) => [Some(Class::of(chunk.ty())), int, None],
            Self::Store(chunk) => [None, int, Some(Class::of(chunk.ty()))],
            Self::JumpRegister { .. } | Self::Branch(_) | Self::ToSpecial => [None, int, None],
            Self::Jump { .. } | Self::BranchFlag(_) | Self::Trap | Self::ReturnFromException => [None; 3],
            Self::Fpu(_, format) => [float(format); 3],
            Self::Negate(format) | Self::Absolute(format) | Self::Copy(format) => [float(format), float(format), None],
            Self::Convert(from, to) => [float(to), float(from), None],
            Self::Compare(_, format) => [None, float(format), float(format)],
            Self::ToInteger => [int, Some(Class::Single), None],
            Self::FromInteger => [Some(Class::Single), int, None],
        }
    }

    /// Whether the next instruction is its delay slot.
    pub fn is_delayed(self) -> bool {
        matches!(self, Self::Jump { .. } | Self::JumpRegister { .. } | Self::Branch(_) | Self::BranchFlag(_))
    }
}

/// One instruction. What its operation does not use is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Inst<Reg = u8> {
    pub op: Op,
    pub rd: Reg,
    pub rs1: Reg,
    pub rs2: Reg,
    /// Already extended to a word.
    pub imm: i32,
}

impl Inst {
    /// What the zero word means.
    pub const NOP: Self = Self::new(Op::AluImm(Alu::Shl), 0, 0, 0, 0);
}

impl<Reg> Inst<Reg> {
    pub const fn new(op: Op, rd: Reg, rs1: Reg, rs2: Reg, imm: i32) -> Self {
        Self { op, rd, rs1, rs2, imm }
    }
}
