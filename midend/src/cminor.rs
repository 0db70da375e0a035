//! Cminor. Unlike C#minor, variables have no address: whatever needs one lives in the function's stack block.
//! A program is whole: symbols are resolved, globals have their addresses, and no function is variadic.
//!
//! A call takes `Function::stack_size` bytes from the data stack, and its return gives back those and whatever
//! `Alloca` took. Only builtins move the data stack pointer besides, so a stack object has one address on all engines.

mod verify;

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};

pub use self::verify::{TypeError, verify};
use crate::address_map::{InitialMemory, SLOT_SIZE};
use crate::ops::{Access, Binary, Unary};
use crate::sources::{Loc, Sources};
use crate::stacks::RunningStack;
use crate::value::{DataModel, External, Signature, Type};

/// Declares typed indices into arenas.
macro_rules! entities {
    ($($(#[$doc:meta])* $name:ident = $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        cranelift_entity::entity_impl!($name, $prefix);
    )*};
}
pub(crate) use entities;

entities! {
    FuncId = "f";
    ExternalId = "x";
    GlobalId = "g";
    /// A variable of one function. It is 0 until it is set.
    Var = "v";
    /// An object in one function's stack block.
    Slot = "s";
    ExprId = "e";
    Label = "l";
}

pub struct Program {
    pub functions: PrimaryMap<FuncId, Function>,
    pub externals: PrimaryMap<ExternalId, External>,
    pub globals: PrimaryMap<GlobalId, Global>,
    /// The functions whose address is taken. Entry `n` is at address `(n + 1) * SLOT_SIZE`.
    pub jump_table: Vec<FuncId>,
    /// Takes nothing and never returns.
    pub entry: FuncId,
    /// Decides `Type::pointer`. A pointer of 64 bits is narrowed to a `Type::ADDRESS` at each access and call.
    pub data_model: DataModel,
    pub memory: InitialMemory,
    /// `None` unless the program has threads or contexts.
    pub running_stack: Option<RunningStack>,
    pub sources: Sources,
}

impl Program {
    /// The function that a pointer points to.
    pub fn function_at(&self, address: u32) -> Option<FuncId> {
        let slot = address.is_multiple_of(SLOT_SIZE).then_some(address / SLOT_SIZE)?;
        self.jump_table.get(slot.checked_sub(1)? as usize).copied()
    }

    /// The largest stack block that is taken without a check.
    pub fn unchecked_stack_block(&self) -> u32 {
        if self.running_stack.is_some() { 0 } else { self.memory.map.unchecked_stack_block() }
    }
}

pub struct Global {
    pub name: String,
    pub address: u32,
    pub size: u32,
    pub align: u32,
    /// An initialiser holds its address.
    pub pointed_to: bool,
}

#[derive(Default)]
pub struct Function {
    pub name: String,
    pub loc: Loc,
    pub traits: Traits,
    pub signature: Signature,
    /// The parameters come first.
    pub vars: PrimaryMap<Var, Variable>,
    pub slots: PrimaryMap<Slot, StackObject>,
    /// The size of the stack block, a multiple of `STACK_ALIGN`. The block starts at the data stack pointer.
    pub stack_size: u32,
    /// Operands come before their users. A node may have several users; each evaluates it anew.
    pub exprs: PrimaryMap<ExprId, Expr>,
    /// What each sum and difference was in C. It changes no value: only the optimiser reads it.
    pub arithmetic: SecondaryMap<ExprId, Arithmetic>,
    /// The slot in which its calls pass variable arguments.
    pub outgoing: Option<Slot>,
    /// Labels are numbered from 0 up to this.
    pub label_count: u32,
    /// Running off its end returns as `Return(None)` does.
    pub body: Vec<Stmt>,
    /// DLX code that takes the place of the body. No other engine can run a program that has any.
    pub assembly: Option<Assembly>,
}

impl Function {
    /// The integer that an expression only makes wider or narrower.
    pub fn resized_by(&self, expr: &Expr) -> Option<ExprId> {
        let ExprKind::Unary(Unary::Convert | Unary::ConvertUnsigned, x) = expr.kind else { return None };
        (!expr.ty.is_float() && !self.exprs[x].ty.is_float()).then_some(x)
    }

    /// The addresses that the function's `assembly` refers to. Its body only names them.
    pub fn assembly_operands(&self) -> impl Iterator<Item = ExprId> {
        self.body
            .iter()
            .filter_map(|stmt| if let StmtKind::Assign(_, address) = stmt.kind { Some(address) } else { None })
    }
}

/// What C computes with a `Binary::Add` or a `Binary::Sub`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Arithmetic {
    #[default]
    Numbers,
    /// The left operand is a pointer, and the result points into the same object.
    PointerStep,
    /// Both operands point into one object.
    PointerDistance,
}

#[derive(Clone)]
pub enum Assembly {
    /// An `asm` statement, which stands in place of each call of it.
    Statement(Arc<str>),
    /// The code of a `.s` file, and the symbols that its operands are the addresses of.
    File { text: Arc<str>, symbols: Vec<String> },
    /// A label at this offset in the `File` that is its operand. It takes a call of any signature.
    Entry(u32),
}

/// What is known of a function besides its code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    /// Belongs to tandem's C library, so its name tells what it does.
    pub library: bool,
    /// Uses `Setjmp`. No variable is then live across a call or a `Setjmp`: what matters is in the stack block.
    pub calls_setjmp: bool,
    /// Uses `Alloca`, `SaveStack` or `RestoreStack`.
    pub moves_stack: bool,
    /// The first parameter is the address for the result.
    pub returns_aggregate: bool,
    pub inlining: Inlining,
    /// Declared to be rarely called, or never to return.
    pub cold: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    Allowed,
    Always,
    Never,
}

