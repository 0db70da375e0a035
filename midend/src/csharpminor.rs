//! C#minor. Unlike Clight, it has no C types: operators are resolved, memory is reached by explicit loads and
//! stores, and loops are left by `Exit`. Its expressions and statements are Cminor's, with two differences: any
//! variable may have its address taken, and calls still name symbols and keep their variable arguments.
//!
//! An aggregate argument is passed as its address, and the callee copies it. An aggregate result is written to an
//! address passed before all other arguments. With 64-bit pointers, small aggregates travel as `I64`s instead.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use tandem_frontend::SourceMap;

use crate::cminor::{self, Arithmetic, Assembly, ExprId, Traits, Var, entities};
use crate::ops::Chunk;
use crate::sources::Loc;
use crate::value::{Signature, Type};

entities! {
    /// A name at file scope, within one unit.
    SymbolId = "sym";
}

/// One translation unit. Its `Loc`s are those of its own `sources`.
pub struct Unit {
    pub symbols: PrimaryMap<SymbolId, Symbol>,
    pub sources: Arc<SourceMap>,
    pub home: Home,
}

/// The shared library that a unit belongs to. Both numbers are 0 for a unit of the program itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Home {
    /// The library's place in the search for a name, from 1. The first definition overrides the later ones.
    pub rank: u32,
    /// The length of the longest chain of libraries that it needs. Those are initialised before it.
    pub depth: u32,
}

impl Unit {
    /// The names that it defines for other units.
    pub fn exports(&self) -> impl Iterator<Item = &str> {
        let is_exported = |symbol: &&Symbol| {
            symbol.linkage != Linkage::Internal && !matches!(symbol.definition, Definition::Elsewhere(_))
        };
        self.symbols.values().filter(is_exported).map(|symbol| symbol.name.as_str())
    }
}

pub struct Symbol {
    pub name: String,
    pub loc: Loc,
    pub linkage: Linkage,
    pub definition: Definition,
}

/// Ordered by which definition of a name wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Linkage {
    /// Seen by its own unit alone.
    Internal,
    /// Gives way to another definition, and is null if there is none.
    Weak,
    /// A tentative definition: the largest of its name stands unless another has an initialiser.
    Common,
    External,
}

pub enum Definition {
    /// Defined in another unit, if at all. A function with a prototype over scalars has its signature here.
    Elsewhere(Option<Signature>),
    Function(Box<Function>),
    Object(Object),
    /// A name for a symbol of this unit, or for so many bytes into it.
    Alias(SymbolId, u32),
}

pub struct Object {
    pub size: u32,
    pub align: u32,
    pub constant: bool,
    pub thread_local: bool,
    /// The first bytes, in the target's order. The rest are 0.
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
}

/// The integer of type `ty` at `offset` holds the address of `symbol` plus `addend`.
pub struct Relocation {
    pub offset: u32,
    pub ty: Type,
    pub symbol: SymbolId,
    pub addend: u64,
}

#[derive(Default)]
pub struct Function {
    pub loc: Loc,
    pub traits: Traits,
    /// The priority with which it runs before `main`.
    pub constructor: Option<u16>,
    /// The priority with which it runs at exit.
    pub destructor: Option<u16>,
    /// The first so many variables are the parameters, all scalars.
    pub param_count: usize,
    pub variadic: bool,
    pub result: Option<Type>,
    pub vars: PrimaryMap<Var, Variable>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub arithmetic: SecondaryMap<ExprId, Arithmetic>,
    pub label_count: u32,
    pub body: Vec<Stmt>,
    pub assembly: Option<Assembly>,
}

pub struct Variable {
    /// `None` for a temporary.
    pub name: Option<String>,
    pub shape: Shape,
    pub align: u32,
}

#[derive(Clone, Copy)]
pub enum Shape {
    /// Holds one value, which is always one that a load of the chunk could give.
    Scalar(Chunk),
    /// So many bytes, reached only through their address.
    Bytes(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    Symbol(SymbolId),
    Var(Var),
    /// The function's variable arguments. They lie in order, each at the next multiple of its size. An integer or an
    /// address is first extended with zeros to the width of a pointer.
    VariableArguments,
}

pub type Expr = cminor::Expr<Address>;
pub type ExprKind = cminor::ExprKind<Address>;
pub type Stmt = cminor::Stmt<Call>;
pub type StmtKind = cminor::StmtKind<Call>;

#[derive(Debug)]
pub struct Call {
    pub result: Option<Var>,
    pub callee: Callee,
    pub args: Vec<ExprId>,
    pub prototype: Prototype,
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    Symbol(SymbolId),
    Pointer(ExprId),
}

/// What the caller believes about the callee's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prototype {
    Fixed,
    /// So many arguments are fixed and the others are variable.
    Variadic(usize),
    Unknown,
}

impl Function {
    /// A function whose body only names the symbols that its assembly code uses.
    pub fn of_assembly(assembly: Assembly, loc: Loc, used: &[SymbolId]) -> Self {
        let mut function = Self { loc, assembly: Some(assembly), ..Self::default() };
        let var = function.vars.push(Variable { name: None, shape: Shape::Scalar(Chunk::I32), align: 4 });
        for &symbol in used {
            let address =
                function.exprs.push(Expr { kind: ExprKind::Address(Address::Symbol(symbol)), ty: Type::ADDRESS, loc });
            function.body.push(Stmt { kind: StmtKind::Assign(var, address), loc });
        }
        function
    }

    /// Calls `visit` with each symbol that the function uses, where, and whether it takes its address.
    pub fn references(&self, mut visit: impl FnMut(SymbolId, Loc, bool)) {
        cminor::walk(&self.body, &mut |stmt| {
            if let StmtKind::Call(Call { callee: Callee::Symbol(symbol), .. }) = stmt.kind {
                visit(symbol, stmt.loc, false);
            }
        });
        for expr in self.exprs.values() {
            if let ExprKind::Address(Address::Symbol(symbol)) = expr.kind {
                visit(symbol, expr.loc, true);
            }
        }
    }

    /// The types of the fixed parameters.
    pub fn params(&self) -> impl Iterator<Item = Type> {
        self.vars.values().take(self.param_count).map(|var| match var.shape {
            Shape::Scalar(chunk) => chunk.ty(),
            Shape::Bytes(_) => Type::ADDRESS,
        })
    }
}
