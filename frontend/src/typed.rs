//! Typed C: the program as written, with names resolved and every conversion explicit. Operands are still
//! unsequenced, blocks still bound the lives of their objects, and no arithmetic has been folded.
//!
//! What C defines by other operators is spelled out with them: `a[i]`, `p->m`, complex arithmetic, the sizes of
//! variable-length arrays, atomics and most builtins. Values that these need twice live in unnamed locals.
//! A 128-bit integer is cast to `_Bool` before it is a condition or the operand of `!`.

use std::sync::Arc;

use cranelift_entity::{EntityList, ListPool, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

pub use crate::globals::{Attributes, GlobalId, Linkage, Object, Relocation};
use crate::names::{Name, Names};
pub use crate::operators::{BinaryOp, Builtin, UnaryOp};
use crate::source::Loc;
use crate::types::{BitField, Type, Types};

pub type Global = crate::globals::Global<Function>;
pub type Definition = crate::globals::Definition<Function>;

/// A translation unit without errors.
#[derive(Debug)]
pub struct Unit {
    pub names: Arc<Names>,
    pub types: Types,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub locals: PrimaryMap<LocalId, Local>,
    pub labels: PrimaryMap<LabelId, Label>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub expr_lists: ListPool<ExprId>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub stmt_lists: ListPool<StmtId>,
    pub initializers: PrimaryMap<InitializerId, Vec<InitItem>>,
    pub switches: PrimaryMap<SwitchId, Switch>,
    /// The last token of each block, if the unit was read as strict.
    pub block_ends: FxHashMap<StmtId, Loc>,
    /// Likewise only for a strict unit.
    pub remarks: FxHashMap<ExprId, Remark>,
}

/// What the source says of an expression beyond what it computes. It decides whether the expression is defined.
#[derive(Clone, Copy, Debug)]
pub enum Remark {
    /// It is an assignment whose right operand is this lvalue, with no cast or operator around it.
    AssignsFrom(ExprId),
    /// It is `va_start`, with a second argument that has this fault.
    StartsListWrongly(&'static str),
    /// It is `va_copy` of these lvalues.
    CopiesList { to: ExprId, from: ExprId },
    /// It is `va_end` of this lvalue.
    EndsList(ExprId),
}

impl Unit {
    /// Whether a call is one of `setjmp`, which is no function but [`Builtin::SetJmp`] on its first argument.
    pub fn is_setjmp(&self, callee: ExprId, args: EntityList<ExprId>) -> bool {
        let ExprKind::AddressOf(function) = self.exprs[callee].kind else { return false };
        let ExprKind::Global(id) = self.exprs[function].kind else { return false };
        let global = &self.globals[id];
        ["setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp"].contains(&&*global.name)
            && global.linkage == Linkage::External
            && matches!(global.definition, Definition::Declared)
            && self.types.signature(global.ty).is_some_and(|signature| signature.result == Type::INT)
            && args.first(&self.expr_lists).is_some_and(|buffer| self.types.is_pointer(self.exprs[buffer].ty))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LocalId(u32);
entity_impl!(LocalId, "local");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelId(u32);
entity_impl!(LabelId, "label");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExprId(u32);
entity_impl!(ExprId, "expr");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StmtId(u32);
entity_impl!(StmtId, "stmt");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InitializerId(u32);
entity_impl!(InitializerId, "initializer");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SwitchId(u32);
entity_impl!(SwitchId, "switch");

/// A function definition.
#[derive(Clone, Debug)]
pub struct Function {
    /// The locals that receive the arguments. In an old-style definition, a parameter whose type is not the one
    /// passed is an ordinary local, which the body begins by setting from an unnamed parameter.
    pub params: Vec<LocalId>,
    pub body: StmtId,
    /// The labels whose address is taken. The address of the first is 1, and so on.
    pub address_labels: Vec<LabelId>,
    /// The closing brace.
    pub end: Loc,
}

/// An object of automatic storage duration. One that no `Declare` names lives as long as the enclosing block.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    /// Empty if the source does not name it.
    pub name: Name,
    pub ty: Type,
    pub align: u32,
    pub address_taken: bool,
    pub is_register: bool,
    /// The bytes that a parameter declared with `[static N]` points to at least, or 0.
    pub at_least: u32,
    pub loc: Loc,
}

/// A named label, or the place of a `case` or `default`.
#[derive(Clone, Debug)]
pub struct Label {
    pub name: Name,
    /// The variable-length arrays and the locals with cleanups that are in scope there, outermost first.
    pub guarded: Vec<LocalId>,
}

/// What evaluating an expression may do beside giving a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Self = Self(0);
    /// Anything that a call can do, which includes volatile accesses and writes through pointers.
    pub const MEMORY: Self = Self(1);
    /// Assigning to a local, or a part of one, by name.
    pub const LOCALS: Self = Self(2);
    /// Running statements, which may hold labels and jumps.
    pub const STATEMENTS: Self = Self(4);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl std::ops::BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub loc: Loc,
    /// The height of the tree below.
    pub depth: u32,
    /// Those of the operands included.
    pub effects: Effects,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    /// An integer or a pointer, extended to 64 bits as its type's signedness says. A label's address is one.
    /// None has a 128-bit type: such a constant is spelled with narrower ones.
    Int(u64),
    Float(f64),
    /// An lvalue.
    Local(LocalId),
    /// An lvalue or a function designator.
    Global(GlobalId),
    /// `*e`, an lvalue or a function designator.
    Deref(ExprId),
    /// The member of a record with this index, or part 0 or 1 of a complex number. An lvalue if the operand is.
    Member(ExprId, u32),
    /// A compound literal in a function: initialises the local, and is that lvalue.
    Literal(LocalId, InitializerId),
    /// The value in an lvalue.
    Load(ExprId),
    /// `&e`, and the decay of an array or a function.
    AddressOf(ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// Converts between real and pointer types, or anything to `void`.
    Cast(ExprId),
    /// A complex number from its parts.
    Complex(ExprId, ExprId),
    /// `&&`.
    And(ExprId, ExprId),
    /// `||`.
    Or(ExprId, ExprId),
    /// `?:`.
    Conditional(ExprId, ExprId, ExprId),
    Comma(ExprId, ExprId),
    /// `=`.
    Assign(ExprId, ExprId),
    /// Compound assignment, `++` and `--`: stores `value`, in which `Old` is what `target` held.
    Modify {
        target: ExprId,
        value: ExprId,
        gives_old: bool,
    },
    /// See the innermost `Modify`, whose `value` has this once.
    Old,
    /// The operand is a pointer to the function.
    Call(ExprId, EntityList<ExprId>),
    Builtin(Builtin, EntityList<ExprId>),
    /// `__builtin_unreachable()`.
    Unreachable,
    /// The operand, which is probably non-zero or probably zero.
    Expect(ExprId, bool),
    /// `({ … })`: runs the statements and then evaluates the expression, all in one block.
    Statements(EntityList<StmtId>, Option<ExprId>),
}

/// One step of an initialiser. The object starts as zero, and later steps override earlier ones.
#[derive(Clone, Copy, Debug)]
pub struct InitItem {
    pub offset: u32,
    /// The type of the part that is set. For a string it is an array no longer than the string or its destination.
    pub ty: Type,
    pub bits: Option<BitField>,
    /// `None` sets the part back to zero.
    pub value: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub loc: Loc,
}

#[derive(Clone, Copy, Debug)]
pub enum StmtKind {
    Expr(ExprId),
    Block(EntityList<StmtId>),
    /// Reaches the declaration of a local.
    Declare(LocalId, Option<InitializerId>),
    /// Makes a variable-length array of so many bytes.
    Allocate(LocalId, ExprId),
    /// From here on, leaving the scope of the local evaluates the expression.
    Cleanup(LocalId, ExprId),
    If(ExprId, StmtId, Option<StmtId>),
    /// `while`, and `for` after its first clause.
    While {
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    DoWhile(StmtId, ExprId),
    Switch(SwitchId),
    /// Marks the place before the next statement of the block as a `case` or `default`.
    Case(LabelId),
    /// Marks the place before the next statement of the block.
    Label(LabelId),
    Goto(LabelId),
    /// `goto *e`.
    ComputedGoto(ExprId),
    Break,
    Continue,
    Return(Option<ExprId>),
}

#[derive(Clone, Debug)]
pub struct Switch {
    /// A promoted integer.
    pub value: ExprId,
    pub body: StmtId,
    /// Disjoint, and in increasing order as the value's type compares them.
    pub cases: Vec<Case>,
    pub default: Option<LabelId>,
}

/// The values from `low` to `high`, both included and both extended to 128 bits as their type's signedness says.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub low: u128,
    pub high: u128,
    pub label: LabelId,
}
