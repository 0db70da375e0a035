//! Typed C, flattened. Each operator is an instruction that names its operands and sets a register of its own.

use std::ops::Range;

use tandem_frontend::typed::{BinaryOp, Builtin, UnaryOp};
use tandem_midend::sources::Loc;

use super::forms::FormId;
use super::int128::Operation;
use super::sequencing::Node;
use crate::block_memory::{Access, Confinement, Shape};
use crate::calls::Passed;
use crate::value::{Scalar, Value};

/// A register, or with `CONSTANT` set an index into the function's constants.
#[derive(Clone, Copy, Default)]
pub struct Operand(pub u32);

pub const CONSTANT: u32 = 1 << 31;

/// An index into a function's locals, its labels and its scopes.
pub type Slot = u32;
pub type Label = u32;
pub type ScopeId = u32;

/// An address, and a constant number of bytes after it.
pub type Address = (Operand, u32);

pub enum Op {
    /// Stands for an instruction that turned out not to be needed. No finished function has one.
    Nothing,
    Move(Operand),
    /// The value of a local that is not in memory. If it is only copied, it may be an indeterminate byte.
    Read {
        slot: Slot,
        is_copied: bool,
    },
    Write(Slot, Operand),
    /// A pointer to a local in memory, which is made at its first use in each lifetime.
    Object(Slot),
    /// Makes a local indeterminate.
    Forget(Slot),
    /// Ends the lifetime of a temporary object.
    End(Slot),
    /// Makes a variable-length array of so many bytes.
    Allocate(Slot, Operand),
    Load(Address, Access),
    Store(Address, Access, Operand),
    /// Copies an aggregate.
    Copy {
        to: Address,
        from: Address,
        size: u32,
        aligns: [u32; 2],
        initialises: bool,
    },
    /// Comes before the store of an assignment straight from another lvalue.
    RequireExactOverlap(Box<Sides>),
    Zero(Address, u32),
    /// Makes these gaps of a structure padding again, after a store to one of its members.
    Spoil(Address, Box<[Range<u32>]>),
    Offset(Address),
    /// Confines a pointer to an array of so many bytes.
    Narrow {
        pointer: Operand,
        size: u32,
        how: Confinement,
    },
    /// Converts a pointer to one whose target has this alignment.
    Recast {
        pointer: Operand,
        align: u32,
        widens: bool,
        is_to_record: bool,
    },
    /// Adds an integer of this type, times `stride`, to a pointer.
    Advance {
        pointer: Operand,
        count: Operand,
        ty: Scalar,
        stride: i64,
        is_accessed: bool,
    },
    Distance(Operand, Operand, u32),
    ComparePointers(BinaryOp, Operand, Operand),
    Unary(UnaryOp, Scalar, Operand),
    Binary(BinaryOp, Scalar, Operand, Operand),
    Convert(Scalar, Scalar, Operand),
    /// The value of a bit-field of this width after a value is stored in it.
    Truncate(Scalar, u8, Operand),
    Int128(Box<Operation>),
    /// The hidden length of a variable-length array, which must be positive.
    RequireLength(Slot),
    /// Leaves the scopes from this one out to the label's.
    Jump(ScopeId, Label),
    Branch {
        ty: Scalar,
        value: Operand,
        when: bool,
        target: Label,
    },
    Switch(Box<Switch>),
    ComputedGoto(ScopeId, Operand),
    Call(Box<Call>),
    /// With the type of its result, and an object for that if it is an aggregate.
    Builtin(Builtin, [Operand; 2], Passed, Option<Slot>),
    /// `va_copy` to the first list, and `va_end`. Each operand is the address of a `va_list`.
    CopyList(Operand, Operand),
    EndList(Operand),
    /// Comes before a `va_start` whose second argument has this fault.
    BadListStart(&'static str),
    Return(Option<Operand>),
    Unreachable,
    /// Starts a full expression. An outermost one gives the number of its registers; another gives its nodes.
    Begin(Result<u32, Range<u32>>),
    /// Starts operands that may be evaluated in any order. Each ends in an `Arrive`.
    Fork(Box<Fork>),
    Arrive {
        state: u32,
        is_last: bool,
        join: Label,
    },
    /// Keeps the items of an initialiser from being interleaved. The register is 1 in between.
    Lock(u32),
}

pub struct Instruction {
    pub op: Op,
    /// The register that takes the result.
    pub result: u32,
    /// Its place in the tree of its full expression, or 0 if it cannot be unsequenced with anything.
    pub node: u32,
    pub loc: Loc,
}

/// The target and the source of an assignment.
pub struct Sides {
    /// For each, the bits that it covers from its address.
    pub places: [(Address, Range<u64>); 2],
    /// Whether their types let them be one object.
    pub may_coincide: bool,
}

pub struct Switch {
    pub value: Operand,
    pub ty: Scalar,
    /// The first value, the last and the target of each case, in order.
    pub cases: Vec<(i128, i128, Label)>,
    pub default: Label,
}

pub struct Call {
    pub callee: Operand,
    pub args: Vec<(Operand, Passed, FormId)>,
    /// The type that the function is called at.
    pub form: FormId,
    pub result: Passed,
    /// Takes an aggregate result.
    pub object: Option<Slot>,
    pub uses_result: bool,
}

pub struct Fork {
    pub starts: Vec<Label>,
    /// The register that says how the operands are being run.
    pub state: u32,
    /// Numbers the operator if one operand may change what another one sees.
    pub site: Option<u32>,
    /// Whether they do so through locals that are not in memory, which no run would find out.
    pub is_contended: bool,
}

pub struct Local {
    pub name: String,
    pub passed: Passed,
    /// `None` for a scalar whose address is never taken. Its slot holds its value, and any other's a pointer to it.
    pub object: Option<(Shape, Vec<u8>)>,
    pub loc: Loc,
}

pub struct Parameter {
    pub slot: Slot,
    /// For a `restrict` pointer, whether what it points to is `const`.
    pub restricts: Option<bool>,
    /// The bytes that `[static N]` promises, or 0.
    pub at_least: u32,
}

pub struct Scope {
    pub parent: ScopeId,
    /// The scopes inside it come before this one.
    pub end: ScopeId,
    pub locals: Vec<Slot>,
}

pub struct Function {
    pub name: String,
    pub is_library: bool,
    pub form: FormId,
    pub params: Vec<Parameter>,
    pub is_variadic: bool,
    pub result: Passed,
    pub never_returns: bool,
    pub code: Vec<Instruction>,
    pub constants: Vec<Value>,
    pub registers: u32,
    pub locals: Vec<Local>,
    pub scopes: Vec<Scope>,
    /// The instruction and the scope of each label.
    pub labels: Vec<(u32, ScopeId)>,
    pub address_labels: Vec<Label>,
    pub nodes: Vec<Node>,
}

impl Op {
    /// Whether another operand could tell when this happens.
    pub fn is_visible(&self) -> bool {
        match self {
            Op::Int128(operation) => matches!(**operation, Operation::Load(..) | Operation::Store(..)),
            _ => matches!(self, Op::Load(..) | Op::Store(..) | Op::Copy { .. } | Op::Call(_) | Op::Lock(_)),
        }
    }
}