pub struct Variable {
    /// `None` for a temporary.
    pub name: Option<String>,
    pub ty: Type,
}

pub struct StackObject {
    pub name: Option<String>,
    pub offset: u32,
    pub size: u32,
    pub align: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Expr<A = Address> {
    pub kind: ExprKind<A>,
    pub ty: Type,
    pub loc: Loc,
}

/// Expressions change nothing. Only `Load` and integer division can fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExprKind<A = Address> {
    /// The bits of a value. The address of a function is one too.
    Const(u64),
    Var(Var),
    /// A `Type::ADDRESS`, as the operand of a `Load` is.
    Address(A),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Load(Access, ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    Global(GlobalId),
    /// An object in the stack block.
    Stack(Slot),
}

#[derive(Debug)]
pub struct Stmt<C = Call> {
    pub kind: StmtKind<C>,
    pub loc: Loc,
}

#[derive(Debug)]
pub enum StmtKind<C = Call> {
    Assign(Var, ExprId),
    Store {
        access: Access,
        address: ExprId,
        value: ExprId,
    },
    Call(C),
    Builtin {
        result: Option<Var>,
        builtin: Builtin,
        args: Vec<ExprId>,
    },
    /// Runs `then` if the `I32` condition is not 0.
    If {
        condition: ExprId,
        likely: Option<bool>,
        then: Vec<Stmt<C>>,
        otherwise: Vec<Stmt<C>>,
    },
    /// Repeats its body until an `Exit`, `Goto` or `Return` leaves it.
    Loop(Vec<Stmt<C>>),
    /// Something for `Exit` to leave.
    Block(Vec<Stmt<C>>),
    /// Leaves `n + 1` enclosing blocks.
    Exit(u32),
    /// Goes to the label for an integer.
    Switch(ExprId, Box<Cases>),
    Label(Label),
    Goto(Label),
    /// Without a value, a function that has a result returns 0.
    Return(Option<ExprId>),
}

/// A direct call has exactly the callee's signature. For an indirect one, see `Signature::can_call`.
#[derive(Debug)]
pub struct Call {
    pub result: Option<Var>,
    pub callee: Callee,
    pub args: Vec<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Function(FuncId),
    External(ExternalId),
    Pointer(ExprId),
}

/// Operations that every engine provides itself. All their arguments and results are `I32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `(to, from)`: copies an object. The two are the same or do not overlap, and both are aligned so.
    Copy { size: u32, align: u32 },
    /// `(to)`: clears an object.
    Zero { size: u32, align: u32 },
    /// `(size) -> address`: lowers the data stack pointer by `size` rounded up to `STACK_ALIGN`, and gives it.
    Alloca,
    /// `() -> pointer`: the data stack pointer.
    SaveStack,
    /// `(pointer)`: gives back what `Alloca` took since `SaveStack` gave that pointer.
    RestoreStack,
    /// `() -> pointer`
    HeapPointer,
    /// `(pointer)`
    SetHeapPointer,
    /// `(buffer) -> 0`: fills at most four words, whose contents are the engine's affair.
    Setjmp,
    /// `(buffer, value)`: that `Setjmp` gives `value`, with the data stack pointer that it had. It is among the calls
    /// of the stack that [`RunningStack`] names by now. Those of any other stack stay as they are.
    Longjmp,
    /// `(start)`: drops the calls of the stack that [`RunningStack`] names by now, and makes its first. The three words
    /// at `start` are a function that takes nothing and never returns, and the tops of the control and the data stack.
    Launch,
    /// `()`: faults as an illegal instruction.
    Trap,
}

impl Builtin {
    /// The number of arguments, and whether there is a result.
    pub fn shape(self) -> (usize, bool) {
        match self {
            Self::Copy { .. } | Self::Longjmp => (2, false),
            Self::Zero { .. } | Self::RestoreStack | Self::SetHeapPointer | Self::Launch => (1, false),
            Self::Alloca | Self::Setjmp => (1, true),
            Self::SaveStack | Self::HeapPointer => (0, true),
            Self::Trap => (0, false),
        }
    }
}

/// Where a `Switch` goes.
#[derive(Clone, Debug)]
pub struct Cases<Target = Label> {
    /// Disjoint, and ascending as unsigned numbers.
    pub ranges: Vec<Case<Target>>,
    pub default: Target,
}

/// The values from `low` to `high` inclusive, as unsigned numbers.
#[derive(Clone, Copy, Debug)]
pub struct Case<Target = Label> {
    pub low: u64,
    pub high: u64,
    pub target: Target,
}

impl<Target: Copy> Cases<Target> {
    pub fn target(&self, value: u64) -> Target {
        let case = self.ranges.get(self.ranges.partition_point(|case| case.high < value));
        case.filter(|case| case.low <= value).map_or(self.default, |case| case.target)
    }
}

/// Calls `visit` on each statement in `body`, at any depth, in the order of the text.
pub fn walk<'a, C>(body: &'a [Stmt<C>], visit: &mut impl FnMut(&'a Stmt<C>)) {
    for stmt in body {
        visit(stmt);
        match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                walk(then, visit);
                walk(otherwise, visit);
            }
            StmtKind::Loop(body) | StmtKind::Block(body) => walk(body, visit),
            _ => {}
        }
    }
}
