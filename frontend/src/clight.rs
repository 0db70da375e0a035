//! Clight. Unlike typed C, its expressions have no effects, so the order of evaluation is fixed; it has one loop;
//! all locals belong to the function rather than to a block; and initialisers, variable-length arrays, cleanups,
//! complex arithmetic and label addresses are gone. A 128-bit integer has become a structure of two halves.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use crate::globals::{Attributes, GlobalId, Linkage, Object, Relocation};
use crate::names::{Name, Names};
pub use crate::operators::{BinaryOp, Builtin, UnaryOp};
use crate::source::Loc;
use crate::types::{BitField, Type, Types};

pub type Global = crate::globals::Global<Function>;
pub type Definition = crate::globals::Definition<Function>;

/// A translation unit: its external definitions, constructors and destructors, and all that they refer to.
#[derive(Clone, Debug)]
pub struct Unit {
    pub names: Arc<Names>,
    pub types: Types,
    /// Definitions that other units or the start-up code can reach come first, in order of declaration.
    pub globals: PrimaryMap<GlobalId, Global>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LocalId(u32);
entity_impl!(LocalId, "local");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TempId(u32);
entity_impl!(TempId, "temp");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelId(u32);
entity_impl!(LabelId, "label");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExprId(u32);
entity_impl!(ExprId, "expr");

/// A function definition. Control may reach the end of the body, which returns no particular value.
#[derive(Clone, Debug, Default)]
pub struct Function {
    /// The locals that receive the arguments. A definition without a prototype takes them at their promoted types.
    /// The result type, and whether more arguments may follow, are in the global's type.
    pub params: Vec<LocalId>,
    pub locals: PrimaryMap<LocalId, Local>,
    /// Scalars that have no address.
    pub temps: PrimaryMap<TempId, Type>,
    /// Labels are numbered below this.
    pub label_count: u32,
    /// An expression may be used in several places, and some are not used at all.
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub body: Block,
    /// The closing brace.
    pub end: Loc,
}

/// A variable of a function. Its type has a known size.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    /// Empty if the source does not name it.
    pub name: Name,
    pub ty: Type,
    pub align: u32,
    /// Whether an `AddressOf` may name it or a part of it.
    pub address_taken: bool,
    pub loc: Loc,
}

/// An expression. An lvalue of scalar type, used as an operand, stands for the value that it holds. Every
/// expression of aggregate type is an lvalue.
///
/// A scalar lvalue of volatile type is only read as the whole right side of a `Set`.
#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub loc: Loc,
    /// Whether this lvalue, or this bit-field's container, may lack the natural alignment of its type.
    pub misaligned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExprKind {
    /// An integer or a pointer, extended to 64 bits as its type's signedness says.
    Int(u64),
    /// Exact in its type.
    Float(f64),
    Temp(TempId),
    /// An lvalue.
    Local(LocalId),
    /// An lvalue. A function only appears under `AddressOf`.
    Global(GlobalId),
    /// The lvalue that a pointer points to, at this expression's type whatever the pointer's.
    Deref(ExprId),
    /// The lvalue `offset` bytes into an aggregate lvalue. A bit-field's container has 1, 2, 4 or 8 bytes; reading
    /// the field extends it to this expression's type, as that type's signedness says.
    Field {
        base: ExprId,
        offset: u32,
        bits: Option<BitField>,
    },
    /// The address of an lvalue, at any pointer type. An array decays this way.
    AddressOf(ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// Converts a scalar to this expression's scalar type. Pointers convert as unsigned integers. `_Bool` needs no
    /// rule of its own: the operand is then already 0 or 1. A conversion that changes neither the size, the
    /// signedness nor the format is left out, so types that are said to be equal may only have equal shapes.
    Cast(ExprId),
}

/// Statements in sequence.
pub type Block = Vec<Stmt>;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub loc: Loc,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// Stores a value in an lvalue of the same type. Aggregates are copied; they are the same or do not overlap.
    Assign(ExprId, ExprId),
    Set(TempId, ExprId),
    /// `callee` is a pointer whose type gives the signature; for a direct call it is the `AddressOf` a `Global`.
    /// Arguments are converted to the parameters' types or promoted. The function called copies aggregates.
    Call {
        result: Option<Destination>,
        callee: ExprId,
        args: Vec<ExprId>,
    },
    Builtin {
        result: Option<Destination>,
        builtin: Builtin,
        args: Vec<ExprId>,
    },
    /// Tests a scalar against zero. `likely` is the outcome that `__builtin_expect` foresees.
    If {
        condition: ExprId,
        likely: Option<bool>,
        then: Block,
        otherwise: Block,
    },
    /// Repeats `body` and then `step`.
    Loop {
        body: Block,
        step: Block,
    },
    /// Leaves the innermost `Switch`, or `Loop` from either of its parts.
    Break,
    /// Goes from the `body` of the innermost `Loop` to its `step`.
    Continue,
    Switch(Box<Switch>),
    /// Marks the place before the next statement.
    Label(LabelId),
    /// Goes to a label anywhere in the function, also into another statement.
    Goto(LabelId),
    /// The value has the function's result type. It can be missing whatever that type is.
    Return(Option<ExprId>),
}

/// Where a result goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    Temp(TempId),
    /// An aggregate that neither the arguments nor the function called can reach. A call that gives an aggregate
    /// always has one.
    Local(LocalId),
}

/// Goes to the arm of the case that matches. Each arm falls through to the next.
#[derive(Clone, Debug)]
pub struct Switch {
    /// A promoted integer.
    pub value: ExprId,
    /// Disjoint, and in increasing order as the value's type compares them.
    pub cases: Vec<Case>,
    /// The arm for all other values. Without one they skip the statement.
    pub default: Option<u32>,
    pub arms: Vec<Block>,
}

/// The values from `low` to `high`, both included and both held as [`ExprKind::Int`] holds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    pub low: u64,
    pub high: u64,
    pub arm: u32,
}
