//! DLX code over any number of virtual registers, without frames or delay slots.

use tandem_midend::cminor::{FuncId, Var};
use tandem_midend::sources::Loc;

use crate::abi::{self, Location};
use crate::isa::{Class, Inst};

/// 0 to 31 are the integer registers, 32 to 63 the floating-point ones, and the rest are virtual.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reg(pub u32);

pub const PHYSICAL: u32 = 64;
pub const ZERO: Reg = Reg(0);

impl Reg {
    pub const fn integer(number: u8) -> Self {
        Self(number as u32)
    }

    pub const fn float(number: u8) -> Self {
        Self(32 + number as u32)
    }

    pub fn at(location: Location) -> Option<Self> {
        match location {
            Location::Integer(number) => Some(Self::integer(number)),
            Location::Float(number) => Some(Self::float(number)),
            Location::Stack(_) => None,
        }
    }

    pub fn is_physical(self) -> bool {
        self.0 < PHYSICAL
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The number of a physical register in its file.
    pub fn number(self) -> u8 {
        self.0 as u8 & 31
    }
}

/// A set of physical registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegSet(u64);

impl RegSet {
    pub fn caller_saved() -> Self {
        abi::CALLER_SAVED.map(Reg::integer).chain(abi::FLOAT_CALLER_SAVED.step_by(2).map(Reg::float)).collect()
    }

    pub fn callee_saved() -> Self {
        abi::CALLEE_SAVED.map(Reg::integer).chain(abi::FLOAT_CALLEE_SAVED.step_by(2).map(Reg::float)).collect()
    }

    pub fn allocatable() -> Self {
        Self(Self::caller_saved().0 | Self::callee_saved().0)
    }

    pub fn contains(self, reg: Reg) -> bool {
        reg.is_physical() && self.0 >> reg.0 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Reg> + Clone {
        let sets = std::iter::successors(Some(self.0), |set| Some(set & set.wrapping_sub(1)));
        sets.take_while(|&set| set != 0).map(|set| Reg(set.trailing_zeros()))
    }
}

impl FromIterator<Reg> for RegSet {
    fn from_iter<I: IntoIterator<Item = Reg>>(regs: I) -> Self {
        Self(regs.into_iter().fold(0, |set, reg| set | 1 << reg.0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    Function(FuncId),
    Register(Reg),
    Trap(i32),
    /// An `asm` statement, whose text stands in place of a call.
    Assembly(FuncId),
}

#[derive(Clone, Debug)]
pub enum Item {
    /// What follows comes from this place in the source.
    Place(Loc),
    /// The start of the Cminor statement with this number.
    Statement(u32),
    Label(Label),
    /// An instruction that does not jump.
    Inst(Inst<Reg>),
    Move {
        to: Reg,
        from: Reg,
    },
    /// Makes a double of its low and its high word.
    Join {
        to: Reg,
        words: [Reg; 2],
    },
    /// Takes one word of a double.
    Half {
        to: Reg,
        from: Reg,
        high: bool,
    },
    /// Loads the argument at this offset in the caller's frame.
    Incoming {
        to: Reg,
        offset: u32,
    },
    /// A conditional branch, whose immediate is still to be found.
    Branch(Inst<Reg>, Label),
    Jump(Label),
    /// Goes to the target with this index, which is in range.
    Table(Reg, Vec<Label>),
    /// Reads `arguments`, and may write `changes`.
    Call {
        callee: Callee,
        arguments: RegSet,
        changes: RegSet,
    },
    /// Writes to the buffer at r1 how to come back here, and sets r1 to 0. A `Longjmp` keeps no other register.
    Setjmp,
    /// Goes to the `Setjmp` of the buffer at r2, keeping r1.
    Longjmp,
    /// Takes a function and two stacks from the buffer at r2 as `Longjmp` does, and leaves the function no caller.
    Launch,
    /// A trap that does not return.
    Fault(i32),
    Return(RegSet),
}

impl Item {
    pub fn reads(&self, mut visit: impl FnMut(Reg)) {
        match self {
            Self::Inst(inst) | Self::Branch(inst, _) => {
                let [_, first, second] = inst.op.operands();
                first.map(|_| inst.rs1).into_iter().chain(second.map(|_| inst.rs2)).for_each(visit);
            }
            Self::Move { from: reg, .. } | Self::Half { from: reg, .. } | Self::Table(reg, _) => visit(*reg),
            Self::Join { words, .. } => words.iter().copied().for_each(visit),
            Self::Call { callee, arguments, .. } => {
                if let Callee::Register(reg) = callee {
                    visit(*reg);
                }
                arguments.iter().for_each(visit);
            }
            Self::Setjmp => visit(Reg(1)),
            Self::Longjmp => [Reg(1), Reg(2)].into_iter().for_each(visit),
            Self::Launch => visit(Reg(2)),
            Self::Return(results) => results.iter().for_each(visit),
            Self::Place(_)
            | Self::Statement(_)
            | Self::Label(_)
            | Self::Incoming { .. }
            | Self::Jump(_)
            | Self::Fault(_) => {}
        }
    }

    pub fn rename_reads(&mut self, rename: impl Fn(Reg) -> Reg) {
        match self {
            Self::Inst(inst) | Self::Branch(inst, _) => (inst.rs1, inst.rs2) = (rename(inst.rs1), rename(inst.rs2)),
            Self::Move { from: reg, .. }
            | Self::Half { from: reg, .. }
            | Self::Table(reg, _)
            | Self::Call { callee: Callee::Register(reg), .. } => *reg = rename(*reg),
            Self::Join { words, .. } => *words = words.map(rename),
            _ => {}
        }
    }

    pub fn writes(&self, mut visit: impl FnMut(Reg)) {
        match self {
            Self::Inst(inst) if inst.op.operands()[0].is_some() => visit(inst.rd),
            Self::Move { to, .. } | Self::Join { to, .. } | Self::Half { to, .. } | Self::Incoming { to, .. } => {
                visit(*to)
            }
            Self::Call { changes, .. } => changes.iter().for_each(visit),
            Self::Setjmp => RegSet::allocatable().iter().for_each(visit),
            _ => {}
        }
    }

    /// The labels that it may go to.
    pub fn targets(&self) -> &[Label] {
        match self {
            Self::Branch(_, label) | Self::Jump(label) => std::slice::from_ref(label),
            Self::Table(_, labels) => labels,
            _ => &[],
        }
    }

    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_) | Self::Table(..) | Self::Longjmp | Self::Launch | Self::Fault(_) | Self::Return(_)
        )
    }
}

#[derive(Clone)]
pub struct Function {
    pub items: Vec<Item>,
    /// The class of every register. A physical floating-point one counts as a double.
    pub classes: Vec<Class>,
    /// Each Cminor variable's registers, the low word first.
    pub variables: Vec<(Var, usize, Reg)>,
    pub label_count: u32,
    /// The end of the frame's header and of the arguments that calls pass after it. 0 if no call needs a frame.
    pub outgoing_end: u32,
    /// r1 holds the address for the result at entry.
    pub returns_aggregate: bool,
    /// Some access is volatile, so no load may be left out.
    pub has_volatile: bool,
}
